import dataclasses
import json
import shutil

import ddbound
from ddbound.cli import main

TRUSS = ddbound.example_model("truss")


def test_no_file_of_a_run_holds_an_absolute_path(tmp_path):
    (tmp_path / "lab").mkdir()
    (tmp_path / "work").mkdir()
    shutil.copy(TRUSS.source.with_name("material.csv"), tmp_path / "lab")
    text = TRUSS.source.read_text().replace('"material.csv"', f'"{(tmp_path / "lab" / "material.csv").as_posix()}"')
    (tmp_path / "work" / "truss.toml").write_text(text)
    assert main(["run", str(tmp_path / "work" / "truss.toml"), "--load-factor=1", "--out", str(tmp_path / "out")]) == 0
    for name in ("result.json", "report.html", "bounds.csv"):
        assert tmp_path.name not in (tmp_path / "out" / name).read_text("utf-8")
    document = json.loads((tmp_path / "out" / "result.json").read_text())
    assert list(document["inputs"]) == ["truss.toml", "../lab/material.csv"]
    assert list(document["bands"]["material"]["inputs"]) == ["../lab/material.csv"]


def test_a_model_built_in_code_with_a_ready_band(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    band = ddbound.calibrate(data=TRUSS.source.with_name("material.csv"))
    result = ddbound.analyze(dataclasses.replace(ddbound.grid_model(1, 1), materials={"material": band}))
    assert list(result.inputs) == ["material.csv"]
    assert str(TRUSS.source.parent) not in result.to_json()
