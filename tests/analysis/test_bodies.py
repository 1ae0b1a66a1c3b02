"""Meshed bodies with answers in closed form: their bounds, their materials and their verdicts."""

from dataclasses import replace

import numpy as np
import pytest

import ddbound
from ddbound import Band, Guarantee, InputError, Limit, Material, Mesh, Model
from ddbound.analysis.continuum.materials import tensile_band
from ddbound.analysis.continuum.problem import pose_body
from ddbound.analysis.continuum.strain_reach import StrainReach
from ddbound.analysis.options import Options

LAW = [[0, 0], [0.002, 200], [0.052, 300]]
FLAT = [[0, 0], [0.002, 200], [0.052, 200]]


def metal(law=LAW, **keys):
    return Material(**{"law": law, "scatter": 0.05, "poisson": 0.3, "mirror": True} | keys)


def strip(material, stress, columns=2, rows=1, kind="plane-stress", triangles=False, **keys):
    """10 long and 2 wide, pulled along x."""
    x, y = np.meshgrid(np.linspace(0, 10, columns + 1), np.linspace(0, 2, rows + 1), indexing="ij")
    first = np.arange(x.size).reshape(x.shape)[:-1, :-1].reshape(-1, 1)
    quads, x, y = first + np.array([0, rows + 1, rows + 2, 1]), x.ravel(), y.ravel()
    sides = {"left": x == 0, "right": x == 10, "bottom": y == 0, "top": y == 2}
    mesh = Mesh(
        kind=kind,
        thickness=1,
        materials="m",
        nodes=np.column_stack([x, y]),
        elements={"triangle": np.vstack([quads[:, :3], quads[:, [0, 2, 3]]])} if triangles else {"quad": quads},
        groups={name: {"nodes": np.flatnonzero(side)} for name, side in sides.items()},
    )
    usual = {
        "supports": {"left": ["ux"], "bottom": ["uy"]},
        "surface_loads": {"right": {"tx": stress}},
        "quantities": ["group.right.ux"],
    }
    return Model(mesh=mesh, materials={"m": material}, **usual | keys)


def stretch(stress, factor):
    return 10 * np.interp(stress / factor, *np.transpose(LAW)[::-1])


def verdict(model, limit=10.0, quantity="group.right.ux"):
    [found] = ddbound.analyze(replace(model, limits={"it": Limit(quantity, max=limit)})).verdicts
    return found


@pytest.mark.parametrize("stress", [100, 250, -250])
def test_a_prism_has_the_bounds_of_a_bar(stress):
    [bound] = ddbound.analyze(strip(metal(), stress)).bounds
    low, high = sorted(np.sign(stress) * stretch(abs(stress), factor) for factor in (0.95, 1.05))
    assert bound.reference == pytest.approx(np.sign(stress) * stretch(abs(stress), 1.0))
    assert bound.lower <= low and high <= bound.upper
    assert bound.upper - bound.lower < 1.03 * (high - low)


def test_pure_pressure_has_the_scatter_of_the_modulus():
    corners = [(x, y, z) for z in (0, 1) for x, y in ((0, 0), (1, 0), (1, 1), (0, 1))]
    groups = {
        f"{'xyz'[i]}{at}": {"nodes": np.flatnonzero(np.array(corners)[:, i] == at)} for i in range(3) for at in (0, 1)
    }
    model = Model(
        mesh=Mesh(kind="solid", materials="m", nodes=corners, elements={"hexahedron": [range(8)]}, groups=groups),
        materials={"m": metal()},
        supports={f"{axis}0": [f"u{axis}"] for axis in "xyz"},
        surface_loads={f"{axis}1": {"pressure": 500} for axis in "xyz"},
        quantities=[ddbound.LinearQuantity("volume", {f"group.{axis}1.u{axis}": 1 for axis in "xyz"})],
    )
    [bound] = ddbound.analyze(model).bounds
    ends = [-500 * 3 * 0.4 / (1e5 * factor) for factor in (0.95, 1.05)]
    assert bound.lower <= ends[0] and ends[1] <= bound.upper
    assert (bound.lower, bound.upper) == pytest.approx(ends, rel=1e-3)


def test_what_statics_or_a_support_settles_is_exact():
    quantities = ["reaction.left.fx", "group.all.stress_xx", "group.left.ux"]
    bounds = ddbound.analyze(strip(metal(), 250, quantities=quantities)).bounds
    assert [bound.status for bound in bounds] == ["optimal"] * 3
    assert [(b.lower, b.upper) for b in bounds] == [pytest.approx((v, v), rel=1e-6) for v in (-500, 250, 0)]


def test_the_von_mises_stress_and_the_equivalent_strain_of_a_stretched_prism():
    supports = {"left": ["ux"], "bottom": ["uy"], "right": {"ux": 0.27}}
    quantities = ["group.all.von_mises", "group.all.equivalent_strain"]
    stress, strain = ddbound.analyze(strip(metal(), 0, supports=supports, quantities=quantities)).bounds
    assert (stress.reference, strain.reference) == pytest.approx((250, 0.027 - 250 * 0.4 / 3e5))
    assert stress.lower <= 237.5 and 262.5 <= stress.upper < 270
    assert strain.lower <= 0.027 - 262.5 * 0.4 / (3 * 0.95e5) and strain.reference < strain.upper < 0.04


def test_the_elastic_equivalent_strain_is_bounded_as_sharply_as_the_stress():
    model = strip(metal(), 0, 6, 2, supports={"left": ["ux", "uy"]}, surface_loads={"right": {"ty": 1}})
    strain, stress = ddbound.analyze(
        replace(model, quantities=["group.top.equivalent_strain", "group.top.von_mises"])
    ).bounds
    assert strain.gap < 0.1 and stress.gap < 0.1


def test_a_flat_law_is_bounded_up_to_the_weakest_collapse_load():
    result = ddbound.analyze(strip(metal(FLAT), 100, load_factors=[1.85, 1.95, 2.05, 2.2]))
    safe, weak, strong, beyond = result.bounds
    assert 185 / 95e2 <= safe.upper < 1.5 * 185 / 95e2
    assert weak.upper is None and strong.upper is None and beyond.upper is None
    assert strong.reference is None and strong.attained[0] == pytest.approx(205 / 105e2, rel=1e-3)
    assert "may collapse" in " ".join(result.warnings) and "probably collapses" in " ".join(result.warnings)


def test_a_band_that_ends_has_no_state_beyond_its_strength():
    inside, outside = ddbound.analyze(strip(metal(extrapolate=False), 100, load_factors=[2.5, 3.3])).bounds
    assert (inside.status, outside.status) == ("bounded", "infeasible")


def test_a_search_that_is_cut_short_still_bounds():
    model = strip(metal(), 0, 4, 2, supports={"left": ["ux", "uy"]}, surface_loads={"right": {"ty": 12}})
    model = replace(model, quantities=["group.right.uy"])
    [full], [short] = (ddbound.analyze(model, work_limit=limit).bounds for limit in (10_000, 1))
    assert any(short.stopped) and short.lower <= full.attained[0] and full.attained[1] <= short.upper


@pytest.mark.parametrize(
    ("material", "words"),
    [
        (metal([[-0.0035, -30], [-0.001, -30], [0, 0], [0.0001, 3]], mirror=False), "does not fit concrete"),
        (metal([[-0.0035, -30], [-0.001, -30], [0, 0]], mirror=False), "no curve in tension"),
        (metal([[0, 0], [0.002, 200], [0.01, 100], [0.05, 100]]), "falls after a peak"),
        (metal([[0, 0], [0.002, 200], [0.05, 199]]), "falls after a peak"),
        (metal([[0, 0], [0.1, 1], [0.2, 30], [0.3, 31]]), "as steep as its modulus"),
        (metal([[0, 0], [0.001, 0], [0.01, 100]]), "no stiffness"),
        (Material(modulus=1e5, scatter=0.3, poisson=-0.5), "rigid in shear"),
    ],
)
def test_a_material_that_does_not_fit_the_theory_is_refused(material, words):
    with pytest.raises(InputError, match=f"materials.m: .*{words}"):
        ddbound.analyze(strip(material, 1))


def test_a_brittle_material_is_not_mirrored_into_tension(tmp_path):
    strain = np.linspace(0, -0.003, 200)
    rows = np.column_stack([strain, -30 * (1 - (1 + strain / 0.002) ** 2)])
    np.savetxt(tmp_path / "cube.csv", rows, delimiter=",", header="strain,stress (MPa)", comments="")
    with pytest.raises(InputError, match="failed in compression"):
        ddbound.analyze(strip(Material(data=str(tmp_path / "cube.csv"), mirror=True, poisson=0.2), -1))


def test_a_fitted_law_that_misses_the_origin_is_followed():
    band = Band.from_lines([1e5], [-2], 10)
    [bound] = ddbound.analyze(strip(Material(calibrated=band, poisson=0.3), 100)).bounds
    assert bound.reference == pytest.approx(102e-4) and bound.lower <= 92e-4 and bound.upper >= 112e-4


def test_a_law_with_a_slack_start_does_not_stall_the_bound():
    material = Material(calibrated=Band.from_lines([1e3], [-0.1], 1), poisson=0.3)
    model = strip(material, 0, 6, 2, supports={"left": ["ux", "uy"]}, surface_loads={"right": {"ty": 0.1}})
    assert ddbound.analyze(replace(model, quantities=["group.right.uy"])).bounds[0].gap < 0.2


def test_a_compression_side_that_differs_a_little_widens_the_band():
    law = [[-0.052, -315], [-0.0021, -210], *LAW]
    [bound] = ddbound.analyze(strip(metal(law, mirror=False), -250)).bounds
    assert bound.upper >= 10 * np.interp(-250 / 1.05, *np.transpose(law)[::-1])
    assert bound.lower <= -stretch(250, 0.95)


def test_the_moduli_of_a_band_that_is_open_at_rest_come_from_its_knee():
    band = Band.from_lines([2e3, 1e5, 2e3], [-196, 0, 196], 10)
    assert tensile_band("m", band, 0.3).moduli == pytest.approx((0.95e5, 1.05e5), rel=1e-3)


def test_a_milp_is_refused():
    with pytest.raises(InputError, match="one strain each"):
        ddbound.analyze(strip(metal(), 1), formulation="paper")


def test_limits_hold_or_are_broken():
    model = strip(metal(), 250)
    holding = verdict(model, 1.02 * stretch(250, 0.95))
    assert holding.status == "holds" and "stability" in holding.unchecked[0]
    assert verdict(model, 0.99 * stretch(250, 0.95)).status == "broken"


@pytest.mark.parametrize(
    ("model", "words"),
    [
        (strip(metal(FLAT), 195), "may collapse"),
        (strip(metal(), 290), "past the last point of the law"),
        (strip(metal(extrapolate=False), 290), "against the end of the band"),
        (strip(Material(modulus=1e3, scatter=0.05, poisson=0.3), 200), "small displacements"),
        (strip(metal(), 250, kind="plane-strain", triangles=True), "lock"),
    ],
)
def test_a_body_that_may_fail_does_not_hold(model, words):
    found = verdict(model, 1e4, "group.all.stress_xx")
    assert found.status == "open" and words in found.reason


def test_a_verdict_allows_for_the_error_of_the_mesh():
    """Four quadrilaterals are far too stiff in bending. A beam would deflect by P L³ / 3 E I."""
    model = strip(metal(), 0, 4, supports={"left": ["ux", "uy"]}, surface_loads={"right": {"ty": 1}})
    result = ddbound.analyze(replace(model, quantities=["group.right.uy"]))
    beam = 2 * 10**3 / (3 * 1e5 * 2**3 / 12)
    assert result.bounds[0].upper < 0.85 * beam and "error of the mesh" in " ".join(result.warnings)
    found = verdict(model, 0.85 * beam, "group.right.uy")
    assert found.status == "open" and "error of the mesh" in found.reason


def test_a_limit_on_a_mean_says_when_the_peak_passes_it():
    model = strip(metal(), 0, 6, 2, supports={"left": ["ux", "uy"]}, surface_loads={"right": {"ty": 4}})
    result = ddbound.analyze(replace(model, limits={"group.all.von_mises": {"max": 80}}))
    assert result.verdict == "holds" and "applies to the mean" in " ".join(result.warnings)


def test_the_proof_of_the_range_clears_no_strain_that_a_state_reaches():
    sweep = pose_body(strip(metal(), 250), Options()).sweep
    reach = StrainReach(sweep.problem.structure, sweep.sets, sweep.prepare(0).reference)
    assert not reach.proved_within([0.999 * stretch(250, 0.95) / 10]).any()
    assert reach.proved_within([0.1]).all()


def test_a_specimen_that_ends_too_soon_lowers_the_reliability(tmp_path):
    for number in range(8):
        strain = np.append(np.linspace(0, 0.002, 30), np.linspace(0.0021, 0.01 if number == 0 else 0.05, 60))
        stress = (0.97 + 0.008 * number) * np.interp(strain, *np.transpose(LAW))
        rows = np.column_stack([strain, stress])
        np.savetxt(tmp_path / f"{number}.csv", rows, delimiter=",", header="strain,stress (MPa)", comments="")
    model = strip(Material(data=str(tmp_path / "*.csv"), poisson=0.3), 100, guarantee=Guarantee(scope="response"))
    elastic, yielded = (ddbound.analyze(model, load_factors=[factor]) for factor in (1, 2.3))
    assert elastic.guarantee["one_sided_reliability"] == pytest.approx(0.1 ** (1 / 8), abs=2e-3)
    assert yielded.guarantee["one_sided_reliability"] < 0.65 and "0.csv" in " ".join(yielded.warnings)
    assert "deformation theory" in elastic.guarantee["statement"]
