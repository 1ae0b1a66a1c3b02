"""Bounds on the response of trusses, frames, and meshed plates and solids from stress-strain data, with a stated
reliability and confidence.

The method is that of Y. Kanno, "Data-driven confidence bound for structural response using segmented least
squares: a mixed-integer programming approach".
"""

import importlib
from typing import TYPE_CHECKING, Any

from ddbound.version import __version__ as __version__

if TYPE_CHECKING:
    from ddbound.analysis import analyze, export_milp
    from ddbound.analysis.export import build_milp
    from ddbound.analysis.matrices import bound_matrices
    from ddbound.analysis.milp import Milp
    from ddbound.bounds.problem import State
    from ddbound.data import ReadOptions, read_specimens
    from ddbound.errors import DdboundError, InputError
    from ddbound.examples import example_model, grid_model
    from ddbound.material import Band, Guarantee, Material, calibrate, highest_reliability, samples_needed
    from ddbound.modelfile import from_pynite, load_model, save_model
    from ddbound.result import Bound, Envelope, Result, Verdict, load_result
    from ddbound.structure import Limit, LinearQuantity, LoadCase, Member, Mesh, Model, Section, assemble
    from ddbound.units import Units
    from ddbound.workbench.compare import compare_encodings
    from ddbound.workbench.comparison import EncodingComparison
    from ddbound.workbench.least_m import least_big_m
    from ddbound.workbench.runs import EncodingRun

# Names load on first use, so that a command or a solver's process imports only what it needs.
_HOMES = {
    "analysis": ["analyze", "export_milp"],
    "analysis.export": ["build_milp"],
    "analysis.matrices": ["bound_matrices"],
    "analysis.milp": ["Milp"],
    "bounds.problem": ["State"],
    "data": ["ReadOptions", "read_specimens"],
    "errors": ["DdboundError", "InputError"],
    "examples": ["example_model", "grid_model"],
    "material": ["Band", "Guarantee", "Material", "calibrate", "highest_reliability", "samples_needed"],
    "modelfile": ["from_pynite", "load_model", "save_model"],
    "result": ["Bound", "Envelope", "Result", "Verdict", "load_result"],
    "structure": ["Limit", "LinearQuantity", "LoadCase", "Member", "Mesh", "Model", "Section", "assemble"],
    "units": ["Units"],
    "workbench.compare": ["compare_encodings"],
    "workbench.comparison": ["EncodingComparison"],
    "workbench.least_m": ["least_big_m"],
    "workbench.runs": ["EncodingRun"],
}

__all__ = [
    "Band",
    "Bound",
    "DdboundError",
    "EncodingComparison",
    "EncodingRun",
    "Envelope",
    "Guarantee",
    "InputError",
    "Limit",
    "LinearQuantity",
    "LoadCase",
    "Material",
    "Member",
    "Mesh",
    "Milp",
    "Model",
    "ReadOptions",
    "Result",
    "Section",
    "State",
    "Units",
    "Verdict",
    "analyze",
    "assemble",
    "bound_matrices",
    "build_milp",
    "calibrate",
    "compare_encodings",
    "example_model",
    "export_milp",
    "from_pynite",
    "grid_model",
    "highest_reliability",
    "least_big_m",
    "load_model",
    "load_result",
    "read_specimens",
    "samples_needed",
    "save_model",
]


def __getattr__(name: str) -> Any:
    if name in ("formulations", "plot", "rivals", "testing"):
        return importlib.import_module(f"ddbound.{name}")
    for home, names in _HOMES.items():
        if name in names:
            return getattr(importlib.import_module(f"ddbound.{home}"), name)
    raise AttributeError(f"module 'ddbound' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__", "formulations", "plot", "rivals", "testing"]
