"""Which specimen each row of a table belongs to."""

import re
from collections.abc import Iterable
from itertools import pairwise

import numpy as np

from ddbound.arrays import Bools, Ints
from ddbound.data import vocabulary as known
from ddbound.data.detect.column_lookup import find_columns
from ddbound.data.detect.headings import Heading
from ddbound.data.detect.tables import Table
from ddbound.data.formats.number_text import tidy
from ddbound.data.options import ReadOptions, option

_LIKE_LATIN = str.maketrans("авекмнорстхαβεκμνορτχ", "abekmhopctxabekmnoptx")  # by their capitals
_MIN_CURVE = 3  # rows; a "sample" column that changes more often than this numbers the rows


def group_rows(table: Table, options: ReadOptions, usable: Bools) -> tuple[dict[str, Ints], str]:
    """The rows of each specimen by its id, and a note on the column used. One group '' if there are no ids."""
    everything = {"": np.arange(len(table.body))}
    wanted = options.specimen_column
    if isinstance(wanted, str) and wanted.lower() == "none":
        return everything, ""
    if wanted is None:
        headings = [heading for heading in table.head.columns if names_specimens(heading)]
    else:
        headings = find_columns(table, wanted, "specimen_column")[:1]
    ids = {heading: _ids(table, heading, usable) for heading in headings}
    if wanted is None:
        ids = {
            heading: own for heading, own in ids.items() if len(set(own)) > 1 and not _numbers_the_rows(heading, own)
        }
    if not ids:
        return everything, ""
    groups: dict[str, list[int]] = {}
    for row, parts in enumerate(zip(*ids.values(), strict=True)):
        groups.setdefault(" ".join(parts), []).append(row)
    note = f"specimens: by {' and '.join(map(str, ids))}; set {option('specimen_column')} to 'none' to pool them"
    return {name: np.array(rows) for name, rows in groups.items()}, note


def lookalikes(ids: Iterable[str]) -> list[str]:
    """A warning for each id that may be another one mistyped. Half a specimen would count as a sample."""
    first: dict[tuple[str, ...], str] = {}
    warnings = []
    for name in ids:
        letters = known.fold(name).translate(_LIKE_LATIN)
        outline = (re.sub(r"[\s\d_.,/-]", "", letters), *(digits.lstrip("0") for digits in re.findall(r"\d+", letters)))
        if (earlier := first.setdefault(outline, name)) != name:
            warnings.append(
                f"the ids {earlier!a} and {name!a} are nearly the same, and count as two specimens; "
                "if they are one, spell them alike"
            )
    return warnings


def names_specimens(heading: Heading) -> bool:
    words = known.words(heading.name)
    vague = not known.SPECIMEN.among(words) and words not in (("id",), ("name",), ("label",))
    return not vague and all(word in known.SPECIMEN or word in known.IDENTIFIER for word in words)


def _numbers_the_rows(heading: Heading, ids: list[str]) -> bool:
    """To a data logger a sample is a row, and its count may start again with each test."""
    counting = sum(one.isdecimal() and other == str(int(one) + 1) for one, other in pairwise(ids[:1000]))
    distinct = len(set(ids))
    logged = known.words(heading.name)[0].startswith("sample") and counting > 0.5 * len(ids[:1000])
    return distinct * _MIN_CURVE > len(ids) or (logged and distinct**2 > len(ids))


def _ids(table: Table, heading: Heading, usable: Bools) -> list[str]:
    """A blank id repeats the one above, as under a merged cell. Footers and summaries make no specimens."""
    cells = table.cells(heading.index)
    spellings = {cell: " ".join(tidy(cell).split()) for cell in set(cells)}  # a no-break space is a space
    cells = [spellings[cell] for cell in cells]
    real = {cell for cell, use in zip(cells, usable.tolist(), strict=True) if use and cell}
    current, ids = next((cell for cell in cells if cell in real), ""), []
    for cell, pattern in zip(cells, table.body_kinds, strict=True):
        if cell in real or (cell and "n" in pattern and not known.SUMMARY.among(known.words(cell))):
            current = cell
        ids.append(current)
    return ids
