"""What the pictures show of the input: loads, supports, and the ends of laws."""

import dataclasses
from itertools import combinations

import numpy as np
import pytest
from matplotlib.quiver import Quiver

import ddbound
from ddbound import plot
from ddbound.examples.grid import grid_model
from ddbound.plot import style
from ddbound.plot.labels import Label, write_labels
from tests.report.test_frames import SPAN, beam
from tests.report.test_input_tables import STEEL


def picture(model, **keys):
    ax = style.new_figure().add_subplot(projection="3d" if model.dimension == 3 else None)
    return plot.plot_structure(model, ax=ax, **{"labels": False} | keys)


def texts(ax):
    return sorted(text.get_text() for text in ax.texts)


def arrows(ax):
    return np.vstack([np.column_stack([one.U, one.V]) for one in ax.collections if isinstance(one, Quiver)])


def test_a_small_load_keeps_its_arrow_and_label_beside_a_far_larger_one():
    ax = picture(beam(loads={"b": {"fx": -0.95, "fy": -34800}}), labels=True)
    assert texts(ax) == ["0.95 kN", "34,800 kN", "a", "ab", "b"]
    small, large = arrows(ax)
    assert np.sign([small, large]).tolist() == [[-1, 0], [0, -1]] and 0.3 < small[0] / large[1] < 1
    ax.figure.draw_without_rendering()
    assert not any(a.get_window_extent().overlaps(b.get_window_extent()) for a, b in combinations(ax.texts, 2))


def test_so_does_a_small_distributed_load_in_another_direction():
    ax = picture(beam(member_loads={"ab": [{"wy": [-100, -300]}, {"wx": 0.01}]}))
    assert texts(ax) == ["0.01 kN/m", "100 kN/m", "300 kN/m"]
    assert arrows(ax)[:, 0].max() > 0.01 * SPAN


def test_labels_have_the_factors_and_loads_that_cancel_have_none():
    cases = {"one": {"loads": {"b": {"fx": 0.1, "fy": -2}}}, "two": {"loads": {"b": {"fx": -0.3, "fy": -1}}}}
    model = beam(cases=cases, combinations={"both": {"one": 3, "two": 1}})
    assert texts(picture(model, load_factor=2)) == ["14 kN"]


def test_a_local_load_is_drawn_across_its_member():
    model = beam(nodes={"a": (3, 4), "b": (0, 0)}, member_loads={"ab": {"fy": 5, "at": 1, "axes": "local"}})
    ax = picture(model)
    [arrow] = arrows(ax)
    assert texts(ax) == ["5 kN"] and arrow / np.linalg.norm(arrow) == pytest.approx([0.8, -0.6])


@pytest.mark.parametrize(("moment", "marker"), [(3, "$↺$"), (-3, "$↻$")])
def test_a_moment_shows_its_sense(moment, marker):
    ax = picture(beam(loads={"b": {"mz": moment}}))
    assert texts(ax) == ["3 kN·m"]
    assert marker in [line.get_marker() for line in ax.lines if line.get_xydata().tolist() == [[SPAN, 0]]]


@pytest.mark.parametrize(("held", "slides", "ground"), [("uy", "x", [0, -1]), ("ux", "y", [1, 0])])
def test_a_roller_stands_on_a_track_along_which_it_slides(held, slides, ground):
    ax = picture(beam(supports={"a": ["ux", "uy", "rz"], "b": [held]}))
    assert f"roller, slides along {slides}" in ax.get_legend_handles_labels()[1]
    [roller] = [line for line in ax.lines if line.get_xydata().tolist() == [[SPAN, 0]]]
    track = roller.get_marker().vertices[-2:]
    assert track @ ground == pytest.approx([1, 1]) and np.ptp(track[:, "xy".index(slides)]) > 1


def test_supports_springs_and_loads_in_space():
    model = beam(
        nodes={"a": (0, 0, 0), "b": (SPAN, 0, 0)},
        members={"ab": {"nodes": ("a", "b"), "material": "m", "section": "s", "shear_material": "m"}},
        supports={"a": ["ux", "uy", "uz", "rx"], "b": {"uz": -0.02}},
        springs={"b": {"uy": 50}},
        loads={"b": {"fx": 1, "my": 7}},
        self_weight=0.5,
    )
    ax = picture(model)
    assert texts(ax) == ["1 kN", "24 kN", "50 kN/m", "7 kN·m", "uz = −0.02 m"]
    assert {"pinned, holds rx", "roller, slides along x and y"} <= set(ax.get_legend_handles_labels()[1])


def test_many_loads_share_labels_and_the_legend_says_so():
    model = grid_model(9, 4)
    alike = {node: {"fy": -10.0} for node in model.nodes} | {"17": {"fy": -100.0}, "23": {"fy": 10.0}}
    ax = picture(dataclasses.replace(model, loads=alike))
    assert texts(ax) == ["10 N", "10 N (48 along −y)", "100 N"]
    ax = picture(dataclasses.replace(model, loads={node: {"fy": float(node)} for node in model.nodes}))
    assert ax.get_legend().get_title().get_text() == f"only {len(ax.texts)} of 50 values are labelled"


def test_a_label_that_had_to_move_away_has_a_line_to_its_place():
    ax = style.new_figure().add_subplot(xlim=(-1, 1), ylim=(-1, 1))
    label, line = Label("5 kN", np.zeros(2), style.LOAD_TEXT), np.array([(-1, -1), (-1, 1)])
    write_labels(ax, [label], [line], np.empty((0, 2)))
    assert not ax.lines
    write_labels(ax, [label], [line], np.zeros((1, 2)))
    [leader] = ax.lines
    ax.figure.draw_without_rendering()
    way = leader.get_marker().vertices[1]
    tip = ax.transData.transform((0, 0)) + way / abs(way).max() * leader.get_markersize() / 2 * ax.figure.dpi / 72
    assert ax.texts[-1].get_window_extent().padded(4).contains(*tip)


@pytest.mark.parametrize(
    ("keys", "ends"),
    [({"law": STEEL}, [0, 0.15]), ({"law": STEEL, "mirror": True}, [-0.15, 0.15]), ({"modulus": 5}, [])],
)
def test_the_ends_of_a_law_are_marked(keys, ends):
    ax = plot.plot_band(ddbound.calibrate(scatter=0.1, **keys), style.new_figure().add_subplot())
    assert [line.get_xdata()[0] for line in ax.lines if line.get_linestyle() == "--"] == ends
    assert ("end of the law, mirrored" in ax.get_legend_handles_labels()[1]) == ("mirror" in keys)


def test_a_long_slack_side_leaves_room_for_the_rest_of_the_law():
    band = ddbound.calibrate(law=[[-1, 0], [0, 0], [0.012, 2400]], scatter=0.1)
    assert plot.plot_band(band, style.new_figure().add_subplot()).get_xlim() == pytest.approx((-0.013, 0.013), rel=0.01)
