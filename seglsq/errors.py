"""What a fit can raise or warn of. Bad input is a plain ValueError."""


class SolverError(RuntimeError):
    """The solver is missing, or ended without a fit."""


class SolverWarning(UserWarning):
    """The solver returned a fit that is not proved optimal."""


class CorrelationWarning(UserWarning):
    """Neighbouring residuals are correlated, so standard errors and intervals are too narrow."""


class PenaltyWarning(UserWarning):
    """The automatic penalty could not tell how many lines the data have."""
