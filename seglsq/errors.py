"""What a fit can raise or warn of. Bad input is a plain ValueError."""


class SolverError(RuntimeError):
    """The solver is missing, or ended without a fit. The message names the cause.

    Examples
    --------
    >>> import seglsq
    >>> try:
    ...     fit = seglsq.fit(*seglsq.datasets.three_lines(80), max_segments=5, method="misocp", time_limit=1e-9)
    ... except seglsq.SolverError:
    ...     fit = seglsq.fit(*seglsq.datasets.three_lines(80), max_segments=5)
    >>> fit.n_segments
    3
    """


class SolverWarning(UserWarning):
    """The solver of the method "misocp" returned a fit that is not proved optimal.

    Examples
    --------
    >>> import seglsq, warnings
    >>> with warnings.catch_warnings(action="error", category=seglsq.SolverWarning):  # accept proved fits only
    ...     seglsq.fit(*seglsq.datasets.three_lines(50)).status
    'optimal'
    """


class PenaltyWarning(UserWarning):
    """The automatic penalty could not tell how many lines the data have.

    Examples
    --------
    >>> import seglsq, warnings
    >>> with warnings.catch_warnings(record=True, action="always") as caught:
    ...     fit = seglsq.fit(*seglsq.datasets.smooth_curve(300, noise=0))
    >>> caught[0].category.__name__
    'PenaltyWarning'
    """


class CorrelationWarning(UserWarning):
    """Neighbouring residuals are correlated, so standard errors and intervals are too narrow.

    Notes
    -----
    It is a false alarm once in 100 times. With 60 samples and a lag-one correlation of 0.5, it is silent in one draw of
    six.

    Examples
    --------
    >>> import seglsq, warnings
    >>> with warnings.catch_warnings(record=True, action="always") as caught:
    ...     errors = seglsq.fit(*seglsq.datasets.smooth_curve(300), n_segments=1).standard_errors()
    >>> caught[0].category.__name__
    'CorrelationWarning'
    """
