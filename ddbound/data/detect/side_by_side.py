"""Recognising specimens whose columns stand beside one another."""

from itertools import pairwise

from ddbound.data import vocabulary as known
from ddbound.data.detect.headings import Heading


def specimen_labels(responses: list[Heading], loads: list[Heading]) -> list[str]:
    """A label for each specimen, or none if the headings do not show several beside one another."""
    if len(loads) == 1:
        return []
    if len(responses) == 1:
        return _labels_of_loads(loads)
    if len(responses) != len(loads):
        return []
    spans = [sorted((x.index, y.index)) for x, y in zip(responses, loads, strict=True)]
    labels = _labels_of_pairs(responses, loads, in_blocks=all(left[1] < right[0] for left, right in pairwise(spans)))
    tensor = {"11", "22"} <= set(labels) <= {"11", "22", "33", "12", "13", "23"}
    if not labels or tensor or any(known.VERSION.among(known.words(label)) for label in labels):
        return []
    return [label or f"columns {low + 1} and {high + 1}" for label, (low, high) in zip(labels, spans, strict=True)]


def _labels_of_loads(loads: list[Heading]) -> list[str]:
    """One column of strain serves them all, so each load must be named as a specimen."""
    labels = [_label(heading) for heading in loads]
    if len(set(labels)) < len(loads):
        labels = [heading.group for heading in loads]
    return labels if all(known.SPECIMEN.among(known.words(label)) for label in labels) else []


def _labels_of_pairs(responses: list[Heading], loads: list[Heading], in_blocks: bool) -> list[str]:
    """What tells each pair of columns from the others: the row above them, or a part of their names."""
    names = [[_label(heading) for heading in side] for side in (responses, loads)]
    if in_blocks and all(len(set(side)) == 1 for side in names):
        groups = [min(pair, key=lambda heading: heading.index).group for pair in zip(responses, loads, strict=True)]
        return groups if len(set(groups)) == len(groups) else [""] * len(groups)
    labels, others = (_differences(side) for side in names)
    labels = labels if any(labels) else others
    agree = labels == others or (in_blocks and not any(others))
    distinct = len(set(labels)) == len(labels)
    numbered = all(label.isdigit() for label in labels if label)  # pandas leaves the first without a number
    return labels if agree and distinct and (all(labels) or numbered) else []


def _label(heading: Heading) -> str:
    return " ".join(heading.words)


def _differences(labels: list[str]) -> list[str]:
    """Each label without the words that all share."""
    common = set.intersection(*(set(label.split()) for label in labels))
    return [" ".join(word for word in label.split() if word not in common) for label in labels]
