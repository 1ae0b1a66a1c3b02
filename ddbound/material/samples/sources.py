"""From a material's files or arrays to its samples."""

import glob
import json
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from ddbound.arrays import Floats
from ddbound.data import ReadOptions, Specimen, looks_like_curve, prepare, read_specimens
from ddbound.errors import InputError
from ddbound.files import digest
from ddbound.material.options import Material, patterns
from ddbound.material.samples.offsets import offset_warnings
from ddbound.material.samples.overview import merged_warnings, overview
from ddbound.material.samples.peaks import peak_strains
from ddbound.material.samples.rows import Samples, point_samples, sorted_by_strain, specimen_samples
from ddbound.units import Units

NOT_INDEPENDENT = (
    "the rows were taken as independent points but look like a test curve, so the band describes what was tested "
    'and says nothing about another specimen. Test several, and give a file for each with sample = "specimen".'
)
TAIL_CUT = " Any rows after the peak stress are left out; cut_at_peak = false keeps them."
ONE_CURVE = (
    "the rows look like a test curve, so they are one specimen. The band holds all of it, and says nothing about "
    'another specimen. For a reliability, test several. If every row is a test of its own, set sample = "point".'
)
NOT_CURVES = (
    "each file was taken as the curve of one specimen, but none looks like a test curve. "
    'If every row is a test of its own, set sample = "point".'
)


@dataclass(frozen=True, eq=False)
class Loaded:
    """The samples of a material, with the record of how they were read.

    `doubtful` says that the rows were given as independent points but look like a test curve, `one_specimen` that
    they are the curve of a single test, and `softening` that some were not cut at their peak stress.
    """

    samples: Samples
    doubtful: bool
    one_specimen: bool
    softening: bool
    overview: tuple[str, ...]
    notes: tuple[str, ...]
    warnings: tuple[str, ...]
    inputs: dict[str, str] = field(default_factory=dict)
    peaks: tuple[float, ...] = ()


def load_samples(material: Material, units: Units, calibration: str = "split") -> Loaded:
    paths = [] if material.data is None else find_files(patterns(material.data))
    specimens = [specimen for path in paths for specimen in read_specimens(path, material.reading, units)]
    specimens = specimens or _from_arrays(material)
    several = len(specimens) > 1 or material.specimen is not None
    curves = [_is_curve(specimen) for specimen in specimens]
    # The paper's procedure takes every row as a sample, so it does that for a single curve too.
    whole_curves = several or (curves[0] and calibration == "split")
    as_points = material.sample == "point" if material.sample else not whole_curves
    one_specimen = len(specimens) == 1 and not as_points and (curves[0] or _is_ordered(specimens[0].strain))

    preparation = material.preparation
    if material.max_strain is not None:
        preparation = replace(preparation, max_strain=material.max_strain)
    # Arrays without labels are taken as they are, so that their order cannot matter.
    labelled = bool(paths) or several or material.sample == "specimen"
    corrected = preparation.toe or preparation.zero_offset
    cuts = [corrected or (labelled and not as_points) or (curve and bool(paths)) for curve in curves]
    if material.cut_at_peak is not None:
        cuts = [material.cut_at_peak] * len(cuts)
    specimens = [prepare(specimen, preparation, cut) for specimen, cut in zip(specimens, cuts, strict=True)]

    warnings = [*merged_warnings(specimens), *_copies(specimens)]
    if as_points and any(curves):
        warnings.append(NOT_INDEPENDENT + (TAIL_CUT if any(cuts) else ""))
    if not as_points and material.sample is None and paths and not any(curves):
        warnings.append(NOT_CURVES)
    if one_specimen:
        warnings.append(ONE_CURVE + (TAIL_CUT if cuts[0] else ""))
    samples = _samples(specimens, as_points)
    if len(specimens) > 1:
        warnings += offset_warnings(samples, preparation, material.mirror)
    return Loaded(
        samples,
        one_specimen=one_specimen,
        softening=not all(cuts),
        doubtful=as_points and any(curves),
        overview=overview(specimens),
        notes=tuple(line for one in specimens for line in (*(f"{one.name}: {n}" for n in one.notes), *one.warnings)),
        warnings=tuple(warnings),
        inputs={str(path): digest(path) for path in paths},
        peaks=peak_strains(
            [(one, cut) for one, cut, curve in zip(specimens, cuts, curves, strict=True) if curve or not as_points],
            preparation.max_strain,
        ),
    )


def _is_curve(specimen: Specimen) -> bool:
    """Whether the rows look like one test, as they stand or once they are put in the order of loading."""
    strain, stress = specimen.strain, specimen.stress
    direction = np.sign(strain[np.abs(strain).argmax()])
    return looks_like_curve(strain, stress) or looks_like_curve(*sorted_by_strain(direction * strain, stress))


def _is_ordered(strain: Floats) -> bool:
    steps = np.diff(strain)
    return bool(np.all(steps >= 0) or np.all(steps <= 0))


def _samples(specimens: list[Specimen], as_points: bool) -> Samples:
    rows = [(specimen.strain, specimen.stress) for specimen in specimens]
    if not any(stress.any() for _, stress in rows):
        raise InputError("every stress is zero. Check that the right column was taken.")
    if as_points:
        return point_samples(*np.concatenate(rows, axis=1))
    for specimen in specimens:
        if np.ptp(specimen.strain) == 0:
            raise InputError(
                f'{specimen.name} has only one strain, so it is no curve. Set sample = "point" if each row is a test.'
            )
    return specimen_samples(rows, [specimen.name for specimen in specimens])


def find_files(entries: list[str]) -> list[Path]:
    """The files that the paths and globs name, each once."""
    found: dict[Path, Path] = {}
    for entry in entries:
        if Path(entry).exists() or glob.escape(entry) == entry:
            matches = [Path(entry)]
        else:
            matches = [Path(name) for name in sorted(glob.glob(entry, recursive=True)) if Path(name).is_file()]
        if not matches:
            raise InputError(f"no file matches {entry}. Check the path; in a model it is relative to the model file.")
        for path in matches:
            if is_band_file(path):
                raise InputError(f'{path} is not a test file. For a calibrated material, set saved = "{path.name}".')
            found.setdefault(path.resolve(), path)
    return list(found.values())


def is_band_file(path: str | Path) -> bool:
    """Whether the file is meant as a saved band. JSON that holds anything else is for the reader to explain."""
    if Path(path).suffix.lower() != ".json":
        return False
    try:
        content = json.loads(Path(path).read_bytes())
    except (OSError, ValueError, RecursionError):
        return True
    return isinstance(content, dict) and "format" in content


def _copies(specimens: list[Specimen]) -> list[str]:
    first: dict[bytes, Specimen] = {}
    pairs = [(first.setdefault(one.strain.tobytes() + one.stress.tobytes(), one), one) for one in specimens]
    return [
        f"{copy.name} has the same rows as {original.name}. A copy is not an independent sample: "
        "remove it, or the guarantee is overstated."
        for original, copy in pairs
        if original is not copy
    ]


def _from_arrays(material: Material) -> list[Specimen]:
    if material.reading != ReadOptions():
        raise InputError("the options for reading files do not apply to arrays. Give strain as a ratio, and stress.")
    strain, stress = _numbers(material.strain, "strain"), _numbers(material.stress, "stress")
    if len(strain) != len(stress):
        raise InputError(f"strain has {len(strain)} values and stress has {len(stress)}. Give one of each for a row.")
    if material.specimen is None:
        return [Specimen("the data", strain, stress)]
    labels = np.asarray(material.specimen).astype(str)
    if labels.shape != strain.shape:
        raise InputError(f"specimen must name the specimen of each of the {len(strain)} rows.")
    names, counts = np.unique(labels, return_counts=True)
    groups = np.split(np.argsort(labels, kind="stable"), np.cumsum(counts)[:-1])
    return [Specimen(f"specimen {name}", strain[rows], stress[rows]) for name, rows in zip(names, groups, strict=True)]


def _numbers(values: ArrayLike | None, key: str) -> Floats:
    try:
        numbers = np.array(values, dtype=float)
    except (TypeError, ValueError):
        numbers = np.empty(0)
    if numbers.ndim != 1 or not len(numbers):
        raise InputError(f"{key} must be a flat, non-empty list of numbers. For specimens, label the rows: specimen=.")
    bad = np.flatnonzero(~np.isfinite(numbers))
    if len(bad):
        raise InputError(f"{key}[{bad[0]}] is {numbers[bad[0]]}. Remove the rows with NaN or infinite values.")
    return numbers
