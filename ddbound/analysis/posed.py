"""What a posed structure and a posed body have in common."""

from collections.abc import Mapping, Sequence
from typing import Protocol

from ddbound.extremes.sweep import Sweep
from ddbound.material import Calibration
from ddbound.structure import Loading, Model, Quantities


class Posed(Protocol):
    @property
    def model(self) -> Model: ...
    @property
    def calibration(self) -> Calibration: ...
    @property
    def quantities(self) -> Quantities: ...
    @property
    def sweep(self) -> Sweep: ...
    @property
    def loadings(self) -> Sequence[Loading]: ...
    @property
    def limited(self) -> Mapping[str, Sequence[str]]: ...
