"""Each heading stands over the numbers 1, 2, 4, so the value read is the size of its unit."""

import pytest

from ddbound.errors import InputError
from ddbound.units import Units

PSI, POUND = 6.894757293e-3, 4.448221615
GEOMETRY = {"area": 1, "gauge_length": 1}


def table(*headings, units=()):
    rows = [headings, units] if units else [headings]
    rows += [[str(value + 8 * index * (index > 1)) for index in range(len(headings))] for value in (1, 2, 4)]
    return "\n".join("\t".join(row) for row in rows)


STRAINS = {
    1: "Strain|e|ε|eps|strain [-]|Strain (mm/mm)|strain_mm_mm|Strain (in./in.)|EngStrain|Strain 1|Strain (Extensometer)"
    "|Déformation|Deformación unitaria|Axial Strain (m/m)|Strain (DIC)|eng_strain|Strain (unitless)|Strain []"
    "|Strain (avg)|Strain (no unit)|Extension (mm)|Weg in mm|Déplacement [mm]|Stroke/mm"
    "|Change in length (mm)"
    "|Position(8800 (0,1):Position) (mm)|ΔL (mm)|Längenänderung [mm]"
    "|変位(mm)|displacement_mm|Load line displacement mm",
    1e-2: "Strain (%)|Strain %|Strain%|% strain|strain_pct|strain_percent|Percent Strain|Dehnung in %"
    "|Strain, %|Strain/%"
    "|Allongement (%)|Deformazione [%]|Tensile strain (Strain 1) (%)|Деформация, %|应变（%）|ひずみ(%)|Elongation (%)"
    "|Strain (%) 1|StrainPercent|strain_perc|Strain (per cent)|Strain (percentage)|Dehnung [Prozent]|Strain [%L0]",
    1e-3: "Strain (‰)|Dehnung [mm/m]|Strain (x10^-3)|Strain [10⁻³]|millistrain|Extension (µm)|Strain x 10^-3",
    1e-6: "Strain (µε)|microstrain|Microstrain (axial)|Strain [µm/m]|strain_ue|Strain (1e-6)|uStrain|Strain (µin/in)"
    "|Micro strain|Strain (µstrain)|Strain (micro)|strain_micro|µε|Strain (×10-6)",
    25.4: "Crosshead (in)|Extension in|Displacement (inches)|Position (in.)",
}
STRESSES = {
    1: "Stress (MPa)|Stress_MPa|StressMPa|stress mpa|Spannung [N/mm²]|σ / MPa|Stress (N/mm^2)|stress_N_mm2|Stress..MPa."
    "|Contrainte en MPa|Tensión (MPa)|Esfuerzo [MPa]|Sforzo (MPa)|Tensão (MPa)|Напряжение, МПа|応力(N/mm2)|Stress(Mpa)"
    "|Standardkraft [MPa]|Stress (MN/m2)|stress_N_per_mm2|Stress (N mm-2)|Force (N)|F [N]|_Load (N)|試験力 (N)",
    1e3: "Stress (GPa)|Kraft in kN|Load/kN|Charge (KN)|Fuerza [kN]|Load(8800 (0,1):Load) (kN)|force_kn",
    1e-3: "Stress (kPa)|Stress (kN/m²)|Force (mN)",
    PSI: "Stress (psi)|Stress (lbf/in^2)",
    1e3 * PSI: "Stress, ksi",
    POUND: "Load (lbf)|Load (lbs)|Force (lb)",
    1e3 * POUND: "Load (kips)",
    0.0980665: "Esfuerzo (kg/cm2)",
}


def cases(sizes):
    return [(heading, size) for size, headings in sizes.items() for heading in headings.split("|")]


@pytest.mark.parametrize(("heading", "size"), cases(STRAINS))
def test_strain_headings(read, heading, size):
    (specimen,) = read(table(heading, "Stress (MPa)", "Time (s)"), gauge_length=1)
    assert specimen.strain[0] == pytest.approx(size)


@pytest.mark.parametrize(("heading", "size"), cases(STRESSES))
def test_stress_headings(read, heading, size):
    (specimen,) = read(table("Strain (%)", heading, "Temperature (°C)"), area=1)
    assert specimen.stress[0] == pytest.approx(size)


@pytest.mark.parametrize(
    ("headings", "remedy"),
    [
        (("Strain", "Stress"), "--stress-unit"),
        (("Strain", "Load"), "--force-unit"),
        (("Extension", "Load (N)"), "--extension-unit"),
        (("Deformation", "Load (N)"), "--extension-unit"),
        (("Strain (counts)", "Stress (MPa)"), "--strain-unit"),
        (("Strain x 1000", "Stress (MPa)"), "--strain-unit"),
        (("Strain*100", "Stress (MPa)"), "--strain-unit"),
        (("Strain", "Stress (1000 psi)"), "--stress-unit"),
        (("Strain", "Stress x10^3 psi"), "--stress-unit"),
        (("Strain", "Stress (10^6 Pa)"), "--stress-unit"),
        (("Strain", "Load (tons)"), "--force-unit"),
        (("Strain", "Load (mn)"), "--force-unit"),
        (("Strain", "Stress (mPa)"), "--stress-unit"),
        (("Strain (mV)", "Stress (MPa)"), "--strain-column"),
        (("Lateral strain", "Stress (MPa)"), "--strain-column"),
        (("Plastic strain", "Stress (MPa)"), "--strain-column"),
        (("Time", "Stress (MPa)"), "--strain-column"),
        (("Humidity (%)", "Stress (MPa)"), "--strain-column"),
        (("Strain", "Modulus (GPa)"), "--stress-column"),
        (("Strain 1", "Stress (MPa)", "Strain 2"), "--strain-column"),
        (("Crosshead (mm)", "Load (N)", "Extensometer (mm)"), "--extension-column"),
        (("Crosshead (mm)", "Load (N)", "W1 (mm)"), "--extension-column"),
        (("Strain", "Stress (MPa)", "Corrected strain", "Corrected stress (MPa)"), "--strain-column"),
        (("Strain x", "Stress x (MPa)", "Strain y", "Stress y (MPa)"), "--stress-column"),
        (("Strain xx", "Stress xx (MPa)", "Strain yy", "Stress yy (MPa)"), "--stress-column"),
        (("Strain 11", "Stress 11 (MPa)", "Strain 22", "Stress 22 (MPa)"), "--stress-column"),
    ],
)
def test_what_the_header_does_not_settle_names_an_option(read, headings, remedy):
    with pytest.raises(InputError, match=remedy):
        read(table(*headings), **GEOMETRY)


@pytest.mark.parametrize(
    "headings",
    [
        ("Strain", "Stress (MPa)", "True strain", "True stress (MPa)"),
        ("Dehnung", "Spannung (MPa)", "wahre Dehnung", "wahre Spannung (MPa)"),
        ("e_eng", "s_eng [MPa]", "e_true", "s_true [MPa]"),
        ("Strain", "Stress (MPa)", "Transverse strain", "Strain rate (1/s)", "Max stress (MPa)", "Spannung (V)"),
        ("Strain", "Stress (MPa)", "Extension (mm)", "Load (N)"),
    ],
)
def test_the_axial_engineering_columns_are_preferred(read, headings):
    (specimen,) = read(table(*headings))
    assert (specimen.strain[0], specimen.stress[0]) == (1, 1)


def test_a_name_and_a_unit_row_that_disagree(read):
    text = table("Strain", "Stress (MPa)", units=("%", "ksi"))
    with pytest.raises(InputError, match="MPa or ksi"):
        read(text)
    assert read(text, stress_unit="kPa")[0].stress[0] == 1e-3


def test_an_option_overrides_the_file_with_a_warning(read):
    (specimen,) = read(table("Strain (%)", "Stress (MPa)"), stress_unit="GPa")
    assert specimen.stress[0] == 1000
    assert "although the file says MPa" in specimen.warnings[0]


@pytest.mark.parametrize(("top", "warned"), [(0.1, False), (0.4, True), (12, True)])
def test_a_strain_without_unit_is_a_ratio_however_large(read, top, warned):
    (specimen,) = read(f"strain,stress MPa\n0,0\n{top / 4},300\n{top},400")
    assert specimen.strain[-1] == top
    assert any("--strain-unit" in warning for warning in specimen.warnings) == warned


@pytest.mark.parametrize("column", [3, "3", "Strain 2", "strain 2 (%)", "STRAIN 2 [%]"])
def test_a_column_by_name_or_number(read, column):
    (specimen,) = read(table("Strain 1 (%)", "Stress (MPa)", "Strain 2 (%)"), strain_column=column)
    assert specimen.strain[0] == pytest.approx(0.17)


def test_units_of_a_model():
    assert Units("in", "kip", "psi").force_per_stress_area == pytest.approx(1e-3)
    assert Units("m", "kN", "GPa").force_per_stress_area == pytest.approx(1e6)
    with pytest.raises(InputError, match=r"units\.force"):
        Units(force="mm")
