"""Decks of Abaqus and CalculiX, as people and preprocessors write them."""

import gzip
import hashlib

import numpy as np
import pytest

from ddbound import InputError
from ddbound.meshes import read_grid
from ddbound.meshes.grid import same_grid
from ddbound.meshes.groups import group_name
from tests.meshes.helpers import FILES, STRIP, assert_nodes_in_the_middles, ids_of, read_text, signed_sizes

UNTIDY = """\
** a comment, with *NODE in it
*heading
 A strip, 2 x 1
*node , nset = Nall,
  1
  2, 1.0D0, 0.,
** between the data
  3, 0.2+01, , 0

  4,, 1
  5, 10.e-1, 1
  6, 2, 1d+0
*Element, type=cpe4rh,
  elset=Eall
1, 1, 2,
   5, 4
2, 2, 3, 6, 5,
"""
ASSEMBLY = f"""\
*Part, name=Strip
{STRIP}*Nset, nset=End
3, 6
*End Part
*Part, name=Spare
*End Part
*Assembly, name=Assembly
*Instance, name=A, part=strip
*End Instance
*Instance, name=B, part=Strip
10., 0., 0.
10., 0., 0., 10., 0., 1., 90.
*End Instance
*Nset, nset=Corners, instance=A
1,
*Nset, nset=Corners, instance=B, generate
1, 4, 3
*Nset, nset=Ends
A.End, b.3
*Elset, elset=_top, internal, instance=B
2
*Surface, type=ELEMENT, name=Top
_top, S3
*End Assembly
"""


def places(grid, name):
    return grid.points[grid.groups[name].nodes].round(9).tolist()


def test_an_untidy_deck_is_the_tidy_one(tmp_path):
    grid = read_text(tmp_path, UNTIDY)
    assert grid.points.tolist() == [[0, 0], [1, 0], [2, 0], [0, 1], [1, 1], [2, 1]]
    assert grid.blocks[0].nodes.tolist() == [[0, 1, 4, 3], [1, 2, 5, 4]]
    assert same_grid(grid, read_text(tmp_path, STRIP))


def test_sets(tmp_path):
    sets = "*NSET,NSET=Both\n1\n*nset,nset=BOTH\n4\n*NSET,NSET=odd,GENERATE\n1,999999999,2\n*NSET,NSET=sum\nboth, 2\n"
    sets += '*NSET,NSET=behind,ELSET=first\n*ELSET,ELSET=first\n1\n*NSET,NSET="a, b"\n3, 77\n'
    grid = read_text(tmp_path, sets + STRIP)
    assert [ids_of(grid, name)[0] for name in ("Both", "odd", "sum", "a, b")] == [[1, 4], [1, 3, 5], [1, 2, 4], [3]]
    assert (ids_of(grid, "behind"), ids_of(grid, "first")) == (([1, 2, 4, 5], []), ([1, 2, 4, 5], [1]))
    assert grid.notes == ("These sets list numbers that are not defined, which are left out: a, b.",)


def test_sets_of_one_name_are_one_group_only_if_they_have_the_same_nodes(tmp_path):
    sets = "*ELSET,ELSET=ROOT\n1\n*NSET,NSET=root\n1,2,4,5\n*ELSET,ELSET=end\n2\n*NSET,NSET=end\n3,6\n"
    grid = read_text(tmp_path, STRIP + sets)
    assert ids_of(grid, "root") == ([1, 2, 4, 5], [1])
    assert (ids_of(grid, "end"), ids_of(grid, "end-elements")) == (([3, 6], []), ([2, 3, 5, 6], [2]))


def test_instances_are_moved_and_then_turned(tmp_path):
    grid = read_text(tmp_path, ASSEMBLY)
    assert places(grid, "B.End") == [[10, 2], [9, 2]]
    assert places(grid, "Corners") == [[0, 0], [10, 0], [9, 0]]
    assert places(grid, "Ends") == [[2, 0], [2, 1], [10, 2]]
    assert places(grid, "Top") == [[9, 1], [9, 2]]
    assert "Spare" in grid.notes[0] and "2 parts" in grid.notes[1]
    with pytest.raises(InputError, match=r"any of the groups A\.End, B\.End"):
        group_name(grid, "end", "supports")


def test_local_systems_of_coordinates(tmp_path):
    turned = read_text(tmp_path, "*SYSTEM\n5, 0, 0, 5, 3, 0\n" + STRIP)
    assert turned.points[[2, 3]].tolist() == [[5, 2], [4, 0]]
    polar = read_text(tmp_path, "*NODE,SYSTEM=C\n1,0,0\n2,2,0\n3,3,90\n*ELEMENT,TYPE=CAX3\n1,1,2,3")
    assert polar.points.round(9).tolist() == [[0, 0], [2, 0], [0, 3]]


def test_included_files_are_read_and_recorded(tmp_path):
    nodes, elements = STRIP.split("*ELEMENT")
    (tmp_path / "sub").mkdir()
    files = {
        "part.inp.gz": gzip.compress(b"*NODE, NSET=Nall, INPUT=sub\\nodes.txt\n*include, input=sub/a.inp"),
        "sub/nodes.txt": nodes.partition("\n")[2].encode(),
        "sub/a.inp": b'*INCLUDE, INPUT="b c.inp"',
        "sub/b c.inp": f"*ELEMENT{elements}".encode("utf-16"),
    }
    for name, raw in files.items():
        (tmp_path / name).write_bytes(raw)
    inputs = {}
    assert same_grid(read_grid(tmp_path / "part.inp.gz", inputs), read_text(tmp_path, STRIP, "whole.inp"))
    assert inputs == {str(tmp_path / name): hashlib.sha256(raw).hexdigest() for name, raw in files.items()}


@pytest.mark.parametrize(
    ("kind", "corners", "faces"),
    [  # as the manual of CalculiX lists them under *DLOAD
        ("CPS3", "00 10 01", "12 23 31"),
        ("CAX4", "00 10 11 01", "12 23 34 41"),
        ("C3D4", "000 100 010 001", "123 142 243 341"),
        ("C3D6", "000 100 010 001 101 011", "123 456 1254 2365 3146"),
        ("C3D8I", "000 100 110 010 001 101 111 011", "1234 5876 1562 2673 3784 4851"),
    ],
)
def test_the_numbers_of_faces(tmp_path, kind, corners, faces):
    nodes = [f"{number},{','.join(place)}" for number, place in enumerate(corners.split(), start=1)]
    lines = ["*NODE", *nodes, f"*ELEMENT,TYPE={kind}", ",".join(["7", *(node[0] for node in nodes)])]
    lines += [f"*SURFACE,NAME={face}\n7,s{number}" for number, face in enumerate(faces.split(), start=1)]
    grid = read_text(tmp_path, "\n".join(lines))
    for face in faces.split():
        [cells] = grid.groups[face].facets
        assert sorted(grid.node_ids[cells.nodes[0]]) == sorted(map(int, face))


def test_a_surface_without_labels_is_the_free_one(tmp_path):
    grid = read_text(tmp_path, (FILES / "prisms.inp").read_text() + "*SURFACE,NAME=skin\nbody,\n")
    assert {cells.shape: len(cells.nodes) for cells in grid.groups["skin"].facets} == {"triangle6": 4, "quad8": 8}
    for cells in grid.groups["skin"].facets:
        assert_nodes_in_the_middles(grid, cells)


def test_surfaces_of_nodes_repeated_faces_and_faulty_surfaces(tmp_path):
    surfaces = "*SURFACE,NAME=n,TYPE=NODE\n3\n6,1.\n*SURFACE,NAME=top\nEall,S3\n1,S3\n*SURFACE,NAME=bad\n1,SPOS\n"
    grid = read_text(tmp_path, STRIP + surfaces)
    assert (ids_of(grid, "n")[0], grid.groups["top"].facets[0].nodes.shape) == ([3, 6], (2, 2))
    with pytest.raises(InputError, match="no face SPOS"):
        group_name(grid, "bad", "surface_loads")


def test_a_clockwise_block_is_turned(tmp_path):
    grid = read_text(tmp_path, STRIP + "*NODE\n70,3,0\n*ELEMENT,TYPE=CPS3,ELSET=Eall\n50,3,6,70")
    assert (signed_sizes(grid), grid.element_ids.tolist()) == (pytest.approx([1, 1, 0.5]), [1, 2, 50])


def test_the_notes_name_what_is_ignored(tmp_path):
    keywords = ["*EQUATION", "*CLOAD", "*TRANSFORM", "*MATERIAL", "*STEP", "*NOVELTY"]
    grid = read_text(tmp_path, STRIP + "\n".join([*keywords, "*NODE PRINT", "*END STEP"]))
    assert [keyword in note for keyword, note in zip(keywords, grid.notes, strict=True)] == [True] * 6


def test_a_set_that_loses_a_node_is_named(tmp_path):
    grid = read_text(tmp_path, STRIP + "*NODE\n9,5,5\n*NSET,NSET=end\n3,6,9")
    assert ids_of(grid, "end")[0] == [3, 6] and "end (1 of 3)" in grid.notes[1]


def test_parts_that_touch_without_sharing_nodes_are_named(tmp_path):
    grid = read_text(tmp_path, STRIP + "*NODE\n7,2.0000001,0\n8,3,0\n9,3,1\n*ELEMENT,TYPE=CPS3\n3,7,8,9")
    assert "such as 3 and 7 at (2, 0)" in grid.notes[0] and "2 parts" in grid.notes[1]


def test_a_node_that_is_defined_again_moves(tmp_path):
    grid = read_text(tmp_path, STRIP + "*NODE\n6,2,3\n1,0,0")
    assert np.ptp(grid.points[:, 1]) == 3 and grid.notes[0].endswith("last place: 6.")


@pytest.mark.parametrize(
    ("more", "message"),
    [
        ("*ELEMENT,TYPE=S4R\n3,1,2,5,4", "line 11: S4R elements are shells"),
        ("*ELEMENT,TYPE=B31\n3,1,2", "B31 elements are beams"),
        ("*ELEMENT,TYPE=SPRINGA\n3,1,2", "SPRINGA elements are springs"),
        ("*ELEMENT,TYPE=T3D2,ELSET=t\n3,1,2\n*SOLID SECTION,ELSET=T", "T3D2 elements have a section"),
        ("*ELEMENT\n3,1,2", "needs TYPE="),
        ("*ELEMENT,TYPE=CPS3\n3,1,2", "line 12: element 3 does not have the 3 nodes"),
        ("*ELEMENT,TYPE=CPS3\n2,1,2,4", "element 2 is defined twice"),
        ("*NODE\n7,3,0\n8,2,.5\n9,2.5,0\n10,2.5,.5\n*ELEMENT,TYPE=CPS6\n3,3,7,6,9,10,8", "linear element 2 shares"),
        ("*TIE,NAME=t", r"\*TIE joins surfaces"),
        ("*Contact Pair", "joins surfaces"),
        ("*NGEN\n1,3", "makes or moves nodes"),
        ("*NODE\n7,<width>,0", "'<width>' is not a number"),
        ("*NODE\n7,inf,0", "line 12: a number is not finite"),
        ("*NODE\n7, 0,5, 1,5", "decimal marks"),
        ("*NSET,NSET=a\nNal", "unknown node set 'Nal'. Did you mean 'Nall'"),
        ("*NSET,NSET=a,GENERATE\n5,1", "GENERATE needs"),
        ("*INCLUDE,INPUT=part.inp", "includes itself"),
        ("*INCLUDE,INPUT=gone.inp", "line 11: gone.inp: no such file"),
        ("*INSTANCE,NAME=a,PART=b", "unknown part 'b'"),
    ],
)
def test_bad_decks(tmp_path, more, message):
    with pytest.raises(InputError, match=message):
        read_text(tmp_path, STRIP + more)
