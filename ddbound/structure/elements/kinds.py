"""Which element stands for which member. Nothing else tells the kinds of member apart by their keys."""

from collections.abc import Callable, Iterable
from typing import TypeVar

import numpy as np

from ddbound.structure.elements.bars import Bar, Bars
from ddbound.structure.elements.element import Element, Role
from ddbound.structure.elements.fibre_beam import FibreBeam
from ddbound.structure.elements.member_element import MemberElement
from ddbound.structure.elements.mode_beam import ModeBeam
from ddbound.structure.elements.springs import Springs
from ddbound.structure.model import Model
from ddbound.structure.model.member import Member

Value = TypeVar("Value")


def element_type(member: Member) -> type[MemberElement]:
    if member.section is not None:
        return FibreBeam
    return Bar if member.inertia is None else ModeBeam


def element_of(model: Model, member: str) -> MemberElement:
    return element_type(model.members[member])(model, member)


class Elements:
    """Those of a model: one for all its bars, one for each beam, and one for all its springs.

    The points of the structure follow the order of the members, and the springs come last. `order` brings the
    elements' points into that order, and `owners` then has the index of each point's member, or -1 for a spring.
    """

    def __init__(self, model: Model) -> None:
        types = {name: element_type(member) for name, member in model.members.items()}
        self.beams = {name: kind(model, name) for name, kind in types.items() if kind is not Bar}
        bars = Bars(model, [name for name, kind in types.items() if kind is Bar])
        self.all: list[Element] = [bars, *self.beams.values(), Springs(model)]
        rank = {name: index for index, name in enumerate(model.members)}
        roles = np.array([role for element in self.all for role in element.roles], dtype=np.intp)
        ranks = np.array([rank.get(owner, -1) for element in self.all for owner, _ in element.points], dtype=np.intp)
        self.order = np.argsort(np.where(roles == Role.SPRING, len(rank), ranks), kind="stable")
        self.roles, self.owners = roles[self.order], np.where(roles == Role.SPRING, -1, ranks)[self.order]

    def by_point(self, values_of: Callable[[Element], Iterable[Value]]) -> tuple[Value, ...]:
        values = [value for element in self.all for value in values_of(element)]
        return tuple(map(values.__getitem__, self.order.tolist()))
