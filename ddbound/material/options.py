"""How to make the band of one material."""

import glob
import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import Any

from numpy.typing import ArrayLike

from ddbound.checks import (
    check_keys,
    flag,
    identifier,
    listed,
    not_negative,
    number,
    one_of,
    positive,
    whole_number,
    wrong,
)
from ddbound.data import Preparation, ReadOptions
from ddbound.errors import InputError
from ddbound.material.given_law import curve_through
from ddbound.material.statistics.guarantee import SAMPLES

PathName = str | os.PathLike[str]
READING_KEYS = tuple(key.name for key in fields(ReadOptions))
PREPARING_KEYS = tuple(key.name for key in fields(Preparation) if key.name != "max_strain")
SHAPING_KEYS = (
    "max_segments",
    "penalty",
    "band",
    "scale",
    "sample",
    "max_strain",
    "cut_at_peak",
    "mirror",
    "extrapolate",
    "exclude",
)

BANDS = ("envelope", "residual", "euclidean", "lognormal")
LAW_KEYS = ("law", "modulus", "scatter", "margin")


@dataclass(frozen=True, eq=False)
class Material:
    """How to make the band of one material: the keys of [materials.NAME]. Give exactly one source.

    In a model file, the fields of `reading` and `preparation` stand beside the other keys, as in ``toe = true``.

    Parameters
    ----------
    data : path or list of paths, optional
        A source: test files or globs.
    strain, stress, specimen : array_like, optional
        A source: the rows of the tests, and the specimen of each row if there are specimens.
    saved : path, optional
        A source: the file of a band that is already made.
    max_segments, penalty, band, scale, sample, max_strain, cut_at_peak, mirror, extrapolate, exclude
        As for `calibrate`.
    reading : ReadOptions
        How to read the files.
    preparation : Preparation
        What to do to each specimen before it is fitted.
    law : array_like, optional
        A source without data: points [strain, stress] by rising strain. The end lines continue.
    modulus : float, optional
        A source without data: a straight line through the origin.
    scatter, margin : float
        With `law` or `modulus`, the stress lies within `scatter` times the law's, plus `margin`, of the law's.
    poisson : float, optional
        Poisson's ratio, above -1 and below 0.5. A mesh needs it. It has no part in the band.
    calibrated : Band, optional
        A source: a band from `calibrate`. This is the way to give it a `poisson`.

    Examples
    --------
    >>> Material(law=[[0, 0], [0.001, 200], [0.02, 250]], scatter=0.05, mirror=True).assumed
    True
    """

    data: PathName | Sequence[PathName] | None = None
    strain: ArrayLike | None = field(default=None, repr=False)
    stress: ArrayLike | None = field(default=None, repr=False)
    specimen: ArrayLike | None = field(default=None, repr=False)
    saved: PathName | None = None
    max_segments: int | None = None
    penalty: float | None = None
    band: str | None = None
    scale: Mapping[str, float] | None = None
    sample: str | None = None
    max_strain: float | None = None
    cut_at_peak: bool | None = None
    mirror: bool = False
    extrapolate: bool = True
    reading: ReadOptions = field(default_factory=ReadOptions)
    preparation: Preparation = field(default_factory=Preparation)
    law: ArrayLike | None = None
    modulus: float | None = None
    scatter: float = 0.0
    margin: float = 0.0
    exclude: Sequence[str | int] = ()
    poisson: float | None = None
    calibrated: Any = None  # a Band, which is built from this module; source_of checks it

    def __post_init__(self) -> None:
        object.__setattr__(self, "exclude", _names(self.exclude))
        if self.poisson is not None:
            object.__setattr__(self, "poisson", _poisson(self.poisson))
        self._check_source()
        if self.max_segments is not None:
            whole_number(self.max_segments, "max_segments", 1)
        if self.penalty is not None:
            not_negative(self.penalty, "penalty (in stress units squared)")
        if self.band is not None:
            one_of(self.band, "band", BANDS)
        if self.sample is not None:
            one_of(self.sample, "sample", SAMPLES)
        if self.cut_at_peak is not None:
            flag(self.cut_at_peak, "cut_at_peak")
        flag(self.mirror, "mirror")
        flag(self.extrapolate, "extrapolate")
        sizes = {} if self.max_strain is None else {"max_strain": self.max_strain}
        if self.scale is not None:
            check_keys(self.scale, ("strain", "stress"), "scale")
            sizes |= {f"scale.{axis}": size for axis, size in self.scale.items()}
        for key, size in sizes.items():
            positive(size, key)
        self._check_law()

    @property
    def assumed(self) -> bool:
        """Whether the law is given, and not fitted to data."""
        return self.law is not None or self.modulus is not None

    def _check_law(self) -> None:
        if not_negative(self.scatter, "scatter") > 1:
            raise wrong("scatter", "a share of the stress from 0 to 1, such as 0.05 for 5 %", self.scatter)
        not_negative(self.margin, "margin")
        if not self.assumed and (self.scatter or self.margin):
            raise InputError(
                "scatter and margin belong to a law or a modulus that is given without data. "
                "Test data set their own width, so remove them."
            )
        if self.law is not None:
            curve_through(self.law, "law", self.mirror)
            self._refuse_others("the law is given", allowed=("mirror", "extrapolate"))
        if self.modulus is not None:
            positive(self.modulus, "modulus")
            self._refuse_others("the modulus is given", allowed=("mirror",))

    def _refuse_others(self, reason: str, allowed: tuple[str, ...] = ()) -> None:
        """The keys for reading and fitting data have no meaning without data."""
        blank = Material(data="any")
        pairs = [(self, blank, SHAPING_KEYS), (self.reading, blank.reading, READING_KEYS)]
        for ours, usual, keys in [*pairs, (self.preparation, blank.preparation, (*PREPARING_KEYS, "max_strain"))]:
            for key in keys:
                if key not in allowed and getattr(ours, key) != getattr(usual, key):
                    raise InputError(f"{reason}, so {key} cannot be set. Remove it, or use data.")

    def _check_source(self) -> None:
        arrays = any(values is not None for values in (self.strain, self.stress, self.specimen))
        others = (self.data, self.saved, self.law, self.modulus, self.calibrated)
        if arrays + sum(source is not None for source in others) != 1:
            raise InputError(
                "a material needs exactly one source: data (test files), saved (a file from `ddbound fit --save`), "
                "law (points), modulus, or in Python the arrays strain and stress."
            )
        if arrays and (self.strain is None or self.stress is None):
            raise InputError("strain and stress must both be given.")
        if self.data is not None:
            patterns(self.data)
        if self.calibrated is not None:
            self._refuse_others("a calibrated band is already made")
        if self.saved is not None:
            if not isinstance(self.saved, str | os.PathLike):
                raise InputError(f"saved must be the path of a file from `ddbound fit --save`. Found {self.saved!r}.")
            self._refuse_others("a saved band is already made", allowed=("band",) if self.band == "residual" else ())


def _poisson(value: object) -> float:
    ratio = number(value, "poisson")
    if ratio == 0.5:
        raise InputError("poisson = 0.5 makes the bulk modulus infinite. For an incompressible material, give 0.499.")
    if not -1 < ratio < 0.5:
        raise wrong("poisson", "above -1 and below 0.5, such as 0.3", value)
    return ratio


def _names(exclude: Any) -> tuple[str, ...]:
    names = [exclude] if isinstance(exclude, str) else exclude
    expected = 'a list of names of specimens, such as ["S12"]'
    return tuple(identifier(name, "each entry of exclude") for name in listed(names, "exclude", expected))


def patterns(data: PathName | Sequence[PathName]) -> list[str]:
    """The paths and globs that the key `data` holds."""
    entries: list[Any] = list(data) if isinstance(data, list | tuple) else [data]
    if not entries or not all(isinstance(entry, str | os.PathLike) and os.fspath(entry) for entry in entries):
        raise InputError(f"data must be a path, a glob or a list of them. Found {data!r:.60}.")
    return [os.fspath(entry) for entry in entries]


def material_from_keys(keys: Mapping[str, Any]) -> Material:
    """A material from flat keys, among which may be the options of reading and preparing."""
    return Material(
        **{key: value for key, value in keys.items() if key not in READING_KEYS + PREPARING_KEYS},
        reading=ReadOptions(**{key: keys[key] for key in READING_KEYS if key in keys}),
        preparation=Preparation(**{key: keys[key] for key in PREPARING_KEYS if key in keys}),
    )


def material_from_table(table: Mapping[str, Any], folder: Path, where: str = "material") -> Material:
    """The material of a [materials.NAME] table, whose paths are relative to `folder`."""
    check_keys(table, ("data", "saved", "poisson", *LAW_KEYS, *SHAPING_KEYS, *READING_KEYS, *PREPARING_KEYS), where)
    keys = dict(table)
    if "data" in keys:
        keys["data"] = tuple(_within(folder, pattern) for pattern in patterns(keys["data"]))
    if isinstance(keys.get("saved"), str):
        keys["saved"] = folder / keys["saved"]
    return material_from_keys(keys)


def _within(folder: Path, pattern: str) -> str:
    """Brackets and stars in the folder's own name are not part of the glob."""
    literal = (folder / pattern).exists() or glob.escape(pattern) == pattern
    return str((folder if literal else Path(glob.escape(str(folder)))) / pattern)
