"""What each specimen showed, and which are odd."""

import hashlib
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ddbound.arrays import Floats
from ddbound.data import Specimen
from ddbound.data.curves.elastic_line import ElasticLine, keeps_stiffening, straight_part
from ddbound.data.curves.noise import noise_range
from ddbound.material.samples.curves import loaded_sides
from ddbound.material.samples.peaks import peak_strains
from ddbound.material.samples.rows import sorted_by_strain
from ddbound.material.specimen_record import PROPERTIES, SpecimenRecord

PROOF_STRAIN = 0.002
# Iglewicz and Hoaglin's rule for outliers: 3.5 standard deviations, estimated from the median absolute deviation.
ODD_DEVIATIONS = 3.5 / 0.6745
ODD_RATIO = 1.1  # to the median. Among a few specimens that deviation can be tiny by chance, so this is needed too


def fingerprint(specimen: Specimen, megapascals: float) -> str:
    """Of the rows as they were read. Single precision keeps a change of units from altering it."""
    rows = np.array([specimen.strain, megapascals * specimen.stress], dtype="<f4")
    return hashlib.sha256(rows.tobytes()).hexdigest()[:16]


def measured(record: SpecimenRecord, whole: Specimen, used: Specimen, cut: bool) -> SpecimenRecord:
    """`whole` is the prepared curve, and `used` its part within `max_strain`. `cut` says that necking is left out."""
    sides = loaded_sides(*sorted_by_strain(whole.strain, whole.stress))
    sign, (strain, stress) = max(sides, key=lambda side: side[1][1].max())
    ends = peak_strains(used, cut, None)
    peak = int(stress.argmax())
    record = replace(
        record,
        peak_stress=sign * float(stress[peak]),
        strain_at_peak=sign * float(strain[peak]),
        reach=(float(min(0.0, *ends)), float(max(0.0, *ends))),
    )
    if len(sides) == 1:  # in the order of the test, which noise in the strain does not mix up
        strain, stress = sign * whole.strain, sign * whole.stress
    line = _elastic_line(strain, stress)
    if line is None:
        return record
    proof = _proof_stress(strain - line.offset - line.compliance * stress, stress, line.start)
    return replace(record, modulus=1 / line.compliance, proof_stress=proof and sign * proof)


def _elastic_line(strain: Floats, stress: Floats) -> ElasticLine | None:
    """A foam ends steeper and far higher than it yields, so its modulus is sought before its plateau."""
    line = straight_part(strain, stress)
    if line is None or not keeps_stiffening(strain, stress, line):
        return line
    secants = np.divide(stress, strain, out=np.zeros(len(strain)), where=(strain > 0) & (stress > noise_range(stress)))
    yielded = np.flatnonzero((secants > 0) & (secants < np.maximum.accumulate(secants) / 2))
    end = yielded[0] if len(yielded) else len(strain)
    return straight_part(strain[:end], stress[:end]) or line


def _proof_stress(plastic: Floats, stress: Floats, start: int) -> float | None:
    passed = start + np.flatnonzero(plastic[start:] >= PROOF_STRAIN)
    if not len(passed) or passed[0] == start:
        return None
    step = slice(passed[0] - 1, passed[0] + 1)
    return float(np.interp(PROOF_STRAIN, plastic[step], stress[step]))


def with_odd_marked(records: Sequence[SpecimenRecord]) -> tuple[SpecimenRecord, ...]:
    """Tension is compared with tension, and compression with compression. The marks change no band."""
    odd: list[list[str]] = [[] for _ in records]
    signs = np.sign([record.peak_stress or 0.0 for record in records])
    for key in PROPERTIES:
        values = np.abs([getattr(record, key) or 0.0 for record in records])
        for sign in (1, -1):
            rows = np.flatnonzero((signs == sign) & (values > 0))
            if len(rows) > 2:
                distances = np.abs(np.log(values[rows] / np.median(values[rows])))
                for row in rows[distances > max(ODD_DEVIATIONS * np.median(distances), np.log(ODD_RATIO))]:
                    odd[row].append(key)
    return tuple(replace(record, odd=tuple(keys)) for record, keys in zip(records, odd, strict=True))
