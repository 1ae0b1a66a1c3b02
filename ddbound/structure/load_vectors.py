"""The load of each case on the degrees of freedom."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

import numpy as np

from ddbound.arrays import Floats
from ddbound.checks import located
from ddbound.errors import InputError
from ddbound.structure.elements.kinds import element_of
from ddbound.structure.elements.member_element import MemberElement
from ddbound.structure.elements.span import COLUMN, Span, spans_by_case
from ddbound.structure.model import Model
from ddbound.structure.model.axes import FORCE_ALONG, MOTION_UNDER, TRANSLATIONS, Dof, Row
from ddbound.structure.model.loads import MAIN

NO_MOMENT = 1e-9  # the share of a moment that rounding leaves about an axis that it does not act about


def case_loads(model: Model, elements: Mapping[str, MemberElement], dofs: Sequence[Dof]) -> dict[str, Floats]:
    """`elements` holds those that are already built."""
    present = set(dofs)
    prefixes = {name: f"cases.{name}." if name in model.cases else "" for name in (MAIN, *model.cases)}
    totals: dict[str, Row] = {name: defaultdict(float) for name in model.all_cases}
    for name, case in model.all_cases.items():
        refuse_idle_rotations(present, {f"{prefixes[name]}loads": case.loads})
        for node, load in case.loads.items():
            totals[name] |= {(node, MOTION_UNDER[key]): value for key, value in load.items()}
    cases = model.all_cases.values()
    for member in model.members if any(case.member_loads or case.self_weight for case in cases) else ():
        for name, span in spans_by_case(model, member).items():
            with located(f"{prefixes[name]}member_loads.{member}"):
                _add_span(totals[name], elements.get(member) or element_of(model, member), span, present)
    return {name: np.array([total.get(dof, 0.0) for dof in dofs]) for name, total in totals.items()}


def _add_span(total: Row, element: MemberElement, span: Span, present: set[Dof]) -> None:
    """The span's own reactions go to the nodes, and its section forces do work on the member's deformations."""
    member, moments = element.member, span.local_points[1][:, 3:]
    rounding = NO_MOMENT * abs(span.point_loads[:, 3:]).max(initial=0.0)
    if not element.bends and moments.any():
        raise InputError("a bar cannot take a moment. Make the member a beam, or remove the moment.")
    spins = not member.twists and span.twist_held_at is None
    if spins and (abs(span.local_points[1][:, COLUMN["torque"]]) > rounding).any():
        raise InputError("hinges free the member's twist at both ends, so it cannot take a torque. Hold one end.")
    for node, load in zip(member.nodes, span.nodal_loads, strict=True):
        for part, value in zip(FORCE_ALONG, load, strict=True):
            if (node, part) in present:
                total[node, part] += value
            elif part not in TRANSLATIONS[3] and abs(value) > rounding:
                raise InputError(f"nothing takes a moment at node {node}. Move it onto the span, or remove a hinge.")
    for work, row in zip(element.span_work(span), element.deformations, strict=True):
        for dof, share in row.items():
            total[dof] += work * share


def refuse_idle_rotations(dofs: set[Dof], tables: Mapping[str, Mapping[str, Mapping[str, float]]]) -> None:
    """Holding a pin joint's rotation at zero is harmless. A moment or a turn there would be lost without a word."""
    for table, nodes in tables.items():
        for node, values in nodes.items():
            for key, value in values.items():
                if value and (node, MOTION_UNDER.get(key, key)) not in dofs:
                    action = "a rotation" if table == "supports" else "a moment"
                    raise InputError(
                        f"{table}.{node}.{key}: only bars or hinged beam ends meet at node {node}, so nothing takes "
                        f"{action} there. Remove {key}, or join a beam to it without a hinge."
                    )
