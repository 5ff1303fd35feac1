"""Warnings, which point at the caller's line."""

import sys
import warnings

_NOT_THE_CALLER = ("multigw._", "contextlib")


class NotOptimalWarning(UserWarning):
    """A search ended before its gap was within tolerance. Its bounds are true all the same."""


def warn(message: str, category: type[Warning] = UserWarning) -> None:
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__name__", "").startswith(_NOT_THE_CALLER):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)


def warn_if_open(status: str, finding: str) -> None:
    """Says what stopped a search short of `optimal`, where that left it, and what to try."""
    if status == "optimal":
        return
    advice = {
        "time_limit": "raise time_limit or rtol",
        "iteration_limit": "raise max_iterations",
        "local": 'method="local" does not try to close the gap',
    }.get(status, "raise rtol or max_points, or try another method or transport")
    warn(f"{status}: {finding}; {advice}", NotOptimalWarning)
