"""Every public name is documented in full, and is in the API reference."""

import dataclasses
import importlib
import inspect
import re
from pathlib import Path

import pytest

PACKAGES = [
    "ddbound",
    "ddbound.data",
    "ddbound.formulations",
    "ddbound.plot",
    "ddbound.rivals",
    "ddbound.testing",
    "seglsq",
]
PUBLIC = {
    f"{package}.{name}": value
    for package in PACKAGES
    for name in importlib.import_module(package).__all__
    if (inspect.isfunction(value := getattr(importlib.import_module(package), name)) or inspect.isclass(value))
    and not (inspect.isclass(value) and issubclass(value, Exception))
}
REFERENCE = (Path(__file__).parents[1] / "docs" / "reference.md").read_text("utf-8")


def documented_names(text):
    return {name.strip("* ") for line in re.findall(r"^([\w*, ]+?)(?: :.*)?$", text, re.M) for name in line.split(",")}


@pytest.mark.parametrize("name", PUBLIC)
def test_the_docstring_has_the_parameters_the_result_and_an_example(name):
    value = PUBLIC[name]
    text = inspect.getdoc(value)
    if dataclasses.is_dataclass(value):
        parameters = [field.name for field in dataclasses.fields(value) if field.init and field.repr]
    else:
        parameters = list(inspect.signature(value).parameters)
    assert {p for p in parameters if not p.startswith("_")} - documented_names(text) == set()
    assert ">>> " in text
    if not inspect.isclass(value) and inspect.signature(value).return_annotation not in (None, "None"):
        assert re.search(r"^(Returns|Yields)\n-+$", text, re.M)


def test_the_reference_lists_every_name():
    listed = set(re.findall(r"^::: (.*)", REFERENCE, re.M))
    shown = {id(value) for name, value in PUBLIC.items() if {name, name.rpartition(".")[0]} & listed}
    assert [name for name, value in PUBLIC.items() if id(value) not in shown] == []
