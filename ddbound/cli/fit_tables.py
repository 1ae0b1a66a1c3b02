"""The tables that `ddbound fit` prints: the specimens, the lines, and what each scope supports."""

from collections.abc import Sequence
from typing import Any

from ddbound.material import Band
from ddbound.material.specimen_record import PROPERTIES, STRESSES
from ddbound.material.statistics.plan import Plan
from ddbound.material.statistics.stock import Stock, trials_of
from ddbound.material.statistics.trials import Trials
from ddbound.material.words import counted, percent, round_down
from ddbound.records.wording import printable

TARGETS = (0.9, 0.95, 0.99)  # reliabilities for which the samples needed are listed
MOST_LISTED = 100  # specimens; of more, only the odd ones and those left out are listed


def specimens_table(band: Band) -> str:
    records = [one for one in band.specimens if len(band.specimens) <= MOST_LISTED or one.remark]
    rows = [["specimen", *(words + " (MPa)" * (key in STRESSES) for key, words in PROPERTIES.items()), ""]]
    for record in records:
        cells = [_number(getattr(record, key)) + ("*" if key in record.odd else " ") for key in PROPERTIES]
        rows.append([printable(record.name), *cells, record.remark])
    lines = [_aligned(rows, left=(0, len(PROPERTIES) + 1))] if records else []
    if others := len(band.specimens) - len(records):
        lines.append(f"{counted(others, 'specimen')} with nothing odd are not listed; --json has them all.")
    return "\n".join(lines)


def lines_table(band: Band) -> str:
    rows = [["line", "from strain", "to strain", "slope (MPa)", "intercept (MPa)", "half-width (MPa)"]]
    half_widths = band.half_widths
    for number, span in enumerate(band.spans):
        values = *span, band.slopes[number], band.intercepts[number], half_widths[number]
        rows.append([str(number + 1), *map(_number, values)])
    return _aligned(rows)


def support(band: Band) -> list[dict[str, Any]]:
    """For each kind of claim, the highest reliability of the band's specimens, and how many each of TARGETS takes."""
    if band.confidence is None or band.summary()["sample"] != "specimen" or not band.specimens:
        return []
    confidence, plan = band.confidence, Plan("specimen")
    trials = trials_of({"": Stock(band.specimens, band.mirror)})
    trials = Trials(trials.count, sum(record.is_excluded for record in band.specimens))
    sound = len(band.specimens) - trials.missed
    claims = [
        ("response", "any one bound, for one lot", trials.both_ends(confidence), trials.needed),
        ("response", "a verdict, for one lot", trials.one_end(confidence), trials.needed_for_one_end),
        ("member", "the whole curve of one member", plan.highest_reliability(sound, confidence), plan.samples_needed),
    ]
    return [
        {
            "scope": scope,
            "claim": claim,
            "reliability": round_down(highest) or None,
            "needed": {f"{goal:g}": needed(goal, confidence) for goal in TARGETS},
        }
        for scope, claim, highest, needed in claims
    ]


def support_table(band: Band) -> str:
    if not (claims := support(band)) or band.confidence is None:
        return ""
    rows = [["scope", "the claim is about", "reliability", *(f"{percent(goal)} takes" for goal in TARGETS)]]
    for claim in claims:
        highest = percent(claim["reliability"]) if claim["reliability"] else "none"
        rows.append([claim["scope"], claim["claim"], highest, *(f"{count:,}" for count in claim["needed"].values())])
    return (
        f"With {percent(band.confidence)} confidence and no assumed distribution, these specimens support:\n"
        f"{_aligned(rows, left=(0, 1))}\n"
        "With k lots, response takes k times as many specimens, and structure gives that of member to the power k."
    )


def _number(value: float | None) -> str:
    return "-" if value is None else f"{value + 0.0:.{6 if abs(value) >= 1e4 else 4}g}"


def _aligned(rows: Sequence[Sequence[str]], left: Sequence[int] = ()) -> str:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    pads = [str.ljust if column in left else str.rjust for column in range(len(widths))]
    lines = ("  ".join(pad(cell, width) for pad, cell, width in zip(pads, row, widths, strict=True)) for row in rows)
    return "\n".join(map(str.rstrip, lines))
