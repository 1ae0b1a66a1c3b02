import base64
import dataclasses
import hashlib
import os
import re
import shutil
import subprocess
from html.parser import HTMLParser

import pytest

import ddbound
from ddbound.report.page import REPORT_ROWS, report_html


class Page(HTMLParser):
    def __init__(self, source):
        super().__init__()
        self.tags, self.links, self.text = [], [], ""
        self.feed(source)

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.links += [value for key, value in attributes if key in ("src", "href")]

    def handle_data(self, data):
        self.text += data


@pytest.fixture(scope="module")
def folder(awkward, tmp_path_factory):
    folder = tmp_path_factory.mktemp("report")
    awkward.save(folder)
    return folder


@pytest.mark.slow
def test_the_report_holds_its_own_pictures(folder):
    page = Page((folder / "report.html").read_text(encoding="utf-8"))
    assert all(link.startswith("data:") for link in page.links)
    embedded = {base64.b64decode(link.partition(",")[2]) for link in page.links if link.startswith("data:image")}
    assert embedded and embedded == {file.read_bytes() for file in folder.glob("*.png")}


def test_names_stay_text(awkward, folder):
    for source in ((folder / "report.html").read_text(encoding="utf-8"), awkward._repr_html_()):
        page = Page(source)
        assert "script" not in page.tags
        assert "<script>document.title='run'</script>" in page.text


def test_the_report_has_what_it_takes_to_judge_and_repeat_a_run(every_status):
    text = Page(report_html(every_status, [])).text
    digest = hashlib.sha256(every_status.model.source.with_name("material.csv").read_bytes()).hexdigest()
    versions = [f"{name} {every_status.versions[name]}" for name in ("ddbound", "python", "mip")]
    for wanted in (every_status.guarantee["statement"], "mind the <gap>", "tight", digest, *versions):
        assert wanted in text


def test_a_long_table_is_cut_but_its_csv_is_whole(truss):
    page = Page(report_html(dataclasses.replace(truss, bounds=truss.bounds * 50, model=None), []))
    assert REPORT_ROWS < page.tags.count("tr") < REPORT_ROWS + 50
    assert base64.b64decode(page.links[0].partition(",")[2]).count(b"\n") == 1 + 50 * len(truss.bounds)


@pytest.mark.slow
@pytest.mark.skipif(shutil.which("chromium") is None, reason="no chromium on PATH")
def test_a_real_browser_builds_the_same_page(folder, tmp_path):
    flags = "headless disable-gpu disable-quic no-first-run disable-background-networking disable-component-update"
    flags += " disable-sync dump-dom" + " no-sandbox" * (hasattr(os, "geteuid") and os.geteuid() == 0)
    command = ["chromium", *(f"--{flag}" for flag in flags.split()), f"--user-data-dir={tmp_path}"]
    shown = subprocess.run([*command, (folder / "report.html").as_uri()], capture_output=True, check=True, timeout=120)
    assert Page(shown.stdout.decode()).tags == Page((folder / "report.html").read_text(encoding="utf-8")).tags
    assert b"<title>Bounds" in shown.stdout


@pytest.mark.parametrize(
    ("source", "title"),
    [
        ("/jobs/footbridge/model.toml", "footbridge"),
        ("/jobs/hook.toml", "hook"),
        (None, "a planar truss of 29 members"),
    ],
)
def test_the_title_tells_models_apart(truss, source, title):
    result = dataclasses.replace(truss, model=dataclasses.replace(truss.model, source=source, title=None))
    assert f"<h1>Bounds for {title}</h1>" in report_html(result, [])
    titled = dataclasses.replace(truss, model=dataclasses.replace(truss.model, source=source, title="A <hook>"))
    assert "<h1>A &lt;hook&gt;</h1>" in report_html(titled, [])


def test_a_mirror_image_is_not_called_tested_and_checksums_are_folded_away():
    result = ddbound.analyze(ddbound.example_model("specimens"), load_factors=[0.1])
    source = report_html(result, [])
    [(low, high)] = re.findall(r"tests cover strains from (\S+) to (\S+)\. Their mirror image is assumed", source)
    assert abs(float(low)) < 0.01 * float(high)
    unfolded = re.sub("<details>.*?</details>", "", source, flags=re.DOTALL)
    assert len(result.inputs) > 10
    assert all(digest in source and digest not in unfolded for digest in result.inputs.values())


@pytest.mark.parametrize("changed", [False, True])
def test_an_input_file_is_never_replaced(truss, tmp_path, changed):
    """It is known by its content although its name says nothing, and by its name although it has changed."""
    (tmp_path / "bounds.csv").write_bytes(b"mine")
    inputs = {"bounds.csv": "0"} if changed else {"elsewhere/bounds.csv": hashlib.sha256(b"mine").hexdigest()}
    model = dataclasses.replace(truss.model, source=tmp_path / "model.toml")
    with pytest.raises(ddbound.InputError, match="would replace the input"):
        dataclasses.replace(truss, model=model, inputs=inputs).save(tmp_path)
    assert (tmp_path / "bounds.csv").read_bytes() == b"mine"
