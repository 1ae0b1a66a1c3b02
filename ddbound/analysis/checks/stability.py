"""Whether the structure stands, by its tangent stiffness on the way from rest to the whole load."""

from __future__ import annotations

import math

import numpy as np

from ddbound.analysis.checks.subject import LoadStates
from ddbound.analysis.model_warnings import members_named
from ddbound.bounds.geometry.polylines import Polylines
from ddbound.bounds.mechanics.ldl import Singular
from ddbound.bounds.second_order.kinematics import Tangent
from ddbound.bounds.second_order.path import LoadPath, critical_ratio, tangent_moduli

NEAR = 2.0  # below this critical load ratio, second-order effects more than double a sway or a bow
TAKING_PART = 0.5  # a warning names the members that drive the buckling at least this much as the foremost
STIFFEN = "Stiffen or brace it, or lower the load."


def ratio_of(states: LoadStates, path: LoadPath, laws: Polylines) -> float:
    """The critical load ratio. Where the structure gives way, it is the share of the load that it carried."""
    if not path.stands:
        return path.level
    state = path.state
    return critical_ratio(states.displaced.kinematics, tangent_moduli(laws, state.strains), state.slopes, state.forces)


def collapse_objection(states: LoadStates) -> str:
    """Why the structure may not carry the load, or nothing."""
    if not states.subject.posed.model.second_order and states.weakest_in_first_order is None:
        return (
            "With every member on the weak edge of its band, the structure has no equilibrium: the load is above its "
            "collapse load. Strengthen it, or lower the load."
        )
    for path, which in ((states.reference, ""), (states.weakest, ", with every member on the weak edge of its band")):
        if not path.stands:
            level = _down(path.level)
            return f"The structure is unstable{which}: it buckles or collapses at {level} of the load. {STIFFEN}"
    return ""


def buckling_members(states: LoadStates, ratio: float) -> list[str]:
    """Those whose compression does the most work in the buckling mode of the reference."""
    k, state = states.displaced.kinematics, states.reference.state
    work = -state.forces
    try:
        moduli = tangent_moduli(states.subject.problem.laws, state.strains)
        tangent, slopes = Tangent(k, moduli, state.slopes, max(ratio, 1) * state.forces), np.cos(np.arange(len(work)))
        for _ in range(3):  # inverse iteration, with a matrix that is nearly singular
            slopes = k.G @ tangent.solve(k.transposes[1] @ (work * slopes / (abs(slopes).max() or 1)))
        work = work * slopes**2
    except Singular:
        pass
    names = list(states.subject.posed.model.members)
    by_member = np.bincount(k.members[k.sites], work, len(names))
    driving = np.flatnonzero((by_member > 0) & (by_member >= TAKING_PART * by_member.max()))
    return [
        names[member] for member in sorted(driving, key=lambda member: -round(by_member[member] / by_member.max(), 3))
    ]


def buckling_warning(members: list[str], label: str, ratio: float, second_order: bool) -> str:
    if ratio < 1:
        what = f"With its laws, the displaced structure gives way at {_down(ratio)} of this load."
    else:
        what = f"The critical load ratio is only {_down(ratio)}."
    advice = (
        f"The bounds allow for no imperfection that the model lacks. {STIFFEN}"
        if second_order
        else "The bounds are of first order, and take no account of that. Set second_order = true under [analysis], "
        "or stiffen the structure."
    )
    return f"{members_named(members) if members else 'The structure'}, {label}: may buckle. {what} {advice}"


def _down(ratio: float) -> str:
    return f"{math.floor(100 * ratio) / 100:.2f}"
