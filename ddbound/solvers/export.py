"""LP and MPS files with every digit. python-mip's own writers round, and can lose the sense of the objective."""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from ddbound.solvers.program import Program

TERMS_PER_LINE = 4  # readers limit the length of a line


def lp_text(program: Program, minimise: bool, row_names: Sequence[str]) -> str:
    """With `minimise` the file minimises the negated objective, which is the quantity for a lower bound."""
    names = program.names
    lines = ["Minimize" if minimise else "Maximize", " quantity: " + _sum(_objective(program, minimise)), "Subject To"]
    for row, (columns, entries, sense, side) in zip(row_names, program.rows(), strict=True):
        terms = [(names[j], entry) for j, entry in zip(columns, entries, strict=True)] or [("one", 0.0)]
        lines.append(f" {row}: {_sum(terms)} {sense.strip('=')}= {side!r}")
    lines += [" constant: + 1 one = 1", "Bounds"]
    for name, low, high, _ in _variables(program):
        free = low == -np.inf and high == np.inf
        lines.append(f" {name} free" if free else f" {low!r} <= {name}" + (f" <= {high!r}" if high < np.inf else ""))
    if program.integer.any():
        lines += ["Generals", *(f" {name}" for name, *_, integer in _variables(program) if integer)]
    lines += ["SOS"] if program.sets else []
    for number, (kind, members) in enumerate(program.sets, start=1):
        lines += [f" set{number}: S{kind}::", *(f"  {names[j]}:{place}" for place, j in enumerate(members, start=1))]
    return "\n".join([*lines, "End", ""])


def mps_text(program: Program, minimise: bool, row_names: Sequence[str]) -> str:
    """Free-format MPS."""
    entries_of = {name: [("quantity", entry)] for name, entry in _objective(program, minimise)}
    entries_of["one"].append(("constant", 1.0))
    rows, sides = [" N quantity", " E constant"], [" side constant 1.0"]
    for row, (columns, entries, sense, side) in zip(row_names, program.rows(), strict=True):
        rows.append(f" {'ELG'['=<>'.index(sense)]} {row}")
        sides.append(f" side {row} {side!r}")
        for j, entry in zip(columns, entries, strict=True):
            entries_of[program.names[j]].append((row, entry))
    cells, limits = [], []
    for name, low, high, integer in [*_variables(program), ("one", 0.0, 1.0, False)]:
        column = [f" {name} {row} {entry!r}" for row, entry in entries_of[name]]
        cells += [" marker 'MARKER' 'INTORG'", *column, " marker 'MARKER' 'INTEND'"] if integer else column
        limits.append(f" LO limit {name} {low!r}" if low > -np.inf else f" MI limit {name}")
        limits += [f" UP limit {name} {high!r}"] if high < np.inf else []
    sets = ["SOS"] if program.sets else []
    for number, (kind, members) in enumerate(program.sets, start=1):
        sets += [f" S{kind} set{number}", *(f"    {program.names[j]} {at}" for at, j in enumerate(members, start=1))]
    sense_lines = [] if minimise else ["OBJSENSE", "    MAX"]
    sections = ["ROWS", *rows, "COLUMNS", *cells, "RHS", *sides, "BOUNDS", *limits, *sets, "ENDATA", ""]
    return "\n".join(["NAME ddbound FREE", *sense_lines, *sections])


def _variables(program: Program) -> Iterator[tuple[str, float, float, bool]]:
    return zip(program.names, program.low.tolist(), program.high.tolist(), program.integer.tolist(), strict=True)


def _objective(program: Program, minimise: bool) -> list[tuple[str, float]]:
    """In the quantity's own units. Readers disagree on constants, so the offset multiplies a variable fixed at 1."""
    entries = (-1 if minimise else 1) * np.append(program.scale * program.objective, program.offset) + 0.0
    return list(zip([*program.names, "one"], entries.tolist(), strict=True))


def _sum(terms: Iterable[tuple[str, float]]) -> str:
    words = [f"{'-' if entry < 0 else '+'} {abs(entry)!r} {name}" for name, entry in terms]
    return "\n  ".join(" ".join(words[at : at + TERMS_PER_LINE]) for at in range(0, len(words), TERMS_PER_LINE))
