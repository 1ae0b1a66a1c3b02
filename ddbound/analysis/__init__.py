"""From a model to a problem, and from its extremes to a result."""

from ddbound.analysis.export import export_milp
from ddbound.analysis.run import analyze

__all__ = ["analyze", "export_milp"]
