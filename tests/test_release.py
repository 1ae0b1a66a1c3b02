"""The number of the release, and the figures that the README quotes."""

import math
import re
from pathlib import Path

import pytest

import ddbound
from ddbound import __version__
from ddbound.cli import main

ROOT = Path(__file__).parents[1]
README = " ".join((ROOT / "README.md").read_text("utf-8").split())


def quoted(pattern):
    return [int(figure) for figure in re.search(pattern, README).groups()]


@pytest.fixture(scope="module")
def example():
    return ddbound.analyze(ddbound.load_model(ROOT / re.search(r"ddbound run (\S+)", README)[1]), load_factors=[1])


def test_the_command_and_a_result_give_the_version(capsys, example):
    with pytest.raises(SystemExit) as ended:
        main(["--version"])
    assert (ended.value.code, capsys.readouterr().out) == (0, f"ddbound {__version__}\n")
    assert example.versions["ddbound"] == __version__


def test_the_page_on_upgrading_is_for_this_version():
    assert (ROOT / "docs" / "upgrading.md").read_text("utf-8").startswith(f"# Upgrading to {__version__}\n")


def test_the_readme_rounds_the_bounds_of_its_example_outwards(example):
    sag = example.bounds[0]
    assert quoted(r"sags by (\d+) to (\d+) mm") == [math.floor(-sag.upper), math.ceil(-sag.lower)]
    assert sag.unit == "mm"


def test_the_readme_gives_the_guarantee_of_its_example(example):
    (band,) = example.bands.values()
    assert quoted(r"from (\d+) made-up tensile tests") == [len(band.specimens)]
    confidence, reliability = quoted(r"With (\d+) % confidence, at least (\d+) % of the trusses")
    assert confidence == 100 * example.guarantee["confidence"]
    assert reliability == math.floor(100 * example.guarantee["reliability"])
