"""The five methods, and what the result of each one is."""

from dataclasses import dataclass

GUARANTEED, LOCAL, POINT = "guaranteed bound", "local estimate", "point estimate"


@dataclass(frozen=True)
class Method:
    kind: str
    meaning: str


METHODS = {
    "segmented": Method(GUARANTEED, "ddbound's own. It holds for every state within the band of several lines."),
    "single-line": Method(GUARANTEED, "After Kanno (2023). It holds for every state within the band of one line."),
    "ellipsoid": Method(
        GUARANTEED,
        "After Guo et al. (2021). It holds for every state within the smallest ellipse around all the data. "
        "No reliability or confidence is claimed.",
    ),
    "local-hulls": Method(
        LOCAL,
        "After Huang et al. (2023). Two states found by a local search in the convex hulls of nearby data. "
        "The response can lie outside them.",
    ),
    "distance": Method(
        POINT, "After Kirchdoerfer and Ortiz (2016). One state that is locally closest to the data, with no error bar."
    ),
}
