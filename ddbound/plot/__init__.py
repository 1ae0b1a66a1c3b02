"""Plots of bands, bounds, structures and the fields of bodies.

Each function draws on `ax`, or on a new pyplot figure, and returns the axes. Matplotlib loads with the first call.

By default a function takes the first quantity and the largest load factor. With combinations, the plots of bounds show
their envelope, and the plots of states show the combination that takes the quantity farthest from zero. Pass
`combination="service"` to choose one. Limits appear as dark red lines.

A 3D model needs axes made with `projection="3d"`. Legends go under the axes, so give your figure a constrained layout.
`PALETTE` holds the colours, which readers who are colour-blind can tell apart.

**Bounds.** An optimal bound is a blue bar between two triangles. If the gap is above 1 %, the part that no state
reached is orange. An unbounded side runs to a black arrow, an infeasible load is a cross on a dotted line, and a star
marks extrapolation. The bending moment is drawn on the side of the beam that it puts in tension.

**Structures.**

- Each component of a load has its own arrow, labelled with its size after the factors that the title or caption names.
  Loads that share a place and a direction are added. Small loads are drawn longer than to scale, so read the labels.
- A moment is a turning arrow in 2D, and an arrow with two heads in 3D. Self-weight is one grey arrow beside the
  structure.
- Springs are labelled with their stiffness, and prescribed displacements with their value.
- A roller stands on its track in 2D, and has an arrow for each way that it can slide in 3D. The legend names the
  directions, and any rotation that the support holds.
- A thin line joins a label to its place if there was no room close by.
- With more than 24 values, those of one size and direction share a label, such as `20 kN/m (149 along −y)`. If too many
  still remain, the legend says how many are labelled. The tables have them all.

**Bands.** A dashed line marks each end of the tests or of the law, and the strains beyond it are shaded. So is the
mirror image of tests. A tick above the strain axis marks where each specimen peaked or its curve ended.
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
