"""The .vtu files, as meshio reads them."""

import csv
import dataclasses
import io

import numpy as np
import pytest

import ddbound
from ddbound.report.field_files import MOST_BOUNDS, field_files
from ddbound.report.vtu import CELL_TYPES
from ddbound.structure.continuum.shapes import SHAPES
from tests.report.bodies import MODULUS, NEARLY_UNIFORM, POISSON, PULL, SCATTER, cubes, strip

meshio = pytest.importorskip("meshio")


def read(result, folder):
    files = dict(field_files(result, None))
    index = list(csv.DictReader(io.StringIO(files.pop("fields.csv"))))
    assert [row["file"] for row in index] == list(files)
    for name, text in files.items():
        (folder / name).write_text(text)
    return {row["state"]: meshio.read(folder / row["file"]) for row in index}


def test_a_strip_in_tension(tmp_path):
    meshes = read(ddbound.analyze(strip(), work_limit=20), tmp_path)
    mesh, strains = meshes["reference"], PULL / MODULUS * np.array([1, -POISSON, -POISSON, 0, 0, 0])
    assert mesh.point_data["displacement"] == pytest.approx(mesh.points * strains[:3], abs=1e-12)
    assert [(cells.type, cells.data.tolist()) for cells in mesh.cells] == [
        ("quad", [[0, 1, 4, 3]]),
        ("triangle", [[1, 2, 5], [1, 5, 4]]),
    ]
    expected = {
        "stress": [PULL, 0, 0, 0, 0, 0],
        "strain": strains,
        "von_mises": PULL,
        "equivalent_strain": 2 / 3 * (1 + POISSON) * strains[0],
        "band_position": 0.5,
    }
    for name, value in expected.items():
        for values in (mesh.point_data[name], *mesh.cell_data[name]):
            assert np.allclose(values, value, rtol=0, atol=1e-6 * np.max(value)), name
    for state, position, factor in (("lower", 1, 1 + SCATTER), ("upper", 0, 1 - SCATTER)):
        assert np.allclose(meshes[state].point_data["band_position"], position)
        assert np.allclose(meshes[state].point_data["strain"][:, 0], strains[0] / factor, rtol=NEARLY_UNIFORM)


def test_the_elements_name_their_material(tmp_path):
    materials = {name: ddbound.Material(modulus=modulus, poisson=0) for name, modulus in (("a", 1e5), ("b", 2e5))}
    data = read(ddbound.analyze(strip(materials), work_limit=4), tmp_path)["reference"].cell_data
    assert np.concatenate(data["material"]).tolist() == [1, 2, 2]
    assert np.vstack(data["strain"])[:, 0] == pytest.approx([1e-3, 5e-4, 5e-4])


def test_the_shear_stresses_of_a_solid_are_in_the_order_of_vtk(tmp_path):
    """By equilibrium, the mean shear stress in a cube that is held at x = 0 is the traction on its far face."""
    model = dataclasses.replace(cubes((0, 0, 0)), surface_loads={"end": {"tx": 1, "ty": 2, "tz": 3}})
    [[stress]] = read(ddbound.analyze(model, work_limit=4), tmp_path)["reference"].cell_data["stress"]
    assert stress[[0, 3, 5]] == pytest.approx([1, 2, 3])


def test_every_shape_has_the_number_that_meshio_gives_it():
    names = meshio._vtk_common.vtk_to_meshio_type
    assert {names[number] for number in CELL_TYPES.values()} == set(SHAPES) - {"line", "line3"}
    assert all(names[number] == shape for shape, number in CELL_TYPES.items())


def test_a_long_result_writes_the_largest_loads_unless_all_are_asked_for():
    result = ddbound.analyze(strip(load_factors=np.linspace(0.1, 1, MOST_BOUNDS + 1).tolist()), work_limit=2)
    some, every, none = ({name for name, _ in field_files(result, states)} for states in (None, True, False))
    assert every - some == {f"fields-{state}-1.vtu" for state in ("lower", "reference", "upper")} and not none
