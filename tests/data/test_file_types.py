"""XLS and ODS workbooks, and the formats that are named and refused."""

import io
import json
import pickle
import zipfile

import numpy as np
import pytest
import scipy.io
import xlwt
from odf import opendocument, table, text

from ddbound.errors import InputError

HEAD = ["Strain (%)", "Stress (MPa)"]
ROWS = [[0, 0], [0.125, 250], [1.234, 400.5]]


def saved(write, *arguments):
    file = io.BytesIO()
    write(file, *arguments)
    return file.getvalue()


def xls(sheets, first_column="General"):
    book = xlwt.Workbook()
    for title, rows in sheets.items():
        sheet = book.add_sheet(title)
        sheet.visibility = int(title == "Hidden")
        for row, cells in enumerate(rows):
            for column, cell in enumerate(cells):
                sheet.write(row, column, cell, xlwt.easyxf(num_format_str="General" if column else first_column))
    return saved(book.save)


def ods(sheets, first_column="float"):
    book = opendocument.OpenDocumentSpreadsheet()
    for title, rows in sheets.items():
        sheet = table.Table(name=title)
        for cells in rows:
            row = table.TableRow()
            for column, value in enumerate(cells):
                number = {"valuetype": "float" if column else first_column, "value": value}
                cell = table.TableCell(**({"valuetype": "string"} if isinstance(value, str) else number))
                cell.addElement(text.P(text=value if isinstance(value, str) else f"{value:.1f}"))
                row.addElement(cell)
            sheet.addElement(row)
        # LibreOffice pads every sheet to its full size.
        padding = table.TableRow(numberrowsrepeated=1_000_000)
        padding.addElement(table.TableCell(numbercolumnsrepeated=1024))
        sheet.addElement(padding)
        book.spreadsheet.addElement(sheet)
    return saved(book.save)


def assert_rows(specimen):
    np.testing.assert_allclose(np.c_[100 * specimen.strain, specimen.stress], ROWS)


@pytest.mark.parametrize("write", [xls, ods])
def test_sheets_metadata_and_ids(read, write):
    forces = [["Breite", 2, "mm"], ["Dicke", 0.5, "mm"], [""], ["Dehnung [%]", "Kraft [N]"], *ROWS]
    ids = [["Specimen", *HEAD], *([number, *row] for number in (7, 8) for row in ROWS)]
    book = write({"Notes": [["by me"]], "Forces": forces, "Both": ids})
    assert_rows(*read(book, sheet="forces", area_from="Breite*Dicke"))
    seven, eight = read(book, sheet=3)
    assert (seven.name, eight.name) == ("test.dat: Both, 7", "test.dat: Both, 8")
    assert_rows(eight)
    with pytest.raises(InputError, match="'Notes', 'Forces'"):
        read(book, sheet="C")


def test_a_hidden_sheet_is_left_out(read):
    assert_rows(*read(xls({"Hidden": [HEAD, [0, 1], [1, 2]], "A": [HEAD, *ROWS]})))


RATIOS = {"A": [HEAD, *([strain / 100, stress] for strain, stress in ROWS)]}


def test_percentages_in_ods(read):
    assert_rows(*read(ods(RATIOS, "percentage")))


@pytest.mark.parametrize("number_format", ["0.00%", "0.0000%"])
def test_percentages_in_xls_are_not_guessed(read, number_format):
    with pytest.raises(InputError, match="--strain-unit"):
        read(xls(RATIOS, number_format))
    assert_rows(*read(xls(RATIOS, number_format), strain_unit="ratio"))
    assert_rows(*read(xls({"A": [HEAD, *ROWS]}, '0.0"%"')))


@pytest.mark.parametrize("write", [xls, ods])
def test_half_a_workbook(read, write):
    whole = write({"A": [HEAD, *ROWS]})
    with pytest.raises(InputError, match="not a readable"):
        read(whole[: len(whole) // 2])


def stray_in_xls():
    book = xlwt.Workbook()
    sheet = book.add_sheet("A")
    for row in range(2000):  # too long for the stream that short ones share
        sheet.write(row, 0, row / 7)
    sheet.write(60_000, 250, "note")
    return saved(book.save)


def stray_in_ods(filled_rows=1):
    book = opendocument.load(io.BytesIO(ods({"A": [HEAD, *ROWS]})))
    row = table.TableRow(numberrowsrepeated=filled_rows)
    row.addElement(table.TableCell(numbercolumnsrepeated=999))
    row.addElement(table.TableCell(valuetype="float", value=1))
    book.spreadsheet.addElement(sheet := table.Table(name="B"))
    sheet.addElement(table.TableRow(numberrowsrepeated=90_000 - filled_rows))
    sheet.addElement(row)
    return saved(book.save)


@pytest.mark.parametrize(
    ("write", "reach"),
    [
        (stray_in_xls, "sheet 1 reaches to row 60,001 and column 251"),
        (stray_in_ods, "sheet 'B' reaches to row 90,000 and column 1,000"),
        (lambda: stray_in_ods(filled_rows=89_000), "sheet 'B' reaches to row 90,000 and column 1,000"),
    ],
)
def test_a_stray_cell_is_refused_before_the_sheets_are_built(read, monkeypatch, write, reach):
    monkeypatch.delattr("python_calamine.CalamineWorkbook")
    with pytest.raises(InputError, match=f"{reach}.*250 MB.*stray"):
        read(write(), sheet=1)


def test_a_note_beside_the_table_is_no_stray_cell(read):
    for write in (xls, ods):
        assert_rows(*read(write({"A": [HEAD, *ROWS], "B": [[""]] * 300 + [[""] * 20 + ["note"]]}), sheet="A"))


def archive(file):
    with zipfile.ZipFile(file, "w") as target:
        target.writestr("a.csv", "1,2")


NUMBERS = np.random.default_rng(0).random((2000, 2))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (json.dumps([{"id": "a", "curve": ROWS}]), "JSON.*calibrate"),
        (json.dumps({"strain": [0, 1], "stress": [0, 2]}, indent=1).encode("utf-16"), "JSON.*calibrate"),
        (json.dumps(ROWS, indent=1), "JSON.*calibrate"),
        ('{"strain": 0, "stress": 0}\n{"strain": 1, "stress": 2}\n', "JSON.*calibrate"),
        (saved(lambda file: scipy.io.savemat(file, {"a": NUMBERS}, do_compression=True)), "MATLAB.*loadmat.*calibrate"),
        (saved(lambda file: scipy.io.savemat(file, {"a": NUMBERS}, format="4")), "binary.*calibrate"),
        (saved(np.save, NUMBERS), "NumPy.*calibrate"),
        (saved(np.savez, NUMBERS), "NumPy.*calibrate"),
        (pickle.dumps(ROWS), "pickle"),
        (np.random.default_rng(0).bytes(20_000), "binary"),
        (saved(archive), "ZIP.*Unpack"),
        ('<?xml version="1.0"?>\n<Workbook><Row>1</Row></Workbook>', "XML"),
        ("<html><table><tr><td>1</td><td>2</td></tr></table></html>", "HTML"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 30 else "",
)
def test_other_formats_are_named(read, content, message):
    with pytest.raises(InputError, match=message) as refusal:
        read(content)
    assert "--separator" not in str(refusal.value)


@pytest.mark.parametrize("above", ['{"machine": "A"}', "[Header]", '<?xml version="1.0"?><a/>'])
def test_a_table_below_other_metadata_is_read(read, above):
    assert_rows(*read("\n".join([above, *(",".join(map(str, row)) for row in (HEAD, *ROWS))])))
