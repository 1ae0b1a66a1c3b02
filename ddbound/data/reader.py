"""From a file to specimens."""

import os
import re
from pathlib import Path

import numpy as np

from ddbound.data.options import ReadOptions
from ddbound.data.specimen import Specimen
from ddbound.data.text import decode
from ddbound.errors import InputError
from ddbound.units import Units, require_unit


def read_specimens(
    path: str | os.PathLike[str],
    options: ReadOptions = ReadOptions(),
    units: Units = Units(),  # noqa: B008
) -> list[Specimen]:
    """The specimen in a CSV file of strain and stress."""
    try:
        header, *lines = decode(Path(path).read_bytes()).splitlines()
        values = np.loadtxt(lines, delimiter=",", ndmin=2)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot read {path}: {error}") from error
    unit = options.stress_unit or re.findall(r"\w+", header.replace("_", " "))[-1]
    size = require_unit(unit, "stress", str(path)) / units.size("stress")
    values = values[np.isfinite(values).all(axis=1)]
    return [Specimen(Path(path).name, values[:, 0], values[:, 1] * size)]
