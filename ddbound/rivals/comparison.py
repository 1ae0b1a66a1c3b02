"""What `compare` returns."""

from __future__ import annotations

import json
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field

from ddbound.rivals.methods import METHODS


@dataclass(frozen=True)
class Estimate:
    """One method's result for one quantity at one load factor. `kind` says what it is worth.

    A point estimate has `value` alone. The others have `lower` and `upper`, with None for no finite end.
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

    @property
    def width(self) -> float | None:
        return None if self.lower is None or self.upper is None else self.upper - self.lower


@dataclass(frozen=True)
class Comparison:
    """`seconds` is each method's time for all its estimates, from the data on. `statement` is the bands' guarantee."""

    estimates: tuple[Estimate, ...]
    seconds: Mapping[str, float] = field(compare=False)
    statement: str
    warnings: tuple[str, ...]

    def to_json(self) -> str:
        document = {
            "format": 1,
            "methods": {name: asdict(METHODS[name]) | {"seconds": seconds} for name, seconds in self.seconds.items()},
            "estimates": [asdict(estimate) | {"width": estimate.width} for estimate in self.estimates],
            "statement": self.statement,
            "warnings": self.warnings,
        }
        return json.dumps(document, indent=1, allow_nan=False)
