"""`ddbound fit`: the lines, the band and the plot of one material."""

import argparse
import json
import sys
import textwrap
from pathlib import Path

from ddbound.cli.data import add_read_options, read_options
from ddbound.cli.fit_tables import TARGETS, lines_table, specimens_table, support, support_table
from ddbound.data import Preparation
from ddbound.errors import InputError
from ddbound.files import write_atomically
from ddbound.material import Band, Guarantee, Material, calibrate_materials
from ddbound.material.options import BANDS
from ddbound.material.samples.sources import is_band_file
from ddbound.material.statistics.basis import LOGNORMAL, RANGE
from ddbound.material.statistics.guarantee import CALIBRATIONS, DEFAULT_CONFIDENCE, SAMPLES
from ddbound.material.statistics.statement import provenance
from ddbound.material.words import percent, round_down
from ddbound.plot import style
from ddbound.plot.bands import band_figure
from ddbound.records.wording import printable
from ddbound.units import Units

LINE_WIDTH = 100


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("files", metavar="FILE", nargs="+", help="test files or globs, or one saved band (.json)")
    add = parser.add_argument_group("output (stresses are in MPa)").add_argument
    add("--json", action="store_true", help="print JSON instead of text")
    add("--save", metavar="FILE.json", help='save the band, for saved = "FILE.json" in a model')
    add("--plot", metavar="FILE", default="band.png", help="a .png, .pdf or .svg file (default: band.png)")
    add("--no-plot", dest="plot", action="store_const", const=None, help="draw nothing")

    add = parser.add_argument_group("the guarantee").add_argument
    add("--scope", choices=("member", "response"), default="member", help="response takes the specimens' own range")
    add("--reliability", type=float, metavar="P", help="share of new samples in the band (0.9, or the most possible)")
    add("--confidence", type=float, metavar="P", default=DEFAULT_CONFIDENCE, help="that this share is reached (0.9)")
    add("--calibration", choices=CALIBRATIONS, default="split", help="in-sample is the paper's, and overstates it")
    add("--sample", choices=SAMPLES, help="what is independent: each row, or each test curve (detected)")
    add("--seed", type=int, default=0, metavar="N", help="chooses the split (0)")

    add = parser.add_argument_group("the band").add_argument
    add("--max-segments", type=int, metavar="N", help="the most lines")
    add("--penalty", type=float, metavar="MPA2", help="for each line; gives the exact segmented least-squares lines")
    add("--band", choices=BANDS, help="envelope for specimens, residual for points; lognormal is an assumption")
    add("--scale", type=float, nargs=2, metavar=("STRAIN", "STRESS"), help="units of Euclidean distance (0.001 1)")
    add("--mirror", action="store_true", help="take compression as the mirror image of tension")
    add("--no-extrapolate", dest="extrapolate", action="store_false", help="end the band at the tested strains")

    preparing = parser.add_argument_group("preparing the specimens")
    add = preparing.add_argument
    add("--exclude", action="append", default=[], metavar="NAME", help="leave out this specimen (may be repeated)")
    add("--max-strain", type=float, metavar="RATIO", help="leave out larger strains")
    add("--cut-at-peak", action=argparse.BooleanOptionalAction, help="leave out necking (default: for test curves)")
    add("--toe", action="store_true", help="remove the slack at the start of each curve")
    add("--zero-offset", action="store_true", help="shift each curve to start at zero")
    add = preparing.add_mutually_exclusive_group().add_argument
    for name, compression in (("compression", True), ("tension", False)):
        remark = f"the tests are of {name}, whatever their sign"
        add(f"--{name}", dest="compression", action="store_const", const=compression, help=remark)
    add_read_options(parser)


def execute(arguments: argparse.Namespace) -> None:
    kind = arguments.plot and style.plot_kind(arguments.plot)
    if arguments.save and not _is_json(arguments.save):  # also keeps `--save *.csv` from overwriting a test
        raise InputError(f"--save {arguments.save}: the name must end in .json.")
    guarantee = Guarantee(
        arguments.reliability, arguments.confidence, arguments.calibration, arguments.scope, arguments.seed
    )
    try:
        calibration = calibrate_materials({"": _material(arguments)}, guarantee, Units(), {"": 1})
    except InputError as error:
        raise InputError(str(error).removeprefix("materials.: ")) from None
    band = calibration.bands[""]
    warnings = [warning.removeprefix("materials.: ") for warning in calibration.warnings]
    for warning in warnings:
        print(f"ddbound: warning: {printable(warning)}", file=sys.stderr)

    if arguments.json:
        extra = {"stress_unit": band.stress_unit, "guarantee": calibration.guarantee, "warnings": warnings}
        print(json.dumps({"format": 1, **band.summary(), **extra, "support": support(band)}, indent=1, allow_nan=False))
    else:
        texts = calibration.guarantee["statement"], _support(band)
        paragraphs = [_wrapped(printable(text)) for text in texts]
        tables = ["\n".join(map(printable, band.overview)), specimens_table(band), lines_table(band)]
        print(*filter(None, [*tables, *paragraphs, support_table(band)]), sep="\n\n")
    if arguments.save:
        band.save(arguments.save)
        print(f"ddbound: saved the band as {printable(arguments.save)}", file=sys.stderr)
    if arguments.plot:
        write_atomically(arguments.plot, style.render(band_figure(band, _title(band)), kind))
        print(f"ddbound: drew the band in {printable(arguments.plot)}", file=sys.stderr)


def _wrapped(text: str) -> str:
    """No line ends between a number and its per cent sign."""
    return textwrap.fill(text.replace(" %", "\0%"), LINE_WIDTH).replace("\0", " ")


def _is_json(path: str) -> bool:
    return Path(path).suffix.lower() == ".json"


def _material(arguments: argparse.Namespace) -> Material:
    saved = len(arguments.files) == 1 and is_band_file(arguments.files[0])
    return Material(
        data=None if saved else arguments.files,
        saved=arguments.files[0] if saved else None,
        max_segments=arguments.max_segments,
        penalty=arguments.penalty,
        band=arguments.band,
        scale=arguments.scale and dict(zip(("strain", "stress"), arguments.scale, strict=True)),
        sample=arguments.sample,
        max_strain=arguments.max_strain,
        cut_at_peak=arguments.cut_at_peak,
        mirror=arguments.mirror,
        extrapolate=arguments.extrapolate,
        exclude=arguments.exclude,
        reading=read_options(arguments),
        preparation=Preparation(
            toe=arguments.toe, zero_offset=arguments.zero_offset, compression=arguments.compression
        ),
    )


def _title(band: Band) -> str:
    if band.reliability is None or band.confidence is None:
        return f"{band.basis}: no probability is claimed"
    kind = f"{band.basis}: " if band.basis in (RANGE, LOGNORMAL) else ""
    return f"{kind}{percent(band.reliability)} reliability, {percent(band.confidence)} confidence"


def _support(band: Band) -> str:
    if band.evidence is None or band.confidence is None:
        return provenance(band) if band.basis in (RANGE, LOGNORMAL) else ""
    if support(band):
        return provenance(band)
    plan = band.evidence.plan
    needs = ", ".join(f"{percent(goal)} takes {plan.samples_needed(goal, band.confidence):,}" for goal in TARGETS)
    highest = percent(round_down(band.evidence.highest_reliability(band.confidence)))
    return f"{provenance(band)} The samples support a reliability of up to {highest}; {needs}."
