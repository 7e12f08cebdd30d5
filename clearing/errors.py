"""What can go wrong. Bad input raises a plain `ValueError`."""

import sys
import warnings

_OURS = ("clearing.", "contextlib")


class ClearingError(RuntimeError):
    """A solver failed, or its answer did not pass the check. It is a `RuntimeError`.

    Examples
    --------
    >>> import clearing as cl
    >>> issubclass(cl.ClearingError, ValueError)  # Bad input raises that instead.
    False
    """


class InputWarning(UserWarning):
    """The input was read, but may not mean what it was taken to mean.

    Examples
    --------
    >>> import clearing as cl
    >>> import warnings
    >>> with warnings.catch_warnings(action="error", category=cl.InputWarning):
    ...     pass  # Here a doubt would stop the program.
    """


def warn(doubt: str, category: type[Warning] = InputWarning) -> None:
    """Raise a warning at the caller's own line, each time that line runs."""
    frame = sys._getframe()
    while frame.f_back and frame.f_globals.get("__name__", "").startswith(_OURS):
        frame = frame.f_back
    # `warnings.warn` would stay silent when a notebook cell is run a second time.
    module = frame.f_globals.get("__name__", "__main__")
    warnings.warn_explicit(doubt, category, frame.f_code.co_filename, frame.f_lineno, module)
