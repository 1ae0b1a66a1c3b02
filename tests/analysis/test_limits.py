"""A bar of modulus 1000 ± 20 % stretches by between 1 / 1.2 and 1 / 0.8 of its nominal stretch, which is its load."""

import dataclasses
import json

import highspy
import pytest

import ddbound
from ddbound.cli import main
from ddbound.modelfile import save_model
from ddbound.structure import Limit, LinearQuantity, Member, Model

STRETCH = "node.2.ux"
BAR = Model(
    nodes={1: (0, 0), 2: (1000, 0)},
    members={1: Member((1, 2), "rubber", area=1)},
    materials={"rubber": ddbound.Material(modulus=1000, scatter=0.2)},
    supports={1: ["ux", "uy"], 2: ["uy"]},
    cases={"dead": {"loads": {2: {"fx": 4}}, "scaled": False}, "live": {"loads": {2: {"fx": 1}}}},
    combinations={"pull": {"dead": 1, "live": 2}, "push": {"dead": 0.5, "live": -4}},  # loads 6, 8 and -2, -6
    load_factors=[1, 2],
)


def with_limit(model=BAR, quantity=STRETCH, **keys):
    return dataclasses.replace(model, limits={"it": Limit(quantity, **keys)})


def test_bounds_and_their_envelope():
    result = ddbound.analyze(BAR, quantities=[STRETCH])
    assert [(b.combination, b.load_factor) for b in result.bounds] == [(c, f) for c in BAR.combinations for f in (1, 2)]
    assert [b.reference for b in result.bounds] == pytest.approx([6, 8, -2, -6])
    assert [value for e in result.envelope for value in (e.lower, e.upper)] == pytest.approx([-2.5, 7.5, -7.5, 10])
    assert {(e.lower_combination, e.upper_combination) for e in result.envelope} == {("push", "pull")}
    assert (result.verdict, result.verdicts) == (None, ())


def test_without_combinations_all_cases_act_together():
    result = ddbound.analyze(dataclasses.replace(BAR, combinations={}), quantities=[STRETCH, "reaction.1.fx"])
    assert [b.reference for b in result.bounds] == pytest.approx([5, -5, 6, -6])
    assert {b.combination for b in result.bounds} == {None} and result.envelope == ()


@pytest.mark.parametrize(
    ("keys", "expected", "bound"),
    [
        ({"max": 10.01}, ("holds", "pull", 2, "max"), 10),
        ({"max": 9.99}, ("broken", "pull", 2, "max"), 10),
        ({"min": -7.49, "max": 11}, ("broken", "push", 2, "min"), -7.5),
        ({"max_abs": 8, "combinations": ["push"]}, ("holds", "push", 2, "min"), -7.5),
        ({"min": 5.01, "combinations": ["pull"]}, ("broken", "pull", 1, "min"), 5),
    ],
)
def test_verdicts(keys, expected, bound):
    result = ddbound.analyze(with_limit(**keys))
    [verdict] = result.verdicts
    assert expected[0] in result.to_csv("limits")
    assert (verdict.status, verdict.combination, verdict.load_factor, verdict.side) == expected
    assert (verdict.bound, verdict.attained) == pytest.approx((bound, bound))


def test_a_limit_on_a_sum_and_on_a_pattern():
    model = dataclasses.replace(BAR, quantities=[LinearQuantity("twice", {STRETCH: 2})])
    [verdict] = ddbound.analyze(with_limit(model, ["member.*.force", "twice"], max=25)).verdicts
    assert (verdict.status, verdict.quantity, verdict.utilisation) == ("holds", "twice", pytest.approx(0.8))


def test_rounding_breaks_no_limit():
    model = with_limit(quantity="member.1.force", max=8 * (1 - 1e-13))
    assert ddbound.analyze(model).verdict == "open"


def test_nothing_holds_that_is_not_proved():
    snapshots = []
    ddbound.analyze(with_limit(max=99), progress=lambda snapshot, *_: snapshots.append(snapshot()))
    assert [result.verdict for result in snapshots] == ["open"] * 4 + ["holds"]
    assert [len(result.envelope) for result in snapshots] == [0, 0, 0, 1, 2]
    assert ddbound.analyze(with_limit(max=99), formulation="paper", big_m=1e4).verdict == "open"


def test_a_load_that_cannot_be_carried_is_no_pass():
    law = ddbound.Material(law=[[0, 0], [0.007, 7], [1, 7]], mirror=True)
    result = ddbound.analyze(with_limit(dataclasses.replace(BAR, materials={"rubber": law}), max=99))
    [verdict] = result.verdicts
    assert (verdict.status, verdict.combination, verdict.load_factor) == ("open", "pull", 2)
    assert "No admissible state" in verdict.reason
    without_bounds = dataclasses.replace(result.bounds[3], status="unbounded", lower=None, upper=None)
    [widest] = dataclasses.replace(result, bounds=(without_bounds, result.bounds[1])).envelope
    assert (widest.lower_combination, widest.upper_combination) == ("pull", "pull")
    assert (result.envelope[1].status, result.envelope[1].lower) == ("infeasible", None)


@pytest.mark.slow
def test_an_unbounded_side_breaks_its_limit():
    law = ddbound.Material(law=[[0, 0], [0.008, 8], [1, 8]], mirror=True, scatter=0.1)
    model = dataclasses.replace(BAR, materials={"rubber": law})
    assert ddbound.analyze(with_limit(model, max=1e9)).verdict == "broken"
    [other_side] = ddbound.analyze(with_limit(model, min=-99)).verdicts
    assert other_side.bound > -99 and other_side.status == "open" and "collapse load" in other_side.reason


@pytest.mark.parametrize(
    ("model", "verdict", "status"),
    [
        (with_limit(max=11), "holds", 0),
        (with_limit(max=9), "broken", 3),
        (with_limit(quantity="member.1.force", max=8 * (1 - 1e-13)), "open", 4),
    ],
)
def test_the_exit_status(model, verdict, status, tmp_path, capsys):
    save_model(model, tmp_path / "bar.toml")
    command = ["run", str(tmp_path / "bar.toml"), "--json"]
    assert main([*command, "--check"]) == status
    assert json.loads(capsys.readouterr().out)["verdict"] == verdict
    assert main(command) == 0
    assert main([*command, "--check", "--quantity", STRETCH]) == 2


def test_exporting_one_combination(tmp_path, capsys):
    save_model(with_limit(max=11), tmp_path / "bar.toml")
    command = ["run", str(tmp_path / "bar.toml"), "--export", str(tmp_path / "bar.mps"), "--export-combination"]
    assert main([*command, "push"]) == 0
    assert "at load factor 2 of push" in capsys.readouterr().err
    highs = highspy.Highs()
    highs.readModel(str(tmp_path / "bar.mps"))
    highs.run()
    assert highs.getObjectiveValue() == pytest.approx(-7.5)
    assert main([*command, "shove"]) == 2


def test_checking_needs_limits(capsys):
    assert main(["run", str(ddbound.example_model("truss").source), "--check"]) == 2
    assert "--check needs limits" in capsys.readouterr().err
