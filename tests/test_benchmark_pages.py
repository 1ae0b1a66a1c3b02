"""The scripts in benchmarks/ rewrite their own tables, and nothing else."""

import sys

import pytest

from benchmarks import pages

PAGE = "# Title\n\n<!-- one -->\nold\n<!-- end -->\n\nProse.\n\n<!-- two -->\nkept\n<!-- end -->\n"


@pytest.fixture
def page(tmp_path, monkeypatch):
    monkeypatch.setattr(pages, "FOLDER", tmp_path)
    monkeypatch.setattr(sys, "argv", ["/somewhere/benchmarks/study.py", "/lab/steel/*.csv", "/lab/a.csv", "--draws=5"])
    (tmp_path / "study.md").write_text(PAGE)
    return tmp_path / "study.md"


def test_a_table_replaces_its_own_place_under_a_command_without_local_folders(page):
    pages.publish("study", "one", pages.table(["Name", "Time"], [["a", 1]]))
    command = "From `python -m benchmarks.study 'steel/*.csv' a.csv --draws=5`:"
    assert page.read_text() == PAGE.replace("old", f"{command}\n\n| Name | Time |\n|---|--:|\n| a | 1 |")


def test_a_study_that_fails_leaves_the_page_as_it_was(page):
    with pytest.raises(ZeroDivisionError):
        pages.publish("study", "one", pages.table(["Share"], ([1 / count] for count in (1, 0))))
    with pytest.raises(LookupError, match="three"):
        pages.publish("study", "three", [])
    assert page.read_text() == PAGE
