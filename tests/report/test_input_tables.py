"""The tables from which a checker verifies the input. The expected values are typed in, or worked out by hand."""

import base64
import csv
import dataclasses
import io
import math
import re

import pytest

import ddbound
from ddbound.examples.grid import grid_model
from ddbound.report.listing import LISTED_ROWS
from ddbound.report.load_tables import loads_html
from ddbound.report.materials import material_html, materials_table
from ddbound.report.page import report_html
from ddbound.report.structure_tables import structure_html
from tests.report.test_frames import beam
from tests.report.test_page import Page

STEEL = [[0, 0], [0.002, 400], [0.15, 500]]


def saved(html):
    """The rows of each CSV file in the page, without their empty cells."""
    files = re.findall(r'download="([^"]+)\.csv" href="data:text/csv;base64,([^"]*)"', html)
    tables = {name: csv.DictReader(io.StringIO(base64.b64decode(data).decode("utf-8-sig"))) for name, data in files}
    return {name: [{key: cell for key, cell in row.items() if cell} for row in rows] for name, rows in tables.items()}


def shown(html):
    return [re.findall("<td[^>]*>(.*?)</td>", row) for row in re.findall("<tr>(.*?)</tr>", html)]


def test_a_member_shows_the_keys_that_it_sets_and_no_others():
    members = {
        "ab": {"nodes": ("a", "b"), "material": "m", "section": "s", "hinges": {"end": ["rz"]}},
        "=tie": {"nodes": ("c", "a"), "material": "m", "area": 0.25, "buckling_inertia": 3e-7},
    }
    html = structure_html(beam(nodes={"a": (0, 0), "b": (4, 0), "c": (3, 4)}, members=members))
    ab, tie = saved(html)["members"]
    assert (ab["section"], ab["hinges"], ab["type"]) == ("s", "{end = [rz]}", "fibre beam")
    assert tie == {
        **{"member": "'=tie", "start": "c", "end": "a", "length (m)": "5", "type": "bar", "material": "m"},
        **{"area (m²)": "0.25", "buckling_inertia (m⁴)": "3e-07"},
    }
    assert ["=tie", "c", "a", "5", "bar", "m", "", "0.25", "3e-07", ""] in shown(html)


def test_a_new_key_of_members_needs_no_change_to_the_report():
    @dataclasses.dataclass(frozen=True)
    class Painted(ddbound.Member):
        paint: str | None = None

    html = structure_html(beam(members={"ab": Painted(("a", "b"), "m", section="s", paint="<red>")}))
    assert saved(html)["members"][0]["paint"] == "<red>" and "&lt;red&gt;" in html


def test_sections_have_the_constants_of_the_handbook():
    tee = {"rectangles": [{"h": 2, "b": 6, "up": 4}, {"h": 6, "b": 2, "material": "m"}]}
    sections = {"s": {"shape": "rectangle", "h": 6, "b": 2}, "o": {"shape": "tube", "d": 4, "t": 1}, "tee": tee}
    member = {"nodes": ("a", "b"), "material": "m", "section": "s", "shear_material": "m"}
    spatial = beam(sections=sections, nodes={"a": (0, 0, 0), "b": (4, 0, 0)}, members={"ab": member})
    tables = saved(structure_html(spatial))
    found = [float(row[f"inertia about {axis} (m⁴)"]) for row in tables["sections"] for axis in "yz"]
    ring = math.pi * (4**4 - 2**4) / 64
    assert found == pytest.approx([36, 4, ring, ring, 4 + 36 + 24 * 2**2, 40], rel=1e-5)
    assert [part.get("material") for part in tables["parts-of-sections"]] == [None, "m"]
    planar = saved(structure_html(beam(sections=sections)))["sections"]
    assert [float(row["inertia (m⁴)"]) for row in planar] == pytest.approx([36, ring, 136], rel=1e-5)


def test_supports_springs_and_nodes():
    tables = saved(structure_html(beam(supports={"a": ["ux", "uy"], "b": {"uy": -0.01}}, springs={"b": {"rz": 7}})))
    assert tables["supports"][1] == {"node": "b", "support": "roller, slides along x", "uy (m)": "-0.01"}
    assert tables["springs"] == [{"node": "b", "rz (kN·m/rad)": "7"}]
    assert tables["nodes"][1] == {"node": "b", "x (m)": "4", "y (m)": "0"}


def test_loads_are_listed_as_given_with_the_totals_of_statics():
    on_span = [{"wy": [0, -6], "from": 1, "to": 3, "axes": "local"}, {"fx": 2, "at": 1}]
    cases = {
        "dead": {"self_weight": 0.5, "member_loads": {"ab": on_span}, "scaled": False},
        "idle": {"loads": {"b": {"fx": 9, "mz": -3}}},
    }
    html = loads_html(beam(nodes={"a": (0, 0), "b": (3, 4)}, cases=cases, combinations={"only": {"dead": 1.35}}))
    tables = saved(html)
    # The triangle sums to 6 along (0.8, -0.6), and the beam weighs 0.5 × 12 × 5.
    assert list(tables["load-cases"][0].values()) == ["dead", "no", "6.8", "-33.6", "30"]
    assert tables["loads-at-nodes"] == [{"case": "idle", "node": "b", "fx (kN)": "9", "mz (kN·m)": "-3"}]
    assert list(tables["loads-on-members"][0].values()) == ["dead", "ab", "local", "1", "3", "[0, -6]"]
    assert tables["self-weight"] == [{"case": "dead", "material": "m", "weight (kN/m³)": "0.5"}]
    assert tables["combinations"] == [{"combination": "only", "× dead": "1.35"}] and "never act: idle." in html


def test_a_long_table_says_that_it_is_cut_and_an_odd_member_stands_out():
    model = grid_model(20, 10)
    odd = dataclasses.replace(model.members["800"], area=7.0)
    html = structure_html(dataclasses.replace(model, members={**model.members, "800": odd}))
    tables = saved(html)
    assert [row["member"] for row in tables["members"]] == [str(number) for number in range(1, 831)]
    assert f"Only the first {LISTED_ROWS} of 830 rows" in html and len(shown(html)) < LISTED_ROWS + 231 + 20
    assert [(row["members"], row["first"]) for row in tables["groups-of-members"]] == [("1", "800"), ("829", "1")]


@pytest.mark.parametrize(
    ("keys", "cells", "words"),
    [
        ({"law": STEEL, "mirror": True}, ["yes", "-0.15", "0.15", "continued"], "-0.15 and at 0.15. It is mirrored"),
        ({"law": STEEL}, ["no", "0", "0.15", "continued"], "not mirrored. Nothing is known of negative strains"),
        ({"law": STEEL, "extrapolate": False}, ["no", "0", "0.15", "cut off"], "the band is cut off"),
        (
            {"law": [[-1, 0], *STEEL]},
            ["no", "no end", "0.15", "continued"],
            "of 0.15. On the other side it stays slack",
        ),
        ({"modulus": 5}, ["no", "no end", "no end", None], "The law has no end"),
    ],
)
def test_where_a_law_ends_and_whether_it_is_mirrored(truss, keys, cells, words):
    band = ddbound.calibrate(scatter=0.1, **keys)
    result = dataclasses.replace(truss, bands={"material": band}, materials={"material": band.summary()})
    [row] = saved(materials_table(result))["materials"]
    assert [row.get(key) for key in ("mirrored", "from strain", "to strain", "beyond")] == cells
    assert row.get("to stress (MPa)") == ("500" if "law" in keys else None)
    assert words in Page(material_html(result, "material")).text


def test_the_page_has_the_tables_and_the_peaks_of_each_side(truss):
    band = dataclasses.replace(truss.bands["material"], peaks=(-0.004, 0.002, 0.003))
    html = report_html(dataclasses.replace(truss, bands={"material": band}), [])
    assert {"members", "nodes", "supports", "loads-at-nodes", "materials"} <= set(saved(html))
    assert "2 specimens peaked or ended at strains from 0.002 to 0.003. 1 specimen peaked" in html
    assert saved(html)["materials"][0]["first peak at"] == "0.002"


@pytest.mark.parametrize(("second_order", "order"), [(False, "first"), (True, "second")])
def test_the_page_names_the_order_of_the_analysis(truss, second_order, order):
    model = dataclasses.replace(truss.model, second_order=second_order)
    html = report_html(dataclasses.replace(truss, model=model), [])
    assert re.findall(r"is in <strong>(\w+) order", html) == [order]
    assert not (second_order and "small displacements" in html)
