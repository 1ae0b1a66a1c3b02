"""What the user writes: a model and its parts, checked."""

from ddbound.structure.model.model import Model

__all__ = ["Model"]
