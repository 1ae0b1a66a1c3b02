"""Choosing the columns of strain and stress, or of extension and force, for each specimen of a table."""

from dataclasses import dataclass, replace

import numpy as np

from ddbound.data import vocabulary as known
from ddbound.data.detect.candidates import Candidates, find_candidates
from ddbound.data.detect.column_lookup import listing
from ddbound.data.detect.column_numbers import Column, read_column
from ddbound.data.detect.dimensions import require_dimension
from ddbound.data.detect.problems import attempt, raise_together
from ddbound.data.detect.side_by_side import specimen_labels
from ddbound.data.detect.tables import Table
from ddbound.data.options import ReadOptions, option
from ddbound.errors import InputError

_SAME_CHANNEL = 1e-3  # of the peak: the rounding of one channel that is exported twice, in two units


@dataclass(frozen=True)
class ColumnPair:
    """The columns of one specimen. `label` tells it from its neighbours, if it has any."""

    response: Column
    load: Column
    label: str = ""


def choose_columns(table: Table, options: ReadOptions) -> list[ColumnPair]:
    """The columns of each specimen. One error names every option that is still needed."""
    problems: list[InputError] = []
    loads = attempt(problems, find_candidates, table, options, "stress", "force")
    responses = attempt(problems, find_candidates, table, options, "strain", "extension")
    labels = []
    if loads and responses:
        responses = _settle_deformation(responses, loads, options)
        if shared := set(responses.headings) & set(loads.headings):
            raise InputError(
                f"{shared.pop()} cannot be both the {responses.role} and the {loads.role}. Choose another."
            )
        labels = specimen_labels(responses.headings, loads.headings)

    axes = []
    for candidates in filter(None, (loads, responses)):
        axes.append(_read_axis(table, candidates, options, problems, side_by_side=bool(labels)))
        attempt(problems, require_dimension, table, candidates.role, candidates.headings[0], options)
    raise_together(problems)

    load_columns, response_columns = axes
    response, load = _one_channel(response_columns), _one_channel(load_columns)
    if response and load:
        return [ColumnPair(response, load)]
    if len(response_columns) == 1:
        response_columns *= len(load_columns)
    return [ColumnPair(*entry) for entry in zip(response_columns, load_columns, labels, strict=True)]


def _settle_deformation(responses: Candidates, loads: Candidates, options: ReadOptions) -> Candidates:
    """'Deformation' without a unit is a strain beside a stress, but a length beside a force."""
    vague = all(heading.unit is None and known.DEFORMATION.among(heading.words) for heading in responses.headings)
    if vague and loads.role == "force" and options.strain_column is None and not options.strain_unit:
        return replace(responses, role="extension")
    return responses


def _read_axis(
    table: Table, candidates: Candidates, options: ReadOptions, problems: list[InputError], side_by_side: bool
) -> list[Column]:
    """The numbers of the candidates. What stands in the way of using them is added to `problems`."""
    role, headings = candidates.role, candidates.headings
    failures: list[InputError] = []
    attempts = (attempt(failures, read_column, table, heading, role, options) for heading in headings)
    columns = list(filter(None, attempts))
    if len(headings) > 1 and not side_by_side and (failures or not _one_channel(columns)):
        choice = f"several columns could be the {role}: {listing(headings)}. Set {option(f'{role}_column')}."
        problems.append(InputError(choice))
    if side_by_side or not columns:
        problems += failures[:1]
    return columns


def _one_channel(columns: list[Column]) -> Column | None:
    """The most finely resolved of `columns`, if they all hold the same measurement or nothing at all."""
    if len(columns) == 1:
        return columns[0]
    live = [column for column in columns if np.nan_to_num(column.values).any()] or columns
    best = max(live, key=lambda column: len(np.unique(column.values)))
    slack = _SAME_CHANNEL * np.abs(np.nan_to_num(best.values)).max()
    same = all(np.allclose(column.values, best.values, rtol=0, atol=slack, equal_nan=True) for column in live)
    return best if same else None
