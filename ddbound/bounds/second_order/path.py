"""Equilibrium on the displaced structure with one law for each point, reached by raising the load from rest."""

from __future__ import annotations

import contextlib
from typing import NamedTuple

import numpy as np

from ddbound.arrays import Floats
from ddbound.bounds.geometry.polylines import Polylines
from ddbound.bounds.mechanics.equilibrium import relative
from ddbound.bounds.mechanics.ldl import Singular
from ddbound.bounds.mechanics.memo import magnitudes
from ddbound.bounds.second_order.kinematics import Displaced, DisplacedState, Kinematics, Tangent
from ddbound.bounds.tolerances import CONVERGED, FEASIBLE, FLAT, NEGLIGIBLE

MOST_ITERATIONS = 40
MOST_HALVINGS = 40  # of one iteration's step
SHORTEST_STEP = 1 / 256  # of the load
HIGHEST_RATIO = 100.0  # a critical load ratio above this is of no interest
RATIO_ACCURACY = 1.01
MOST_LANCZOS_STEPS = 30


class LoadPath(NamedTuple):
    """The last stable state, and the share of the load that it carries."""

    state: DisplacedState
    level: float

    @property
    def stands(self) -> bool:
        return self.level == 1


def follow(displaced: Displaced, laws: Polylines) -> LoadPath:
    """Raise loads, initial strains and prescribed displacements together, in steps that cannot jump a snap."""
    path, step = LoadPath(displaced.at_rest(), 0.0), 1.0
    while not path.stands and step >= SHORTEST_STEP:
        level = min(path.level + step, 1.0)
        if (state := stable_step(displaced, laws, path.state, path.level, level)) is None:
            step = (level - path.level) / 2
        else:
            path, step = LoadPath(state, level), 1.5 * step
    return path


def stable_step(
    displaced: Displaced, laws: Polylines, start: DisplacedState, start_level: float = 1.0, level: float = 1.0
) -> DisplacedState | None:
    """A stable equilibrium on the same branch as `start`, or None.

    A step that jumps a snap either lands so far off that its axial forces would buckle the structure as it stood, or
    has its middle in the unstable range.
    """
    k = displaced.kinematics
    found = _iterate(displaced, laws, start, start_level, level)
    if found is None:
        return None
    state, predicted = found
    moduli = tangent_moduli(laws, state.strains)
    middle = (start.strains + state.strains) / 2 - k.H @ (state.slopes - start.slopes) ** 2 / 8
    middle_forces = displaced.forces(laws(middle), (start_level + level) / 2)
    trials = [
        (moduli, state.slopes, state.forces),
        (np.maximum(moduli, tangent_moduli(laws, start.strains)), start.slopes, predicted),
        (np.maximum(moduli, tangent_moduli(laws, middle)), (start.slopes + state.slopes) / 2, middle_forces),
    ]
    return state if all(is_stable(k, *trial) for trial in trials) else None


def settle(displaced: Displaced, laws: Polylines, start: DisplacedState) -> DisplacedState | None:
    """An equilibrium under the whole load, stable or not, by Newton's method from `start`."""
    found = _iterate(displaced, laws, start, 1.0, 1.0)
    return found and found[0]


def is_stable(kinematics: Kinematics, moduli: Floats, slopes: Floats, forces: Floats) -> bool:
    try:
        return Tangent(kinematics, moduli, slopes, forces).stable
    except Singular:
        return False


def critical_ratio(kinematics: Kinematics, moduli: Floats, slopes: Floats, forces: Floats) -> float:
    """The multiple of the axial forces of a stable state that would buckle it, rounded down; or infinity."""
    low, high = 1.0, HIGHEST_RATIO
    if not (forces < 0).any() or is_stable(kinematics, moduli, slopes, high * forces):
        return np.inf
    with contextlib.suppress(Singular):
        high = min(high, _ritz_ratio(Tangent(kinematics, moduli, slopes, forces), forces))
    trial = high / RATIO_ACCURACY**0.5  # this usually stands, and then no bisection is needed
    while high > RATIO_ACCURACY * low:
        low, high = (trial, high) if is_stable(kinematics, moduli, slopes, trial * forces) else (low, trial)
        trial = (low * high) ** 0.5
    return float(low)


def _ritz_ratio(tangent: Tangent, forces: Floats) -> float:
    """A critical ratio that is never too low, by Lanczos' method on -Gᵀ p G x = θ K x. It is 1 + 1 / θ.

    Each vector x is of unit length in K, and is kept together with K x.
    """
    G, transposed = tangent.kinematics.G, tangent.kinematics.transposes[1]
    load, earlier = transposed @ (forces * np.cos(np.arange(len(forces)) ** 1.5)), np.zeros(G.shape[1])
    matrix, greatest = np.zeros((MOST_LANCZOS_STEPS, MOST_LANCZOS_STEPS)), 0.0
    for step in range(min(MOST_LANCZOS_STEPS, len(load))):
        motion = tangent.solve(load)
        if not 0 < (square := float(motion @ load)) < np.inf:
            break
        length = square**0.5
        motion, load = motion / length, load / length
        softening = -(transposed @ (forces * (G @ motion)))
        matrix[step, step - 1], matrix[step, step] = length * (step > 0), motion @ softening
        before, greatest = greatest, float(np.linalg.eigvalsh(matrix[: step + 1, : step + 1])[-1])
        if abs(greatest - before) < NEGLIGIBLE * greatest:
            break
        load, earlier = softening - matrix[step, step] * load - length * earlier, load
    return 1 + 1 / greatest if greatest > 0 else np.inf


def tangent_moduli(laws: Polylines, strains: Floats) -> Floats:
    """The slopes of the laws, except that none is too flat to stand in a matrix."""
    slopes, least = laws.slope(strains), FLAT * _steepest(laws)
    return np.where(abs(slopes) < least, least, slopes)


def _steepest(laws: Polylines) -> Floats:
    return np.where(laws.sizes[1] == 0, 1.0, laws.sizes[1])


def _iterate(
    displaced: Displaced, laws: Polylines, start: DisplacedState, start_level: float, level: float
) -> tuple[DisplacedState, Floats] | None:
    """The equilibrium, and the axial forces after the first iteration.

    The strains are unknowns of their own. Taking them from the displacements instead would put a large false
    tension into each stiff member that an iteration turns.
    """
    k, s = displaced.kinematics, displaced.structure
    u, strain, load = start.displacements, start.strains, level * displaced.load
    slopes = start.slopes + (level - start_level) * displaced.initial_slopes
    compatible = strain + (level - start_level) * s.initial_strain + k.H @ (slopes**2 - start.slopes**2) / 2
    best, predicted = np.inf, start.forces
    for iteration in range(MOST_ITERATIONS):
        stress = laws(strain)
        forces = displaced.forces(stress, level)
        predicted = forces if iteration == 1 else predicted
        unbalanced, misfit = load - displaced.resisting(stress, slopes, forces), compatible - strain
        size = abs(stress) + NEGLIGIBLE * (abs(stress).max() + laws.sizes[0])
        terms = magnitudes(s.N) @ size + magnitudes(k.transposes[1]) @ abs(forces * slopes) + abs(load)
        residual = max(relative(unbalanced, terms), relative(misfit, abs(strain) + size / _steepest(laws)))
        if residual < CONVERGED or best / 2 < residual < FEASIBLE:
            return DisplacedState(u, strain, stress, slopes, forces), predicted
        best = min(best, residual)
        if not np.isfinite(residual) or (tangent := _safe_tangent(k, laws, strain, slopes, forces)) is None:
            return None
        du = tangent.solve(unbalanced - tangent.nodal_forces(tangent.moduli * misfit))
        linear, turn = tangent.strains(du), k.G @ du
        step = _step_length(laws, strain, stress, linear + misfit, s.volumes, tangent.moduli, forces @ turn**2)
        u, slopes, strain = u + step * du, slopes + step * turn, strain + step * (linear + misfit)
        compatible = compatible + step * linear + k.H @ (step * turn) ** 2 / 2
        if abs(slopes).max(initial=0) > np.pi:  # it has run away
            return None
    return None


def _safe_tangent(k: Kinematics, laws: Polylines, strain: Floats, slopes: Floats, forces: Floats) -> Tangent | None:
    """An iterate can be unstable on the way to a stable state, as when both braces of a bay go slack."""
    moduli = tangent_moduli(laws, strain)
    for trial in ((moduli, forces), (np.maximum(moduli, NEGLIGIBLE * _steepest(laws)), np.maximum(forces, 0))):
        with contextlib.suppress(Singular):
            if (tangent := Tangent(k, trial[0], slopes, trial[1])).stable:
                return tangent
    return None


def _step_length(
    laws: Polylines, strain: Floats, stress: Floats, change: Floats, volumes: Floats, moduli: Floats, turning: float
) -> float:
    """The whole step, unless the laws stiffen along it. Then the share that takes the work that was expected."""
    weights = volumes * change
    expected = float(weights @ (moduli * change)) + max(turning, 0.0)

    def work(step: float) -> float:
        return float(weights @ (laws(strain + step * change) - stress)) + step * max(turning, 0.0)

    if not expected > 0 or work(1.0) <= 1.1 * expected + FEASIBLE * float(abs(weights) @ abs(stress)):
        return 1.0
    short, long = 0.0, 1.0
    for _ in range(MOST_HALVINGS):
        step = (short + long) / 2
        done = work(step) / expected
        if 0.9 <= done <= 1.1:
            break
        short, long = (step, long) if done < 1 else (short, step)
    return step
