import copy
import dataclasses
import json
import pickle
import tomllib

import numpy as np
import pytest

from ddbound.errors import InputError
from ddbound.modelfile import load_model
from ddbound.structure import LinearQuantity, Member, Model, assemble, resolve_quantities
from tests.structure.helpers import CLAMP, CLAMP_3D, MATERIALS, PIN, bar, beam, model, space_beam

TEXT = """\
format = 1
units = { length = "mm", force = "N", stress = "MPa" }
[guarantee]
confidence = 0.8
[materials.steel]
data = "steel.csv"
[analysis]
load_factors = [1, 2]
quantities = ["node.2.uy", { name = "sum", terms = { "member.*.force" = 1 } }]
[nodes]
1 = [0, 0]
2 = [1000, 0]
"Stütze.1" = [0, 1000]
[supports]
1 = ["ux", "uy", "rz"]
"Stütze.1" = { ux = 0, uy = -1 }
[loads]
2 = { fy = -10 }
[members]
1 = { nodes = [1, "2"], material = "steel", area = 10, inertia = 500, fibre = 5, hinges = ["end"] }
2 = { nodes = [2, "Stütze.1"], material = "steel", area = 10, initial_strain = 0.001 }
"""


@pytest.fixture
def load(tmp_path):
    (tmp_path / "steel.csv").write_text("strain,stress [MPa]\n0,0\n0.001,200\n")

    def read(content, name="model.toml"):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        found = load_model(tmp_path / name)
        resolve_quantities(found, assemble(found), found.quantities)
        return found

    return read


def essentials(found):
    return found.nodes, found.members, found.supports, found.loads, found.load_factors, found.quantities, found.units


def test_file_and_code_agree(load):
    built = Model(
        nodes={1: np.zeros(2), np.int64(2): [1000, 0], "Stütze.1": (0, 1000)},
        members={
            1: Member((1, 2), "steel", 10, inertia=500, fibre=5, hinges=["end"]),
            2: {"nodes": [2, "Stütze.1"], "material": "steel", "area": np.float32(10), "initial_strain": 0.001},
        },
        materials=MATERIALS,
        supports={1: set(CLAMP), "Stütze.1": {"ux": 0, "uy": -1}},
        loads={2: {"fy": -10}},
        load_factors=np.arange(1, 3),
        quantities=["node.2.uy", LinearQuantity("sum", {"member.*.force": 1})],
    )
    for same in (load(TEXT), pickle.loads(pickle.dumps(built)), dataclasses.replace(built)):
        assert essentials(same) == essentials(built)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
@pytest.mark.parametrize("newline", ["\r\n", "\r"])
def test_files_saved_on_other_systems(load, encoding, newline):
    as_json = json.dumps(tomllib.loads(TEXT), indent=1, ensure_ascii=False)
    for text, name in ((TEXT, "model.toml"), (as_json, "model.JSON"), (as_json, "model.txt")):
        assert essentials(load(text.replace("\n", newline).encode(encoding), name)) == essentials(load(TEXT))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("format = 1", "format = 2", "format must be the number 1"),
        ("[members]", "[member]", "Did you mean 'members'"),
        ("confidence", "confidense", "guarantee: .*Did you mean 'confidence'"),
        ("load_factors", "load_factor", "analysis: .*Did you mean 'load_factors'"),
        ("data =", "dat =", "materials.steel: .*Did you mean 'data'"),
        ("fibre", "fiber", "members.1: .*Did you mean 'fibre'"),
        ('"mm"', '"furlong"', "units.length: 'furlong'"),
        ('force = "N", ', "", "units.force is missing"),
        ("2 = [1000, 0]", "2 = [0, 0]", "members.1: zero length: nodes 1 and 2"),
        ("2 = [1000, 0]", "2 = [1000, nan]", "nodes.2: .*finite"),
        ("2 = [1000, 0]", "2 = [1000, 0, 0]", "nodes.1 has 2 coordinates and nodes.2 has 3"),
        ("2 = [1000, 0]", "2.1 = [1000, 0]", "dot in quotes"),
        ("2 = [1000, 0]", "2 = [1000 0]", "not valid TOML.*line 12"),
        ("2 = [1000, 0]", "1 = [1000, 0]", "line 12.*only once"),
        ("2 = [1000, 0]", "2 =\u00a0[1000, 0]", "line 12.*no-break space"),
        ('"steel.csv"', "\u201csteel.csv\u201d", "line 6.*left double quotation mark"),
        ('"steel.csv"', r'"data\steel.csv"', "line 6.*paths with /"),
        ('[1, "2"]', "[1, 7]", "members.1: unknown node '7'"),
        ('"steel", area = 10, in', '"stel", area = 10, in', "unknown material 'stel'. Did you mean 'steel'"),
        ("area = 10, inertia", "area = 0, inertia", "members.1: area must be positive"),
        ("area = 10, inertia", 'area = "10 mm2", inertia', "area must be a number, written without quotes"),
        ("area = 10, inertia", "inertia", "members.1: area is missing"),
        ("inertia = 500, ", "", "fibre is for beams"),
        ("inertia = 500", "inertia = [500, 600]", "one number in a 2D model"),
        ("fibre = 5", "torsion_constant = 5", "for 3D models"),
        ('["end"]', '["both"]', "hinges: 'both' is unknown"),
        ('["end"]', '{ end = ["ry"] }', 'only free "rz"'),
        ("fy = -10", "fy = inf", "loads.2.fy must be a finite number"),
        ("fy = -10", "fz = -10", "loads.2: a 2D model has no fz"),
        ("fy = -10", "mz = -10", "loads.2.mz: only bars or hinged beam ends"),
        ("2 = { fy", "9 = { fy", "loads: unknown node '9'"),
        ("uy = -1", "uy = -1, rz = 0.1", "rz: only bars or hinged beam ends"),
        ('"uy", "rz"', '"UY"', "supports.1: .*Did you mean 'uy'"),
        ('["ux", "uy", "rz"]', '["uy"]', "mechanism: node"),
        ("[1, 2]", "[]", "load_factors is empty"),
        ("node.2.uy", "node.3.uy", "unknown node '3'"),
    ],
)
def test_messages_name_the_file_and_the_cause(load, old, new, message):
    assert old in TEXT
    with pytest.raises(InputError, match=rf"model\.toml: .*{message}"):
        load(TEXT.replace(old, new, 1))


def test_whole_numbers_written_with_a_point(load):
    found = load(TEXT.replace("confidence = 0.8", "seed = 3.0").replace('[1, "2"]', "[1.0, 2.0]"))
    assert (found.guarantee.seed, found.members["1"].nodes) == (3, ("1", "2"))


def test_unreadable_files(load, tmp_path):
    with pytest.raises(InputError, match=r"absent\.toml: no such file"):
        load_model(tmp_path / "absent.toml")
    with pytest.raises(InputError, match="this is a folder"):
        load_model(tmp_path)
    for content, message in [
        ("", "empty"),
        ('{"nodes": {"1": [0, 0], "1": [1, 0]}}', "'1' is given twice"),
        ('{"nodes": {},\n}', "not valid JSON.*line"),
        ("[1]", "must be a table"),
        ("[" * 100_000, "not valid JSON"),
    ]:
        with pytest.raises(InputError, match=message):
            load(content, "model.json")


def paths(value, path=()):
    children = value.items() if isinstance(value, dict) else enumerate(value) if isinstance(value, list) else []
    for key, child in children:
        yield (*path, key)
        yield from paths(child, (*path, key))


@pytest.mark.parametrize("nonsense", [True, float("nan"), -float("inf"), [[None]], {"x": {}}])
def test_nonsense_anywhere_is_an_input_error(load, nonsense):
    document = tomllib.loads(TEXT)
    for *route, last in paths(document):
        table = changed = copy.deepcopy(document)
        for key in route:
            table = table[key]
        table[last] = nonsense
        with pytest.raises(InputError):
            load(json.dumps(changed), "model.json")


LINE = [(0, 0, 0), (1, 0, 0)]
GOOD = model([(0, 0), (1, 0)], [bar(1, 2)], {1: PIN, 2: ["uy"]})


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: model({1: (0, 0), "1": (1, 0)}, [bar(1, 1)], {}), "given twice"),
        (lambda: model({"*": (0, 0)}, [], {}), "other than '\\*'"),
        (lambda: model([(0, 0)], [], {}), "no members"),
        (lambda: model(LINE, [beam(1, 2)], {1: CLAMP_3D}), "needs torsion_constant and shear_material"),
        (lambda: model(LINE, [space_beam(1, 2, shear_material="sheer")], {}), "Did you mean 'shear'"),
        (lambda: model(LINE, [space_beam(1, 2, orientation=(-2, 0, 0))], {}), "members.1: orientation is parallel"),
        (lambda: space_beam(1, 2, orientation=(0, 0, 0)), "a vector with a direction"),
        (lambda: bar(1, 2, area=10**400), "area must be a finite number"),
        (lambda: Member("12", "steel", 1), "two node ids"),
        (lambda: LinearQuantity("q", {"node.1.ux": float("nan")}), "coefficient of node.1.ux"),
    ],
)
def test_mistakes_in_code(build, message):
    with pytest.raises(InputError, match=message):
        build()


@pytest.mark.parametrize("nonsense", [object(), [object()], {1: object()}, np.array(1j)])
def test_nonsense_in_any_field(nonsense):
    for target in (GOOD, space_beam(1, 2), LinearQuantity("q", {"node.1.ux": 1})):
        for field in dataclasses.fields(target):
            with pytest.raises(InputError):
                dataclasses.replace(target, **{field.name: nonsense})
