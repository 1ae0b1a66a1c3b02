"""Pictures of meshed bodies, checked by their pixels and their lines."""

import numpy as np
import pytest
from matplotlib import colormaps
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.quiver import Quiver

import ddbound
from ddbound.plot import plot_field, plot_member_bounds, plot_states, plot_structure, style
from ddbound.plot.continuum.scene import Scene
from ddbound.plot.continuum.skin import Skin
from ddbound.plot.continuum.view import frame_of
from ddbound.structure.continuum.groups import Groups
from tests.report.bodies import MODULUS, NEARLY_UNIFORM, PULL, SCATTER, cubes, strip


@pytest.fixture
def ax():
    return style.new_figure().add_subplot()


@pytest.fixture(scope="module")
def result():
    return ddbound.analyze(strip(quantities=["group.end.ux", "group.left.ux", "group.right.ux"]), work_limit=20)


def colour_at(ax, place):
    canvas = FigureCanvasAgg(ax.figure)
    canvas.draw()
    column, row = ax.transData.transform(place).astype(int)
    return np.asarray(canvas.buffer_rgba())[-row, column] / 255


def scene_of(model, view=None):
    groups = Groups(model.mesh)
    return Scene(Skin(groups), frame_of(model, groups, view))


@pytest.mark.parametrize(("state", "share"), [("lower", 0.0), ("reference", 0.475), ("upper", 1.0)])
def test_the_three_states_share_one_scale(result, ax, state, share):
    plot_field(result, "group.end.ux", ax=ax, state=state, field="strain_xx")
    assert colour_at(ax, (8, 4)) == pytest.approx(colormaps["viridis"](share), abs=0.04)
    [bar] = ax.child_axes
    assert bar.get_ylim() == pytest.approx(PULL / MODULUS / (1 + SCATTER * np.array([1, -1])), rel=NEARLY_UNIFORM)


def test_a_jump_between_materials_stays_sharp(ax):
    materials = {name: ddbound.Material(modulus=modulus, poisson=0) for name, modulus in (("a", 1e5), ("b", 2e5))}
    plot_field(ddbound.analyze(strip(materials), work_limit=4), ax=ax, field="strain_xx", magnify=0)
    assert colour_at(ax, (19, 5)) == pytest.approx(colormaps["viridis"](1.0), abs=0.02)
    assert colour_at(ax, (21, 5)) == pytest.approx(colormaps["viridis"](0.0), abs=0.02)


def test_the_points_lie_on_the_edges_of_the_tensile_band(result, ax):
    lines = {line.get_label(): line.get_xydata() for line in plot_states(result, ax=ax).lines}
    for label, factor in (("at the lower bound", 1 + SCATTER), ("at the upper bound", 1 - SCATTER)):
        strains, stresses = lines[label].T
        assert stresses == pytest.approx(factor * MODULUS * strains)
        assert stresses == pytest.approx([PULL] * 6, rel=NEARLY_UNIFORM)


def test_groups_stand_side_by_side(result, ax):
    ticks = plot_member_bounds(result, "group.*.ux", ax=ax).get_xticklabels()
    assert [tick.get_text() for tick in ticks] == ["end", "left", "right"]


@pytest.mark.parametrize(("load", "tail"), [({"tx": 5}, "on"), ({"pressure": -5}, "on"), ({"pressure": 5}, "beyond")])
def test_a_load_is_drawn_outside_the_body_in_its_direction(ax, load, tail):
    plot_structure(strip(surface_loads={"end": load}), ax=ax)
    [arrows] = [one for one in ax.collections if isinstance(one, Quiver)]
    assert np.allclose(arrows.V, 0) and ((arrows.U > 0) == (tail == "on")).all()
    assert np.minimum(arrows.X, arrows.X + arrows.U) == pytest.approx([40, 40])
    assert {"held at grip: ux", "held at pin: uy", "bounded: end"} < set(ax.get_legend_handles_labels()[1])


def test_the_outline_follows_a_curved_edge():
    scene = scene_of(ddbound.example_model("plate"))
    ends = scene.vertices[scene.skin.segments[scene.skin.outline(scene.normals, scene.facing)]]
    assert np.linalg.norm(ends[:, 1] - ends[:, 0], axis=1).sum() == pytest.approx(360 + 20 * np.pi, rel=1e-4)


def test_a_solid_hides_what_lies_behind_it():
    scene = scene_of(cubes((0, 0, 0)), (25, -60))
    assert scene.skin.groups.grid.points[~scene.in_sight(scene.nodes)].tolist() == [[0, 1, 0]]
    # Seen along y, the near arm of a U stands before the far one.
    scene = scene_of(cubes((0, 0, 0), (0, 1, 0), (0, 2, 0), (1, 0, 0), (1, 2, 0)), (0, -90))
    assert scene.in_sight(np.array([(1.5, 0, 0.4), (1.5, 2, 0.4)]) @ scene.frame).tolist() == [True, False]


def test_the_near_face_of_a_solid_is_painted_last(ax):
    result = ddbound.analyze(cubes((0, 0, 0), (0, 1, 0), (0, 2, 0), (1, 0, 0), (1, 2, 0)), work_limit=4)
    scene = scene_of(result.model, (0, -90))
    is_near = scene.skin.sampling @ result.body.mesh.grid.points[:, 1] < 1
    scene.paint(ax, np.where(is_near[:, None], [1, 0, 0, 1], [0, 0, 1, 1]), shadow=0)
    ax.set(xlim=(0, 2), ylim=(0, 1))
    assert colour_at(ax, (1.5, 0.4)) == pytest.approx([1, 0, 0, 1], abs=0.02)
    assert "1 mm" in plot_field(result, ax=ax).get_xlabel()


@pytest.mark.parametrize(
    ("keys", "message"), [({"field": "von_misses"}, "von_mises"), ({"state": "top"}, "upper"), ({"field": "uz"}, "uy")]
)
def test_wrong_words_are_refused(result, ax, keys, message):
    with pytest.raises(ddbound.InputError, match=message):
        plot_field(result, ax=ax, **keys)


def test_wrong_subjects_are_refused(truss, ax):
    with pytest.raises(ddbound.InputError, match="only a meshed body"):
        plot_field(truss, ax=ax)
    with pytest.raises(ddbound.InputError, match="without projection"):
        plot_structure(cubes((0, 0, 0)), ax=style.new_figure().add_subplot(projection="3d"))
    with pytest.raises(ddbound.InputError, match="an elevation and an azimuth"):
        plot_structure(cubes((0, 0, 0)), ax=ax, view=30)
