"""The confidence that a band promises, against the share of data sets for which it keeps its reliability."""

import warnings

import numpy as np
from scipy.special import ndtr

import ddbound
from paper_figures.canvas import BLUE, VERMILION, Drawing, Row, letter, one_legend, panels
from paper_figures.synthetic import NOISE, PAPERS_KEYS, REACH, draw_sample, true_law

RELIABILITY = 0.9
LEVELS = (0.5, 0.6, 0.7, 0.8, 0.9, 0.95)
SIZES = (80, 200)
DRAWS = 250
PROCEDURES = {"paper (in-sample)": PAPERS_KEYS, "ddbound's default (split)": {}}


def content(band: ddbound.Band) -> float:
    """The probability that a new point falls in the band, by the midpoint rule over the strains."""
    strain = np.linspace(-REACH, REACH, 2001)[1::2]
    law = true_law(strain)
    return float(np.mean(ndtr((band.upper(strain) - law) / NOISE) - ndtr((band.lower(strain) - law) / NOISE)))


def reached(size: int, procedure: str, draws: int = DRAWS) -> list[Row]:
    rng = np.random.default_rng(size)
    kept = np.zeros(len(LEVELS))
    for _ in range(draws):
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", UserWarning)  # advice on one data set, of no use to hundreds
            band = ddbound.calibrate(*draw_sample(size, rng), reliability=RELIABILITY, **PROCEDURES[procedure])
        # The lines do not depend on the confidence, so one fit serves every level.
        kept += [content(band.for_target(RELIABILITY, level)) >= RELIABILITY for level in LEVELS]
    return [
        {"points": size, "procedure": procedure, "draws": draws, "promised": level, "reached": share}
        | {"standard_error": float(np.sqrt(share * (1 - share) / draws))}
        for level, share in zip(LEVELS, (kept / draws).tolist(), strict=True)
    ]


def promised_and_reached() -> Drawing:
    """The confidence promised against the confidence reached"""
    figure, axes = panels(2, sharey=True)
    rows = []
    for ax, size in zip(axes, SIZES, strict=True):
        ax.plot([0.45, 1], [0.45, 1], color="0.4", linestyle="--", linewidth=0.8, label="as promised")
        for procedure, colour, marker in zip(PROCEDURES, (VERMILION, BLUE), "so", strict=True):
            found = reached(size, procedure)
            shares, errors = np.transpose([(row["reached"], row["standard_error"]) for row in found])
            ax.errorbar(LEVELS, shares, 2 * errors, color=colour, marker=marker, markersize=4, lw=1, label=procedure)
            rows += found
        ax.set(xlabel="confidence promised", ylabel="confidence reached")
        ax.grid()
    letter(axes, *(f"{size} points" for size in SIZES))
    figure.suptitle(f"reliability {RELIABILITY}; {DRAWS} data sets each; bars are two standard errors", size="medium")
    one_legend(figure)
    return Drawing(figure, rows)
