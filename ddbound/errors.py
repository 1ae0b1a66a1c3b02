"""The exceptions that ddbound raises."""


class DdboundError(Exception):
    """Base of every error raised on purpose."""


class InputError(DdboundError, ValueError):
    """Bad input. The message names the cause and the remedy; the command line exits with 2."""
