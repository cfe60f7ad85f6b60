"""What would change a plan, and why there is none."""

from collections.abc import Callable
from dataclasses import dataclass, field
from math import inf
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import Array
from ._base import Problem, Request, Result, VerificationError


@dataclass(frozen=True)
class Sensitivity:
    """What would change an optimal plan. The first four are shaped as the costs, or as the arcs asked for.

    The plan stays optimal while one cost stays within ``cost_low`` and ``cost_high``. These are floats, and so exact up
    to 2**53; a forbidden pair has NaN. ``capacity_value`` is what one more unit of an arc's capacity saves.
    ``can_differ`` says whether another optimal plan differs on an arc, and ``unique`` that none does on any.

    ``one_more`` and ``one_less`` give the change in the total if a node supplies or takes one unit more or less,
    against the node ``balanced_by``, or against the slack if that is ``None``. A matrix's nodes are its rows and then
    its columns.
    """

    cost_low: Array
    cost_high: Array
    capacity_value: Array
    can_differ: Array
    unique: bool
    one_more: Array
    one_less: Array
    balanced_by: int | None
    _shifter: Callable[[int, int], float | None] = field(repr=False)
    # The total of a problem that has no plan.
    _worst: float = field(repr=False)

    def shift(self, a: int, b: int) -> float:
        """The change in the total if node or row ``a`` supplies one more, and node or column ``b`` takes one more.

        It is infinite if there is then no plan.
        """
        if min(a, b) < 0:
            raise ValueError("there is no such node, row or column")
        change = self._shifter(a, b)
        return self._worst if change is None else change


@dataclass(frozen=True)
class Cause:
    """Nodes that must take in ``amount``, or send it if ``oversupplied``, which exceeds ``own + carried``.

    ``own`` is what they can meet among themselves, and ``carried`` what the ``arcs`` across their border can carry. A
    matrix's nodes are its rows and then its columns, and its arcs go from the rows ``tails`` to the columns ``heads``.
    """

    nodes: Array
    oversupplied: bool
    amount: float
    own: float
    carried: float
    arcs: Array
    tails: Array
    heads: Array


@dataclass(frozen=True)
class Repair:
    """The cheapest plan among those that need the least change. Its proof has been checked.

    ``flows`` and the ``extra`` capacity are shaped as the costs. ``shortfall`` is what each node or column must take
    and does not get, and ``unshipped`` what each node or row must send and cannot.
    """

    objective: float
    flows: Array
    extra: Array
    shortfall: Array
    unshipped: Array
    status: str = "optimal"


@dataclass
class _Question:
    kind: str
    result: object = None
    arcs: list[int] | None = None
    pairs: list[tuple[int, int]] | None = None
    count: Callable[[int, int], None] | None = None


class Analysed(Problem[Result]):
    """A linear problem, which can say what would change its plan, and why it has none."""

    costs: Any

    def sensitivity(
        self, result: Result, arcs: ArrayLike | None = None, *, time_limit: float | None = None, progress: bool = False
    ) -> Sensitivity:
        """What would change an optimal result. ``arcs`` has some arcs' numbers, or pairs of a row and a column.

        >>> from bidflow import Assignment
        >>> problem = Assignment([[1, 5], [4, 2]])
        >>> problem.sensitivity(problem.solve()).cost_high.tolist()
        [[7.0, inf], [inf, 8.0]]
        """
        question, shape = _Question("sensitivity", result), self._shape()
        if arcs is not None:
            wanted = np.asarray(arcs)
            fits = (
                wanted.dtype.kind in "iu" and wanted.ndim > 0 and wanted.shape[1:] in ([(2,)] if shape else [(), (2,)])
            )
            if wanted.size and not (fits and (wanted >= 0).all()):
                raise ValueError("arcs must be a list of arcs' numbers, or for a matrix of pairs of a row and a column")
            if wanted.ndim == 2:
                question.pairs = [(tail, head) for tail, head in wanted.tolist()]
            else:
                question.arcs = wanted.tolist()
            shape = None
        found = self._ask(question, time_limit, progress)
        worst = -inf if getattr(self, "maximize", False) else inf
        return Sensitivity(
            _shaped(found, "cost_low", shape, np.nan),
            _shaped(found, "cost_high", shape, np.nan),
            _shaped(found, "capacity_value", shape, 0),
            _shaped(found, "can_differ", shape, False),
            found["unique"],
            np.where(np.isnan(found["one_more"]), worst, found["one_more"]),
            np.where(np.isnan(found["one_less"]), worst, found["one_less"]),
            None if found["balanced_by"] < 0 else found["balanced_by"],
            found["shifter"],
            worst,
        )

    def causes(self, *, time_limit: float | None = None) -> list[Cause]:
        """Why there is no plan: a small set of nodes for each independent cause, or none if there is a plan."""
        return [Cause(**fields) for fields in self._ask(_Question("causes"), time_limit)]

    def repair(self, remedy: Literal["shortfall", "capacity"], *, time_limit: float | None = None) -> Repair:
        """The plan that delivers most, or that needs the least extra capacity, and then costs least.

        Raises `InfeasibleError` if no such change gives a plan.

        >>> from bidflow import MinCostFlow
        >>> MinCostFlow([0], [1], [5, -5], costs=[2], capacities=[3]).repair("shortfall").shortfall.tolist()
        [0, 2]
        """
        if remedy not in ("shortfall", "capacity"):
            raise ValueError(f"a repair is 'shortfall' or 'capacity', not {remedy!r}")
        found, shape = self._ask(_Question(remedy), time_limit), self._shape()
        shortfall, unshipped = found["shortfall"], found["unshipped"]
        if shape:
            shortfall, unshipped = shortfall[shape[0] :], unshipped[: shape[0]]
        flows, extra = (_shaped(found, name, shape, 0) for name in ("flows", "extra"))
        return Repair(found["objective"], flows, extra, shortfall, unshipped)

    def _shape(self) -> tuple[int, ...] | None:
        """That of a matrix of costs."""
        return self.costs.shape if len(self.costs.shape) == 2 else None

    def _ask(self, question: _Question, time_limit: float | None, progress: bool = False) -> Any:
        with Request(time_limit=time_limit, progress=progress) as request:
            question.count, request.question = request.watcher.count if request.watcher else None, question
            tag, found, message = type(self)._solver(self, request)
        if tag == "refuted":
            raise VerificationError(message)
        if tag == "infeasible":
            # The problem itself has no plan either, and its solver gives the proof.
            self.solve(time_limit=time_limit)
            raise ValueError(message)
        return found


def _shaped(found: dict[str, Array], name: str, shape: tuple[int, ...] | None, absent: float) -> Array:
    if shape is None:
        return found[name]
    matrix = np.full(shape, absent, found[name].dtype)
    matrix[found["tails"], found["heads"]] = found[name]
    return matrix
