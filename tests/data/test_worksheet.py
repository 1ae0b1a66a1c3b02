"""The cells of a workbook: against openpyxl's own reader, and in the spellings of other programs."""

import datetime
import io

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ddbound.data.formats.sheet import BETWEEN
from ddbound.data.formats.xlsx import read_workbook
from ddbound.data.formats.xlsx_cells import read_rows
from ddbound.errors import InputError

VALUES = st.one_of(
    st.floats(-1e300, 1e300),
    st.integers(-(10**9), 10**9),
    st.booleans(),
    st.text("ab <&σ応\n", min_size=1),
    st.sampled_from(["#N/A", "=1+1", datetime.datetime(2024, 3, 19, 8, 30), datetime.timedelta(hours=30)]),
)


@settings(max_examples=40)
@given(st.dictionaries(st.tuples(st.integers(2, 9), st.integers(1, 30)), st.tuples(VALUES, st.booleans())))
def test_every_cell_is_what_openpyxl_reads(content):
    book, file = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["one", "two"])
    for place, (value, per_cent) in content.items():
        cell = book.active.cell(*place, value)
        if per_cent and isinstance(value, float):
            cell.number_format = "0.000%"
    book.save(file)
    (sheet,) = read_workbook(file.getvalue(), None)
    for row in openpyxl.load_workbook(file, data_only=True).active.iter_rows():
        ours = sheet.cells(row[0].row - 1) + [""] * len(row)
        for cell, text in zip(row, ours, strict=False):
            if type(cell.value) not in (int, float):
                assert text == ("" if cell.value is None else " ".join(str(cell.value).split()))
            elif "%" in cell.number_format:
                assert text[-1] == "%" and float(text[:-1]) == float(100 * cell.value)
            else:
                assert float(text) == float(cell.value)


def rows_of(data):
    namespace = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
    xml = f'<x:worksheet xmlns:x="{namespace}"><x:sheetData>{data}</x:sheetData></x:worksheet>'
    return [row.split(BETWEEN) for row in read_rows(io.BytesIO(xml.encode()), ["shared"], {}, "the sheet")]


def test_prefixes_indentation_formulas_rich_text_and_cells_without_a_place():
    assert rows_of(
        """<x:row>
          <x:c t="inlineStr"> <x:is> <x:r><x:t>St</x:t></x:r> <x:r><x:t>rain</x:t></x:r>
            <x:rPh><x:t>aid</x:t></x:rPh> </x:is> </x:c>
          <x:c t="s"> <x:v>0</x:v> </x:c> <x:c t="str"><x:f>A1</x:f><x:v>a &amp; b</x:v></x:c>
        </x:row>
        <x:row r="4"><x:c r="C4"><x:f>1+1</x:f><x:v>1.5E3</x:v></x:c><x:c r="A4"><x:v>7</x:v></x:c></x:row>
        <x:row r="3"><x:c/><x:c><x:v>1E-3</x:v></x:c></x:row>"""
    ) == [["Strain", "shared", "a & b"], [""], ["", "0.0010"], ["7", "", "1500.0"]]


def test_a_row_is_never_overwritten_and_a_far_one_is_refused():
    with pytest.raises(ValueError, match="same place"):
        rows_of('<x:row r="1"><x:c><x:v>1</x:v></x:c></x:row>' * 2)
    with pytest.raises(InputError, match="limit"):
        rows_of('<x:row r="9000000000"/>')
