"""Whether a compression comes near to buckling a beam, or the frame as a whole. It only feeds a warning."""

import math
from collections.abc import Mapping
from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from ddbound.analysis.knees import elastic_modulus
from ddbound.arrays import Floats
from ddbound.polyline import Polyline
from ddbound.structure import Model, Structure
from ddbound.structure.assembly import sparse_rows
from ddbound.structure.axes import TRANSLATIONS, Row
from ddbound.structure.fibres import divide
from ddbound.structure.modes import ModeElement, bending_planes, difference

NEAR = 0.5  # of the critical load. There, second-order effects already double a sway or a bow
TAKING_PART = 0.5  # a frame's warning names the beams with at least this share of the highest load ratio


class Buckling:
    """Elastic, and in a 2D model only in its plane. Compressions are those of all members, in their order."""

    def __init__(self, model: Model, structure: Structure, laws: Mapping[str, Polyline]) -> None:
        self.model, self.structure, self.names = model, structure, list(model.members)
        scale = model.units.force_per_stress_area
        self.moduli = {name: elastic_modulus(law) * scale for name, law in laws.items()}
        self.euler_loads = np.array([self._euler_load(name) for name in self.names])

    def near_euler_load(self, compressions: Floats) -> list[str]:
        """The beams that are near the Euler load of a strut with pinned ends, the nearest first."""
        ratios = compressions / self.euler_loads
        return [self.names[member] for member in np.argsort(-ratios, kind="stable") if ratios[member] > NEAR]

    def in_unstable_frame(self, compressions: Floats) -> list[str]:
        """The most compressed beams, if the frame is near its critical load.

        That catches a cantilever, a swaying storey and a column made of several members, which all buckle well
        below the Euler load of one member.
        """
        ratios = compressions / self.euler_loads
        if not ratios.max() > 0 or min(self.moduli.values()) <= 0:
            return []
        stiffness, slopes, owners = self._matrices
        softening = slopes.T @ sparse.diags_array(compressions[owners] / NEAR) @ slopes
        if not stiffness.shape[0] or _is_positive_definite(stiffness - softening):
            return []
        return [self.names[i] for i in np.argsort(-ratios, kind="stable") if ratios[i] >= TAKING_PART * ratios.max()]

    def _euler_load(self, name: str) -> float:
        member = self.model.members[name]
        if not member.is_beam:
            return math.inf
        rigidity = self._rigidity(name)
        return math.pi**2 * rigidity / self.model.length(name) ** 2 if rigidity > 0 else math.inf

    def _rigidity(self, name: str) -> float:
        """The least E I of a beam."""
        member = self.model.members[name]
        if member.section is None:
            return self.moduli[member.material] * float(np.min(member.inertia or 0.0))
        fibres = divide(self.model.sections[member.section], 2, self.model.dimension)
        stiffness = self._fibre_stiffnesses(name)
        if not (stiffness > 0).all():
            return 0.0
        places = np.array([fibres.up, fibres.across][: self.model.dimension - 1])
        return float(np.linalg.eigvalsh(np.atleast_2d(np.cov(places, aweights=stiffness, ddof=0)))[0] * stiffness.sum())

    def _fibre_stiffnesses(self, name: str) -> Floats:
        """E A of each fibre of the coarsest division."""
        member = self.model.members[name]
        section = self.model.sections[member.section or ""]
        fibres = divide(section, 2, self.model.dimension)
        materials = [part.get("material", member.material) for part in section.parts] or [member.material]
        return fibres.areas * [self.moduli[materials[part]] for part in fibres.parts]

    @cached_property
    def _matrices(self) -> tuple[sparse.csr_array, sparse.csr_array, list[int]]:
        """The elastic stiffness; and rows whose squares add up to the integral of the squared slope of their owner."""
        model = self.model
        elastic: list[Row] = []
        slopes: list[Row] = []
        owners: list[int] = []
        for index, (name, member) in enumerate(model.members.items()):
            element, axes = ModeElement(model, name), model.axes(name)
            modulus = self._fibre_stiffnesses(name).sum() / model.area(name) if member.section else None
            for mode in element.modes:
                own = self.moduli[mode.material] if modulus is None or mode.name == "torsion" else modulus
                elastic.append(_scaled(mode.strain, math.sqrt(own * mode.volume)))
            for plane in bending_planes(axes, model.dimension):
                slopes.append(difference(member, TRANSLATIONS[model.dimension], plane.sway, axes.length**-0.5))
            for _, fibre, first in element.bending:
                for mode, divisor in zip(element.modes[first : first + 2], (20, 12), strict=True):
                    slopes.append(_scaled(mode.strain, axes.length / fibre * math.sqrt(axes.length / divisor)))
            owners += [index] * (len(slopes) - len(owners))
        elastic += [{(node, part): math.sqrt(k)} for node, parts in model.springs.items() for part, k in parts.items()]
        used = {dof for row in elastic for dof in row}
        free = [dof for dof in self.structure.dofs if dof in used]
        columns = {dof: index for index, dof in enumerate((*free, *self.structure.fixed_dofs))}
        roots, turns = (sparse_rows(rows, columns)[:, : len(free)] for rows in (elastic, slopes))
        return sparse.csr_array(roots.T @ roots), turns, owners


def _scaled(row: Row, factor: float) -> Row:
    return {dof: factor * value for dof, value in row.items()}


def _is_positive_definite(matrix: sparse.csr_array) -> bool:
    """By the signs of the pivots of a symmetric elimination."""
    try:
        factors = splu(sparse.csc_array(matrix), "MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True})
    except RuntimeError:
        return False
    return bool((factors.U.diagonal() > 0).all())
