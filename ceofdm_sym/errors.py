"""The errors that reach users."""


class InputError(ValueError):
    """The input cannot be used. The message names the cause and quotes the value."""


class PrecisionError(ArithmeticError):
    """The digits asked for could not be reached within the stated limits."""


class InternalError(RuntimeError):
    """Two independent routes disagree: a fault of this package, never a verdict."""
