"""Other ways from test data to a response, to compare with ddbound's on the same data and structure.

**What each method needs.** `segmented` and `two-curves` work on every model. `replay` and `sampling` need at least one
material with the curves of specimens, and `single-line` at least one that was tested; a law without data then keeps its
own band. `ellipsoid`, `local-hulls` and `distance` need data for every material, and take no springs. Every method
takes fibre beams, loads on members, fixed load cases and combinations.

**Replay.** By Wilks' result, the range of n solves holds the response of a new structure of one lot with a probability
of at least R, with the confidence 1 − n Rⁿ⁻¹ + (n − 1) Rⁿ. Replay knows nothing of the model's lots. With `scope =
"response"`, excluded specimens count against its reliability too, and with several materials it then claims none.

**Several materials.** Each solve takes one specimen of each material, paired at random. There are as many solves as the
best tested material has specimens, so that every specimen is used, and the other materials repeat theirs. The guarantee
then takes the materials to be independent of each other, and n is the *smallest* number of specimens. Two materials
with the very same curves count as one lot. If two materials share a file but have different curves, they may not be
independent, and nothing is guaranteed.

**A material without specimens** follows its law exactly, in replay and in sampling. If its band has any width, a
warning says that this scatter is left out, and replay guarantees nothing.

**A specimen that ends too early** is never dropped. Its curve is continued along the chord of its last 15 %, or level
if that chord falls, and the solve counts in the range. The row is marked `extrapolated`, and a warning names the
specimen. The same happens to compression if only tension was tested and `mirror` is not set.

**A solve that finds no equilibrium**, as when a specimen is too weak for the load, makes the row `incomplete`. The row
says how many solves failed, and its range holds only the others.

Wherever replay guarantees nothing, or the time limit stopped it, the kind of its result is `sampled range`.

**The solves.** A specimen's law runs straight from row to row of its prepared data, with no smoothing. Each structure
is solved by Newton's method, starting from rest. A curve with falling parts can allow several equilibria, and the
method finds one.

For **two curves**, the weaker edge is the lower one at a point in tension and the upper one at a point in compression,
which is what you get by mirroring a low tensile curve. The signs are those of the reference solution. Taking the lower
edge for both signs would make ties weak and struts strong, and their effects on a deflection would cancel. Both solves
are admissible states, so their range lies within ddbound's bounds.

**Sampling** draws with replacement, and the model's `seed` chooses the draws. All fibres of one member and one material
share a specimen. The same structures are solved at every load.

**The ellipse and the hulls** end where the data end. At a load that the bands reach by extrapolation they may therefore
hold no state. The status is then `infeasible` if that is proved, and `not found` if it is not. These methods ignore
`extrapolate` and `[guarantee]`.

**Single line.** This is ddbound's own band with one least-squares line and a constant width, under the model's
`[guarantee]`. No binary variable remains, so the bounds are those of a linear program. A saved band does not tell its
specimens apart, and a warning then says that the strip has no confidence. With `scope = "response"` the method then
does not apply, and neither does it to a lognormal band.

**Ellipsoid.** The ellipse is the one of least area that holds every datum, outliers too. Each bound is a second-order
cone program, which Clarabel solves. We then evaluate the dual function at the solver's multipliers ourselves, so an
inaccurate answer can only widen the bound. Infeasibility is checked in the same way. The status is `optimal` if the
solver's state reaches the bound to 10⁻⁶, in units of the data's spread, and `bounded` otherwise.

**Distance.** The squared distance is Σ V (C Δε² + Δσ² / C). The constant C is the standard deviation of a material's
stresses divided by that of its strains, so that units have no effect. The method projects onto the equations and onto
the data in turn, until no point changes its datum. On data with a knee this often ends in a poor local minimum. So we
start from the unstressed state and from ten seeded random choices of data, and keep the closest end. That need not be
the global minimum.

**Local hulls.** The description leaves these choices open:

- Neighbours: The nearest tenth of the material's data, and at least three, in the distance above.
- Start: The state that `distance` finds, for both ends. Its time is included.
- Step: A linear program over the weights of the hulls' corners. Its optimum is the next centre.
- No state in the first hulls: Their size doubles until there is one, and stays so. The status is `widened`.
- End: When a step gains nothing or has no state, or after 100 steps. The best state counts.

A smaller neighbourhood gives a narrower interval. A hull that spans a knee holds states that the material does not
have. With `--neighbourhood 1` the result is the exact range over the convex hull of all the data.
"""

from ddbound.rivals.comparison import Comparison, Estimate
from ddbound.rivals.methods import METHODS
from ddbound.rivals.plot import plot_comparison
from ddbound.rivals.run import compare
from ddbound.rivals.table import comparison_table

__all__ = ["METHODS", "Comparison", "Estimate", "compare", "comparison_table", "plot_comparison"]
