"""Whether an encoding describes exactly the band that it is given."""

from __future__ import annotations

import sys
from collections.abc import Callable, Sequence
from contextlib import closing
from dataclasses import dataclass, field

import numpy as np
from hypothesis import strategies as st

from ddbound.analysis.options import PAPERS_M
from ddbound.analysis.regions import big_m_rows
from ddbound.arrays import Floats
from ddbound.checks import flag, one_of, positive, whole_number
from ddbound.errors import DdboundError, InputError
from ddbound.formulations import ENCODINGS, Encoding, encoding
from ddbound.formulations.block import Block, name_of, record
from ddbound.formulations.paper import paper_block
from ddbound.formulations.probes import Prober
from ddbound.material import Band
from ddbound.solvers.settings import BACK_ENDS
from ddbound.solvers.solver import Solver
from ddbound.testing.choice_of_trials import trials
from ddbound.testing.trial import Examiner, Trial

WITHOUT_WIDTH = [Band.from_lines([1e5, 1e4], [0, 90], 0), Band.from_lines([0, 1e5, -1e4], [0, 0, 110], 0)]
CUTS_OFF, LETS_IN = "cuts off a point of the band.", "lets in a point outside the band."


@dataclass(frozen=True)
class EncodingReport:
    """What `check_encoding` has found out about an encoding that passed.

    Attributes
    ----------
    name : str
    bands : int
        How many were examined.
    convex_hull : bool
        Whether the linear relaxation was the convex hull of the pieces on all of them.
    outside_hull : str
        If it was not, a band and a point that show it.
    zero_width : bool
        Whether the encoding is also right for a band without width, whose pieces have only two corners.
    undecided : int
        How many of the questions the solvers could not answer. A very large M can cause that.

    Examples
    --------
    >>> check_encoding("incremental", Band.from_lines([100, 10], [0, 9], 1), examples=1).convex_hull
    True
    """

    name: str
    bands: int
    convex_hull: bool
    zero_width: bool
    undecided: int
    outside_hull: str = field(default="", repr=False)

    def __str__(self) -> str:
        lines = [f"The encoding {self.name} agrees with membership on {self.bands:,} bands."]
        lines.append(f"Its relaxation is {'' if self.convex_hull else 'not '}the convex hull.")
        if not self.zero_width:
            lines.append("It fails on a band without width, whose pieces have only two corners.")
        if self.undecided:
            lines.append(f"The solvers left {self.undecided:,} questions open.")
        return "\n".join(lines)


def check_encoding(
    encode: Encoding | str,
    bands: st.SearchStrategy[Band] | Band | Sequence[Band] | None = None,
    *,
    examples: int = 40,
    seed: int = 0,
    big_m: float = PAPERS_M,
    solver: str = "highs",
    progress: bool | None = None,
) -> EncodingReport:
    """Compare an encoding with direct membership in both directions, on many bands.

    On each band a solver looks for the point furthest outside that the encoding lets in, and tries to prove that it
    leaves out no point inside. A failure is shrunk to a few pieces.

    Parameters
    ----------
    encode : callable or str
        ``encode(model, strain, stress, pieces)``, the name of a bundled encoding, or "paper" for the paper's own
        rows, with their slanted borders.
    bands : SearchStrategy of Band, Band or sequence of Band, optional
        By default, 22 fixed trials of every sort that an analysis gives an encoding, and then random ones.
    examples : int
        How many bands and ranges of strain to try.
    seed : int
        The same seed gives the same examples.
    big_m : float
        The constant M, for "paper".
    solver : str
        "highs" or "cbc". A point counts as cut off only if both say so.
    progress : bool, optional
        Whether to count the trials on standard error. By default that is done in a terminal or a notebook.

    Returns
    -------
    EncodingReport
        Among other things, whether the relaxation is the convex hull.

    Raises
    ------
    AssertionError
        With the band and the point, if the encoding is wrong or raises an error.

    Notes
    -----
    The fixed trials include ranges wholly in compression, slivers, softening, an envelope of specimens and 36 pieces.
    An encoding that fails only on bands without width still passes, and the report says so.

    Examples
    --------
    >>> def first_piece_only(model, strain, stress, pieces):
    ...     encoding("multiple-choice")(model, strain, stress, pieces[:1])
    >>> check_encoding(first_piece_only, Band.from_lines([100, 10], [0, 9], 1))  # doctest: +ELLIPSIS
    Traceback (most recent call last):
    AssertionError: The encoding first_piece_only cuts off a point of the band...
    """
    __tracebackhide__ = True
    name, write = _writer(encode, positive(big_m, "M"))
    chosen = trials(bands, whole_number(examples, "examples", 1), whole_number(seed, "seed", 0))
    watched = sys.stderr.isatty() or "ipykernel" in sys.modules if progress is None else flag(progress, "progress")
    with closing(Solver(one_of(solver, "solver", BACK_ENDS))) as running, closing(_Line(watched)) as line:
        check = _Check(name, write, Examiner(Prober(running)))
        for number, trial in enumerate(chosen, start=1):
            line.show(f"checking {name}: trial {number} of {examples}")
            if (failure := check.examine(trial)) is not None:
                line.show(f"checking {name}: shrinking a failure")
                failure = check.shrunk(failure)
                message = f"The encoding {name} {failure.what}\n{_shown(failure.trial, failure.point)}"
                raise AssertionError(message) from failure.cause
        return check.report()


@dataclass(eq=False)
class _Line:
    """One line of standard error, which is written over."""

    visible: bool
    length: int = 0

    def show(self, text: str) -> None:
        if self.visible:
            print(f"\r{'':<{self.length}}\r{text}", end="", file=sys.stderr, flush=True)
            self.length = len(text)

    def close(self) -> None:
        self.show("")


@dataclass(frozen=True, eq=False)
class _Failure:
    what: str
    trial: Trial
    point: Floats | None = None
    cause: BaseException | None = None


@dataclass(eq=False)
class _Check:
    name: str
    write: Callable[[Trial], Block]
    examiner: Examiner
    examined: int = 0
    outside_hull: str = ""

    def examine(self, trial: Trial) -> _Failure | None:
        self.examined += 1
        if isinstance(block := self._written(trial), _Failure):
            return block
        if (point := self.examiner.cut_off(trial, block)) is not None:
            return _Failure(CUTS_OFF, trial, point)
        if (point := self.examiner.let_in(trial, block)) is not None:
            return _Failure(LETS_IN, trial, point)
        if not self.outside_hull and (point := self.examiner.beyond_hull(trial, block)) is not None:
            self.outside_hull = _shown(trial, point)
        return None

    def shrunk(self, failure: _Failure) -> _Failure:
        """Leave out pieces for as long as the same point shows the fault. That takes one question for each step."""
        point = failure.point
        for trial in failure.trial.narrower(None if point is None else point[0]):
            block = self._written(trial)
            if isinstance(block, _Failure):
                if point is None:
                    return self.shrunk(block)
            elif point is not None:
                same = point * failure.trial.units / trial.units
                if self.examiner.prober.holds(block, same[None]) is (failure.what == LETS_IN):
                    return self.shrunk(_Failure(failure.what, trial, same))
        return failure

    def report(self) -> EncodingReport:
        examiner = self.examiner
        examined, undecided, outside_hull = self.examined, examiner.undecided, self.outside_hull
        if 2 * undecided >= examiner.asked:
            raise DdboundError(
                f"the encoding {self.name} could not be checked: the solvers answered only "
                f"{examiner.asked - undecided} of {examiner.asked} questions. Look for very large numbers in its rows."
            )
        zero_width = not any(self.examine(Trial.of(band)) for band in WITHOUT_WIDTH)
        return EncodingReport(self.name, examined, not outside_hull, zero_width, undecided, outside_hull)

    def _written(self, trial: Trial) -> Block | _Failure:
        try:
            return self.write(trial)
        except InputError as error:
            what = f"raises {error.__cause__!r}" if " raised " in str(error) else f"cannot be used: {error}"
            return _Failure(what, trial, cause=error.__cause__)


def _writer(encode: Encoding | str, big_m: float) -> tuple[str, Callable[[Trial], Block]]:
    if callable(encode):
        name, function = name_of(encode), encode
    elif (name := one_of(encode, "the encoding", ("paper", *ENCODINGS))) == "paper":
        return name, lambda trial: paper_block(big_m_rows(trial.band), big_m, trial.corners, trial.units)
    else:
        function = encoding(name)
    return name, lambda trial: record(function, trial.pieces)


def _shown(trial: Trial, point: Floats | None = None) -> str:
    strain_unit, stress_unit = trial.units
    lines = [f"{which} edge: {_numbers(trial.edge(which) * trial.units)}" for which in ("lower", "upper")]
    if point is not None:
        strain, stress = point * trial.units
        edges = f"{float(trial.band.lower(strain)):.7g} to {float(trial.band.upper(strain)):.7g}"
        lines.append(f"point: strain {strain + 0:.7g}, stress {stress + 0:.7g}, where the band runs from {edges}")
    lines.append(f"The encoding saw strains in units of {strain_unit:.7g} and stresses in units of {stress_unit:.7g}:")
    lines += [f"piece {i}: {_numbers(piece)}" for i, piece in enumerate(trial.pieces)]
    if point is not None:
        lines.append(f"point: {_numbers(point[None])[1:-1]}")
    return "\n".join(line if line.endswith(":") else f"  {line}" for line in lines)


def _numbers(points: Floats) -> str:
    tidy = np.where(abs(points) > 1e-12 * abs(points).max(axis=0), points, 0.0)  # what is left of a zero
    return "[" + ", ".join(f"[{x:.6g}, {y:.6g}]" for x, y in tidy) + "]"
