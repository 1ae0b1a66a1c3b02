import dataclasses

import numpy as np
import pytest

import ddbound
from ddbound import plot
from ddbound.examples import example_model, grid_model
from ddbound.plot import style
from ddbound.plot.centre_lines import centre_lines, motions
from ddbound.report.gallery import MOST_OF_A_KIND, pictures


@pytest.fixture
def ax():
    return style.new_figure().add_subplot()


def drawn(ax, label):
    [line] = [line for line in ax.lines if line.get_label().startswith(label)]
    return line.get_xydata()


def test_bounds_against_load_mark_every_status(every_status, ax):
    assert plot.plot_load_bounds(every_status, ax=ax) is ax
    np.testing.assert_array_equal(drawn(ax, "lower bound")[:, 1], [-2, -5, np.nan, np.nan, -9, np.nan])
    marks = {"no finite bound was proved": 3, "unbounded": 4, "extrapolated": 5, "infeasible": 6}
    assert {label: drawn(ax, label)[:, 0].item() for label in marks} == marks
    [doubt] = [bars for bars in ax.collections if bars.get_label().startswith("stopped early")]
    assert [bar[:, 1].tolist() for bar in doubt.get_segments()] == [[-5, -4], list(ax.get_ylim())]
    assert ax.get_ylabel() == "node.12.uy (mm)"


def test_member_bounds_default_to_the_largest_family_and_load(truss, ax):
    plot.plot_member_bounds(truss, ax=ax)
    wanted = [b.upper for b in truss.bounds if b.load_factor == 0.5 and b.quantity.startswith("member")]
    assert drawn(ax, "upper bound")[:, 1].tolist() == wanted
    assert [label.get_text() for label in ax.get_xticklabels()] == [str(n) for n in range(1, 30)]


def test_states_are_those_of_the_chosen_bound(truss, ax):
    plot.plot_states(truss, "member.7.stress", 0.25, ax)
    [bound] = [b for b in truss.bounds if (b.quantity, b.load_factor) == ("member.7.stress", 0.25)]
    assert drawn(ax, "at the lower bound")[6, 1] == pytest.approx(bound.lower, rel=1e-5)
    assert drawn(ax, "at the upper bound")[6, 1] == pytest.approx(bound.upper, rel=1e-5)


def test_the_extreme_shape_moves_the_tip_by_the_bound(truss, ax):
    plot.plot_structure(truss, "node.12.uy", 0.5, ax, magnify=10)
    [bound] = [b for b in truss.bounds if (b.quantity, b.load_factor) == ("node.12.uy", 0.5)]
    assert np.nanmin(drawn(ax, "at the lower bound")[:, 1]) == pytest.approx(10 * bound.lower, rel=1e-5)
    assert drawn(ax, "pinned").tolist() == [[0, 2000], [0, 0]]


@pytest.mark.parametrize("hinges", [(), ("end",)])
@pytest.mark.parametrize("across", ["y", "z"])
def test_a_drawn_cantilever_follows_beam_theory(hinges, across):
    strain = np.linspace(-1, 1, 60)
    section = {"inertia": 2.0, "hinges": hinges, "torsion_constant": 1.0, "shear_material": "m"}
    model = ddbound.Model(
        nodes={1: (0, 0, 0), 2: (5, 0, 0)},
        members={1: ddbound.Member((1, 2), "m", 1.0, **section)},
        materials={"m": ddbound.Material(strain=strain, stress=100 * strain)},
        supports={1: ["ux", "uy", "uz", "rx", "ry", "rz"]},
        loads={2: {f"f{across}": 3.0}},
        quantities=[f"node.2.u{across}"],
    )
    result = ddbound.analyze(model)
    [line], [motion] = centre_lines(model), motions(model, result.structure, result.bounds[0].states[0].displacements)
    x = line[:, 0]
    np.testing.assert_allclose(motion[:, "xyz".index(across)], 3 * x**2 * (15 - x) / (6 * 100 * 2), atol=1e-6)


def test_mistakes_get_a_remedy(truss, ax):
    for draw, message in [
        (lambda: plot.plot_load_bounds(truss, "node.12.ux", ax), "node.12.uy"),
        (lambda: plot.plot_load_bounds(truss, "member.*.stress", ax), "Name one"),
        (lambda: plot.plot_member_bounds(truss, load_factor=0.4, ax=ax), "nearest is 0.5"),
        (lambda: plot.plot_states(truss, ax=ax, material="materal"), "'material'"),
        (lambda: plot.plot_structure(example_model("cable-strut"), ax=ax), "projection='3d'"),
        (lambda: plot.plot_states(dataclasses.replace(truss, bounds=()), ax=ax), "no bounds"),
    ]:
        with pytest.raises(ddbound.InputError, match=message):
            draw()


@pytest.mark.parametrize("draw", [plot.plot_member_bounds, plot.plot_states, plot.plot_structure])
def test_an_infeasible_load_is_drawn_as_such(every_status, ax, draw):
    draw(every_status, load_factor=6, ax=ax)
    assert "infeasible" in ax.get_title() + str(ax.get_legend_handles_labels()[1])
    assert style.render(ax.figure, dpi=30).startswith(b"\x89PNG")


@pytest.mark.filterwarnings("ignore:Glyph")
def test_names_are_never_read_as_mathematics(awkward, ax):
    plot.plot_structure(awkward.model, ax=ax)
    assert style.render(ax.figure, dpi=30)  # raises if a name reaches the formula parser
    assert sum(text.get_text().endswith(" members") for text in ax.get_legend().get_texts()) == 4


@pytest.mark.slow
def test_ten_thousand_members_give_a_few_small_pictures(truss):
    model = grid_model(70, 35)
    bounds = [
        dataclasses.replace(truss.bounds[1], quantity=f"member.{name}.stress", load_factor=load, states=(None, None))
        for name in model.members
        for load in (0.5, 1.0)
    ]
    drawn = pictures(dataclasses.replace(truss, model=model, bounds=tuple(bounds)))
    assert len(drawn) == MOST_OF_A_KIND + 3
    assert "one of 9,905 quantities" in drawn[0].caption
    assert sum(len(picture.png) for picture in drawn) < 2e6


@pytest.mark.parametrize("name", ["drift of the top storey under wind from the north-east " * 3, "ROOF_DRIFT_" * 6])
def test_a_long_name_stays_inside_the_figure(every_status, ax, name):
    bounds = tuple(dataclasses.replace(bound, quantity=name) for bound in every_status.bounds)
    plot.plot_load_bounds(dataclasses.replace(every_status, bounds=bounds), ax=ax)
    ax.figure.draw_without_rendering()
    box = ax.yaxis.label.get_window_extent()
    assert all(ax.figure.bbox.contains(*corner) for corner in box.corners())
    assert ax.get_ylabel().endswith("(mm)")


def test_deviations_put_an_extreme_state_on_the_edges_of_the_band(truss, ax):
    plot.plot_states(truss, "node.12.uy", 0.5, ax, deviation=True)
    half_width = truss.materials["material"]["half_widths"][1]  # at half load, every bar is on the middle line
    np.testing.assert_allclose(abs(drawn(ax, "at the lower bound")[:, 1]), half_width, rtol=1e-4)


def test_a_space_structure_shows_the_ids_of_its_nodes():
    model = example_model("cable-strut")
    ax = plot.plot_structure(model, ax=style.new_figure().add_subplot(projection="3d"))
    assert [text.get_text() for text in ax.texts] == ["1,100 N"] * 3 + list(model.nodes)
