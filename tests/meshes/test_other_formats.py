import sys

import numpy as np
import pytest

from ddbound import InputError, Mesh
from ddbound.meshes import read_grid
from tests.meshes.helpers import FILES, read_text, signed_sizes

meshio = pytest.importorskip("meshio")
WEDGE = np.array([(0, 0, 0), (1, 0, 0), (0, 1, 0), (0, 0, 2), (1, 0, 2), (0, 1, 2)], float)


def test_a_mesh_of_meshio_has_the_groups_of_its_file():
    mesh = Mesh(meshio.read(FILES / "plate-41.msh", "gmsh"), "plane-strain", 1, {"body": "m"})
    assert signed_sizes(mesh.grid).sum() == pytest.approx(8)
    assert mesh.grid.points[mesh.group("left").nodes, 0].tolist() == [0] * 5


@pytest.mark.parametrize("order", [[0, 1, 2, 3, 4, 5], [0, 2, 1, 3, 5, 4]])
def test_wedges_stand_upright_and_tags_are_groups(tmp_path, order):
    cells = [("triangle", [[0, 1, 2]]), ("wedge", [order])]
    meshio.write(tmp_path / "a.vtu", meshio.Mesh(WEDGE, cells, cell_data={"CellEntityIds": [[4], [5]]}))
    grid = read_grid(tmp_path / "a.vtu")
    assert signed_sizes(grid) == pytest.approx([1])
    assert (grid.groups["4"].nodes.tolist(), grid.groups["5"].elements.tolist()) == ([0, 1, 2], [0])


@pytest.mark.parametrize("name", ["a.vtu", "a.vtk", "a.msh", "a.unknown"])
def test_meshio_neither_prints_nor_exits(tmp_path, capfd, name):
    with pytest.raises(InputError, match="meshio cannot read it"):
        read_text(tmp_path, "no mesh at all\n", name)
    assert capfd.readouterr() == ("", "")


def test_only_other_formats_need_the_extra(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "meshio", None)
    assert [len(read_grid(FILES / name).points) for name in ("plate-41.msh", "plate.inp")] == [45, 45]
    with pytest.raises(InputError, match=r"ddbound\[mesh\]"):
        read_text(tmp_path, "<VTKFile/>", "a.vtu")
