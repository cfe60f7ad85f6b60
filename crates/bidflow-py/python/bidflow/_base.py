"""What all problems share: the way to the compiled solvers."""

from itertools import product
from typing import Generic, Literal, Protocol, TypeVar

from ._errors import InfeasibleError, ProvedError, UnboundedError, VerificationError, reword
from ._options import Check, Options, Request
from ._stored import Stored, restore
from ._types import Step, Unpack

Result = TypeVar("Result")

# Pickles of version 1 may look for these here.
_restore = restore
__all__ = ["InfeasibleError", "Options", "Problem", "Result", "UnboundedError", "VerificationError"]

_ENDS: list[tuple[Literal["at", "to"], Literal["at_kind", "to_kind"]]] = [("at", "at_kind"), ("to", "to_kind")]


class Legend(Protocol):
    """What the numbers in a problem's results and proofs stand for."""

    def describe(self, proof: object) -> list[str]: ...


class Problem(Stored, Generic[Result]):
    def _call(self, request: Request) -> Result:
        """The compiled solver."""
        raise NotImplementedError

    def _legend(self) -> Legend | None:
        return None

    def _summary(self) -> str:
        raise NotImplementedError

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: {self._summary()}>"

    def solve(self, **options: Unpack[Options]) -> Result:
        """Solve the problem, with the GIL released. ``help(bidflow.Options)`` explains the options.

        Raises `InfeasibleError` or `UnboundedError` if there is no optimum.
        """
        with Request(**options) as request:
            return self._solve(request)

    def trace(self, **options: Unpack[Options]) -> list[Step]:
        """Solve in plain mode by the named ``algorithm``, and return a record of each step.

        A record has the ``action``, the places ``at`` and ``to`` with their ``at_kind`` and ``to_kind``, and the
        numbers ``price``, ``change``, ``amount`` and ``epsilon``. What does not apply is ``None``. Rows and columns go
        by their indices, and nodes by their labels.

        >>> from bidflow import Assignment
        >>> steps = Assignment([[1, 3], [2, 7]]).trace(algorithm="forward", epsilon=0.25)
        >>> [(step["at"], step["to"], step["price"]) for step in steps if step["action"] == "bid"]
        [(0, 0, 2.25), (1, 0, 5.25), (0, 1, 3.5)]
        """
        steps: list[Step] = []
        options["plain"], options["trace"] = True, steps
        self.solve(**options)
        nodes = getattr(self, "nodes", ())
        for step, (end, kind) in product(steps, _ENDS):
            place = step[end]
            if step[kind] in ("node", "exit") and isinstance(place, int) and place < len(nodes):
                step[end] = nodes[place]
        return steps

    def _solve(self, request: Request) -> Result:
        legend = self._legend()
        try:
            result = self._call(request)
        except ProvedError as error:
            if legend and (names := legend.describe(error.proof)):
                reword(error, f"{error} (by label: {'; '.join(names)})")
            raise
        if legend:
            vars(result)["_legend"] = legend
        return result

    def verify(self, answer: Result | InfeasibleError | UnboundedError) -> None:
        """Check a result, or the proof in an exception, without solving. Raises `VerificationError` if it is wrong."""
        if answer is None:
            raise VerificationError("None is no answer")
        self._call(Check(answer))
