"""What an analysis returns."""

from __future__ import annotations

import os
from dataclasses import dataclass

from ddbound.checks import one_of
from ddbound.records.record import Bound, Envelope, ResultRecord, Verdict
from ddbound.report.csv_tables import bounds_csv, envelope_csv, limits_csv
from ddbound.report.folder import OutputFolder
from ddbound.report.page import notebook_html
from ddbound.report.result_file import read_result, result_json
from ddbound.report.table import text_table

__all__ = ["Bound", "Envelope", "Result", "Verdict", "load_result"]

CSV_TABLES = {"bounds": bounds_csv, "envelope": envelope_csv, "limits": limits_csv}
SHOWN_ROWS = 60  # what print() and a notebook show of a long result


@dataclass(frozen=True, repr=False)
class Result(ResultRecord):
    """Bounds with the guarantee that they carry, from `analyze` or `load_result`. Printing one shows a table.

    Attributes
    ----------
    bounds : tuple of Bound
        In the order of the combinations, then of the load factors, then of the quantities.
    envelope : tuple of Envelope
        The widest bounds over the combinations; empty without combinations.
    verdicts : tuple of Verdict
        One for each of the model's limits. `verdict` is the worst of them: "holds", "open" or "broken".
    critical_load_ratio : float or None
        The least multiple of a load at which the reference buckles. None if it is above 100.
    guarantee : dict
        The reliability, the confidence, and under "statement" what they mean in words.
    warnings : tuple of str
        What you should know before you use the bounds.
    materials, bands : dict
        A summary of each material's band, and the `Band` itself.
    model : Model
        What was analysed, with the stations and layers that were chosen for its fibre beams.
    structure : Structure
        Its matrices, whose `dofs` and `points` say what each entry of a state belongs to.
    body : Body
        For a meshed model, in place of `structure`: its matrices, and the places of its material points.
    units, settings, versions : dict
        The model's units, the options of the analysis, and the versions of the packages that ran it.
    inputs : dict
        The SHA-256 of each input file, by its path from the model's folder.
    complete : bool
        False for the finished part of a run that was cut short.

    Examples
    --------
    >>> import ddbound
    >>> result = ddbound.analyze(ddbound.example_model("truss"), load_factors=[0.5, 1])
    >>> [bound.load_factor for bound in result.bounds], list(result.inputs)
    ([0.5, 1.0], ['material.csv'])
    """

    def to_json(self, states: bool | None = None) -> str:
        """Strict JSON, which `load_result` reads. By default it holds as many extreme states as fit a few megabytes."""
        return result_json(self, states)

    def to_csv(self, table: str = "bounds") -> str:
        """The table "bounds", "envelope" or "limits" as CSV, with every digit."""
        return CSV_TABLES[one_of(table, "table", tuple(CSV_TABLES))](self)

    def to_table(self, limit: int | None = None) -> str:
        """The bounds as text, rounded outwards, with the guarantee and the warnings."""
        return text_table(self, limit)

    def save(self, folder: str | os.PathLike[str], states: bool | None = None) -> None:
        """Write result.json, the CSV tables, the plots and report.html, in place of any earlier ones.

        A meshed body also gets its fields, as .vtu files for ParaView.
        """
        output = OutputFolder(folder, states)
        output.save_numbers(self)
        output.save_fields(self)
        output.save_report(self)

    def _repr_html_(self) -> str:
        return notebook_html(self, SHOWN_ROWS)

    def __repr__(self) -> str:
        return self.to_table(SHOWN_ROWS)


def load_result(path: str | os.PathLike[str]) -> Result:
    """Read a saved result. It needs neither the model file nor the data files.

    Parameters
    ----------
    path : str or path
        A result.json, or the folder that holds one.

    Returns
    -------
    Result
        Its `model` has the calibrated bands as its materials, so it can be analysed again.

    Examples
    --------
    >>> import pathlib, tempfile, ddbound
    >>> result = ddbound.analyze(ddbound.example_model("truss"), load_factors=[1])
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     _ = pathlib.Path(folder, "result.json").write_text(result.to_json())
    ...     ddbound.load_result(folder) == result
    True
    """
    return Result(**read_result(path))
