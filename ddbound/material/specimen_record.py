"""A row of the table of specimens."""

from dataclasses import dataclass, replace
from typing import Any

EXCLUDED, EXTREME = LEFT_OUT = ("excluded", "extreme")  # by the user, or because the reliability leaves some to spare
PROPERTIES = {
    "modulus": "modulus",
    "proof_stress": "proof stress",
    "peak_stress": "peak stress",
    "strain_at_peak": "strain at peak",
}
STRESSES = ("modulus", "proof_stress", "peak_stress")


@dataclass(frozen=True)
class SpecimenRecord:
    """A row of the table. A property is None if the curve does not show it, and `odd` names those that stand out.

    `reach` has the least and the greatest strain of the prepared curve up to its peak, with 0 for a side that it does
    not load. `fingerprint` is the same wherever the same test is read. `left_out` is one of LEFT_OUT, or empty.
    """

    name: str
    fingerprint: str
    modulus: float | None = None
    proof_stress: float | None = None
    peak_stress: float | None = None
    strain_at_peak: float | None = None
    reach: tuple[float, float] = (0.0, 0.0)
    odd: tuple[str, ...] = ()
    left_out: str = ""

    @property
    def is_excluded(self) -> bool:
        return self.left_out == EXCLUDED

    @property
    def remark(self) -> str:
        """What is odd, and whether the band leaves the specimen out."""
        odd = "odd " + ", ".join(PROPERTIES[key] for key in self.odd) if self.odd else ""
        return "; ".join(filter(None, [odd, "left out as extreme" if self.left_out == EXTREME else self.left_out]))

    def scaled(self, factor: float) -> "SpecimenRecord":
        """With every stress multiplied by `factor`."""
        stresses: dict[str, Any] = {key: getattr(self, key) and factor * getattr(self, key) for key in STRESSES}
        return replace(self, **stresses)

    def entry(self) -> dict[str, Any]:
        """As plain data, for a result."""
        return {key: getattr(self, key) for key in ("name", *PROPERTIES, "left_out")} | {"odd": list(self.odd)}
