import dataclasses
import json

import numpy as np
import pytest

import ddbound
from ddbound.examples import example_model
from ddbound.report import result_file
from tests.test_stored import STORED, assert_kept


def strict(text):
    return json.loads(text, parse_constant=pytest.fail)


def reloaded(result, folder, **options):
    (folder / "result.json").write_text(result.to_json(**options))
    return ddbound.load_result(folder)


@pytest.mark.parametrize("name", ["truss", "every_status", "awkward"])
def test_a_result_loads_back_whole(name, request, tmp_path):
    result = request.getfixturevalue(name)
    loaded = reloaded(result, tmp_path)
    assert loaded == result
    assert loaded.to_json() == result.to_json()
    assert loaded.model.members == result.model.members
    for before, after in zip(result.bounds, loaded.bounds, strict=True):
        assert (after.residuals, after.seconds, after.nodes) == (before.residuals, before.seconds, before.nodes)
        for old, new in zip(before.states, after.states, strict=True):
            assert old is new is None or np.array_equal(old.stresses, new.stresses)


def test_the_loaded_model_gives_the_same_bounds_again(tmp_path):
    result = ddbound.analyze(example_model("space-frame"), quantities=["node.A3.ux"], load_factors=[0.1])
    [again] = ddbound.analyze(reloaded(result, tmp_path).model, quantities=["node.A3.ux"], load_factors=[0.1]).bounds
    assert (again.lower, again.upper) == pytest.approx((result.bounds[0].lower, result.bounds[0].upper))


def test_stored_states_can_be_read_without_ddbound(truss):
    document = strict(truss.to_json())
    tip = document["dofs"].index(["12", "uy"])
    for entry in document["states"]:
        bound = document["bounds"][entry["bound"]]
        for side, attained in zip(("lower", "upper"), bound["attained"], strict=True):
            if bound["quantity"] == "node.12.uy":
                value = entry[side]["displacements"][tip]
            else:
                value = entry[side]["stresses"][document["points"].index([bound["quantity"].split(".")[1], "axial"])]
            assert value == pytest.approx(attained)
    assert len(document["states"]) == len(truss.bounds)


def test_states_give_way_when_there_are_many_but_residuals_stay(truss, tmp_path):
    many = dataclasses.replace(truss, bounds=truss.bounds * 50)
    loaded = reloaded(many, tmp_path)
    kept = [bound for bound in loaded.bounds if any(bound.states)]
    assert 0 < len(kept) * 2 * (20 + 29 + 29) <= result_file.STATE_NUMBERS
    assert {bound.load_factor for bound in kept} == {0.5}
    assert all(all(bound.residuals) for bound in loaded.bounds)
    assert (tmp_path / "result.json").stat().st_size < 7e6


def test_states_can_be_forced_in_or_out(truss, monkeypatch):
    monkeypatch.setattr(result_file, "STATE_NUMBERS", 0)
    counts = [len(strict(truss.to_json(states))["states"]) for states in (None, True, False)]
    assert counts == [1, len(truss.bounds), 0]


def test_json_is_strict_whatever_the_numbers(truss):
    odd = dataclasses.replace(truss.bounds[0], lower=-np.inf, gap=float("nan"), extrapolated=np.True_)
    [entry] = strict(dataclasses.replace(truss, bounds=(odd,)).to_json())["bounds"]
    assert (entry["lower"], entry["gap"], entry["extrapolated"]) == (None, None, True)


def test_the_versions_are_those_of_the_run_not_of_the_reader(truss, tmp_path):
    assert truss.versions["numpy"] == np.__version__
    assert reloaded(dataclasses.replace(truss, versions={"numpy": "1.0"}), tmp_path).versions == {"numpy": "1.0"}


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda text: text[:200], "not JSON"),
        (lambda text: "[1]", "not a result"),
        (lambda text: text.replace('"format": 1', '"format": 2', 1), "has format 2"),
        (lambda text: text.replace('"warnings"', '"remarks"'), "lacks the key 'warnings'"),
        (lambda text: text.replace('"optimal"', '"fine"'), "damaged"),
        (lambda text: text.replace('"load_factor": 0.5', '"load_factor": "half"'), "damaged"),
    ],
)
def test_a_damaged_file_is_refused_with_its_name(truss, tmp_path, damage, message):
    (tmp_path / "bad.json").write_text(damage(truss.to_json(states=False)))
    with pytest.raises(ddbound.InputError, match=rf"bad\.json.*{message}"):
        ddbound.load_result(tmp_path / "bad.json")


def test_a_missing_file_is_refused(tmp_path):
    with pytest.raises(ddbound.InputError, match="cannot read"):
        ddbound.load_result(tmp_path)


def test_the_stored_frame_and_its_result():
    """The dead load is 10 kN/m. The spring gives way by 8 mm in service, and the beam bends by 5.75 mm."""
    stored = ddbound.load_result(STORED / "frame-result.json")
    assert_kept(json.loads((STORED / "frame-result.json").read_bytes()), json.loads(stored.to_json()))
    for result in (stored, ddbound.analyze(stored.model), ddbound.analyze(ddbound.load_model(STORED / "frame.toml"))):
        sag, moment = result.verdicts
        assert (sag.status, sag.bound) == ("broken", pytest.approx(-0.004 - 0.00575 / 0.95, rel=1e-4))
        assert (moment.status, moment.combination, moment.bound) == ("holds", "ultimate", pytest.approx(105.75))
    [state, _] = stored.bounds[0].states
    loaded = stored.structure.under(stored.model.loading(1, "service"))
    assert loaded.N @ state.stresses == pytest.approx(loaded.f, abs=1e-6)
    assert loaded.L @ state.displacements == pytest.approx(state.strains, abs=1e-12)
