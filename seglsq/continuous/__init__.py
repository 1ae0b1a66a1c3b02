"""The best fit whose lines meet, over all places of the knots.

`search` plans the work on a `problem`, which `narrowing` first cuts down to an `excerpt` if it is long. It takes lower
bounds from `relaxation`, `projection` and `convexity`, and a good curve from `shortlists`. Then it runs the dynamic
program of `program` on all cuts that are left. The compiled kernel of that is `sweep`, with `partials`, `envelope` and
`fans`. Where that is too much work, `blocks` gives a close bound. `curve` turns the answer into a `Fit`.
"""
