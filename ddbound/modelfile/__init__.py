"""Getting models in and out: TOML and JSON files, and models of PyNite."""

from ddbound.modelfile.pynite import from_pynite
from ddbound.modelfile.reading import load_model
from ddbound.modelfile.writing import save_model

__all__ = ["from_pynite", "load_model", "save_model"]
