"""Any table gives the right numbers or a clear error."""

import contextlib
import csv
import io

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ddbound.data import Preparation, Specimen, prepare
from ddbound.errors import InputError

from .test_layouts import ONE, TWO

STRAINS = [("Strain", "", 1), ("Dehnung", "%", 1e-2), ("Déformation", "µm/m", 1e-6), ("Eng. strain", "mm/mm", 1)]
STRESSES = [("Stress", "MPa", 1), ("Spannung", "N/mm²", 1), ("Esfuerzo", "kPa", 1e-3), ("Stress", "GPa", 1e3)]
ABOVE = [[], ["Tensile test"], ["Width", "12", "mm"], ["Size", "10", "20"], ["Max stress", "Strain at break"]]
values = st.none() | st.floats(-1e7, 1e7).map(lambda value: round(value, 6)) | st.integers(-5000, 5000)


@st.composite
def exports(draw):
    """The bytes of a table, the rows it holds, and whether its decimal mark is beyond doubt."""
    rows = [(1.5, 2.25), (3.5, 4.75), (5.5, 6.25), *draw(st.lists(st.tuples(values, values), min_size=1, max_size=12))]
    rows = draw(st.permutations(rows))
    separator, decimal = draw(st.sampled_from("\t;,|")), draw(st.sampled_from(".,"))
    style = draw(st.sampled_from(["{:.6f}", "{:.3f}", "{:.4e}", "{:,.2f}", "{:,.0f}", "{:+g}"]))
    missing = draw(st.sampled_from(["", "NaN", "#N/A", "-"]))
    columns = [draw(st.sampled_from(STRAINS)), draw(st.sampled_from(STRESSES)), ("Time", "s", 1)]
    if draw(st.booleans()):
        table = [[name for name, _, _ in columns], [unit for _, unit, _ in columns]]
    else:
        table = [[f"{name} [{unit}]" for name, unit, _ in columns]]
    expected = []
    for time, row in enumerate(rows):
        texts = [missing if value is None else style.format(value) for value in row]
        if None not in row:
            expected.append(
                [float(text.replace(",", "")) * column[2] for text, column in zip(texts, columns, strict=False)]
            )
        marks = str.maketrans(".,", ",." if decimal == "," else ".,")
        table.append([*(text.translate(marks) for text in texts), str(time)])
    order = draw(st.permutations(range(3)))[:3]
    if draw(st.booleans()):
        order.remove(2)
    out = io.StringIO()
    quoting, ending = draw(st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL])), draw(st.sampled_from(["\n", "\r\n"]))
    writer = csv.writer(out, delimiter=separator, quoting=quoting, lineterminator=ending)
    writer.writerows(draw(st.lists(st.sampled_from(ABOVE), max_size=3)))
    writer.writerows([row[index] for index in order] for row in table)
    raw = out.getvalue().encode(draw(st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"])))
    return raw, np.array(expected), style, decimal


@pytest.mark.slow
@settings(max_examples=300)
@given(exports())
def test_a_table_is_read_exactly(read, export):
    raw, expected, style, decimal = export
    # Whole numbers in groups are the one style that the file itself does not settle.
    (specimen,) = read(raw, decimal=decimal if style in ("{:,.0f}", "{:.3f}") else None)
    np.testing.assert_allclose(np.c_[specimen.strain, specimen.stress], expected, rtol=1e-12)


def test_decimal_commas_with_most_strains_blank(read):
    (specimen,) = read("Strain [%];Stress [MPa]\n0,1;20,5\n0,2;41,0\n" + ";50,5\n" * 20)
    assert specimen.stress.tolist() == [20.5, 41.0]


edits = st.tuples(st.floats(0, 1), st.integers(0, 30), st.text('\n\t,;" 0123.-e%#()[]µx\0', max_size=4))


@pytest.mark.slow
@settings(max_examples=400)
@given(st.sampled_from([*ONE.values(), *TWO.values()]), st.lists(edits, min_size=1, max_size=5))
def test_a_damaged_file_never_crashes(read, text, changes):
    for place, length, insertion in changes:
        start = int(place * len(text))
        text = text[:start] + insertion + text[start + length :]
    with contextlib.suppress(InputError):
        for specimen in read(text, area=20, gauge_length=50):
            assert len(specimen.strain) == len(specimen.stress) > 0
            assert np.isfinite([specimen.strain, specimen.stress]).all()


@settings(max_examples=300)
@given(st.lists(st.tuples(st.integers(-9, 30), st.integers(-9, 30)), min_size=1, max_size=40), st.data())
def test_preparing_accounts_for_every_row(rows, data):
    strain, stress = np.array(rows, dtype=float).T
    if data.draw(st.booleans()):
        strain, stress = strain.cumsum(), stress.cumsum()
    toe, zero_offset, curve = (data.draw(st.booleans()) for _ in range(3))
    preparation = Preparation(None, toe, zero_offset, data.draw(st.sampled_from([None, True, False])))
    with contextlib.suppress(InputError):
        prepared = prepare(Specimen("a", strain, stress), preparation, curve)
        origin = any(note.startswith("toe") for note in prepared.notes)
        assert len(prepared.strain) + sum(prepared.left_out.values()) == len(rows) + origin
        assert np.isfinite([prepared.strain, prepared.stress]).all()
