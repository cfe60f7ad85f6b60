"""What would change a plan, and why there is none."""

from collections.abc import Callable
from dataclasses import dataclass, field
from math import inf
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from ._base import Problem, Result
from ._findings import Cause, Ranges, Relief
from ._options import Inquiry, Question
from ._tensors import as_array
from ._types import Array, Floats, Mask, Numbers, Stats, Status, no_counts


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

    cost_low: Floats
    cost_high: Floats
    capacity_value: Numbers
    can_differ: Mask
    unique: bool
    one_more: Floats
    one_less: Floats
    balanced_by: int | None
    _shifter: Callable[[int, int], float | None] = field(repr=False)
    # The total of a problem that has no plan.
    _worst: float = field(repr=False)

    def __repr__(self) -> str:
        return (
            f"<Sensitivity: {self.cost_low.size} costs, {'a unique plan' if self.unique else 'one of several plans'}>"
        )

    def shift(self, a: int, b: int) -> float:
        """The change in the total if node or row ``a`` supplies one more, and node or column ``b`` takes one more.

        It is infinite if there is then no plan.
        """
        if min(a, b) < 0:
            raise ValueError("there is no such node, row or column")
        change = self._shifter(a, b)
        return self._worst if change is None else change


@dataclass(frozen=True)
class Repair:
    """The cheapest plan among those that need the least change. Its proof has been checked.

    ``flows`` and the ``extra`` capacity are shaped as the costs. ``shortfall`` is what each node or column must take
    and does not get, and ``unshipped`` what each node or row must send and cannot. Its solves are not counted in
    ``stats``.
    """

    objective: float
    flows: Numbers
    extra: Numbers
    shortfall: Numbers
    unshipped: Numbers
    status: Status = "optimal"
    stats: Stats = field(default_factory=lambda: no_counts("repair"))

    def __repr__(self) -> str:
        changes = f"shortfall {self.shortfall.sum():.10g}, extra capacity {self.extra.sum():.10g}"
        return f"<Repair: objective {self.objective:.10g}, {changes}>"


class Analysed(Problem[Result]):
    """A linear problem, which can say what would change its plan, and why it has none."""

    def sensitivity(
        self, result: Result, arcs: ArrayLike | None = None, *, time_limit: float | None = None, progress: bool = False
    ) -> Sensitivity:
        """What would change an optimal result. ``arcs`` has some arcs' numbers, or pairs of a row and a column.

        >>> from bidflow import Assignment
        >>> problem = Assignment([[1, 5], [4, 2]])
        >>> problem.sensitivity(problem.solve()).cost_high.tolist()
        [[7.0, inf], [inf, 8.0]]
        """
        question, shape = Question("sensitivity", result), self._shape()
        if arcs is not None:
            wanted = as_array(arcs)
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
        found: Ranges = self._ask(question, time_limit, progress)
        worst = -inf if getattr(self, "maximize", False) else inf
        return Sensitivity(
            _shaped(found, found.cost_low, shape, np.nan),
            _shaped(found, found.cost_high, shape, np.nan),
            _shaped(found, found.capacity_value, shape, 0),
            _shaped(found, found.can_differ, shape, False),
            found.unique,
            np.where(np.isnan(found.one_more), worst, found.one_more),
            np.where(np.isnan(found.one_less), worst, found.one_less),
            None if found.balanced_by < 0 else found.balanced_by,
            found.shifter,
            worst,
        )

    def causes(self, *, time_limit: float | None = None) -> list[Cause]:
        """Why there is no plan: a small set of nodes for each independent cause, or none if there is a plan."""
        causes: list[Cause] = self._ask(Question("causes"), time_limit)
        return causes

    def repair(self, remedy: Literal["shortfall", "capacity"], *, time_limit: float | None = None) -> Repair:
        """The plan that delivers most, or that needs the least extra capacity, and then costs least.

        Raises `InfeasibleError` if no such change gives a plan.

        >>> from bidflow import MinCostFlow
        >>> MinCostFlow([0], [1], [5, -5], costs=[2], capacities=[3]).repair("shortfall").shortfall.tolist()
        [0, 2]
        """
        if remedy not in ("shortfall", "capacity"):
            raise ValueError(f"a repair is 'shortfall' or 'capacity', not {remedy!r}")
        found: Relief | None = self._ask(Question(remedy), time_limit)
        if found is None:
            # The problem itself has no plan either, and its solver gives the proof.
            self.solve(time_limit=time_limit)
            raise ValueError(f"no repair by {remedy} gives a plan")
        shape = self._shape()
        shortfall, unshipped = found.shortfall, found.unshipped
        if shape:
            shortfall, unshipped = shortfall[shape[0] :], unshipped[: shape[0]]
        flows, extra = (_shaped(found, amounts, shape, 0) for amounts in (found.flows, found.extra))
        return Repair(found.objective, flows, extra, shortfall, unshipped)

    def _shape(self) -> tuple[int, ...] | None:
        """That of a matrix of costs."""
        shape: tuple[int, ...] = vars(self)["costs"].shape
        return shape if len(shape) == 2 else None

    def _ask(self, question: Question, time_limit: float | None, progress: bool = False) -> Any:
        with Inquiry(question, time_limit, progress) as inquiry:
            return self._call(inquiry)


def _shaped(found: Ranges | Relief, values: Array, shape: tuple[int, ...] | None, absent: float) -> Array:
    if shape is None:
        return values
    matrix = np.full(shape, absent, values.dtype)
    matrix[found.tails, found.heads] = values
    return matrix
