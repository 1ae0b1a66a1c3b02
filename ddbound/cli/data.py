"""`ddbound data`: show what is read from a test file."""

import argparse
from dataclasses import fields

from ddbound.data import ReadOptions, read_specimens


def add_read_options(parser: argparse.ArgumentParser) -> None:
    """Add one option for each field of `ReadOptions`."""
    add = parser.add_argument_group("reading the file (a column C is a name or a number from 1)").add_argument
    add("--area", type=float, metavar="MM2", help="cross-section, to turn force into stress")
    add("--gauge-length", type=float, metavar="MM", help="gauge length, to turn extension into strain")
    add("--area-from", metavar="LABEL", help="take the area from this entry above the table, or this column")
    add("--gauge-length-from", metavar="LABEL", help="the same for the gauge length")
    add("--strain-unit", metavar="U", help="ratio, %%, mm/mm, microstrain, ...")
    add("--stress-unit", metavar="U", help="MPa, N/mm2, kPa, psi, ksi, ...")
    add("--force-unit", metavar="U", help="N, kN, lbf, kip, kgf, ...")
    add("--extension-unit", metavar="U", help="mm, um, in, ...")
    for role in ("strain", "stress", "force", "extension"):
        add(f"--{role}-column", metavar="C", help=f"the column that holds the {role}")
    add("--specimen-column", metavar="C", help="the column that says which specimen a row belongs to, or 'none'")
    add("--sheet", metavar="S", help="read only this sheet of a workbook (a name or a number from 1)")
    add("--separator", metavar="CHAR", help="between cells: a character, 'tab' or 'space' (default: detected)")
    add("--decimal", metavar="CHAR", help="the decimal mark, '.' or ',' (default: detected)")
    add("--encoding", metavar="NAME", help="for example cp1250 (default: detected)")


def read_options(arguments: argparse.Namespace) -> ReadOptions:
    return ReadOptions(**{field.name: getattr(arguments, field.name) for field in fields(ReadOptions)})


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file")
    add_read_options(parser)


def execute(arguments: argparse.Namespace) -> None:
    for specimen in read_specimens(arguments.file, read_options(arguments)):
        print(specimen.name, len(specimen.strain), "rows")
