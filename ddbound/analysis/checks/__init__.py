"""Where the theory behind the bounds stops holding. What these checks find leaves a verdict open, or gives a warning.

Less work must never turn an open verdict into one that holds. So a verdict rests on proofs, and on states that are
solved here with no limit on work. The states that the search for the bounds meets only feed the warnings.
"""
