"""Naming input files from the model's folder, so that a result says nothing of the machine that it was made on."""

import os
from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path

from ddbound.material import Calibration


def with_relative_inputs(calibration: Calibration, source: Path | None) -> Calibration:
    folder = _common_folder(calibration.inputs) if source is None else source.absolute().parent
    # The longest first, since one path may begin with another.
    absolute = sorted((path for path in calibration.inputs if os.path.isabs(path)), key=len, reverse=True)
    names = {path: _relative(path, folder) for path in absolute}

    def files(inputs: Mapping[str, str]) -> dict[str, str]:
        return {names.get(path, path): digest for path, digest in inputs.items()}

    def texts(lines: Iterable[str]) -> tuple[str, ...]:
        return tuple(_renamed(line, names) if os.sep in line else line for line in lines)

    bands = {
        name: replace(
            band,
            inputs=files(band.inputs),
            overview=texts(band.overview),
            notes=texts(band.notes),
            warnings=texts(band.warnings),
        )
        for name, band in calibration.bands.items()
    }
    return replace(calibration, bands=bands, warnings=texts(calibration.warnings), inputs=files(calibration.inputs))


def _renamed(line: str, names: Mapping[str, str]) -> str:
    for path, name in names.items():
        line = line.replace(path, name)
    return line


def _common_folder(paths: Iterable[str]) -> Path:
    """For a model built in code: the current folder if it holds all the files, and otherwise the nearest that does."""
    folders = [Path(os.path.abspath(path)).parent for path in paths]
    if all(folder.is_relative_to(Path.cwd()) for folder in folders):
        return Path.cwd()
    shared = (one for one in (folders[0], *folders[0].parents) if all(each.is_relative_to(one) for each in folders))
    return next(shared, folders[0])


def _relative(path: str, folder: Path) -> str:
    try:
        return Path(os.path.relpath(path, folder)).as_posix()
    except ValueError:  # on Windows, from one drive to another
        return Path(path).name
