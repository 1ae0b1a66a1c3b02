"""The best fit whose lines meet, over all places of the knots.

`search` plans the work. It takes lower bounds from `relaxation`, and runs the dynamic program of `program`, whose
compiled kernel is `sweep`, with `partials`, `envelope` and `fans`. `curve` turns the answer into a `Fit`.
"""
