"""What an analysis returns."""

from __future__ import annotations

import os
from dataclasses import dataclass

from ddbound.records.record import Bound, ResultRecord
from ddbound.report.folder import OutputFolder
from ddbound.report.page import notebook_html
from ddbound.report.result_file import read_result, result_json
from ddbound.report.table import bounds_csv, text_table

__all__ = ["Bound", "Result", "load_result"]

SHOWN_ROWS = 60  # what print() and a notebook show of a long result


@dataclass(frozen=True, repr=False)
class Result(ResultRecord):
    """Bounds with the guarantee that they carry. `complete` is False for the finished part of a run."""

    def to_json(self, states: bool | None = None) -> str:
        """Strict JSON, which `load_result` reads. By default it holds as many extreme states as fit a few megabytes."""
        return result_json(self, states)

    def to_csv(self) -> str:
        """One row for each bound, with every digit."""
        return bounds_csv(self)

    def to_table(self, limit: int | None = None) -> str:
        """The bounds as text, rounded outwards, with the guarantee and the warnings."""
        return text_table(self, limit)

    def save(self, folder: str | os.PathLike[str], states: bool | None = None) -> None:
        """Write result.json, bounds.csv, the plots and report.html, in place of any earlier ones."""
        output = OutputFolder(folder, states)
        output.save_numbers(self)
        output.save_report(self)

    def _repr_html_(self) -> str:
        return notebook_html(self, SHOWN_ROWS)

    def __repr__(self) -> str:
        return self.to_table(SHOWN_ROWS)


def load_result(path: str | os.PathLike[str]) -> Result:
    """Read a result.json, or the folder that holds one. It needs neither the model file nor the data files."""
    return Result(**read_result(path))
