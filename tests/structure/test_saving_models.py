import dataclasses
import json
import shutil
import tomllib

import numpy as np
import pytest

import ddbound
from ddbound.data import Preparation
from ddbound.examples import EXAMPLES
from ddbound.modelfile import load_model, save_model
from ddbound.structure import Limit, LinearQuantity, Member, Model, assemble, limited_quantities, resolve_quantities
from tests.structure.helpers import CLAMP, MATERIALS
from tests.structure.test_model_files import paths

TEXT = """\
format = 1
title = "All keys"
units = { length = "mm", force = "N", stress = "MPa" }
gravity = [0, -1]
[materials.steel]
law = [[0, 0], [0.002, 400], [0.1, 600]]
mirror = true
scatter = 0.05
[sections]
I200 = { shape = "i", h = 200, b = 100, tf = 8.5, tw = 5.6 }
tee = { rectangles = [{ h = 20, b = 100, up = 50, material = "steel" }, { h = 80, b = 10 }] }
two = { fibres = [{ area = 5, up = 1 }, { area = 5, up = -1 }] }
[nodes]
a = [0, 0]
b = [3000, 0]
c = [3000, 2000]
[supports]
a = ["ux", "uy", "rz"]
[springs]
c = { ux = 50, uy = 80 }
[members]
beam = { nodes = ["a", "b"], material = "steel", section = "I200", stations = 5, layers = 2 }
tie = { nodes = ["b", "c"], material = "steel", area = 10 }
[member_loads]
beam = [{ wy = [-4, -2], from = 100, to = 900, axes = "local" }, { fy = -10, at = 1500 }]
[self_weight]
steel = 7.85e-5
[cases.dead]
scaled = false
loads = { b = { fy = -1000 } }
[combinations]
ultimate = { dead = 1.35, main = 1.5 }
[limits]
sag = { quantity = "node.b.uy", min = -12, combinations = ["ultimate"] }
"member.*.stress" = { max_abs = 235 }
[analysis]
mesh_tolerance = 0.02
quantities = ["member.beam.moment@0.25"]
"""


@pytest.fixture
def load(tmp_path):
    def read(text, name="model.toml"):
        (tmp_path / name).write_text(text)
        found = load_model(tmp_path / name)
        structure = assemble(found)
        resolve_quantities(found, structure, found.quantities)
        limited_quantities(found, structure)
        return found

    return read


def saved(model, path):
    save_model(model, path)
    return load_model(path)


@pytest.mark.parametrize("name", EXAMPLES)
def test_examples_load_back_equal(name, tmp_path):
    model = ddbound.example_model(name)
    assert saved(model, tmp_path / "copy.toml") == model


@pytest.mark.parametrize("file", ["copy.toml", "deep/er/copy.JSON"])
def test_every_key_loads_back_equal(load, tmp_path, file):
    model = load(TEXT)
    assert saved(model, tmp_path / file) == model


def test_models_that_differ_are_not_equal(load):
    for old, new in [("0.05", "0.06"), ("at = 1500", "at = 1501"), ("tw = 5.6", "tw = 5"), ("-12", "-13")]:
        assert load(TEXT.replace(old, new)) != load(TEXT)


@pytest.mark.parametrize("file", ["copy.toml", "copy.json"])
def test_a_model_built_in_code_with_awkward_names(tmp_path, file):
    strain = np.linspace(-0.01, 0.01, 60)
    odd = 'a "b".\\\n\x7f😀'
    rows = {"strain": np.tile(strain, 2), "stress": np.tile(strain, 2) / 3, "specimen": np.repeat([1, 2], 60)}
    model = Model(
        nodes={odd: (0, 1e-30), 2: (1e17, 0.1 + 0.2)},
        members={odd: Member((odd, 2), odd, 1 / 3, inertia=2, hinges={"end": ["rz"]})},
        materials={
            odd: ddbound.calibrate(strain, 2e5 * strain + np.cos(1e5 * strain)),
            "edges": ddbound.Band.from_lines([2e5], [0], 3),
            "rows": ddbound.Material(**rows, max_segments=2, preparation=Preparation(toe=True, max_strain=0.5)),
            "points": MATERIALS["steel"],
        },
        supports={odd: CLAMP, 2: {"uy": -1}},
        units=ddbound.Units("in", "kip", "ksi"),
        guarantee=ddbound.Guarantee(0.8, seed=3),
        quantities=[LinearQuantity(odd, {"node.2.ux": 2}, 1.5, "mm")],
        limits={odd: Limit(odd, max=0)},
        title=odd,
    )
    copy = saved(model, tmp_path / file)
    assert copy == model
    assert copy.materials[odd].upper(strain).tolist() == model.materials[odd].upper(strain).tolist()


def test_a_saved_model_moves_with_its_data(tmp_path):
    shutil.copytree(ddbound.example_model("portal").source.parent, tmp_path / "old [1]" / "tests")
    model = load_model(tmp_path / "old [1]" / "tests" / "model.toml")
    assert saved(model, tmp_path / "old [1]" / "work" / "copy.toml") == model
    assert 'data = "../tests/steel-*.csv"' in (tmp_path / "old [1]" / "work" / "copy.toml").read_text()


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("tf = 8.5", "tf = 100", "sections.I200: two walls of tf = 100 leave no room within h = 200"),
        ("tw = 5.6", "tw = 101", "sections.I200: the web.*wider than the flanges"),
        ("h = 200", "h = -200", "sections.I200: h must be positive"),
        (", tw = 5.6", "", "sections.I200: tw is missing. The shape 'i' takes h, b, tf, tw"),
        ('"i"', '"rectangle"', "sections.I200: tf does not belong here"),
        ('"i"', '"tub"', "sections.I200: shape .*Did you mean 'tube'"),
        ('shape = "i", ', "", "sections.I200: give either a shape"),
        ("up = 50", "up = 40", "sections.tee: rectangles 1 and 2 overlap"),
        ('50, material = "steel"', '50, material = "stel"', "sections.tee: unknown material 'stel'"),
        ("up = -1", "up = 1", "sections.two: the fibres lie in one line"),
        ('section = "I200"', 'section = "I20"', "members.beam: unknown section 'I20'. Did you mean 'I200'"),
        ("stations = 5", "area = 5", "members.beam: area comes from the section"),
        ("stations = 5", "stations = 2", "members.beam: stations must be a whole number from 3"),
        ("stations = 5", "stations = 5000", "members.beam: stations must be at most"),
        ("stations = 5", "orientation = [1, 0]", "members.beam: orientation is parallel"),
        ("area = 10", "area = 10, layers = 4", "members.tie: layers is for fibre beams"),
        ("beam = [{", "bem = [{", "member_loads: unknown member 'bem'. Did you mean 'beam'"),
        ("at = 1500", "at = 3100", "member_loads.beam.at = 3100 is off the member.*3000"),
        (", at = 1500", "", "member_loads.beam: a load is either distributed"),
        ("to = 900", "to = 50", "member_loads.beam: the load covers no length"),
        ("wy =", "wz =", "member_loads.beam: a 2D model has no wz"),
        ("[self_weight]", "tie = { mz = 1, at = 5 }\n[self_weight]", "member_loads.tie: a bar cannot take a moment"),
        ("steel = 7.85e-5", "stel = 7.85e-5", "self_weight: unknown material 'stel'"),
        ("steel = 7.85e-5", "steel = -1", "self_weight.steel must be a number, 0 or more"),
        ("[cases.dead]", "[cases.main]", "cases.main: the model's own loads"),
        ("{ b = { fy", "{ z = { fy", "cases.dead.loads: unknown node 'z'"),
        ("{ b = { fy", "{ c = { mz", "cases.dead.loads.c.mz: only bars"),
        ("dead = 1.35", "daed = 1.35", "combinations.ultimate: unknown load case 'daed'. Did you mean 'dead'"),
        ("c = { ux = 50", "a = { ux = 50", "springs.a: a support already holds ux"),
        ("ux = 50", "ux = 0", "springs.c.ux must be positive"),
        ("ux = 50", "rz = 50", "springs.c.rz: only bars"),
        ('["ultimate"]', '["service"]', "limits.sag: unknown combination 'service'"),
        ("min = -12, ", "", "limits.sag: give min, max or both"),
        ("min = -12", "min = 2, max = 1", "limits.sag: min = 2 is above max = 1"),
        ("node.b.uy", "node.x.uy", "limits.sag: .*unknown node 'x'"),
        ("@0.25", "@750", "@750 is not a place"),
        ("moment@0.25", "moment", "member beam has no 'moment'.*moment_mid"),
        ("moment@0.25", "stress_top@0.21", "member beam has none at 0.21"),
    ],
)
def test_messages_name_the_file_and_the_cause(load, old, new, message):
    assert old in TEXT
    with pytest.raises(ddbound.InputError, match=rf"model\.toml: .*{message}"):
        load(TEXT.replace(old, new, 1))


@pytest.mark.parametrize("nonsense", [float("nan"), [[None]], {"x": {}}])
def test_nonsense_anywhere_is_an_input_error(load, nonsense):
    for *route, last in paths(tomllib.loads(TEXT)):
        table = changed = tomllib.loads(TEXT)
        for key in route:
            table = table[key]
        table[last] = nonsense
        with pytest.raises(ddbound.InputError):
            load(json.dumps(changed), "model.json")


def test_a_result_with_every_key_loads_back_whole(load, tmp_path):
    model = load(TEXT)
    spare = {"unused": ddbound.Material(data="absent.csv"), **model.materials}
    result = ddbound.analyze(dataclasses.replace(model, materials=spare, self_weight=1e-5), work_limit=20)
    (tmp_path / "result.json").write_text(result.to_json())
    loaded = ddbound.load_result(tmp_path)
    assert loaded == result
    assert (len(loaded.verdicts), loaded.envelope) == (2, result.envelope)
    assert loaded.model == dataclasses.replace(result.model, materials=result.bands, self_weight=1e-5)
    assert loaded.structure.points == result.structure.points
