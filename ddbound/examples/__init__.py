"""Bundled models with made-up data, and a family of grids of any size."""

from ddbound.examples.bundled import EXAMPLES, example_files, example_model
from ddbound.examples.grid import grid_model

__all__ = ["EXAMPLES", "example_files", "example_model", "grid_model"]
