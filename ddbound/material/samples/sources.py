"""From a material's files or arrays to its samples."""

import glob
import json
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from ddbound.arrays import Floats, Ints
from ddbound.data import Preparation, ReadOptions, Specimen, looks_like_curve, read_specimens
from ddbound.data.curves.preparation import prepare_whole, within_max_strain
from ddbound.errors import InputError
from ddbound.files import digest
from ddbound.material.options import Material, patterns
from ddbound.material.samples.exclusion import excluded_places
from ddbound.material.samples.offsets import offset_warnings
from ddbound.material.samples.overview import merged_warnings, overview
from ddbound.material.samples.peaks import peak_strains
from ddbound.material.samples.properties import fingerprint, measured, with_odd_marked
from ddbound.material.samples.rows import Samples, order_of, point_samples, sorted_by_strain, specimen_samples
from ddbound.material.specimen_record import EXCLUDED, SpecimenRecord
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
    `records` is the table of specimens, with those that are excluded. `places` gives the record of each sample, and
    `peaks_of` the strains at which each record's specimen peaked.
    """

    samples: Samples
    doubtful: bool
    one_specimen: bool
    softening: bool
    overview: tuple[str, ...]
    notes: tuple[str, ...]
    warnings: tuple[str, ...]
    inputs: dict[str, str] = field(default_factory=dict)
    records: tuple[SpecimenRecord, ...] = ()
    places: tuple[int, ...] = ()
    peaks_of: Mapping[int, tuple[float, ...]] = field(default_factory=dict)

    @property
    def peaks(self) -> tuple[float, ...]:
        return tuple(sorted(peak for peaks in self.peaks_of.values() for peak in peaks))

    def with_warnings(self, warnings: Iterable[str]) -> "Loaded":
        return replace(self, warnings=(*self.warnings, *warnings))

    def without(self, samples: Ints, reason: str) -> "Loaded":
        """With these specimens left out of the samples, and marked in the table."""
        kept, gone = np.setdiff1d(np.arange(len(self.samples)), samples), {self.places[index] for index in samples}
        return replace(
            self,
            samples=self.samples.take(kept),
            records=tuple(replace(one, left_out=reason) if at in gone else one for at, one in enumerate(self.records)),
            places=tuple(self.places[index] for index in kept),
            peaks_of={place: peaks for place, peaks in self.peaks_of.items() if place not in gone},
        )


def load_samples(material: Material, units: Units, calibration: str = "split") -> Loaded:
    paths = [] if material.data is None else find_files(patterns(material.data))
    read = [specimen for path in paths for specimen in read_specimens(path, material.reading, units)]
    read = read or _from_arrays(material)
    excluded = excluded_places([specimen.name for specimen in read], list(map(str, material.exclude)))
    places = [place for place in range(len(read)) if place not in excluded]
    curves = [_is_curve(read[place]) for place in places]
    several = len(read) > 1 or material.specimen is not None
    as_points, one_specimen = _kind_of_samples(material, calibration, read[0], curves, several)

    preparation = material.preparation
    if material.max_strain is not None:
        preparation = replace(preparation, max_strain=material.max_strain)
    # Arrays without labels are taken as they are, so that their order cannot matter.
    labelled = bool(paths) or several or material.sample == "specimen"
    cuts = [_is_cut(material, (labelled and not as_points) or (curve and bool(paths))) for curve in curves]
    wholes = [prepare_whole(read[place], preparation, cut) for place, cut in zip(places, cuts, strict=True)]
    specimens = [within_max_strain(whole, preparation.max_strain) for whole in wholes]
    samples = _samples(specimens, as_points)

    warnings = [*merged_warnings(specimens), *_copies(specimens)]
    guessed = material.sample is None and bool(paths)
    warnings += _sample_warnings(as_points, one_specimen, guessed, any(curves), any(cuts))
    if len(specimens) > 1:
        warnings += offset_warnings(samples, preparation, material.mirror)
    prepared = dict(zip(places, zip(wholes, specimens, cuts, strict=True), strict=True))
    prepared |= {place: _as_far_as_possible(read[place], preparation, any(cuts)) for place in excluded}
    records = [
        measured(_record(read[place], units, place in excluded), *prepared[place])
        for place in (sorted(excluded) if as_points else range(len(read)))
    ]
    return Loaded(
        samples,
        one_specimen=one_specimen,
        softening=not all(cuts),
        doubtful=as_points and any(curves),
        overview=overview(specimens),
        notes=tuple(line for one in specimens for line in (*(f"{one.name}: {n}" for n in one.notes), *one.warnings)),
        warnings=tuple(warnings),
        inputs={str(path): digest(path) for path in paths},
        records=with_odd_marked(records),
        places=() if as_points else tuple(places[at] for at in order_of([(s.strain, s.stress) for s in specimens])),
        peaks_of={
            place: peak_strains(one, cut, preparation.max_strain)
            for place, one, cut, curve in zip(places, specimens, cuts, curves, strict=True)
            if curve or not as_points
        },
    )


def _kind_of_samples(
    material: Material, calibration: str, first: Specimen, curves: list[bool], several: bool
) -> tuple[bool, bool]:
    """Whether each row is a sample, and whether all rows are one test. `curves` says which specimens look like one."""
    # The paper's procedure takes every row as a sample, so it does that for a single curve too.
    whole_curves = several or (curves[0] and calibration == "split")
    as_points = material.sample == "point" if material.sample else not whole_curves
    return as_points, len(curves) == 1 and not as_points and (curves[0] or several or _is_ordered(first.strain))


def _sample_warnings(as_points: bool, one_specimen: bool, guessed: bool, has_curves: bool, cut: bool) -> list[str]:
    """Where the rows are not what they are taken for. `guessed` says that files were read with no `sample` given."""
    applies = {
        NOT_INDEPENDENT + TAIL_CUT * cut: as_points and has_curves,
        NOT_CURVES: not as_points and guessed and not has_curves,
        ONE_CURVE + TAIL_CUT * cut: one_specimen,
    }
    return [text for text, wanted in applies.items() if wanted]


def _is_cut(material: Material, is_test: bool) -> bool:
    if material.cut_at_peak is not None:
        return material.cut_at_peak
    return is_test or material.preparation.toe or material.preparation.zero_offset


def _record(specimen: Specimen, units: Units, excluded: bool) -> SpecimenRecord:
    return SpecimenRecord(specimen.name, fingerprint(specimen, units.size("stress")), left_out=EXCLUDED * excluded)


def _as_far_as_possible(specimen: Specimen, preparation: Preparation, cut: bool) -> tuple[Specimen, Specimen, bool]:
    """An excluded specimen is prepared only for the table. It may be excluded just because that fails."""
    try:
        whole = prepare_whole(specimen, preparation, cut)
        return whole, within_max_strain(whole, preparation.max_strain), cut
    except InputError:
        return specimen, specimen, cut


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
