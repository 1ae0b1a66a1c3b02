"""The methods, and what the result of each one promises."""

from dataclasses import dataclass, replace

GUARANTEED, LOCAL, POINT = "guaranteed bound", "local estimate", "point estimate"
TOLERANCE, INNER, SAMPLED = "tolerance interval", "inner estimate", "sampled range"
PEAK = "peak von Mises stress"  # of a meshed body: a further quantity of the methods that solve it


@dataclass(frozen=True)
class Rival:
    kind: str
    meaning: str


METHODS = {
    "segmented": Rival(GUARANTEED, "ddbound's own. It holds for every state within the band."),
    "single-line": Rival(GUARANTEED, "After Kanno (2023). It holds for every state within the band of one line."),
    "ellipsoid": Rival(
        GUARANTEED,
        "After Guo et al. (2021). It holds for every state within the smallest ellipse around all the data. "
        "No reliability or confidence is claimed.",
    ),
    "local-hulls": Rival(
        LOCAL,
        "After Huang et al. (2023). Two states found by a local search in the convex hulls of nearby data. "
        "The response can lie outside them.",
    ),
    "distance": Rival(
        POINT, "After Kirchdoerfer and Ortiz (2016). One state that is locally closest to the data, with no error bar."
    ),
    "replay": Rival(
        TOLERANCE,
        "One solve for each specimen, with its curve in every member. It speaks of structures made from one lot, "
        "and promises nothing if the members differ.",
    ),
    "two-curves": Rival(
        INNER,
        "One solve with the weaker edge of the band in every member, and one with the stronger. It promises "
        "nothing: other states within the band can lie far outside.",
    ),
    "sampling": Rival(
        SAMPLED,
        "Many solves, each with a specimen drawn at random for every member. It promises nothing: it knows only the "
        "tested specimens, and seldom makes many members weak at once.",
    ),
}
FOR_BODIES = METHODS | {
    "replay": replace(
        METHODS["replay"],
        meaning="One solve for each specimen, with its curve in the whole body. It speaks of bodies made from one lot, "
        "and promises nothing if the material differs from place to place.",
    ),
    "two-curves": replace(
        METHODS["two-curves"], meaning=METHODS["two-curves"].meaning.replace("every member", "the whole body")
    ),
}
