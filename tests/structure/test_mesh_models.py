"""A model with a mesh: its checks, its copies and its files."""

import dataclasses
import hashlib
import json
import pickle
import shutil

import numpy as np
import pytest

import ddbound
from ddbound import InputError, LoadCase, Material, Mesh, Model
from ddbound.material import calibrate_materials
from tests.meshes.helpers import FILES

FILE = """\
units = { length = "mm", force = "N", stress = "MPa" }
[mesh]
file = "plate.inp"
kind = "plane-stress"
thickness = 2
materials = { BODY = "alloy", right = "alloy" }
lots = { right = "B" }
[materials.alloy]
modulus = 70000
scatter = 0.05
poisson = 0.33
[materials.spare]
modulus = 1
[supports]
LEFT = ["ux", "uy"]
[surface_loads]
physicalline9 = { tx = 5 }
[cases.water]
surface_loads = { PhysicalLine7 = { pressure = 2 } }
loads = { PhysicalPoint7 = { fy = -1 } }
[analysis]
quantities = ["group.right.ux", "reaction.left.fx"]
"""
ARRAYS = dict(
    nodes=[(0, 0), (1, 0), (2, 0), (0, 1), (1, 1), (2, 1)],
    elements={"quad": [(0, 1, 4, 3)], "triangle": [(1, 2, 5), (1, 5, 4)]},
    groups={"left": {"nodes": [0, 3]}, "root": {"elements": [0]}, "tip": {"elements": [1, 2]}},
)
STEEL = Material(modulus=200e3, poisson=0.3)


def strip(**keys):
    return Mesh(**ARRAYS | dict(kind="plane-strain", thickness=1, materials="steel") | keys)


@pytest.fixture
def plate(tmp_path):
    shutil.copy(FILES / "plate.inp", tmp_path)
    (tmp_path / "model.toml").write_text(FILE)
    return ddbound.load_model(tmp_path / "model.toml")


def test_a_model_file(plate, tmp_path):
    assert (plate.dimension, plate.poisson("alloy"), plate.mesh.lot_counts) == (2, 0.33, {"alloy": 2})
    assert plate.supports == {"left": {"ux": 0, "uy": 0}}
    assert plate.all_cases == {
        "main": LoadCase(surface_loads={"PhysicalLine9": {"tx": 5}}),
        "water": LoadCase({"PhysicalPoint7": {"fy": -1}}, surface_loads={"PhysicalLine7": {"pressure": 2}}),
    }
    digest = hashlib.sha256((FILES / "plate.inp").read_bytes()).hexdigest()
    assert plate.mesh.inputs == {str(tmp_path / "plate.inp"): digest}


def test_copies_do_not_read_the_file_again(plate, tmp_path):
    (tmp_path / "plate.inp").unlink()
    copy = pickle.loads(pickle.dumps(plate))
    thicker = dataclasses.replace(copy, mesh=dataclasses.replace(copy.mesh, thickness=3))
    assert copy == plate == dataclasses.replace(plate) != thicker
    assert thicker.mesh.inputs == plate.mesh.inputs
    assert dataclasses.replace(plate.mesh, file=FILES / "plate-22.msh") != plate.mesh


@pytest.mark.parametrize("name", ["saved.toml", "saved.json"])
def test_saved_models_come_back(plate, tmp_path, name):
    band = ddbound.calibrate(modulus=1000, scatter=0.1)
    in_memory = Model(mesh=strip(), materials={"steel": Material(calibrated=band, poisson=0)}, self_weight=1)
    (tmp_path / "out").mkdir()
    for model, mark in [(plate, '"../plate.inp"'), (in_memory, "packed")]:
        ddbound.save_model(model, tmp_path / "out" / name)
        assert mark in (tmp_path / "out" / name).read_text()
        assert ddbound.load_model(tmp_path / "out" / name) == model


def test_a_saved_result_has_the_whole_model(plate, tmp_path):
    bands = {"alloy": ddbound.calibrate(modulus=70000, scatter=0.05)}
    truss = ddbound.load_result(FILES.parents[1] / "stored" / "result.json")
    text = dataclasses.replace(truss, bounds=(), model=plate, bands=bands).to_json()
    (tmp_path / "plate.inp").unlink()
    (tmp_path / "result.json").write_text(text)
    result = ddbound.load_result(tmp_path)
    alloy = Material(calibrated=bands["alloy"], poisson=0.33)
    assert result.model == dataclasses.replace(plate, materials={"alloy": alloy})
    assert np.array_equal(result.model.mesh.grid.element_ids, plate.mesh.grid.element_ids)
    assert result.to_json() == text and str(tmp_path) not in text
    assert not {"mesh", "poisson", "surface_loads"} & json.loads(truss.to_json())["model"].keys()
    (tmp_path / "result.json").write_text(text.replace('"points": "e', '"points": "f'))
    with pytest.raises(InputError, match="damaged"):
        ddbound.load_result(tmp_path)


def test_poisson_has_no_part_in_the_band():
    strain = np.linspace(-0.01, 0.01, 80)
    plain = Material(strain=strain, stress=1000 * strain + np.sin(np.arange(80)), max_segments=1)

    def band(material):
        return calibrate_materials({"m": material}, ddbound.Guarantee(), ddbound.Units(), {"m": 1}).bands["m"]

    assert band(dataclasses.replace(plain, poisson=0.3)).to_dict() == band(plain).to_dict()
    assert band(Material(calibrated=band(plain), poisson=0.3)).to_dict() == band(plain).to_dict()


def test_materials_and_lots_of_elements():
    mesh = strip(materials={"tip": "lead", "root": "steel"}, lots={"all": 1})
    assert [mesh.material_names[place] for place in mesh.element_materials] == ["steel", "lead", "lead"]
    assert (mesh.lot_counts, strip(lots={"tip": "A"}).lot_counts) == ({"lead": 1, "steel": 1}, {"steel": 2})


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        (dict(kind="plane stress"), "Did you mean 'plane-stress'"),
        (dict(kind=""), "kind is missing"),
        (dict(thickness=None), "thickness is missing"),
        (dict(kind="axisymmetric"), "thickness is only for"),
        (dict(kind="solid", thickness=None), "only plane elements"),
        (dict.fromkeys(ARRAYS) | dict(file=FILES / "prisms.msh"), 'Write kind = "solid"'),
        (dict.fromkeys(ARRAYS) | dict(file="gone.msh"), "gone.msh: no such file"),
        (dict(file="part.msh"), "either a file"),
        (dict(kind="axisymmetric", thickness=None, nodes=np.subtract(ARRAYS["nodes"], 1)), "negative radius x = -1"),
        (dict(materials={"root": "steel"}), "no material to 2 of the 3 elements, .* tip"),
        (dict(materials={"all": "steel", "tip": "lead"}), "element 1 has two materials"),
        (dict(materials={"left": "steel"}), "no elements"),
        (dict(lots={"all": "A", "root": "B"}), "two lots"),
        (dict(elements={"quad": [(1, 2, 5, 6)]}), "Count from 0 to 5"),
        (dict(elements={"quad": [(0, 1, 4)]}), "rows of 4 nodes"),
        (dict(elements={"quads": []}), "Did you mean 'quad'"),
        (dict(nodes=[(0, 0), (1,)]), "one row"),
    ],
)
def test_bad_meshes(keys, message):
    with pytest.raises(InputError, match=message):
        strip(**keys)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        (dict(supports={"lfet": ["ux"]}), "supports: unknown group 'lfet'. Did you mean 'left'"),
        (dict(supports={"left": ["ux"], "LEFT": ["uy"]}), "given twice"),
        (dict(supports={"left": ["rz"]}), "no rotations"),
        (dict(loads={"left": {"mz": 1}}), "no rotations"),
        (dict(cases={"a": {"surface_loads": {"left": {"tz": 1}}}}), "cases.a.surface_loads.left: .* has no tz"),
        (dict(surface_loads={"left": {"presure": 1}}), "Did you mean 'pressure'"),
        (dict(materials={"steel": Material(modulus=1)}), "materials.steel: poisson is missing"),
        (dict(materials={"steel": ddbound.Band.from_lines([1], [0], 0)}), "calibrated=band"),
        (dict(materials={"steel": Material(calibrated="band.json", poisson=0)}), "calibrated must be a band"),
        (dict(materials={"stel": STEEL}), "unknown material 'steel'"),
        (dict(nodes={1: (0, 0)}), "nodes belongs to a model of bars"),
        (dict(springs={"left": {"ux": 1}}), "springs belongs"),
        (dict(member_loads={1: {"wy": 1}}), "member_loads belongs"),
        (dict(second_order=True), "first order"),
        (dict(mesh=strip(kind="axisymmetric", thickness=None), gravity=(1, 0)), "along the axis"),
    ],
)
def test_bad_models(keys, message):
    with pytest.raises(InputError, match=message):
        Model(**dict(mesh=strip(), materials={"steel": STEEL}) | keys)


def test_surface_loads_need_a_mesh():
    with pytest.raises(InputError, match="act on a mesh"):
        dataclasses.replace(ddbound.example_model("truss"), surface_loads={"top": {"ty": 1}})


@pytest.mark.parametrize(("ratio", "message"), [(0.5, "give 0.499"), (-1, "above -1"), ("0.3", "without quotes")])
def test_bad_ratios(ratio, message):
    with pytest.raises(InputError, match=message):
        Material(modulus=1, poisson=ratio)
