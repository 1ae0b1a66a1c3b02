"""How to make the band of one material."""

import glob
import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import Any

from numpy.typing import ArrayLike

from ddbound.checks import check_keys, flag, not_negative, one_of, positive, whole_number
from ddbound.data import Preparation, ReadOptions
from ddbound.errors import InputError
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
)


@dataclass(frozen=True, eq=False)
class Material:
    """The keys of [materials.NAME]. The data come from one of three places:

    - `data`: a path, a glob or a list of them, read with `reading` and prepared with `preparation`;
    - `strain` and `stress`: arrays, with `specimen` naming the specimen of each row if there are specimens;
    - `saved`: the file of a band that is already calibrated.
    """

    data: PathName | Sequence[PathName] | None = None
    strain: ArrayLike | None = field(default=None, repr=False)
    stress: ArrayLike | None = field(default=None, repr=False)
    specimen: ArrayLike | None = field(default=None, repr=False)
    saved: PathName | None = None
    max_segments: int | None = None
    penalty: float | None = None
    band: str = "residual"
    scale: Mapping[str, float] | None = None
    sample: str | None = None
    max_strain: float | None = None
    cut_at_peak: bool | None = None
    mirror: bool = False
    extrapolate: bool = True
    reading: ReadOptions = field(default_factory=ReadOptions)
    preparation: Preparation = field(default_factory=Preparation)

    def __post_init__(self) -> None:
        self._check_source()
        if self.max_segments is not None:
            whole_number(self.max_segments, "max_segments", 1)
        if self.penalty is not None:
            not_negative(self.penalty, "penalty (in stress units squared)")
        one_of(self.band, "band", ("residual", "euclidean"))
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

    def _check_source(self) -> None:
        arrays = any(values is not None for values in (self.strain, self.stress, self.specimen))
        if (self.data is not None) + arrays + (self.saved is not None) != 1:
            raise InputError(
                "a material needs exactly one source: data (test files), saved (a file from `ddbound fit --save`), "
                "or in Python the arrays strain and stress."
            )
        if arrays and (self.strain is None or self.stress is None):
            raise InputError("strain and stress must both be given.")
        if self.data is not None:
            patterns(self.data)
        if self.saved is not None:
            if not isinstance(self.saved, str | os.PathLike):
                raise InputError(f"saved must be the path of a file from `ddbound fit --save`. Found {self.saved!r}.")
            blank = Material(data="any")
            for key in (*SHAPING_KEYS, "reading", "preparation"):
                if getattr(self, key) != getattr(blank, key):
                    raise InputError(f"a saved band is already made, so {key} cannot be set. Remove it, or use data.")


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
    check_keys(table, ("data", "saved", *SHAPING_KEYS, *READING_KEYS, *PREPARING_KEYS), where)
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
