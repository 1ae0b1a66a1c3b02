"""From a material's files or arrays to its samples."""

import glob
import hashlib
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from ddbound.arrays import Floats
from ddbound.data import ReadOptions, Specimen, looks_like_curve, prepare, read_specimens
from ddbound.errors import InputError
from ddbound.material.material import Material, patterns
from ddbound.material.samples import Samples, point_samples, specimen_samples
from ddbound.units import Units


@dataclass(frozen=True, eq=False)
class Loaded:
    """`doubtful`: the rows were given as independent points, but look like a test curve."""

    samples: Samples
    doubtful: bool
    notes: tuple[str, ...]
    warnings: tuple[str, ...]
    inputs: dict[str, str] = field(default_factory=dict)


def load_samples(material: Material, units: Units) -> Loaded:
    paths = [] if material.data is None else find_files(patterns(material.data))
    specimens = [specimen for path in paths for specimen in read_specimens(path, material.reading, units)]
    specimens = specimens or _from_arrays(material)
    several = len(specimens) > 1 or material.specimen is not None
    as_points = material.sample == "point" if material.sample else not several
    curves = [not as_points or looks_like_curve(specimen.strain, specimen.stress) for specimen in specimens]

    preparation = material.preparation
    if material.max_strain is not None:
        preparation = replace(preparation, max_strain=material.max_strain)
    # Arrays have no order in time that we know of, unless a correction that needs one is asked for.
    timed = bool(paths) or preparation.toe or preparation.zero_offset
    specimens = [prepare(one, preparation, curve and timed) for one, curve in zip(specimens, curves, strict=True)]
    rows = [(specimen.strain, specimen.stress) for specimen in specimens]
    for specimen in specimens:
        if len(specimen.strain) < (1 if as_points else 2):
            raise InputError(
                f"{specimen.name}: too few rows are left to use. Check max_strain, "
                'and set sample = "point" if each row is a test of its own.'
            )
    samples = point_samples(*np.concatenate(rows, axis=1)) if as_points else specimen_samples(rows)
    return Loaded(
        samples,
        doubtful=as_points and any(curves),
        notes=tuple(f"{specimen.name}: {note}" for specimen in specimens for note in specimen.notes),
        warnings=(*(text for specimen in specimens for text in specimen.warnings), *_copies(specimens)),
        inputs={str(path): digest(path) for path in paths},
    )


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
            if path.suffix.lower() == ".json":
                raise InputError(f'{path} is not a test file. For a calibrated material, set saved = "{path.name}".')
            found.setdefault(path.resolve(), path)
    return list(found.values())


def digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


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
