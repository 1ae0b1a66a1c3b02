"""Choosing the columns of strain and stress, or of extension and force."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from ddbound.data import vocabulary as known
from ddbound.data.detect.column_numbers import Column, read_column
from ddbound.data.detect.headings import Heading
from ddbound.data.detect.tables import Table
from ddbound.data.options import ReadOptions, option
from ddbound.errors import InputError

_SAME_CHANNEL = 1e-3  # of the peak: the rounding of one channel that is exported twice, in two units


class MissingColumn(InputError):
    """The table is not one of stress and strain, though another in the file may be."""


@dataclass(frozen=True)
class ColumnPair:
    """The columns of one specimen. `label` tells it from its neighbours, if it has any."""

    response: Column
    load: Column
    label: str = ""


def choose_columns(table: Table, options: ReadOptions) -> list[ColumnPair]:
    load_role, loads = _candidates(table, options, "stress", "force")
    response_role, responses = _candidates(table, options, "strain", "extension")
    if load_role == "force" and response_role == "strain" and options.strain_column is None:
        vague = all(heading.unit is None and known.DEFORMATION.among(heading.words) for heading in responses)
        response_role = "extension" if vague and not options.strain_unit else "strain"
    if shared := set(responses) & set(loads):
        raise InputError(f"{shared.pop()} cannot be both the {response_role} and the {load_role}. Choose another.")

    if len(responses) > 1 or len(loads) > 1:
        alone = [_one_channel(table, *side, options) for side in ((responses, response_role), (loads, load_role))]
        if alone[0] and alone[1]:
            return [ColumnPair(alone[0], alone[1])]
        if labels := _side_by_side(responses, loads):
            xs = [read_column(table, heading, response_role, options) for heading in responses]
            ys = [read_column(table, heading, load_role, options) for heading in loads]
            return [ColumnPair(*entry) for entry in zip(xs * (len(ys) // len(xs)), ys, labels, strict=True)]
        sides = zip((responses, loads), (response_role, load_role), alone, strict=True)
        raise InputError(" ".join(_ask(headings, role) for headings, role, found in sides if not found))
    return [
        ColumnPair(
            read_column(table, responses[0], response_role, options), read_column(table, loads[0], load_role, options)
        )
    ]


def find_columns(table: Table, wanted: str | int, key: str) -> list[Heading]:
    """The columns that an option names: by number, by heading, or by heading without its unit."""
    text = str(wanted).strip()
    columns = table.head.columns
    if text.isdecimal():
        found = [heading for heading in columns if heading.index + 1 == int(text)]
    else:
        folded = "".join(known.fold(text).split())
        spellings = (
            lambda heading: heading.name,
            lambda heading: heading.title,
            lambda heading: f"{heading.title}({heading.unit})",
            lambda heading: f"{heading.title}[{heading.unit}]",
        )
        matches = (
            [heading for heading in columns if folded and "".join(known.fold(spell(heading)).split()) == folded]
            for spell in spellings
        )
        found = [heading for heading in columns if text and heading.name == text] or next(filter(None, matches), [])
    if not found:
        raise MissingColumn(f"there is no column {wanted!r}. Set {option(key)} to one of: {_listing(columns)}.")
    return found


def is_true(heading: Heading, rivals: Sequence[Heading] = ()) -> bool:
    """Whether a column is true stress or strain. Among namesakes, the row above them may say so."""
    namesakes = sum(rival.title == heading.title for rival in rivals) > 1
    return known.TRUE.among(heading.words + (known.words(heading.group) if namesakes else ()))


def _candidates(table: Table, options: ReadOptions, direct: str, raw: str) -> tuple[str, list[Heading]]:
    """The role to use, `direct` (strain, stress) or `raw` (extension, force), and its equally good columns."""
    for role in (direct, raw):
        if (wanted := options.column(role)) is not None:
            return role, find_columns(table, wanted, f"{role}_column")
    geometry = "area" if raw == "force" else "gauge_length"
    convertible = getattr(options, geometry) is not None or getattr(options, f"{geometry}_from") is not None
    columns = table.numeric
    if len(columns) == 2 and not any(heading.name or heading.unit for heading in columns):
        role = raw if (convertible or options.unit(raw)) and not options.unit(direct) else direct
        other = ("strain", "extension") if direct == "stress" else ("stress", "force")
        free = [heading for heading in columns if all(str(options.column(o)) != str(heading.index + 1) for o in other)]
        return role, [free[-1] if direct == "stress" else free[0]]

    named, by_unit = (
        {
            role: [heading for heading in columns if heading.role == role and heading.named is flag]
            for role in (direct, raw)
        }
        for flag in (True, False)
    )
    engineering = [heading for heading in named[direct] if not is_true(heading, columns)]
    unitless = direct == "stress" and not options.stress_unit and not any(heading.unit for heading in engineering)
    # Any other length may be the better extension, so there the name alone does not settle it.
    raws = sorted(named[raw] + (by_unit[raw] if named[raw] and raw == "extension" else []), key=lambda h: h.index)
    for role, headings in (
        (direct, [] if unitless and convertible and raws else engineering),
        (raw, raws if convertible else []),
        (direct, named[direct]),
        (raw, raws if by_unit[direct] == [] or direct == "strain" else []),
        (direct, by_unit[direct]),
        (raw, by_unit[raw]),
    ):
        if headings:
            return role, headings
    unnamed = direct == "stress" and not any(heading.role for heading in columns)
    raise MissingColumn(
        f"no heading of the table at {table.place} says which column is the {direct} or the {raw}. "
        f"Set {option(f'{direct}_column')} or --{raw}-column to one of: {_listing(columns)}."
        + (" The same goes for --strain-column or --extension-column." if unnamed else "")
    )


def _one_channel(table: Table, headings: list[Heading], role: str, options: ReadOptions) -> Column | None:
    """The most finely resolved of `headings`, if they all hold the same measurement or nothing at all."""
    try:
        columns = [read_column(table, heading, role, options) for heading in headings]
    except InputError:
        if len(headings) == 1 or (not any(heading.unit for heading in headings) and options.unit(role) is None):
            raise
        return None
    live = [column for column in columns if np.nan_to_num(column.values).any()] or columns
    best = max(live, key=lambda column: len(np.unique(column.values)))
    slack = _SAME_CHANNEL * np.abs(np.nan_to_num(best.values)).max()
    same = all(np.allclose(column.values, best.values, rtol=0, atol=slack, equal_nan=True) for column in live)
    return best if same else None


def _side_by_side(responses: list[Heading], loads: list[Heading]) -> list[str]:
    """A label for each specimen, if the headings show several beside one another."""
    own = [[_label(heading) for heading in side] for side in (responses, loads)]
    groups = [heading.group for heading in loads]
    if len(responses) == 1:  # one column of strain for all
        labels = own[1] if len(set(own[1])) == len(loads) else groups
        return labels if all(known.SPECIMEN.among(known.words(label)) for label in labels) else []
    if len(responses) != len(loads):
        return []
    spans = [sorted((x.index, y.index)) for x, y in zip(responses, loads, strict=True)]
    in_blocks = all(left[1] < right[0] for left, right in pairwise(spans))
    if all(len(set(side)) == 1 for side in own) and in_blocks:
        groups = [min(pair, key=lambda heading: heading.index).group for pair in zip(responses, loads, strict=True)]
        labels = groups if len(set(groups)) == len(groups) else [""] * len(groups)
    else:
        labels, others = (_differences(side) for side in own)
        labels = labels if any(labels) else others
        agree = labels == others or (in_blocks and not any(others))
        numbered = all(label.isdigit() for label in labels if label)
        if not agree or len(set(labels)) < len(labels) or not (all(labels) or numbered):
            return []
    tensor = {"11", "22"} <= set(labels) <= {"11", "22", "33", "12", "13", "23"}
    if tensor or any(known.VERSION.among(known.words(label)) for label in labels):
        return []
    return [label or f"columns {low + 1} and {high + 1}" for label, (low, high) in zip(labels, spans, strict=True)]


def _label(heading: Heading) -> str:
    return " ".join(heading.words)


def _differences(labels: list[str]) -> list[str]:
    """Each label without the words that all share."""
    common = set.intersection(*(set(label.split()) for label in labels))
    return [" ".join(word for word in label.split() if word not in common) for label in labels]


def _ask(headings: Sequence[Heading], role: str) -> str:
    return f"several columns could be the {role}: {_listing(headings)}. Set {option(f'{role}_column')}."


def _listing(headings: Sequence[Heading], limit: int = 20) -> str:
    entries = [f"{heading.index + 1} {heading.name[:60]!r}".removesuffix(" ''") for heading in headings[:limit]]
    return ", ".join(entries) + (", ..." if len(headings) > limit else "")
