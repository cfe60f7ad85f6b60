"""Exceptions and warnings."""

import sys
import warnings
from typing import Any, ClassVar


def warn(message: str) -> None:
    """A warning that names the line which has called the package."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, stacklevel=level)


class ProvedError(ValueError):
    tag: ClassVar[str]

    def __init__(self, message: str, proof: object) -> None:
        super().__init__(message, proof)
        # Its class depends on the problem, which an exception's type cannot say.
        self.proof: Any = proof

    def __str__(self) -> str:
        return str(self.args[0])


class InfeasibleError(ProvedError):
    """The problem has no feasible answer. ``proof`` says why, and the problem's ``verify`` checks the exception."""

    tag = "infeasible"


class UnboundedError(ProvedError):
    """The objective has no bound. ``proof`` is the cycle or path, and the problem's ``verify`` checks the exception."""

    tag = "unbounded"


class VerificationError(ValueError):
    """An answer does not hold for the problem."""


def reword(error: BaseException, message: str) -> None:
    error.args = (message, error.proof) if isinstance(error, ProvedError) else (message,)


def blame(error: BaseException, number: int) -> None:
    """Says which problem of a batch an error is about."""
    reword(error, f"problem {number}: {error}")


def check_count(count: int | None, name: str) -> None:
    if count is not None and count < 0:
        raise ValueError(f"{name} is {count}, but must be zero or more")
