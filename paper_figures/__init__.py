"""The figures of Kanno's paper, and four more, drawn from real solves through ddbound's public API.

The data are seeded and synthetic, so the figures match the paper's in kind, not point for point.

No solve has a time limit. Each is limited by its work instead: a pair of bounds may take 40,000 steps, where a step is
one node of a search or one factorisation. That is more than ten times what the hardest one needs.

**The paper's settings.** Figures 6 to 22 use the bundled examples `truss`, `frame` and `cable-strut`. Like the paper,
these calibrate in-sample and measure Euclidean distance. The bounds come from the `tight` formulation, whose optima are
those of the paper's MILP when M is large enough. We put the load on the horizontal axis.

**Extreme states.** The bands are so thin that it is hard to see on which edge a point lies. Figures 10, 17 and 21
therefore have a second row, which shows the same points after the fitted law is subtracted from their stress.

**Slack cables.** With our data no cable is slack at load factor 1, where the paper stops. Figures 20 to 22 go on to
1.5. There an extreme state has strains beyond the tested ones, and is marked as extrapolated.

**Cost.** In figure 22, the two times at a load add up to its whole analysis from calibrated bands, with the enclosure
and with starting CBC's process. The nodes of `paper` are those that CBC reports. The nodes of `tight` are those of
ddbound's own search; 0 means that the bound needed no search. In `scaling`, a pair of bounds gets only 2,000 steps. The
paper's MILP soon uses them up, which is what the figure is meant to show. A ring marks each such solve, as does
`hit_limit` in the CSV: its true cost is higher than the one plotted.

**Confidence.** The figure `confidence` draws 250 data sets of 80 points, and 250 of 200 points, from a known law of
three lines with normal noise. For each band it computes the probability that a new point falls inside, and it counts
how often that probability reaches 0.9. The curves have steps because the number of points that a band must hold, p̃, is
a whole number.

**Too small an M.** The figure `big-m` shows two ways in which a small M misleads. The MILP can give an interval that is
too narrow. It can also have no solution at all, as with the paper's M = 100 at load factor 6. ddbound checks the MILP
against a state that it knows to be admissible, so in both cases it warns, and reports wider bounds that hold. The CSV
has both the MILP's optima and those bounds.
"""
