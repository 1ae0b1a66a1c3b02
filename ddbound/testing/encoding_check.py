"""Whether an encoding describes exactly the band that it is given."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import closing
from dataclasses import dataclass, field
from random import Random
from typing import Any

import numpy as np
from hypothesis import HealthCheck, Phase, Verbosity, find, settings
from hypothesis import strategies as st
from hypothesis.errors import NoSuchExample

from ddbound.analysis.options import PAPERS_M
from ddbound.analysis.regions import big_m_rows
from ddbound.arrays import Floats
from ddbound.checks import is_list, one_of, positive, whole_number, wrong
from ddbound.errors import DdboundError, InputError
from ddbound.formulations import ENCODINGS, Encoding, encoding
from ddbound.formulations.block import Block, name_of, record
from ddbound.formulations.paper import paper_block
from ddbound.formulations.probes import Prober
from ddbound.material import Band
from ddbound.solvers.settings import BACK_ENDS
from ddbound.solvers.solver import Solver
from ddbound.testing import strategies
from ddbound.testing.trial import Examiner, Trial

SHRINKS = 150  # bands that are examined after a failure, in search of a smaller one
STEPS = 8  # a range starts and ends on a grid of so many steps over the tested strains
WITH_WIDTH = [kind for kind in strategies.BAND_KINDS if kind != "exact"]
WITHOUT_WIDTH = [Band.from_lines([1e5, 1e4], [0, 90], 0), Band.from_lines([0, 1e5, -1e4], [0, 0, 110], 0)]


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
) -> EncodingReport:
    """Compare an encoding with direct membership in both directions, on many bands.

    On each band a solver looks for the point furthest outside that the encoding lets in, and tries to prove that it
    leaves out no point inside. A failure is shrunk to a small band.

    Parameters
    ----------
    encode : callable or str
        ``encode(model, strain, stress, pieces)``, the name of a bundled encoding, or "paper".
    bands : SearchStrategy of Band, Band or sequence of Band, optional
        By default, bands of every kind that has a width.
    examples : int
        How many bands and ranges of strain to try.
    seed : int
        The same seed gives the same examples.
    big_m : float
        The constant M, for "paper".
    solver : str
        "highs" or "cbc". A point counts as cut off only if both say so.

    Returns
    -------
    EncodingReport
        Among other things, whether the relaxation is the convex hull.

    Raises
    ------
    AssertionError
        With the band and the point, if the encoding is wrong or raises an error.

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
    trials = _band_strategy(bands).flatmap(_trials)
    phases = [Phase.generate, Phase.shrink]
    quiet = {
        "database": None,
        "deadline": None,
        "verbosity": Verbosity.quiet,
        "suppress_health_check": list(HealthCheck),
    }
    options = settings(max_examples=whole_number(examples, "examples", 1), phases=phases, derandomize=False, **quiet)  # type: ignore[arg-type]
    with closing(Solver(one_of(solver, "solver", BACK_ENDS))) as running:
        check = _Check(name, write, Examiner(Prober(running)))
        try:
            smallest = find(trials, check.fails, settings=options, random=Random(whole_number(seed, "seed", 0)))
        except NoSuchExample:
            return check.report()
    raise check.failures[_key(smallest)]  # type: ignore[misc]


class _Check:
    def __init__(self, name: str, write: Callable[[Trial], Block], examiner: Examiner) -> None:
        self.name, self.write, self.examiner = name, write, examiner
        self.failures: dict[bytes, AssertionError | None] = {}
        self.outside_hull = ""
        self._since_failure = 0

    def fails(self, trial: Trial) -> bool:
        if (key := _key(trial)) not in self.failures:
            self._since_failure += any(self.failures.values())
            self.failures[key] = self._failure(trial) if self._since_failure <= SHRINKS else None
        return self.failures[key] is not None

    def report(self) -> EncodingReport:
        examiner = self.examiner
        undecided, outside_hull = examiner.undecided, self.outside_hull
        if 2 * undecided >= examiner.asked:
            raise DdboundError(
                f"the encoding {self.name} could not be checked: the solvers answered only "
                f"{examiner.asked - undecided} of {examiner.asked} questions. Look for very large numbers in its rows."
            )
        zero_width = not any(self._failure(Trial.of(band, *band.tested)) for band in WITHOUT_WIDTH)
        return EncodingReport(self.name, len(self.failures), not outside_hull, zero_width, undecided, outside_hull)

    def _failure(self, trial: Trial) -> AssertionError | None:
        try:
            block = self.write(trial)
        except InputError as error:
            what = f"raises {error.__cause__!r}" if " raised " in str(error) else f"cannot be used: {error}"
            failure = AssertionError(f"The encoding {self.name} {what}\n{_shown(trial)}")
            failure.__cause__ = error.__cause__
            return failure
        if (point := self.examiner.cut_off(trial, block)) is not None:
            return AssertionError(f"The encoding {self.name} cuts off a point of the band.\n{_shown(trial, point)}")
        if (point := self.examiner.let_in(trial, block)) is not None:
            return AssertionError(f"The encoding {self.name} lets in a point outside the band.\n{_shown(trial, point)}")
        shrinking = self._since_failure > 0
        if not (self.outside_hull or shrinking) and (point := self.examiner.beyond_hull(trial, block)) is not None:
            self.outside_hull = _shown(trial, point)
        return None


def _writer(encode: Encoding | str, big_m: float) -> tuple[str, Callable[[Trial], Block]]:
    if callable(encode):
        name, function = name_of(encode), encode
    elif (name := one_of(encode, "the encoding", ("paper", *ENCODINGS))) == "paper":
        return name, lambda trial: paper_block(big_m_rows(trial.band), big_m, trial.corners, trial.units)
    else:
        function = encoding(name)
    return name, lambda trial: record(function, trial.pieces)


def _band_strategy(bands: Any) -> st.SearchStrategy[Band]:
    if bands is None:
        return strategies.bands(WITH_WIDTH)
    if isinstance(bands, st.SearchStrategy):
        return bands
    each = list(bands) if is_list(bands) else [bands]
    if not each or not all(isinstance(band, Band) for band in each):
        raise wrong("bands", "a Band, a list of them or a Hypothesis strategy", bands)
    return st.sampled_from(each)


@st.composite
def _trials(draw: st.DrawFn, band: Band) -> Trial:
    """The whole tested range, or a part of it such as an enclosure leaves."""
    strains = np.linspace(*band.tested, STEPS + 1)
    if not draw(st.booleans()):
        return Trial.of(band, *band.tested)
    first = draw(st.integers(0, STEPS - 1))
    return Trial.of(band, strains[first], strains[draw(st.integers(first + 1, STEPS))])


def _key(trial: Trial) -> bytes:
    return trial.corners.tobytes() + np.array(trial.units).tobytes()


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
