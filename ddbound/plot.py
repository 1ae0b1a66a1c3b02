"""Plots of bands, bounds and structures.

Each function draws on `ax`, or on a new pyplot figure, and returns the axes. Matplotlib loads with the first call.
"""

from ddbound.report.band_plot import plot_band
from ddbound.report.bounds_plot import plot_load_bounds, plot_member_bounds
from ddbound.report.states_plot import plot_states
from ddbound.report.structure_plot import plot_structure
from ddbound.report.style import PALETTE

__all__ = ["PALETTE", "plot_band", "plot_load_bounds", "plot_member_bounds", "plot_states", "plot_structure"]
