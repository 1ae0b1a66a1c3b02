import dataclasses

import pytest
from pytest import approx

import ddbound
from ddbound.formulations import ENCODINGS
from ddbound.testing import enumerated_bounds
from tests.bounds.problems import random_model
from tests.formulations import faulty
from tests.formulations.test_analysis import KNEE, rod
from tests.solvers.test_export import by_highs, by_scip


@pytest.fixture(scope="module")
def fan():
    """Ids that no file format takes, two of which look alike once mended, and a settlement that gives a constant."""
    names = ["a b", "a+b", "inf é"]
    model = ddbound.Model(
        nodes={"tip:1": (0, 0), 1: (-1, 1), 2: (0, 1), 3: (1, 1)},
        members={name: ddbound.Member(("tip:1", n), "m", 1) for n, name in enumerate(names, start=1)},
        materials={"m": KNEE},
        supports={1: ["ux", "uy"], 2: {"ux": 0, "uy": 1e-4}, 3: ["ux", "uy"]},
        loads={"tip:1": {"fx": 0.3, "fy": -2}},
        quantities=["member.a+b.strain"],
    )
    return model, dict(zip(("min", "max"), enumerated_bounds(model), strict=True))


@pytest.mark.parametrize("sense", ["min", "max"])
@pytest.mark.parametrize("formulation", [*ENCODINGS, "tight", "paper"])
def test_the_optimum_is_the_bound_in_every_form(fan, tmp_path, formulation, sense):
    model, exact = fan
    milp = ddbound.build_milp(model, model.quantities[0], 1, sense, formulation, enclosure=True)
    program = milp.to_mip()
    program.optimize()
    state = milp.state(program)
    assert state.admissible and [program.objective_value, milp.value(state)] == approx([exact[sense]] * 2, rel=1e-6)
    assert len(set(milp.variables)) == len(milp.variables) and len(set(milp.rows)) == len(milp.rows)
    for suffix, read in ((".lp", by_scip), (".mps", by_scip if formulation == "sos2" else by_highs)):
        milp.write(path := str(tmp_path / f"bound{suffix}"))
        assert read(path) == approx(exact[sense], rel=1e-6)


def test_names_and_scales():
    milp = ddbound.build_milp(rod(), "node.2.ux", sense="max")
    program = milp.to_mip()
    program.optimize()
    values = {name: program.var_by_name(name).x * scale for name, scale in milp.scales.items()}
    assert values == approx({"node.2.ux": 0.002, "member.1.strain": 0.002, "member.1.stress": 1})
    assert {"member.1.compatibility", "node.2.ux.equilibrium", "member.1.one_piece"} <= set(milp.rows)
    by_name = {variable.name: variable.x for variable in program.vars}
    assert milp.state(by_name).admissible and not milp.state(by_name | {"member.1.strain": 0}).admissible
    for wrong, message in ((milp.to_mip(), "optimize"), ({}, "no value for node.2.ux"), ([1], "finite number")):
        with pytest.raises(ddbound.InputError, match=message):
            milp.state(wrong)


def test_the_enclosure_and_not_the_encoding_removes_the_binaries():
    truss = ddbound.example_model("truss")
    binaries = {
        (name, enclosure): ddbound.build_milp(truss, "node.12.uy", 1, "min", name, 1e4, enclosure=enclosure).binaries
        for name in ("paper", "incremental")
        for enclosure in (True, False)
    }
    assert binaries["paper", False] == binaries["incremental", False] == 29 * 2
    assert binaries["paper", True] <= 2 and binaries["incremental", True] <= 2


def test_a_combination():
    model = dataclasses.replace(rod(), combinations={"half": {"main": 0.5}, "whole": {"main": 1}})
    program = ddbound.build_milp(model, "node.2.ux", sense="max", combination="whole").to_mip()
    program.optimize()
    assert program.objective_value == approx(0.002)


def test_an_encoding_that_cuts_off_part_of_a_band_is_warned_of():
    with pytest.warns(UserWarning, match="cuts off"):
        ddbound.build_milp(rod(), "node.2.ux", formulation=faulty.without_last_piece)


@pytest.mark.parametrize("problem", [("scaled", 89), ("rising", 0)], ids=["a tiny objective", "slow bound propagation"])
def test_what_cbc_gets_wrong_by_default(problem):
    model = random_model(*problem)
    program = ddbound.build_milp(model, model.quantities[0], sense="max").to_mip()
    before = list(program.objective.expr.values())
    program.optimize()
    assert program.objective_value == approx(enumerated_bounds(model)[1], rel=1e-6, abs=0)
    assert list(program.objective.expr.values()) == before and program.objective.x == approx(program.objective_value)
