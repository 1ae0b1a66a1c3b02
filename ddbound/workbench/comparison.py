"""What a comparison of encodings returns."""

from __future__ import annotations

import csv
import io
from dataclasses import astuple, dataclass, fields
from typing import TYPE_CHECKING

from ddbound.report.csv_tables import csv_cell
from ddbound.workbench.profile import profile_figure
from ddbound.workbench.runs import EncodingRun
from ddbound.workbench.table import run_table, summary_table

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True, repr=False)
class EncodingComparison:
    """The measurements of `compare_encodings`. Printing it shows the summary.

    Attributes
    ----------
    runs : tuple of EncodingRun
        One for each instance, bound, formulation, setting of the enclosure, and solver.

    Examples
    --------
    >>> EncodingComparison((EncodingRun("truss", "min", "big-m", "cbc", True, "stopped"),)).runs[0].outcome
    'stopped'
    """

    runs: tuple[EncodingRun, ...]

    def to_table(self, each_run: bool = False) -> str:
        """A summary for each formulation, as text.

        Parameters
        ----------
        each_run : bool
            Give one row for each run instead.

        Returns
        -------
        str

        Examples
        --------
        >>> EncodingComparison((EncodingRun("truss", "min", "big-m", "cbc", True),)).to_table().split()[:3]
        ['solver', 'enclosure', 'formulation']
        """
        return run_table(self.runs) if each_run else summary_table(self.runs)

    def to_csv(self) -> str:
        """One row for each run, with every digit. A missing value is an empty cell.

        Returns
        -------
        str

        Examples
        --------
        >>> EncodingComparison((EncodingRun("truss", "min", "big-m", "cbc", True),)).to_csv().splitlines()[1]
        'truss,min,big-m,cbc,true,no MILP,,,,,,,,,'
        """
        stream = io.StringIO()
        writer = csv.writer(stream)
        writer.writerow(field.name for field in fields(EncodingRun))
        for run in self.runs:
            writer.writerow(cell if type(cell) is int else csv_cell(cell) for cell in astuple(run))
        return stream.getvalue()

    def profile(self, measure: str = "seconds") -> Figure:
        """Draw the performance profile: the share of bounds that each formulation gets within a factor of the best.

        Parameters
        ----------
        measure : str
            "seconds" or "nodes". The best is taken over all formulations on the same solver, with the enclosure or
            without it. A run that does not agree never counts.

        Returns
        -------
        matplotlib.figure.Figure
            With a row of panels for each solver. Call its `savefig`.

        Examples
        --------
        >>> len(EncodingComparison((EncodingRun("truss", "min", "big-m", "cbc", True),)).profile().axes)
        1
        """
        return profile_figure(self.runs, measure)

    def __repr__(self) -> str:
        return self.to_table()
