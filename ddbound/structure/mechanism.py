"""Finding a motion that strains no member.

The test sees geometry alone: rotations are measured as lengths and each row of L is scaled to unit size, so
neither units nor stiffnesses enter. A model is refused only with such a motion in hand.
"""

import math
from collections.abc import Callable, Sequence
from functools import partial

import numpy as np
from scipy import sparse

from ddbound.arrays import Floats
from ddbound.bounds.mechanics.ldl import Factors, Singular
from ddbound.errors import InputError
from ddbound.structure.model import Model
from ddbound.structure.model.axes import FORCE_ALONG, TRANSLATIONS, Dof

# Deformation per unit of motion that rounding alone explains. A cantilever of n elements has about 1 / n².
REGULARISATION = 1e-12
# Deformation per unit of swing of the members, below which a kink is taken for a straight line with rounded
# coordinates. Stiffness goes with its square, so floats could not tell that from none. A cantilever has 1 / n.
FLAT_ANGLE = 1e-7
# The smallest shift that survives rounding in BᵀB, and a deformation whose square stands well clear of it.
NORMAL_SHIFT = 1e-14
CLEARLY_STABLE = 1e-5
ITERATIONS = 4  # each shrinks the clearly stable motions by 1e4 or more against a mechanism
MOST_DENSE = 10_000  # entries of B. A small model need not wait for Numba


def refuse_mechanism(
    model: Model, strains: tuple[sparse.csr_array, sparse.csr_array], free: Sequence[Dof], fixed: Sequence[Dof]
) -> None:
    """Raise InputError if the structure can move freely. `strains` has L for the `free` motions and for the `fixed`."""
    if not free:
        return
    deformation = _geometry_only(model, strains, (free, fixed))
    for inverse in (partial(_normal_inverse, strains[0]), augmented_inverse):
        try:
            motion = softest_motion(inverse(deformation), len(free))
        except (Singular, np.linalg.LinAlgError, RuntimeError):  # rounding cancelled the shift exactly
            continue
        size = np.linalg.norm(deformation @ motion)
        if size > CLEARLY_STABLE:
            return
        if size <= REGULARISATION + FLAT_ANGLE * _swing(model, dict(zip(free, motion, strict=True))):
            raise InputError(_describe(model, free, motion))


def _geometry_only(
    model: Model, strains: Sequence[sparse.csr_array], dofs: Sequence[Sequence[Dof]]
) -> sparse.csr_array:
    """The first of `strains`. Its rows are of unit size together with those of the second."""
    turns = [np.array([part not in TRANSLATIONS[3] for _, part in some], dtype=bool) for some in dofs]
    longest = max(map(model.length, model.members)) if any(some.any() for some in turns) else 1.0
    scaled = [L.data / np.where(some, longest, 1.0)[L.indices] for L, some in zip(strains, turns, strict=True)]
    rows = [np.repeat(np.arange(L.shape[0]), np.diff(L.indptr)) for L in strains]
    sizes = np.sqrt(np.bincount(np.concatenate(rows), np.concatenate(scaled) ** 2))
    return sparse.csr_array((scaled[0] / sizes[rows[0]], strains[0].indices, strains[0].indptr), strains[0].shape)


def _normal_inverse(L: sparse.csr_array, matrix: sparse.csr_array) -> Callable[[Floats], Floats]:
    """Solves with BᵀB: fast, but squaring makes a very slender structure look like a mechanism.

    B has the pattern of L, so the order of its unknowns serves the bounds too.
    """
    if matrix.shape[0] * matrix.shape[1] > MOST_DENSE:
        return Factors(L, np.ones(L.shape[0]), matrix.data, NORMAL_SHIFT).solve
    dense = matrix.toarray()
    return partial(np.matmul, np.linalg.inv(dense.T @ dense + NORMAL_SHIFT * np.eye(matrix.shape[1])))


def augmented_inverse(matrix: sparse.csr_array) -> Callable[[Floats], Floats]:
    """Solves with BᵀB + a² I, up to a factor, through [[a I, B], [Bᵀ, −a I]], which squares nothing."""
    from scipy.sparse.linalg import splu

    rows, columns = matrix.shape
    blocks = [
        [REGULARISATION * sparse.eye_array(rows), matrix],
        [matrix.T, -REGULARISATION * sparse.eye_array(columns)],
    ]
    factors = splu(sparse.block_array(blocks, format="csc"))
    return lambda motion: factors.solve(np.concatenate([np.zeros(rows), motion]))[rows:]


def softest_motion(solve: Callable[[Floats], Floats], size: int) -> Floats:
    """Inverse iteration from a seeded random start."""
    motion = np.random.default_rng(0).standard_normal(size)
    for _ in range(ITERATIONS):
        motion = solve(motion)
        motion /= np.linalg.norm(motion)
    return motion


def _swing(model: Model, motion: dict[Dof, float]) -> float:
    """How far the ends of the members move against each other."""
    ends = [member.nodes for member in model.members.values()]
    parts = TRANSLATIONS[model.dimension]
    return math.hypot(*(motion.get((b, part), 0) - motion.get((a, part), 0) for a, b in ends for part in parts))


def _describe(model: Model, dofs: Sequence[Dof], motion: Floats) -> str:
    # A translation is easier to picture, so a rotation is named only if little else moves.
    weights = [1.0 if part in TRANSLATIONS[3] else 1e-3 if part in FORCE_ALONG else 0.0 for _, part in dofs]
    node, part = dofs[int(np.argmax(np.abs(motion) * weights))]
    if not any(node in member.nodes for member in model.members.values()):
        remedy = "No member is joined to it: join one, or remove the node."
    elif part in TRANSLATIONS[3]:
        remedy = "Add a support or a member that holds it."
    else:
        remedy = f"Add {part} to its supports, or remove a hinge."
    return f"the structure is a mechanism: node {node} can move in {part} without straining any member. {remedy}"
