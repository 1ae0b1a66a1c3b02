"""Files that Gmsh wrote from files/plate.geo, against that geometry."""

import numpy as np
import pytest

from ddbound import InputError
from ddbound.meshes import read_grid
from ddbound.meshes.groups import group_name
from tests.meshes.helpers import FILES, assert_nodes_in_the_middles, ids_of, read_text, signed_sizes

PLATES = ["plate-41.msh", "plate-41-binary.msh", "plate-22.msh", "plate-22-binary.msh"]
SOLIDS = {
    "prisms.msh": {"wedge15", "hexahedron20"},
    "prisms.inp": {"wedge15", "hexahedron20"},
    "prisms-complete.msh": {"wedge18", "hexahedron27"},
    "pyramids.msh": {"tetra10", "pyramid13"},
}
SQUARE = ["1 0 0 0", "2 1 0 0", "3 1 1 0", "4 0 1 0", "5 0.5 0.5 0"]
FAN = ["2 2 1 1 1 2 5", "2 2 1 1 2 3 5", "2 2 1 1 3 4 5", "2 2 1 1 4 1 5"]


def read_msh2(folder, nodes=SQUARE, elements=FAN):
    numbered = [f"{number} {line}" for number, line in enumerate(elements, start=1)]
    lines = ["$MeshFormat", "2.2 0 8", "$EndMeshFormat", "$Nodes", str(len(nodes)), *nodes, "$EndNodes"]
    return read_text(folder, "\n".join([*lines, "$Elements", str(len(elements)), *numbered, "$EndElements"]), "a.msh")


@pytest.mark.parametrize("name", [*PLATES, "plate.inp"])
def test_the_plate_has_each_element_once_and_counter_clockwise(name):
    grid = read_grid(FILES / name)
    assert {block.shape: len(block.nodes) for block in grid.blocks} == {"triangle6": 8, "quad9": 4}
    sizes, left = signed_sizes(grid), grid.groups["left"]
    assert (sizes.sum(), sizes[grid.groups["right"].elements].sum()) == pytest.approx((8, 4))
    assert ids_of(grid, "body") == ids_of(grid, "all")
    assert left.nodes.tolist() == np.flatnonzero(grid.points[:, 0] == 0).tolist()
    assert ([cells.nodes.shape for cells in left.facets], len(left.elements), grid.notes) == ([(2, 3)], 0, ())
    for cells in (*grid.blocks, *left.facets):
        assert_nodes_in_the_middles(grid, cells)


@pytest.mark.parametrize("name", PLATES)
def test_groups_without_names_go_by_their_numbers(name):
    grid = read_grid(FILES / name)
    assert set(grid.points[grid.groups["9"].nodes, 0]) == {4}
    assert grid.points[grid.groups["7-point"].nodes].tolist() == [[4, 0]]
    assert grid.points[grid.groups["7-curve"].nodes, 1].tolist() == [0] * 9
    with pytest.raises(InputError, match="Write 7-point or 7-curve"):
        group_name(grid, "7", "supports")


@pytest.mark.parametrize("name", SOLIDS)
def test_solids_have_the_order_of_nodes_of_vtk(name):
    grid = read_grid(FILES / name)
    assert {block.shape for block in grid.blocks} == SOLIDS[name]
    assert signed_sizes(grid).sum() == pytest.approx(24)
    assert grid.groups["base"].nodes.tolist() == np.flatnonzero(grid.points[:, 2] == 0).tolist()
    for cells in (*grid.blocks, *grid.groups["base"].facets):
        assert_nodes_in_the_middles(grid, cells)


@pytest.mark.parametrize("ending", [b"\r\n", b"\r"])
def test_other_line_endings(tmp_path, ending):
    (tmp_path / "a.msh").write_bytes(b"\xef\xbb\xbf" + (FILES / PLATES[0]).read_bytes().replace(b"\n", ending))
    assert ids_of(read_grid(tmp_path / "a.msh"), "left") == ids_of(read_grid(FILES / PLATES[0]), "left")


@pytest.mark.parametrize("name", PLATES)
def test_a_file_with_a_piece_missing_is_refused(tmp_path, name):
    raw = (FILES / name).read_bytes()
    end = raw.index(b"$EndElements")
    for damaged, message in [(raw[: end - 40], "cut short"), (raw[: end - 40] + raw[end - 1 :], "is damaged")]:
        (tmp_path / name).write_bytes(damaged)
        with pytest.raises(InputError, match=message):
            read_grid(tmp_path / name)


def test_a_single_inverted_element_stays_inverted(tmp_path):
    assert signed_sizes(read_msh2(tmp_path, elements=[*FAN[:3], "2 2 1 1 1 4 5"])) * 4 == pytest.approx([1, 1, 1, -1])
    clockwise = ["2 2 1 1 2 1 5", "2 2 1 1 3 2 5", "2 2 1 1 4 3 5", FAN[3]]
    assert signed_sizes(read_msh2(tmp_path, elements=clockwise)) * 4 == pytest.approx([1, 1, 1, -1])


def test_a_point_outside_the_elements_is_no_group(tmp_path):
    grid = read_msh2(tmp_path, [*SQUARE, "9 3 3 7"], [*FAN, "15 2 8 1 9"])
    assert (grid.points.shape, grid.notes[0][-12:]) == ((5, 2), "left out: 9.")
    with pytest.raises(InputError, match="none of its nodes belongs to an element"):
        group_name(grid, "8", "loads")


def test_a_line_in_no_group_is_named(tmp_path):
    assert "carry no load: elements 5." in read_msh2(tmp_path, elements=[*FAN, "1 2 0 1 1 3"]).notes[0]


@pytest.mark.parametrize(
    ("nodes", "elements", "message"),
    [
        ([*SQUARE[:4], "5 0.5 0.5 0.2"], FAN, "shells"),
        (SQUARE, ["1 2 1 1 1 2"], "only lines"),
        (SQUARE, [], "no elements"),
        (SQUARE[:4], FAN, "element 1 has node 5, which is not defined"),
        ([*SQUARE, SQUARE[0]], FAN, "node 1 is defined twice"),
        ([*SQUARE[:4], "5 nan 0 0"], FAN, "node 5 has a coordinate"),
        ([*SQUARE, "6 2 0 0"], [*FAN, "1 2 3 1 2 6"], "line element 5 of group '3' does not lie on the body"),
        (SQUARE, [*FAN, "1 2 3 1 1 3"], "from node 1 to node 3 of group '3' is no edge"),
        (SQUARE, [*FAN, "2 2 1 2 2 5 1"], "elements 1 and 5 have the same nodes"),
        (SQUARE, ["21 2 1 1 1 2 3 4 5 1 2 3 4 5"], "ElementOrder"),
    ],
)
def test_bad_meshes(tmp_path, nodes, elements, message):
    with pytest.raises(InputError, match=message):
        read_msh2(tmp_path, nodes, elements)
