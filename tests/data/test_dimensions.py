"""The area and the gauge length from the file. The force is 1200 N and the extension 1 mm in the last row."""

import math
import re
import shlex

import pytest

from ddbound.errors import InputError

ROWS = [(0, 0), (0.25, 300), (0.5, 600), (1, 1200)]
TABLE = "Extension (mm);Force (N)\n" + "".join(f"{d};{f}\n" for d, f in ROWS)
FLAT, ROUND = 12.5 * 4, math.pi * 16


def columns(names, *specimens):
    rows = (f"{number};{sizes};{d};{f}\n" for number, sizes in enumerate(specimens, 1) for d, f in ROWS)
    return f"Specimen;{names};Extension (mm);Force (N)\n" + "".join(rows)


LAYOUTS = {
    "English": ("Width;12.5;mm\nThickness;4;mm\nGauge length;50;mm\n" + TABLE, [FLAT]),
    "German": ("Probenbreite b0;12,5;mm\nProbendicke a0;4;mm\nMesslänge;50;mm\n" + TABLE, [FLAT]),
    "French": ("Largeur (mm);12,5\nÉpaisseur (mm);4\nLongueur initiale (mm);50\n" + TABLE, [FLAT]),
    "Italian": ("Larghezza: 12.5 mm\nSpessore: 0.4 cm\nLunghezza: 0.05 m\n" + TABLE, [FLAT]),
    "Russian": ("Ширина;12,5;мм\nТолщина;4;мм\nДлина;50;мм\n" + TABLE, [FLAT]),
    "Chinese": ("宽度(mm);12.5\n厚度(mm);4\n标距(mm);50\n" + TABLE, [FLAT]),
    "symbols": ("b0 = 12.5 mm\na0 = 4 mm\nL0 = 50 mm\n" + TABLE, [FLAT]),
    "units after labels": ("Breite in mm;12.5\nDicke/mm;4\nL0_mm;50\n" + TABLE, [FLAT]),
    "inches": ("Width;0.5;in\nThickness;0.25;in\nGage length;50;mm\n" + TABLE, [25.4**2 / 8]),
    "one line": ("Width;12.5;mm;Thickness;4;mm;Gauge length;50;mm\n" + TABLE, [FLAT]),
    "one line, no unit cells": ("Width (mm);12.5;Thickness (mm);4\nL0 (mm);50\n" + TABLE, [FLAT]),
    "labels above": ("Width;Thickness;Length\n(mm);(mm);(mm)\n12.5;4;50\n\n" + TABLE, [FLAT]),
    "beside the table": (
        "Extension (mm);Force (N);;;\n0;0;;Width (mm);12.5\n0.25;300;;Thickness (mm);4\n0.5;600;;L0 (mm);50\n1;1200\n",
        [FLAT],
    ),
    "spaces": ("Bar diameter: 8 mm\nGauge length: 50 mm\n" + TABLE.replace(";", "  "), [ROUND]),
    "diameter": ("Gauge diameter:;8;mm\nDiameter after fracture:;5;mm\nGauge length:;50;mm\n" + TABLE, [ROUND]),
    "Durchmesser": ("Probendurchmesser d0;8;mm\nL0;50;mm\n" + TABLE, [ROUND]),
    "diámetro": ("Diámetro [mm]:;8\nLongitud inicial [mm]:;50\n" + TABLE, [ROUND]),
    "Ø": ("Ø;8;mm\nL0;50;mm\n" + TABLE, [ROUND]),
    "columns": (columns("Ancho (mm);Espesor (mm);L0 (mm)", "12.5;4;50", "10;3;50"), [FLAT, 30]),
    "columns of symbols": (columns("d_mm;L0_mm", "8;50", "4;50"), [ROUND, ROUND / 4]),
    "stacked": ("".join(f"Diameter;{d};mm\nL0;50;mm\n{TABLE}\n" for d in (8, 4)), [ROUND, ROUND / 4]),
    "side by side": (
        "Width (mm);12.5;Width (mm);10\nThickness;4;1.5;mm\nL0;50;mm\n"
        "Extension 1 (mm);Force 1 (N);Extension 2 (mm);Force 2 (N)\n"
        + "".join(f"{d};{f};{d};{f / 2}\n" for d, f in ROWS),
        [FLAT, 30],
    ),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_the_options_that_the_message_suggests_give_each_specimen_its_area(read, layout):
    text, areas = LAYOUTS[layout]
    with pytest.raises(InputError) as refusal:
        read(text)
    suggested = re.findall(r"set --([\w-]+-from) ('[^']*')", str(refusal.value))
    specimens = read(text, **{flag.replace("-", "_"): shlex.split(label)[0] for flag, label in suggested})
    assert [specimen.stress[-1] for specimen in specimens] == pytest.approx([1200 / area for area in areas])
    assert [specimen.strain[-1] for specimen in specimens] == pytest.approx([0.02] * len(areas))


@pytest.mark.parametrize(
    ("formula", "area"),
    [("P*Q", FLAT), ("p * q", FLAT), ("P x Q", FLAT), ("P×Q", FLAT), ("circle(Q)", ROUND / 4), ("Area P*Q", 7)],
)
def test_labels_in_no_known_language(read, formula, area):
    (specimen,) = read("P;12.5;mm\nQ;4;mm\nArea P*Q;7;mm2\n" + TABLE, area_from=formula, gauge_length=1)
    assert specimen.stress[-1] == pytest.approx(1200 / area)


@pytest.mark.parametrize(
    ("formula", "message"),
    [
        ("Width", r"a length.*circle\(Width\)"),
        ("Outer diameter", "a length"),
        ("Width*Thikness", "Did you mean 'Thickness'"),
        ("Width*Thickness", "no length with a unit"),
        ("Width*Area", "no length with a unit"),
        ("circle(Area)", "no length with a unit"),
    ],
)
def test_what_is_no_area_is_refused(read, formula, message):
    text = "Width;12.5;mm\nThickness;4\nArea;50;mm2\nOuter diameter;20;mm\n" + TABLE
    with pytest.raises(InputError, match=message):
        read(text, area_from=formula, gauge_length=1)


def test_what_stands_above_the_first_block_serves_all_unless_the_blocks_state_their_own(read):
    keys = {"area_from": "Diameter", "gauge_length": 50}
    shared = read("Diameter;8;mm\n\n" + f"{TABLE}\n" * 3, **keys)
    assert [specimen.stress[-1] for specimen in shared] == pytest.approx([1200 / ROUND] * 3)
    with pytest.raises(InputError, match="no entry or column 'Diameter' for the table at line 1"):
        read(f"Diameter;8;mm\n{TABLE}\nDiameter;9;mm\n{TABLE}\n{TABLE}", **keys)


VALUES = [("Extension (mm)", "Force (N)"), *ROWS]
BY_ROW = [("Name", "a0", "b0"), (None, "mm", "mm")]


@pytest.mark.parametrize(
    ("results", "areas"),
    [
        ({"Results": [*BY_ROW, ("B", 3, 10), ("A", 2, 10), ("Mean", 2.5, 10)]}, [20, 30]),
        ({"Results A": [*BY_ROW, (None, 2, 10)], "Results B": [*BY_ROW, (None, 3, 10)]}, [20, 30]),
        ({"Parameters": [("a0", 2, "mm"), ("b0", 10, "mm")]}, [20, 20]),
        ({"Results": [*BY_ROW, ("A", 2, 10)]}, None),
        ({"Results": [*BY_ROW, (None, 2, 10), (None, 3, 10)]}, None),
    ],
)
def test_a_sheet_of_results_gives_each_specimen_its_own_size_or_none(read, results, areas):
    book, keys = {**results, "Values A": VALUES, "Values B": VALUES}, {"area_from": "a0*b0", "gauge_length": 50}
    if areas is None:
        with pytest.raises(InputError, match="no entry or column 'a0'"):
            read(book, **keys)
    else:
        assert [1200 / specimen.stress[-1] for specimen in read(book, **keys)] == pytest.approx(areas)
