"""Made-up numbers in the layouts of test machines and of people."""

import gzip
import zipfile

import numpy as np
import openpyxl
import pytest

from ddbound.data import ReadOptions, read_specimens
from ddbound.data.formats import sheet
from ddbound.errors import InputError
from ddbound.units import Units

STRAIN = np.array([0, 0.00125, 0.0025, 0.005, 0.01, 0.02, 0.04, 0.08])
STRESS = np.array([0.5, 250.25, 500.5, 750, 1000.5, 1100.75, 1200.25, 1234.5])
GEOMETRY = {"area": 20, "gauge_length": 50}


def rows(template, comma=False, part=slice(None), factor=1):
    """`template` for each row: e strain, p per cent, s stress, d extension, f force in kN, t time, n number."""
    lines = []
    for n, e, s in list(zip(range(1, 9), STRAIN.tolist(), (factor * STRESS).tolist(), strict=True))[part]:
        values = {
            "e": e,
            "p": 100 * e,
            "s": s,
            "d": 50 * e,
            "f": s / 50,
            "t": n / 2,
            "n": n,
            "z": 1.1 * s,
            "y": 0.9 * e,
        }
        texts = {key: f"{value:.10g}".replace(".", "," if comma else ".") for key, value in values.items()}
        lines.append(template.format(**texts) + "\n")
    return "".join(lines)


PLAIN = "Strain,Stress (MPa)\n" + rows("{e},{s}")
PAGE = "\nData Acquisition\t\tTime:\t12.5\ts\nTime\tAxial Strain\tAxial Force\ns\tmm/mm\tkN\n"
ONE = {
    "results first": "Results Table 1\n,Maximum Force,Modulus\n,(N),(MPa)\n"
    '"1","285.30","143.72"\n\n1,Time,Displacement,Force\n,(s),(mm),(kN)\n' + rows('"","{t}","{d}","{f}"'),
    "German": '"Probe"\t"17"\n"Breite"\t11,4\t"mm"\n"Prüfzeit"\t"Standardkraft"\t"Dehnung"\n"s"\t"kN"\t"%"\n'
    + rows("{t}\t{f}\t{p}", comma=True),
    "batch name": '"1 _ 1",,\n"Time","Force","Stroke"\n"sec","kN","mm"\n' + rows('"{t}","{f}","{d}"'),
    "peaks first": "Weg\tKraft\nmm\tkN\n4,9\t2,1\n-1,1\t-1317,4\n\nZeit\tWeg\tKraft\ns\tmm\tkN\n"
    + rows("{t}\t{d}\t{f}", comma=True),
    "pages": "".join(PAGE + rows("{t}\t{e}\t{f}", part=slice(*ends)) for ends in ((0, 4), (4, 7), (7, 8))),
    "quoted decimal commas": "Déformation (%),Contrainte (MPa)\n" + rows('"{p}","{s}"', comma=True),
    "spaces": "# made by a script\n# Time (s) Strain (%) Stress (MPa)\n" + rows("  {t}   {p} {s}"),
    "spaces, long names": "Engineering strain Engineering stress [MPa]\n" + rows("{e} {s}"),
    "spaces, unit row": "Time  Axial strain  Axial stress\n(s) (%) (MPa)\n" + rows("{t} {p} {s}"),
    "spaces, decimal commas": "Dehnung Spannung\n% MPa\n" + rows("{p} {s}", comma=True),
    "spaces, a unit missing": "Time   Strain   Stress\n  s               MPa\n" + rows("{t} {e} {s}"),
    "spaces, bare units": "Strain % Stress MPa\n" + rows("{p} {s}"),
    "header with commas": "# strain, stress [MPa]\n" + rows("{e} {s}"),
    "header with spaces": "# strain stress[MPa]\n" + rows("{e}\t{s}"),
    "bars": "| Strain | Stress (MPa) |\n|---|---|\n" + rows("| {e} | {s} |"),
    "lined up with tabs": "Strain\t\tStress (MPa)\n" + rows("{e}\t{s}"),
    "row names of R": '"strain" "stress_MPa"\n' + rows('"{n}" {e} {s}'),
    "index of pandas": ",strain,stress_MPa\n" + rows("{n},{e},{s}"),
    "numbered rows": "Sample,strain,stress_MPa\n" + rows("{n},{e},{s}"),
    "units above": "%,MPa\nStrain,Stress\n" + rows("{p},{s}"),
    "units only": "%;MPa\n" + rows("{p};{s}"),
    "units in cells": "Elongation;Stress\n" + rows("{p}%;{s} MPa"),
    "unknown language": "Nyúlás;Feszültség\n%;MPa\n" + rows("{p};{s}"),
    "names on two rows": "Axial,Axial,Running\nStrain,Force,Time\n%,kN,s\n" + rows("{p},{f},{t}"),
    "qualifiers below": "Strain,Stress,Strain,Stress\ntrue,true,eng,eng\n-,MPa,-,MPa\n" + rows("{y},{z},{e},{s}"),
    "qualifiers above": "True,,Engineering,\nStrain,Stress (MPa),Strain,Stress (MPa)\n" + rows("{y},{z},{e},{s}"),
    "one channel twice": "Strain (%),Strain (mm/mm),Stress (MPa)\n" + rows("{p},{e},{s}"),
    "dead channel": "Strain 1 (%),Strain 2 (%),Stress (MPa)\n" + rows("0,{p},{s}"),
    "empty channel": "Strain (%),Extension (mm),Stress (MPa)\n" + rows(",{d},{s}"),
    "side table": "Strain,Stress (MPa),,Width,12.5,Depth,3\n0,0.5,,Max stress,1234.5,Strain,0.08\n"
    + rows("{e},{s},,,,,", part=slice(1, None)),
    "side table on the left": "Width,12.5,,Strain (%),Stress (MPa)\nMax load,3,,0,0.5\n"
    + rows(",,,{p},{s}", part=slice(1, None)),
    "summary below": "Time,Strain,Stress (MPa)\n"
    + rows("{t},{e},{s}")
    + "\nMean,0.02,700\nRm,0.08,1234\nEnd of test\n",
    "summary in the margin": ",Strain,Stress (MPa)\nMax,0.08,1234.5\n" + rows(",{e},{s}") + "Mean,0.02,700\n",
    "table below": PLAIN + "\nModulus,Strength\n200000,1234\n",
    "remarks": "Strain,Stress (MPa),Remark\n" + rows("{e},{s},", part=slice(7)) + "0.08,1234.5,max\n",
    "interruption": "Strain,Stress (MPa)\n"
    + rows("{e},{s}", part=slice(2))
    + "paused,resumed\n#0.3,7\n"
    + rows("{e},{s}", part=slice(2, None)),
    "stray quotation mark": 'Specimen,"1/2 bar\n' + PLAIN,
    "line break in a heading": '"Strain\n(%)","Stress\n(MPa)"\n' + rows("{p},{s}"),
    "lines as cells": "".join(f'"{line}"\n' for line in PLAIN.splitlines()),
    "metadata of numbers": "Size,10,20\nLoad cell,5,kN,Extensometer,50,mm\n" + PLAIN,
    "time stamps": "Date;Strain;Stress (MPa)\n" + rows("19.03.2024 08:42:4{n},5;{e};{s}", comma=True),
    "doubled line ends": PLAIN.replace("\n", "\r\r\n"),
    "thousands": "Strain;Stress (MPa)\n" + rows("{e};{s}", comma=True).replace(";1", ";1."),
    "Fortran": "strain stress/MPa\n" + rows("{e}D+00 {s}D0"),
}


def assert_curve(specimen, factor=1):
    np.testing.assert_allclose(specimen.strain, STRAIN, rtol=1e-9)
    np.testing.assert_allclose(specimen.stress, factor * STRESS, rtol=1e-9)


@pytest.mark.parametrize("layout", ONE)
def test_one_specimen(read, layout):
    (specimen,) = read(ONE[layout], **GEOMETRY)
    assert_curve(specimen)


BLOCK = "Time,Strain,Stress\n(s),(%),(MPa)\n"
TWO = {
    "id column": "Specimen,Strain,Stress (MPa)\n" + rows("A,{e},{s}") + rows("B,{e},{z}") + "Total,9,9\n",
    "ids interleaved": "Strain,Stress (MPa),Probe Nr.\n" + rows("{e},{s},1\n{e},{z},2"),
    "id given once": "ID,Strain,Stress (MPa)\nA" + rows(",{e},{s}") + "B" + rows(",{e},{z}"),
    "stacked": f"1,{BLOCK}".replace("\n(", "\n,(")
    + rows(",{t},{p},{s}")
    + f"\n2,{BLOCK}".replace("\n(", "\n,(")
    + rows(",{t},{p},{z}"),
    "stacked with metadata": "".join(f"Size,10,20\nName,x\n{BLOCK}" + rows(f"{{t}},{{p}},{{{k}}}") for k in "sz"),
    "stacked under titles": "Strain,Stress (MPa)\nSpecimen 1\n" + rows("{e},{s}") + "Specimen 2\n" + rows("{e},{z}"),
    "beside, names above": "A,,,B,\nStrain,Stress,,Strain,Stress\n%,MPa,,-,MPa\n" + rows("{p},{s},,{e},{z}"),
    "beside, numbers above": "1,,2,\nStrain,Stress (MPa),Strain,Stress (MPa)\n" + rows("{e},{s},{e},{z}"),
    "beside, numbered": "Strain 1,Stress 1 (MPa),Strain 2,Stress 2 (MPa)\n" + rows("{e},{s},{e},{z}"),
    "beside, sorted by kind": "A_strain,B_strain,A_stress_MPa,B_stress_MPa\n" + rows("{e},{e},{s},{z}"),
    "beside, from pandas": "Strain,Stress (MPa),Strain.1,Stress (MPa).1\n" + rows("{e},{s},{e},{z}"),
    "beside, unnamed": "Stress (MPa),Strain,Stress (MPa),Strain\n" + rows("{s},{e},{z},{e}"),
    "beside, names in the middle": ",A,,,B,\n"
    + 2 * "Time,Strain,Stress (MPa),"
    + "\n"
    + rows("{t},{e},{s},{t},{e},{z}"),
    "merged names": "Strain (%),,Stress (MPa),\nS1,S2,S1,S2\n" + rows("{p},{p},{s},{z}"),
    "one merged name": "Strain,Stress (MPa),\n,Specimen 1,Specimen 2\n" + rows("{e},{s},{z}"),
    "one strain for both": "Strain,Specimen 1 (MPa),Specimen 2 (MPa)\n" + rows("{e},{s},{z}"),
}


@pytest.mark.parametrize("layout", TWO)
def test_two_specimens(read, layout):
    first, second = read(TWO[layout])
    assert_curve(first)
    assert_curve(second, 1.1)
    assert first.name != second.name


def test_a_logger_counts_samples_within_each_specimen(read):
    specimens = read("Specimen,Sample,Strain,Stress (MPa)\n" + "".join(rows(k + ",{n},{e},{s}") for k in "ABCD"))
    assert [specimen.name for specimen in specimens] == [f"test.dat: {k}" for k in "ABCD"]


def test_a_specimen_beside_a_longer_one_ends_early(read):
    text = "Strain,Stress (MPa),Strain,Stress (MPa)\n" + rows("{e},{s},{e},{z}") + ",,0.1,1400\n"
    first, second = read(text)
    assert (len(first.strain), len(second.strain), first.left_out) == (8, 9, {})


@pytest.mark.parametrize(
    ("encoding", "header"),
    [
        *((name, "Dehnung [‰]\tSpannung [N/mm²]") for name in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252")),
        ("cp1251", "Деформация, мм/м\tНапряжение, МПа"),
        ("cp1250", "Odkształcenie [mm/m]\tNaprężenie [MPa]"),
        ("cp932", "ひずみ(mm/m)\t応力(MPa)"),
        ("gbk", "应变(mm/m)\t应力(MPa)"),
        ("cp949", "변형률(mm/m)\t응력(MPa)"),
    ],
)
def test_encodings(read, encoding, header):
    (specimen,) = read(f"{header}\n0\t1\n2.5\t500\n".encode(encoding))
    assert (specimen.strain.tolist(), specimen.stress.tolist()) == ([0, 0.0025], [1, 500])


def test_no_header(read):
    with pytest.raises(InputError, match="--stress-unit"):
        read(rows("{e},{s}"))
    (specimen,) = read(rows("{e},{s}"), stress_unit="MPa")
    assert_curve(specimen)
    assert "position" in specimen.warnings[0]
    assert_curve(*read(rows("{s},{e}"), stress_unit="MPa", stress_column=1))
    with pytest.raises(InputError, match="--stress-column"):
        read(rows("{t} {s} {e}"), stress_unit="MPa")
    assert_curve(read(rows("{t} {s} {e}"), stress_unit="MPa", stress_column=2, strain_column=3)[0])


def test_every_row_is_accounted_for(read):
    (specimen,) = read(PLAIN + "0.1,\n,5\nNaN,inf\n0.2,about 7\n0.3,1e999\n\n")
    assert_curve(specimen)
    assert specimen.left_out == {
        "text in place of a number": 2,
        "no strain and no stress": 1,
        "no strain": 1,
        "no stress": 1,
    }
    assert "line 13" in specimen.warnings[0]


def test_a_blank_between_spaces_shifts_nothing(read):
    (specimen,) = read("strain stress/MPa time\n" + rows("{e} {s} {t}") + "      1300 4.5\n")
    assert_curve(specimen)
    assert sum(specimen.left_out.values()) == 1


def test_a_mark_that_may_be_either(read):
    text = "Strain (µε)\tStress (psi)\n0\t0\n1,200\t12,000\n"
    with pytest.raises(InputError, match=r"line 3.*--decimal"):
        read(text)
    assert read(text, decimal=".")[0].strain[1] == pytest.approx(1200e-6)
    assert read(text, decimal=",")[0].strain[1] == pytest.approx(1.2e-6)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("Strain,Stress (MPa)\n" + rows("{e},{s}", comma=True), "commas in them"),
        (PLAIN + "0.1,1,300.5\n", "line 10"),
        ("Strain;Stress (MPa)\n" + rows("{t};{e};{s}"), "cannot be matched"),
        ("Strain,Force (kN)\n" + rows("{e},{f}"), "--area"),
        ("Extension (mm),Force (kN)\n" + rows("{d},{f}"), "--area.*--gauge-length"),
        ("Strain,Stress (MPa)\n1,2\n3,4\n\nA,B,C\n" + 3 * rows("{e},{s},{t}"), "--stress-column"),
        ("Strain;Stress (MPa)\n1%;2\n3;4\n", "--strain-unit"),
        ("Strain,Stress (MPa)\n", "no table"),
        ("", "empty"),
        (gzip.compress(PLAIN.encode()), "compressed"),
        (b"PK\x03\x04 and no more", "XLSX"),
        (b"\xd0\xcf\x11\xe0", "XLS"),
    ],
)
def test_refusals(read, content, message):
    with pytest.raises(InputError, match=rf"test\.dat.*{message}"):
        read(content)


@pytest.mark.parametrize("entry", ["Area:;20,0;mm²", "Area [cm2];0,2", "# Area = 20 mm^2"])
def test_the_area_in_the_file_is_used_only_on_request(read, entry):
    text = f"{entry}\nStrain;Force (kN)\n" + rows("{e};{f}", comma=True)
    with pytest.raises(InputError, match="--area-from 'Area'"):
        read(text)
    assert_curve(read(text, area_from="area")[0])


def test_each_specimen_has_its_own_area(read):
    text = "Specimen,Strain,Force (kN),A0 (mm2)\n" + rows("A,{e},{f},20") + rows("B,{e},{f},10")
    first, second = read(text, area_from="A0")
    assert_curve(first)
    assert_curve(second, 2)


def test_geometry_and_stress_are_in_the_units_of_the_model(tmp_path):
    path = tmp_path / "a.csv"
    path.write_text("Extension (mm),Force (kN)\n" + rows("{d},{f}"))
    (specimen,) = read_specimens(path, ReadOptions(area=20e-6, gauge_length=0.05), Units("m", "kN", "kPa"))
    assert_curve(specimen, 1000)


def cells(factor=1):
    return [["Strain", "Stress"], ["%", "MPa"], *zip(100 * STRAIN, factor * STRESS, strict=True)]


def test_a_specimen_on_each_sheet(read):
    book = {
        "Notes": [["by", "me"]],
        "Results": [["S0", "Fmax"], [20, 5]],
        "A": cells(),
        "B": cells(2),
        "Mean": cells(1.5),
    }
    first, second = read(book)
    assert_curve(first)
    assert_curve(second, 2)
    assert any("'Mean'" in warning for warning in first.warnings)
    for wanted in ("b", 4, "4"):
        assert_curve(*read(book, sheet=wanted), 2)
    with pytest.raises(InputError, match="'Notes', 'Results'"):
        read(book, sheet="C")


def test_raw_and_worked_out_sheets_are_not_two_specimens(read):
    raw = [["Extension (mm)", "Force (N)"], *zip(50 * STRAIN, 20 * STRESS, strict=True)]
    with pytest.raises(InputError, match="--sheet"):
        read({"Raw": raw, "Curve": cells()}, **GEOMETRY)


@pytest.mark.parametrize(("number_format", "factor"), [("0.00%", 1), ('0.0"%"', 100), ("General", 100)])
def test_cells_formatted_as_per_cent(read, number_format, factor):
    book = openpyxl.Workbook()
    book.active.append(["Strain (%)", "Stress (MPa)"])
    for row, (strain, stress) in enumerate(zip(STRAIN, STRESS, strict=True), start=2):
        book.active.append([factor * strain, stress])
        book.active.cell(row, 1).number_format = number_format
    assert_curve(*read(book))


def test_numbers_stored_as_text_beside_real_ones(read):
    (specimen,) = read({"A": [["Dehnung", "Spannung [MPa]"], ["0,001", "0,5"], [0.002, 1.234]]})
    assert specimen.stress.tolist() == [0.5, 1.234]


def test_text_pasted_into_one_column(read):
    assert_curve(*read({"A": [[line] for line in PLAIN.splitlines()]}))


def test_size_limits(tmp_path, monkeypatch):
    path = tmp_path / "big"
    with path.open("wb") as file:
        file.truncate(sheet.MAX_BYTES + 1)
    with pytest.raises(InputError, match="250 MB"):
        read_specimens(path)
    monkeypatch.setattr(sheet, "MAX_BYTES", 10**6)
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/worksheets/sheet1.xml", " " * (10**6 + 1))
    with pytest.raises(InputError, match="unpacked workbook"):
        read_specimens(path)


@pytest.mark.parametrize(
    ("encoding", "name"),
    [
        *(("cp1252", name) for name in ("Prüfkörper", "Ø10 £ 3", "Große Länge")),
        *(("cp1250", name) for name in ("Łódź", "Stal węglowa żebrowana")),
        *(("cp1251", name) for name in ("Образец", "Сталь-А")),
        *(("cp932", name) for name in ("試験片", "サンプル")),
        *(("gbk", name) for name in ("试样", "铝合金")),
        ("cp950", "鋼板"),
        ("cp949", "시편"),
    ],
)
def test_names_in_a_legacy_code_page_under_english_headings(read, encoding, name):
    rows = "".join(f"{label},{row / 1e4},{row}\n" for label in ("first", name) for row in range(1500))
    specimens = read(f"Specimen,Strain (mm/mm),Stress (MPa)\n{rows}".encode(encoding))
    assert specimens[1].name == f"test.dat: {name}"
