"""What `compare` returns."""

from __future__ import annotations

import json
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field

from ddbound.rivals.methods import FOR_BODIES, METHODS


@dataclass(frozen=True)
class Estimate:
    """One method's result for one quantity under one load.

    Attributes
    ----------
    method, kind : str
        The key in `METHODS`, and what the result is worth, such as "guaranteed bound" or "sampled range".
    quantity, load_factor, unit, combination
        What was asked. `combination` is None in a model without combinations.
    status : str
        How the method ended. `comparison_table` explains those that need it.
    lower, upper, value : float or None
        A point estimate has `value` alone. The others have `lower` and `upper`, with None for no finite end.
    extrapolated : bool
        A state lies beyond the data.
    solves, failed : int or None
        For replay, two curves and sampling: how many structures were solved, and how many of them gave no equilibrium.
    reliability, confidence : float or None
        For a tolerance interval: with this confidence, it holds the response of at least this share of structures.

    Examples
    --------
    >>> Estimate("two-curves", "inner estimate", "node.1.uy", 1.0, "mm", "solved", lower=-3.0, upper=-2.5).width
    0.5
    """

    method: str
    kind: str
    quantity: str
    load_factor: float
    unit: str
    status: str
    lower: float | None = None
    upper: float | None = None
    value: float | None = None
    extrapolated: bool = False
    combination: str | None = None
    solves: int | None = None
    failed: int | None = None
    reliability: float | None = None
    confidence: float | None = None

    @property
    def width(self) -> float | None:
        """The length of the interval, if it has two finite ends."""
        return None if self.lower is None or self.upper is None else self.upper - self.lower


@dataclass(frozen=True)
class Comparison:
    """The results of several methods on one model.

    Attributes
    ----------
    estimates : tuple of Estimate
        Ordered by quantity, then by load, then by method.
    seconds : mapping of str to float
        For each method that ran, its time for all its estimates, from the data on.
    statement : str
        The guarantee of the bands.
    warnings : tuple of str
    replay_statement : str or None
        What replay guarantees, or why it guarantees nothing. It is None if replay did not run.
    skipped : mapping of str to str
        The methods that cannot be used on this model, each with the reason.
    has_mesh : bool
        Whether the model is a meshed body.

    Examples
    --------
    >>> import ddbound
    >>> comparison = ddbound.rivals.compare(ddbound.example_model("truss"), load_factors=[0.5])
    >>> list(comparison.skipped)  # these data are separate points, not the curves of specimens
    ['replay', 'sampling']
    """

    estimates: tuple[Estimate, ...]
    seconds: Mapping[str, float] = field(compare=False)
    statement: str
    warnings: tuple[str, ...]
    replay_statement: str | None = None
    skipped: Mapping[str, str] = field(default_factory=dict, compare=False)
    has_mesh: bool = False

    def to_json(self) -> str:
        """The whole comparison as strict JSON.

        Returns
        -------
        str

        Examples
        --------
        >>> json.loads(Comparison((), {}, "", ()).to_json())["format"]
        1
        """
        rivals = FOR_BODIES if self.has_mesh else METHODS
        document = {
            "format": 1,
            "methods": {name: asdict(rivals[name]) | {"seconds": seconds} for name, seconds in self.seconds.items()},
            "skipped": dict(self.skipped),
            "estimates": [asdict(estimate) | {"width": estimate.width} for estimate in self.estimates],
            "statement": self.statement,
            "replay_statement": self.replay_statement,
            "warnings": self.warnings,
        }
        return json.dumps(document, indent=1, allow_nan=False)
