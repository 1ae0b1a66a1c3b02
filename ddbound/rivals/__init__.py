"""Other ways from test data to a response, to compare with ddbound's on the same data and structure."""

from ddbound.rivals.comparison import Comparison, Estimate
from ddbound.rivals.methods import METHODS
from ddbound.rivals.plot import plot_comparison
from ddbound.rivals.run import compare
from ddbound.rivals.table import comparison_table

__all__ = ["METHODS", "Comparison", "Estimate", "compare", "comparison_table", "plot_comparison"]
