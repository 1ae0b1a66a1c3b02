"""The folder of a run's files. At every moment it holds one run's files only, each of them whole."""

import os
import re
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

from ddbound.errors import InputError
from ddbound.files import digest, write_atomically
from ddbound.records.record import ResultRecord
from ddbound.report.csv_tables import csv_files
from ddbound.report.field_files import FILE_NAMES, field_files
from ddbound.report.result_file import FILE_NAME, result_json

OWN_FILES = re.compile(
    r"result\.json|(bounds|envelope|limits)\.csv|report\.html"
    r"|plot-(structure|(load|members|band|case|combinations|moments|fields|edges)-\d)\.png"
    f"|{FILE_NAMES}"
)
SAVE_SECONDS = 1.0  # the least time between two saves of an unfinished run
SAVE_SHARE = 0.05  # and the most of the run's time that they may take


class OutputFolder:
    """Making one checks that the folder can be written. Earlier files stay until there is a result to replace them."""

    def __init__(self, path: str | os.PathLike[str], states: bool | None = None) -> None:
        if not os.fspath(path):
            raise InputError("the name of the output folder is empty. Give one, or . for the current folder.")
        self.path, self.states = Path(path), states
        self.begun = False
        self._next_save = 0.0
        try:
            # A folder that does not exist yet is not made now, so that a refused model leaves nothing behind.
            nearest = next(
                folder for folder in (self.path, *self.path.parents) if folder.exists() or folder.is_symlink()
            )
            tempfile.TemporaryFile(dir=nearest).close()
        except OSError as error:
            raise self._refusal(error) from None

    def earlier_files(self) -> list[Path]:
        files = self.path.iterdir() if self.path.is_dir() and not self.begun else ()
        return sorted(file for file in files if OWN_FILES.fullmatch(file.name))

    def begin(self, result: ResultRecord | None = None) -> None:
        """Remove the files of an earlier run, and no others."""
        try:
            earlier = self.earlier_files()
            for file in earlier:
                if result is not None and _is_input(file, result):
                    raise InputError(f"the results would replace the input file {file}. Choose another folder.")
            for file in earlier:
                file.unlink()
        except OSError as error:
            raise self._refusal(error) from None
        self.begun = True

    def save_if_due(self, snapshot: Callable[[], ResultRecord]) -> None:
        start = time.monotonic()
        if start >= self._next_save:
            result = snapshot()
            self.save_numbers(result)
            end = time.monotonic()
            self._next_save = end + max(SAVE_SECONDS, (end - start) / SAVE_SHARE) * bool(result.bounds)

    def save_numbers(self, result: ResultRecord) -> None:
        self.begin(result)
        for name, content in csv_files(result).items():
            write_atomically(self.path / name, content)
        write_atomically(self.path / FILE_NAME, result_json(result, self.states) + "\n")

    def save_fields(self, result: ResultRecord) -> int:
        """Returns the number of files, which is zero unless the result has states of a meshed body."""
        count = 0
        for name, content in field_files(result, self.states):
            write_atomically(self.path / name, content)
            count += 1
        return count

    def save_report(self, result: ResultRecord) -> None:
        from ddbound.report.gallery import pictures
        from ddbound.report.page import report_html

        drawn = pictures(result)
        for picture in drawn:
            write_atomically(self.path / picture.file_name, picture.png)
        write_atomically(self.path / "report.html", report_html(result, drawn))

    def _refusal(self, error: OSError) -> InputError:
        return InputError(f"cannot write to {self.path}: {error.strerror}. Choose a folder that you can write to.")


def _is_input(file: Path, result: ResultRecord) -> bool:
    """Known by its content wherever it lies, or by its name if it has changed since it was read."""
    if not file.is_file():
        return False
    source = None if result.model is None else result.model.source
    folder = Path() if source is None else source.parent
    named = file.resolve() in {(folder / name).resolve() for name in result.inputs}
    return named or digest(file) in result.inputs.values()
