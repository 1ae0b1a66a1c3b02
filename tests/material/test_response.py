"""The guarantee on the response: the specimens' own range, lots, exclusion and specimens that end too soon."""

import json
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from scipy import stats

import ddbound
from ddbound import Band, Guarantee, InputError, Material, Member, Model, analyze, calibrate
from ddbound.cli import main
from ddbound.material.statistics.trials import Trials
from ddbound.rivals import compare
from tests.material.oracles import as_rows, holds_curve, noisy_points, seeds, steel_curves, write_csv
from tests.material.test_envelope import wild_curves

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
RESPONSE = Guarantee(scope="response")


def figures(count, missed=0):
    """Of a bound and of a verdict: the lower decile of the sum of so many gaps between uniform numbers."""
    gaps = count - 2 * missed - 1, count - missed
    return pytest.approx(tuple(stats.beta.ppf(0.1, k, count + 1 - k) if k > 0 else None for k in gaps), abs=1e-3)


def with_short(count, short):
    """Both figures are then that of a bound."""
    return pytest.approx((stats.beta.ppf(0.1, count - 2 * short - 1, 2 * short + 2),) * 2, abs=1e-3)


def stated(guarantee):
    return guarantee["reliability"], guarantee["one_sided_reliability"]


def chain(curves, lots=(None, None), guarantee=RESPONSE, stress=100.0, **keys):
    """Bars of unit length and area in a row, so that the end moves by the sum of their strains."""
    material = curves if isinstance(curves, Band) else Material(**as_rows(curves), **keys)
    return Model(
        guarantee=guarantee,
        materials={"steel": material},
        nodes={n: (n, 0) for n in range(len(lots) + 1)},
        members={n: Member((n, n + 1), "steel", area=1, lot=lot) for n, lot in enumerate(lots)},
        supports={n: ["uy"] if n else ["ux", "uy"] for n in range(len(lots) + 1)},
        loads={len(lots): {"fx": stress}},
        quantities=[f"node.{len(lots)}.ux"],
    )


def brittle(strengths):
    """Straight lines with a modulus of 1,000, which break at these stresses."""
    return [(np.linspace(0, strength / 1000, 20), np.linspace(0, strength, 20)) for strength in strengths]


@given(seeds)
@settings(max_examples=12)
def test_the_band_holds_every_specimen_whatever_its_shape(seed):
    curves, mirror = wild_curves(seed, 4), bool(seed % 2)
    kind = ("envelope", "envelope", "residual")[seed % 3]
    band = calibrate(**as_rows(curves), scope="response", mirror=mirror, cut_at_peak=False, band=kind)
    for strain, stress in curves:
        assert holds_curve(band, strain, stress)
        assert not mirror or holds_curve(band, -strain, -stress)


@pytest.mark.parametrize("stress", [60.0, 330.0])
def test_the_bounds_are_the_range_of_the_specimens_own_answers(stress):
    curves = steel_curves(0, 7)
    result = analyze(chain(curves, stress=stress))
    own, [bound] = [2 * np.interp(stress, y[:15], x[:15]) for x, y in curves], result.bounds
    assert bound.lower <= min(own) * (1 + 1e-9) and max(own) <= bound.upper * (1 + 1e-9)
    assert bound.upper - bound.lower < 1.1 * np.ptp(own)
    assert stated(result.guarantee) == figures(7)
    assert not result.warnings


def test_the_band_depends_on_no_seed_and_one_stiff_specimen_leaves_the_plateau_alone():
    curves = steel_curves(1, 12, modulus=0.01, strength=0.01)
    curves[5] = (curves[5][0] / 1.5, curves[5][1])
    one, other = (calibrate(**as_rows(curves), scope="response", seed=seed) for seed in (0, 1))
    assert one.to_dict() == other.to_dict()
    assert one.upper(0.008) - one.lower(0.008) < 1.2 * np.ptp([np.interp(0.008, *curve) for curve in curves])
    assert [(record.name, record.odd[0]) for record in one.specimens if record.odd] == [("specimen 5", "modulus")]
    with pytest.warns(UserWarning, match=r'times as wide .* take in specimen 5\. With scope = "response"'):
        calibrate(**as_rows(curves))


@pytest.mark.parametrize(("count", "missed"), [(3, 0), (10, 0), (10, 1), (25, 3)])
def test_the_figures_hold_for_the_worst_choice_of_specimens_to_leave_out(count, missed):
    draws, trials = np.sort(np.random.default_rng(0).random((20_000, count))), Trials(count, missed)
    narrowest = np.min([draws[:, count - 1 - missed + low] - draws[:, low] for low in range(missed + 1)], axis=0)
    assert np.mean(narrowest >= trials.both_ends(0.9)) > 0.893
    assert np.mean(draws[:, -1 - missed] >= trials.one_end(0.9)) == pytest.approx(0.9, abs=0.007)


@pytest.mark.parametrize("confidence", [0.5, 0.9, 0.99])
def test_the_figure_of_a_bound_holds_although_the_number_that_break_is_random(confidence):
    """The sum in the proof, for each share of structures that survive."""
    shares = np.linspace(0.005, 1, 200)[:, None]
    for count, left_out in [(n, j) for n in (2, 3, 5, 10, 30, 100) for j in (0, 1, 3) if n > 2 * j + 1]:
        broken = np.arange((count - 2 * left_out) // 2)
        claimed = np.array([Trials(count, left_out + b).both_ends(confidence) for b in broken])
        missing = stats.beta.cdf(claimed / shares, count - broken - 2 * left_out - 1, 2 * left_out + 2)
        assert (stats.binom.pmf(broken, count, 1 - shares) * missing).sum(axis=1).max() <= 1 - confidence + 1e-9


def test_lots_share_out_the_specimens():
    curves = steel_curves(0, 13)
    one_lot, three_lots = (analyze(chain(curves, lots)).guarantee for lots in (["A"] * 4, ["A", 2, None, None]))
    assert stated(one_lot) == figures(13)
    assert stated(three_lots) == figures(4)
    assert "from one lot" in one_lot["statement"] and "assumes 3 lots" in three_lots["statement"]
    assert "lot of its own, the figures would be 19.5 % and 46.4 %" in one_lot["statement"]  # three trial structures


@pytest.mark.parametrize(("seed", "count", "trials"), [(1, 6, 6), (0, 12, 6)])
def test_the_scarcest_material_counts_and_materials_that_share_tests_share_them_out(seed, count, trials):
    model = chain(steel_curves(0, 12))
    model = replace(
        model,
        materials={**model.materials, "other": Material(**as_rows(steel_curves(seed, count)))},
        members={**model.members, "1": replace(model.members["1"], material="other")},
    )
    assert stated(analyze(model).guarantee) == figures(trials)


def test_without_a_mirror_a_lot_takes_a_specimen_of_each_side():
    curves = steel_curves(0, 8) + steel_curves(1, 4, sign=-1)
    apart, mirrored = (analyze(chain(curves, mirror=mirror)).guarantee for mirror in (False, True))
    assert (stated(apart), stated(mirrored)) == (figures(4), figures(12))
    assert "assumed to vary independently" in apart["statement"]


def test_lots_count_the_draws_of_the_structure_but_not_for_points():
    whole, curves = Guarantee(scope="structure"), steel_curves(0, 13)
    each = ddbound.highest_reliability(13, sample="specimen")
    for lots, draws in [([None] * 4, 4), (["A"] * 4, 1), (["A", "B", None, None], 3)]:
        assert analyze(chain(curves, lots, whole)).guarantee["reliability"] == pytest.approx(each**draws, abs=2e-3)
    points = Material(None, *noisy_points(0))
    model = replace(chain(curves, ["A"] * 4, whole, stress=1.0), materials={"steel": points})
    assert "all 4 material points" in analyze(model).guarantee["statement"]


def test_an_excluded_specimen_leaves_the_band_and_is_paid_for():
    curves = steel_curves(0, 10)
    curves[3] = (curves[3][0], 0.6 * curves[3][1])
    result = analyze(chain(curves, exclude=["3"]))
    assert not holds_curve(result.bands["steel"], *curves[3])
    assert stated(result.guarantee) == figures(10, 1)
    assert "leaving out 1 specimen (specimen 3), if that number was settled" in result.guarantee["statement"]
    grown = calibrate(**as_rows(curves), exclude=[3])
    assert grown.upper(0.01) == calibrate(**as_rows(curves[:3] + curves[4:])).upper(0.01)
    assert "specimen 3 was dropped as a faulty test" in grown.statement


def test_a_reliability_that_is_set_spends_spare_specimens_or_says_how_many_it_takes():
    curves = steel_curves(0, 10)
    curves[3] = (curves[3][0], 0.6 * curves[3][1])
    band = calibrate(**as_rows(curves), scope="response", reliability=0.4)  # with one left out, 44.8 % remain
    assert [record.name for record in band.specimens if record.left_out] == ["specimen 3"]
    assert [holds_curve(band, *curve) for curve in curves].count(False) == 1
    assert band.reliability == 0.4 and "settled" not in band.statement
    with pytest.raises(InputError, match=r"takes 65 specimens, and the 10 given support at most 44\.8 %"):
        band.for_target(0.9, 0.9)
    with pytest.raises(InputError, match="for 2 lots takes 76 specimens"):
        analyze(chain(curves, ["A", "B"], Guarantee(0.9, scope="response")))


def test_specimens_that_break_below_the_strains_of_a_load_count_against_that_load():
    model = chain(brittle([80, 95, *range(110, 190, 10)]), stress=1.0)
    safe, hard = (analyze(model, load_factors=[50, load]) for load in (70, 100))
    assert stated(safe.guarantee) == figures(10)
    assert stated(hard.guarantee) == with_short(10, 2)
    assert hard.guarantee["statement"].startswith("At load factor 100, the load may strain members beyond the end of 2")
    assert "At the other loads: " + safe.guarantee["statement"] in hard.guarantee["statement"]
    assert any("2 specimens (specimen 0, specimen 1)" in warning for warning in hard.warnings)
    asked = analyze(replace(model, guarantee=Guarantee(0.6, scope="response")), load_factors=[100]).guarantee
    assert asked["lowered"] and stated(asked) == with_short(10, 2)


def test_a_specimen_whose_softening_is_kept_counts_from_its_peak():
    """The weak one cannot carry the load, although no state within the band comes near the end of its curve."""
    strain = np.linspace(0, 0.2, 21)
    curves = [(strain, np.interp(strain, [0, 0.1, 0.2], [0, top, 0])) for top in (80, *range(110, 200, 10))]
    assert analyze(chain(curves, [None], cut_at_peak=False)).guarantee["missed"] >= 1
    none_carries = analyze(chain(curves, [None], stress=300.0, cut_at_peak=False, extrapolate=False))
    assert (none_carries.bounds[0].status, none_carries.guarantee["reliability"]) == ("infeasible", None)


def test_a_specimen_is_cleared_only_if_no_state_passes_its_end():
    """Under a stress of 100 the reference has a strain of 0.1, and the softest state one of 0.125."""
    lines = [(800, 0.2), (1000, 0.12), (1000, 0.13), *[(1000 + n, 0.2) for n in range(7)]]
    curves = [(np.linspace(0, end, 20), np.linspace(0, modulus * end, 20)) for modulus, end in lines]
    assert analyze(chain(curves)).guarantee["missed"] == 1


def test_any_member_can_break_whatever_quantity_is_asked_for():
    model = chain(brittle([80, *range(110, 200, 10)]), stress=50.0)
    model = replace(model, members={**model.members, "1": replace(model.members["1"], area=0.5)})
    assert stated(analyze(model, quantities=["node.1.ux"]).guarantee) == with_short(10, 1)


@pytest.mark.parametrize(
    ("stress", "keys", "trials"),
    [(-100.0, {}, 0), (-100.0, {"mirror": True}, 5), (0.0, {}, 5), (900.0, {}, 0), (900.0, {"extrapolate": False}, 0)],
)
def test_nothing_is_claimed_for_strains_that_no_specimen_reached(stress, keys, trials):
    guarantee = analyze(chain(steel_curves(0, 5, toe=1e-5), stress=stress, **keys)).guarantee
    assert stated(guarantee) == figures(trials)
    assert trials or guarantee["statement"].startswith("No probability is claimed, because the load")


@pytest.mark.parametrize("keys", [{"exclude": ["2"], "confidence": 0.8}, {"band": "residual"}, {"band": "lognormal"}])
def test_a_saved_band_gives_the_same_edges_and_the_same_claim(keys, tmp_path):
    band = calibrate(**as_rows(steel_curves(0, 8)), scope="response", units=ddbound.Units(), **keys)
    band.save(tmp_path / "band.json")
    again = Band.load(tmp_path / "band.json")
    assert again.to_dict() == band.to_dict() and again.summary() == band.summary()
    result = analyze(chain(again, [None], Guarantee()))
    assert result.guarantee["statement"] == band.statement
    (tmp_path / "result.json").write_text(result.to_json())
    assert analyze(ddbound.load_result(tmp_path).model).guarantee == result.guarantee
    assert again.in_units(ddbound.Units(stress="GPa")).specimens[0].modulus == pytest.approx(205, rel=0.15)
    for change in ({"reliability": 0.99}, {"specimens": []}, {"specimens": [{"name": "a"}]}):
        (tmp_path / "band.json").write_text(json.dumps(band.to_dict() | change))
        with pytest.raises(InputError):
            Band.load(tmp_path / "band.json")


def test_a_material_that_cannot_give_the_claim_is_refused():
    curves = steel_curves(0, 5)
    with pytest.raises(InputError, match="independent points"):
        calibrate(*noisy_points(0), scope="response")
    with pytest.raises(InputError, match="make it again with `ddbound fit --scope response`"):
        analyze(chain(calibrate(**as_rows(curves))))
    with pytest.raises(InputError, match="promises nothing about whole curves"):
        analyze(chain(calibrate(**as_rows(curves), scope="response"), guarantee=Guarantee(scope="structure")))
    with pytest.raises(InputError, match="no specimen '12'"):
        calibrate(**as_rows(curves), exclude=["12"])
    with pytest.raises(InputError, match="leaves no specimen"):
        calibrate(**as_rows(curves), exclude=range(5))


def test_a_model_file_keeps_lots_and_exclusions_and_a_cyclic_test_can_be_excluded(tmp_path, capsys):
    for number, curve in enumerate(steel_curves(0, 8)):
        write_csv(tmp_path / f"S{number}.csv", *curve)
    cycles = np.sin(np.linspace(0, 30, 400))
    write_csv(tmp_path / "S8.csv", 0.002 * cycles, 300 * cycles)
    material = Material(data=str(tmp_path / "S*.csv"), exclude=["S8"])
    model = replace(chain(steel_curves(0, 2), ["A", "A"]), materials={"steel": material})
    ddbound.save_model(model, tmp_path / "model.toml")
    assert ddbound.load_model(tmp_path / "model.toml") == model
    options = ["--scope", "response", "--exclude", "S8.csv", "--mirror", "--no-plot"]
    assert main(["fit", str(tmp_path / "S*.csv"), *options]) == 0
    rows = [line.split() for line in capsys.readouterr().out.splitlines() if line.startswith(("S", "response"))]
    assert rows[8][-1] == "excluded"
    assert tuple(float(row[-5]) / 100 for row in rows[9:]) == figures(9, 1)


def test_the_table_of_specimens_has_the_properties_of_each_whole_curve():
    strain = np.r_[np.linspace(0, 0.002, 21), np.linspace(0.003, 0.12, 118)]
    stress = np.interp(strain, [0, 0.002, 0.1, 0.12], [0, 400, 498, 450])
    band = calibrate(**as_rows([(strain, stress), (-strain, -0.5 * stress)]), scope="response", max_strain=0.02)
    found = [[entry[key] for key in list(entry)[1:5]] for entry in band.summary()["specimens"]]
    assert np.array(found) == pytest.approx(np.array([[2e5, 402.01, 498, 0.1], [1e5, -201.005, -249, -0.1]]))


def test_the_rivals_see_the_same_specimens_at_the_same_price():
    comparison = compare(chain(steel_curves(0, 10), exclude=["3"]), methods=["segmented", "single-line", "replay"])
    ours, line, replay = comparison.estimates
    assert line.lower < ours.lower <= replay.lower + 1e-12 and replay.upper - 1e-12 <= ours.upper < line.upper
    assert (replay.reliability, 0.663) == figures(10, 1)
