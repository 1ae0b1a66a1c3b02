"""One model with every kind of element."""

import numpy as np
import pytest

from ddbound import Material, Member, Model, Section, assemble
from ddbound.structure import Role, draws
from ddbound.structure.elements.kinds import element_of
from ddbound.structure.slopes import slopes_of

MODEL = Model(
    nodes={"a": (0, 0), "b": (300, 0), "c": (300, 400)},
    members={  # "b" is also the node with the spring, and the bar's name is that of a fibre
        "b": Member(("a", "b"), "steel", section="flat", stations=3, layers=2),
        "station 1": Member(("a", "c"), "steel", area=5),
        "post": Member(("b", "c"), "steel", area=20, inertia=100),
    },
    materials={"steel": Material(modulus=2e5)},
    sections={"flat": Section("rectangle", h=10, b=2)},
    supports={"a": ["ux", "uy", "rz"]},
    springs={"b": {"uy": 7}},
)


def test_each_point_has_its_role_and_its_member():
    structure = assemble(MODEL)
    assert structure.roles.tolist() == [Role.FIBRE] * 9 + [Role.BAR, Role.AXIAL, *[Role.BENDING] * 2, Role.SPRING]
    assert structure.owners.tolist() == [0] * 9 + [1, 2, 2, 2, -1]
    assert structure.member_points == {"b": slice(0, 9), "station 1": slice(9, 10), "post": slice(10, 13)}
    assert [structure.members_with(role) for role in (Role.BAR, Role.SPRING)] == [["station 1"], []]
    assert structure.beams == {"b", "post"}
    assert draws(MODEL, structure) == {"steel": 1 + 1 + 3}


@pytest.mark.parametrize("name", MODEL.members)
def test_a_rigid_turn_strains_no_element_and_gives_it_that_slope(name):
    structure, element = assemble(MODEL), element_of(MODEL, name)
    column = {dof: index for index, dof in enumerate(structure.dofs + structure.fixed_dofs)}
    turn = np.zeros(len(column))
    for node, (x, y) in MODEL.nodes.items():
        turn[[column[node, part] for part in ("ux", "uy", "rz")]] = -y, x, 1
    assert element.strains(column).matrix(len(column)) @ turn == pytest.approx(0, abs=1e-12)
    assert element.slopes(column).rows.matrix(len(column)) @ turn == pytest.approx(1)


def test_each_site_of_the_slopes_belongs_to_its_member():
    assert slopes_of(MODEL, assemble(MODEL)).members.tolist() == [1, 0, 0, 0, 2]
