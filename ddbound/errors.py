"""The exceptions that ddbound raises."""


class DdboundError(Exception):
    """Base of the errors for bad input and for a failure that ddbound foresees.

    `ddbound.testing` also raises AssertionError and ImportError, and `seglsq` has errors of its own.
    """


class InputError(DdboundError, ValueError):
    """Bad input. The message names the cause and the remedy; the command line exits with 2."""
