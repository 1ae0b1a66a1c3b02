"""Tables that invite a wrong reading, and messages that must not come one at a time."""

import pytest

from ddbound.errors import InputError

from .test_layouts import assert_curve, rows

SERIALS = "S/No|S/N|S.No.|S. No|Sl. No|Sr No|S/Nº|S/N°|S/Nr|S/#|S (no)|S|s/n|P/N|P/No|F/Nr|E/No|Point N|N|N°|#|Index"


@pytest.mark.parametrize("serial", SERIALS.split("|"))
def test_a_serial_number_is_no_reading(read, serial):
    assert_curve(*read(f"{serial};Force[kN];sigma [MPa];epsilon\n" + rows("{n};{f};{s};{e}")))
    assert_curve(*read(f"{serial};Force[kN];epsilon\n" + rows("{n};{f};{e}"), area=20))


def test_a_force_in_newtons_is_no_serial_number(read):
    assert read("e,F/N\n0,0\n0.1,1\n0.2,2\n0.3,3\n", area=1)[0].stress.tolist() == [0, 1, 2, 3]


def two_spellings(one, other):
    halves = rows(one + ",{e},{s}", part=slice(4)) + rows(other + ",{e},{s}", part=slice(4, None))
    return "Specimen,Strain,Stress (MPa)\n" + halves


UNSEEN = ["Bar\xa0A", "Bar\u202fA", "Bar\u3000A", "Bar  A", "Bar A\u200b", "\u200eBar A", "B\xadar A", "Bar A\u2060"]


@pytest.mark.parametrize("other", [*UNSEEN, "Bar Ａ", " Bar A "])
def test_ids_that_print_alike_are_one_specimen(read, other):
    text = two_spellings("Bar A", other)
    for content in (text, {"A": [line.split(",") for line in text.split("\n")]}):
        (specimen,) = read(content)
        assert_curve(specimen)


@pytest.mark.parametrize(
    ("one", "other", "warned"),
    [
        *(("Bar A1", other, True) for other in ("bar a1", "BarA1", "Bar-A1", "Bar А1", "Bar A01")),
        ("Bar A1", "Bar A2", False),
        ("A1-11", "A11-1", False),
    ],
)
def test_ids_that_are_nearly_alike_draw_a_warning(read, one, other, warned):
    first, _ = read(two_spellings(one, other))
    assert any("nearly the same" in warning for warning in first.warnings) == warned


def test_invisible_characters_in_headings_and_numbers(read):
    assert_curve(*read("Str\xadain\u200e,\u202aStress (MPa)\u202c\n" + rows("\u200e{e},{s}\u2060")))


@pytest.mark.parametrize("blank", ["", "NaN", "---", "overflow"])
@pytest.mark.parametrize("sign", [1, -1])
def test_a_peak_in_rows_without_strain_is_noted(read, blank, sign):
    text = f"Strain (%),Force (kN)\n0,0\n1,{4 * sign}\n{blank},{5.2 * sign}\n{blank},{4.7 * sign}\n"
    (specimen,) = read(text, area=10)
    assert specimen.stress[specimen.peak] == 400 * sign
    assert any(f"without strain reach a stress of {520 * sign} MPa" in note for note in specimen.notes)


def test_lower_rows_and_summaries_hide_no_peak(read):
    (specimen,) = read("Strain (%),Stress (MPa)\n0,0\n1,400\n,390\nMax,999\n")
    assert not any("reach" in note for note in specimen.notes)


@pytest.mark.parametrize(
    ("headings", "flags"),
    [
        ("Machine_Load,exx,eyy", "--force-unit --area --strain-column"),
        ("Load,Extension,Time", "--force-unit --area --extension-unit --gauge-length"),
        ("Stress,Crosshead (mm),Extensometer (mm)", "--stress-unit --extension-column --gauge-length"),
        ("Load 1,Load 2,Strain (counts)", "--force-column --force-unit --area --strain-unit"),
        ("Time,Channel 1,Load", "--force-unit --area --strain-column"),
        ("A,B,C", "--stress-column --stress-unit --strain-column"),
    ],
)
def test_one_message_names_every_missing_option(read, headings, flags):
    with pytest.raises(InputError) as refusal:
        read(f"{headings}\n" + rows("{s},{e},{d}"))
    assert [flag for flag in flags.split() if flag not in str(refusal.value)] == []


def test_one_message_names_every_wrong_option(read):
    text = "Extension (mm),Force (kN)\n" + rows("{d},{f}")
    with pytest.raises(InputError, match=r"--force-column.*--extension-column"):
        read(text, force_column="X", extension_column="Y")
    with pytest.raises(InputError, match=r"--gauge-length-from.*--area-from"):
        read(text, area_from="X", gauge_length_from="Y")
