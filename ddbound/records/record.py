"""The data of a result. `ddbound.Result` adds the methods that show and save them."""

from __future__ import annotations

import contextlib
import math
import platform
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache, cached_property
from importlib import metadata
from typing import TYPE_CHECKING, Any

from ddbound.errors import InputError
from ddbound.structure import Model, Structure, assemble
from ddbound.structure.continuum.body import Body, assemble_body
from ddbound.version import __version__

if TYPE_CHECKING:
    from ddbound.bounds.problem import Residuals, State
    from ddbound.material import Band

BY_SEVERITY = ("optimal", "bounded", "unbounded", "infeasible")
VERDICTS = ("holds", "open", "broken")  # from the best to the worst


@dataclass(frozen=True)
class Bound:
    """The bounds on one quantity at one load factor, in one combination.

    Attributes
    ----------
    quantity, unit : str
        What is bounded, and in which unit.
    load_factor : float
        The factor on the scaled load cases.
    combination : str or None
        None if the model has no combinations.
    status : {"optimal", "bounded", "unbounded", "infeasible"}
        "optimal": admissible states reach both bounds. "bounded": the bounds hold, but may be wider than needed.
        "unbounded": one side is proved to have no bound. "infeasible": no admissible state carries the load.
    lower, upper : float or None
        They are always conservative. None means that there is no finite bound.
    attained : pair of float or None
        The values in `states`, with None where no state was found.
    reference : float or None
        The value under the law itself, without its band.
    extrapolated : bool
        Whether an extreme state leaves the strains at which its material is known: those of its tests or of the points
        of its law, up to the first peak of a specimen.
    gap : float or None
        How much wider the bounds are than `attained`, as a share of its width.
    seconds, nodes, binaries : pairs
        The cost of the lower and of the upper bound.
    stopped : pair of bool
        Whether a limit on time or work ended the search for the lower, and for the upper bound.
    collapse : pair of float, or None
        Near or past collapse, the load factors at which the weakest and the strongest structure in the bands
        collapse. The first is None if a band falls.
    critical_load_ratio : float or None
        The multiple of the axial forces at which the reference buckles, by its tangent stiffness. Below 1, it is the
        share of the load at which the displaced structure gives way. None if it is above 100, or there is no reference.
    mesh_error : float or None
        For a meshed body: an estimate of how far a much finer mesh would move the reference. The bounds do not
        allow for it, but a verdict does.
    reference_state : State or None
        For a meshed body: the state under the law itself. A large result drops some.
    states : pair of State or None
        The two checked admissible states. A large result drops some.
    residuals : pair of Residuals or None
        How well `states` meet the equations. They remain when the states are dropped.

    Examples
    --------
    >>> import ddbound
    >>> bound = ddbound.analyze(ddbound.example_model("truss"), load_factors=[1]).bounds[0]
    >>> bound.quantity, round(bound.lower, 1), round(bound.upper, 1), bound.unit
    ('node.12.uy', -18.9, -16.1, 'mm')
    """

    quantity: str
    load_factor: float
    status: str
    lower: float | None
    upper: float | None
    attained: tuple[float | None, float | None]
    reference: float | None
    extrapolated: bool
    unit: str = ""
    gap: float | None = None
    seconds: tuple[float, float] = field(default=(0.0, 0.0), compare=False)
    nodes: tuple[int | None, int | None] = field(default=(0, 0), compare=False)
    binaries: tuple[int, int] = field(default=(0, 0), compare=False)
    states: tuple[State | None, State | None] = field(default=(None, None), compare=False, repr=False)
    residuals: tuple[Residuals | None, Residuals | None] = field(default=(None, None), compare=False, repr=False)
    combination: str | None = None
    stopped: tuple[bool, bool] = field(default=(False, False), compare=False)
    collapse: tuple[float | None, float] | None = None
    critical_load_ratio: float | None = None
    mesh_error: float | None = None
    reference_state: State | None = field(default=None, compare=False, repr=False)

    def __post_init__(self) -> None:
        pairs = zip(self.states, self.residuals, strict=True)
        object.__setattr__(self, "residuals", tuple(kept if s is None else s.residuals for s, kept in pairs))


@dataclass(frozen=True)
class Envelope:
    """The widest bounds on one quantity at one load factor, over all combinations, and which ones give them.

    Attributes
    ----------
    quantity, load_factor, unit
        As in `Bound`.
    status : str
        The worst status of the combinations. If one is infeasible there are no bounds, and it is named on both sides.
    lower, upper : float or None
        The lowest lower bound and the highest upper bound. None means that there is no finite one.
    lower_combination, upper_combination : str
        The combinations that give them.
    extrapolated : bool
        Whether the bound of any combination leaves the tested strains.

    Examples
    --------
    >>> import ddbound
    >>> [sway] = ddbound.analyze(ddbound.example_model("portal"), quantities=["node.B.ux"], work_limit=1).envelope
    >>> sway.lower_combination, sway.upper_combination
    ('service', 'ultimate')
    """

    quantity: str
    load_factor: float
    status: str
    lower: float | None
    upper: float | None
    lower_combination: str | None
    upper_combination: str | None
    extrapolated: bool
    unit: str = ""


@dataclass(frozen=True)
class Verdict:
    """Whether one limit is kept, with the bound that governs it.

    Attributes
    ----------
    limit : str
        The name of the limit.
    status : {"holds", "broken", "open"}
        "holds": every bound is within the limit, and the structure passes the checks of its theory. "broken": an
        admissible state is beyond the limit. "open": neither is established.
    quantity, load_factor, combination
        Those of the governing bound: the one furthest beyond the limit, or else nearest to it.
    side : {"min", "max"}
        The side of the limit that governs.
    allowed, bound, attained : float or None
        On that side: the limit, the conservative bound, and the value in an admissible state.
    unit : str
        The unit of those three.
    extrapolated : bool
        Whether any bound that the limit applies to leaves the tested strains.
    reason : str
        Why the verdict is open, or what proves it where the numbers do not.
    unchecked : tuple of str
        The ways of failing that the verdict says nothing about.

    Examples
    --------
    >>> import dataclasses, ddbound
    >>> limits = {"sag": ddbound.Limit("node.12.uy", min=-18)}
    >>> [verdict] = ddbound.analyze(dataclasses.replace(ddbound.example_model("truss"), limits=limits)).verdicts
    >>> verdict.status, verdict.load_factor, round(verdict.attained, 1)
    ('broken', 1.0, -18.9)
    """

    limit: str
    status: str
    quantity: str
    load_factor: float
    combination: str | None
    side: str
    allowed: float
    bound: float | None
    attained: float | None
    extrapolated: bool = False
    unit: str = ""
    reason: str = ""
    unchecked: tuple[str, ...] = ()

    @property
    def utilisation(self) -> float | None:
        """The bound as a share of the limit. It is None unless zero lies strictly within the limit on this side."""
        bounds_size = self.allowed > 0 if self.side == "max" else self.allowed < 0
        return self.bound / self.allowed if self.bound is not None and bounds_size else None


def _envelope(bounds: Sequence[Bound]) -> Envelope:
    worst = max(bounds, key=lambda bound: BY_SEVERITY.index(bound.status))
    lowest = min(bounds, key=lambda bound: -math.inf if bound.lower is None else bound.lower)
    highest = max(bounds, key=lambda bound: math.inf if bound.upper is None else bound.upper)
    if worst.status == "infeasible":
        lowest = highest = worst
    sides = lowest.lower, highest.upper, lowest.combination, highest.combination
    extrapolated = any(bound.extrapolated for bound in bounds)
    return Envelope(worst.quantity, worst.load_factor, worst.status, *sides, extrapolated, worst.unit)


@cache
def _installed_versions() -> dict[str, str]:
    versions = {"python": platform.python_version(), "ddbound": __version__}
    for package in ("numpy", "scipy", "numba", "mip", "cbcbox"):
        with contextlib.suppress(metadata.PackageNotFoundError):
            versions[package] = metadata.version(package)
    return versions


@dataclass(frozen=True, repr=False)
class ResultRecord:
    """Bounds with the guarantee that they carry. `complete` is False for the finished part of a run."""

    units: Mapping[str, str]
    guarantee: Mapping[str, Any]
    materials: Mapping[str, Mapping[str, Any]]
    bounds: tuple[Bound, ...]
    warnings: tuple[str, ...] = ()
    settings: Mapping[str, Any] = field(default_factory=dict)
    inputs: Mapping[str, str] = field(default_factory=dict)
    complete: bool = True
    model: Model | None = field(default=None, compare=False, repr=False)
    bands: Mapping[str, Band] = field(default_factory=dict, compare=False, repr=False)
    versions: Mapping[str, str] = field(default_factory=lambda: dict(_installed_versions()))
    verdicts: tuple[Verdict, ...] = ()

    @property
    def verdict(self) -> str | None:
        """The worst status of `verdicts`, or None if the model has no limits."""
        return max((verdict.status for verdict in self.verdicts), key=VERDICTS.index, default=None)

    @property
    def has_mesh(self) -> bool:
        """Whether it is the result of a meshed body, and not of a truss or a frame."""
        return self.model is not None and self.model.mesh is not None

    @property
    def critical_load_ratio(self) -> float | None:
        """The least of those of the bounds, or None if none has one."""
        return min((b.critical_load_ratio for b in self.bounds if b.critical_load_ratio is not None), default=None)

    @cached_property
    def envelope(self) -> tuple[Envelope, ...]:
        """Of each quantity at each load factor. An unfinished run has only those whose combinations are all done."""
        groups: dict[tuple[float, str], dict[str, Bound]] = defaultdict(dict)
        for bound in self.bounds:
            if bound.combination is not None:
                groups[bound.load_factor, bound.quantity][bound.combination] = bound
        needed = len(self.model.combinations) if self.model and not self.complete else 0
        return tuple(_envelope(list(group.values())) for group in groups.values() if len(group) >= needed)

    @cached_property
    def structure(self) -> Structure:
        """The model's matrices. Its `dofs` and `points` say what each entry of a state belongs to."""
        if self.model is None:
            raise InputError("this result holds no model. Use one from ddbound.analyze or ddbound.load_result.")
        return assemble(self.model)

    @cached_property
    def body(self) -> Body:
        """For a model with a mesh, in place of `structure`."""
        if self.model is None:
            raise InputError("this result holds no model. Use one from ddbound.analyze or ddbound.load_result.")
        return assemble_body(self.model)
