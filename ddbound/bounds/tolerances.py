"""The tolerances of the bounds. All are relative, so that none depends on the units."""

LAST_DIGITS = 4e-15
"""The error of a few floating-point operations."""

ROUNDING = 1e-12
"""Allowance for floating-point error in a sum, as a share of the size of its terms."""

STRAIGHT = 1e-10
"""Slopes that differ by less than this share of the steepest one count as equal."""

LEVEL = 1e-8
"""An end slope below this share of the steepest one is taken as zero. Level data give such slopes through rounding,
they matter only at strains 1e8 times the stiffness ones, and no linear program can tell them from zero."""

FLAT = 1e-7
"""A slope below this share of the steepest one is too flat to stand in a stiffness matrix."""

CONVERGED = 1e-12
"""Equilibrium residual at which Newton's method stops: a few hundred rounding errors."""

FEASIBLE = 1e-9
"""Violation that a linear program may leave in a scaled row."""

ADMISSIBLE = 1e-7
"""Largest residual of an accepted state: above what the solvers leave, far below any band's width."""

OPTIMAL = 2e-7
"""Gap between a bound and the attained value that counts as closed. Bounds then agree to 1e-6 in any units."""

SOLVER_ERROR = 1e-7
"""Added to a bound that rests on a solver's word: the tolerance that the solvers work to."""

DISAGREEMENT = 1e-5
"""A solver whose state, value and bound differ by more than this has failed; less is put down to its tolerances."""

NEGLIGIBLE = 1e-3
"""A residual is measured against its own terms, but never against less than this share of the largest ones."""


def closed(bound: float, attained: float, size: float, error: float, strictly: bool = False) -> bool:
    """Whether the gap counts as closed. A search closes it `strictly`, to leave room for later allowances."""
    allowed = OPTIMAL * max(abs(attained), size) * (0.1 if strictly else 1) + 4 * error
    return attained > -float("inf") and bound - attained <= allowed
