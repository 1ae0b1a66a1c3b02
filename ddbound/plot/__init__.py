"""Plots of bands, bounds, structures and the fields of bodies.

Each function draws on `ax`, or on a new pyplot figure, and returns the axes. Matplotlib loads with the first call.
"""

from ddbound.plot.bands import plot_band
from ddbound.plot.bounds import plot_combination_bounds, plot_load_bounds, plot_member_bounds
from ddbound.plot.continuum.fields import plot_field
from ddbound.plot.moments import plot_moment_envelope
from ddbound.plot.states import plot_states
from ddbound.plot.structures import plot_structure
from ddbound.plot.style import PALETTE

__all__ = [
    "PALETTE",
    "plot_band",
    "plot_combination_bounds",
    "plot_field",
    "plot_load_bounds",
    "plot_member_bounds",
    "plot_moment_envelope",
    "plot_states",
    "plot_structure",
]
