"""The three classes of OR-Tools' ``ortools.graph.python``, with their methods and statuses.

Integers are exact here, so the statuses for overflow and for a bad range are never returned.
"""

from array import array
from enum import IntEnum
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import Array, Entries
from ._base import InfeasibleError
from ._cuts import least_sink_side, least_source_side
from ._flows import MaxFlow, MinCostFlow
from ._matrices import Assignment
from ._results import AssignmentResult, MaxFlowResult


class _Status(IntEnum):
    def __str__(self) -> str:
        return f"Status.{self.name}"


def _whole(*given: ArrayLike) -> list[Array]:
    """Arrays of one shape. As in OR-Tools, floats are cut to integers."""
    return list(np.broadcast_arrays(*(np.asarray(values).astype(np.int64) for values in given)))


def _row(*given: Any) -> "array[int]":
    """As in OR-Tools, NumPy's narrow floats are cut to integers, and Python's own are refused."""
    try:
        return array("q", given)
    except TypeError:
        return array("q", (int(value) if isinstance(value, np.float32 | np.float16) else value for value in given))


def _place(index: int) -> int:
    """Python would count a negative index from the end."""
    if index < 0:
        raise IndexError(f"the index {index} is negative")
    return index


def _places(given: Array) -> Array:
    _place(given.min(initial=0))
    return given


class _Arcs:
    """Arcs that are added one by one or in arrays. Each is a row of its two ends and its numbers."""

    def __init__(self, width: int) -> None:
        self._width, self._rows, self._node_count = width, array("q"), 0

    def num_nodes(self) -> int:
        return self._node_count

    def num_arcs(self) -> int:
        return len(self._rows) // self._width

    def _add(self, *row: int) -> int:
        checked = _row(*row)
        _place(min(checked[0], checked[1]))
        self._rows += checked
        self._node_count = max(self._node_count, checked[0] + 1, checked[1] + 1)
        return len(self._rows) // self._width - 1

    def _add_all(self, *given: ArrayLike) -> Any:
        rows, first = np.stack(_whole(*given), axis=-1), self.num_arcs()
        self._node_count = max(self._node_count, int(_places(rows[..., :2]).max(initial=-1)) + 1)
        self._rows.frombytes(rows.tobytes())
        return np.arange(first, self.num_arcs(), dtype=np.int32).reshape(rows.shape[:-1]) if rows.ndim > 1 else first

    def _get(self, arc: int, column: int) -> int:
        return self._rows[_place(arc) * self._width + column]

    def _columns(self) -> list[Array]:
        """Copies, since the rows cannot grow while a view of them lives."""
        return [column.copy() for column in np.frombuffer(self._rows, np.int64).reshape(-1, self._width).T]


class _FlowArcs(_Arcs):
    """The third number of an arc is its capacity."""

    def __init__(self, width: int) -> None:
        super().__init__(width)
        self._flows: Array = np.zeros(0, np.int64)

    def tail(self, arc: int) -> int:
        return self._get(arc, 0)

    def head(self, arc: int) -> int:
        return self._get(arc, 1)

    def capacity(self, arc: int) -> int:
        return self._get(arc, 2)

    def set_arc_capacity(self, arc: int, capacity: int) -> None:
        self._rows[_place(arc) * self._width + 2] = _row(capacity)[0]

    def _set_capacities(self, arcs: ArrayLike, capacities: ArrayLike) -> None:
        places, values = _whole(arcs, capacities)
        np.frombuffer(self._rows, np.int64)[_places(places) * self._width + 2] = values

    def flow(self, arc: int) -> int:
        flow: int = self._flows.item(_place(arc))
        return flow

    def flows(self, arcs: ArrayLike) -> Any:
        return self._flows[_places(*_whole(arcs))]


class SimpleMinCostFlow(_FlowArcs):
    """As OR-Tools' class of this name.

    >>> solver = SimpleMinCostFlow()
    >>> arc = solver.add_arc_with_capacity_and_unit_cost(0, 1, 5, 2)
    >>> solver.set_nodes_supplies([0, 1], [3, -3])
    >>> solver.solve() == solver.OPTIMAL, solver.optimal_cost(), solver.flow(arc)
    (True, 6, 3)
    """

    class Status(_Status):
        NOT_SOLVED, OPTIMAL, FEASIBLE, INFEASIBLE, UNBALANCED, BAD_RESULT, BAD_COST_RANGE, BAD_CAPACITY_RANGE = range(8)

    NOT_SOLVED, OPTIMAL, FEASIBLE, INFEASIBLE, UNBALANCED, BAD_RESULT, BAD_COST_RANGE, BAD_CAPACITY_RANGE = Status

    def __init__(self) -> None:
        super().__init__(4)
        self._supplies: dict[int, int] = {}
        self._cost = self._moved = 0
        self._infeasible: MinCostFlow | None = None

    def add_arc_with_capacity_and_unit_cost(self, tail: int, head: int, capacity: int, unit_cost: int) -> int:
        return self._add(tail, head, capacity, unit_cost)

    def add_arcs_with_capacity_and_unit_cost(
        self, tails: ArrayLike, heads: ArrayLike, capacities: ArrayLike, unit_costs: ArrayLike
    ) -> Any:
        return self._add_all(tails, heads, capacities, unit_costs)

    def set_arc_capacities(self, arcs: ArrayLike, capacities: ArrayLike) -> None:
        self._set_capacities(arcs, capacities)

    def set_node_supply(self, node: int, supply: int) -> None:
        node, supply = _row(_place(node), supply)
        self._supplies[node] = supply
        self._node_count = max(self._node_count, node + 1)

    def set_nodes_supplies(self, nodes: ArrayLike, supplies: ArrayLike) -> None:
        places, values = _whole(nodes, supplies)
        self._node_count = max(self._node_count, int(_places(places).max(initial=-1)) + 1)
        self._supplies.update(zip(places.ravel().tolist(), values.ravel().tolist(), strict=True))

    def supply(self, node: int) -> int:
        return self._supplies.get(node, 0)

    def unit_cost(self, arc: int) -> int:
        return self._get(arc, 3)

    def solve(self) -> Status:
        """Meet every supply at the least cost."""
        return self._solve("exact")

    def solve_max_flow_with_min_cost(self) -> Status:
        """Move as much as the supplies and demands allow, at the least cost."""
        return self._solve("max-flow")

    def _solve(self, balance: str) -> Status:
        self._flows, self._cost, self._moved, self._infeasible = np.zeros(self.num_arcs(), np.int64), 0, 0, None
        if balance == "exact" and sum(self._supplies.values()) != 0:
            return self.Status.UNBALANCED
        tails, heads, capacities, costs = self._columns()
        if capacities.min(initial=0) < 0:
            return self.Status.INFEASIBLE
        supplies = np.zeros(self._node_count, np.int64)
        supplies[list(self._supplies)] = list(self._supplies.values())
        problem = MinCostFlow(tails, heads, supplies, costs=costs, capacities=capacities, balance=balance)
        try:
            result = problem.solve()
        except InfeasibleError:
            self._infeasible = problem
            return self.Status.INFEASIBLE
        self._flows, self._cost, self._moved = result.flows, int(result.objective), _moved(problem, result.flows)
        return self.Status.OPTIMAL

    def optimal_cost(self) -> int:
        return self._cost

    def maximum_flow(self) -> int:
        """What the last solve moved, or the most that it could have moved if it was infeasible."""
        if (problem := self._infeasible) is not None:
            problem.balance = "max-flow"
            self._moved, self._infeasible = _moved(problem, problem.solve().flows), None
        return self._moved


def _moved(problem: MinCostFlow, flows: Array) -> int:
    """Partial sums may wrap around, but each node's outflow is at most its supply, and so comes out right."""
    outflows = np.zeros(problem.node_count, np.int64)
    used = np.flatnonzero(flows)
    np.add.at(outflows, problem.tails[used], flows[used])
    np.subtract.at(outflows, problem.heads[used], flows[used])
    return int(sum(outflows[outflows > 0].tolist()))


class SimpleMaxFlow(_FlowArcs):
    """As OR-Tools' class of this name. A negative capacity is ``BAD_INPUT``.

    >>> solver = SimpleMaxFlow()
    >>> arcs = solver.add_arcs_with_capacity([0, 1], [1, 2], [5, 3])
    >>> solver.solve(0, 2) == solver.OPTIMAL, solver.optimal_flow(), solver.get_source_side_min_cut()
    (True, 3, [0, 1])
    """

    class Status(_Status):
        OPTIMAL, POSSIBLE_OVERFLOW, BAD_INPUT, BAD_RESULT = range(4)

    OPTIMAL, POSSIBLE_OVERFLOW, BAD_INPUT, BAD_RESULT = Status

    def __init__(self) -> None:
        super().__init__(3)
        self._solved: tuple[MaxFlow, MaxFlowResult] | None = None

    def add_arc_with_capacity(self, tail: int, head: int, capacity: int) -> int:
        return self._add(tail, head, capacity)

    def add_arcs_with_capacity(self, tails: ArrayLike, heads: ArrayLike, capacities: ArrayLike) -> Any:
        return self._add_all(tails, heads, capacities)

    def set_arcs_capacity(self, arcs: ArrayLike, capacities: ArrayLike) -> None:
        self._set_capacities(arcs, capacities)

    def solve(self, source: int, sink: int) -> Status:
        """Send as much as possible. A terminal that no arc touches sends nothing."""
        self._flows, self._solved = np.zeros(self.num_arcs(), np.int64), None
        tails, heads, capacities = self._columns()
        if source == sink or min(source, sink, capacities.min(initial=0)) < 0:
            return self.Status.BAD_INPUT
        if max(source, sink) < self._node_count:
            problem = MaxFlow(tails, heads, capacities, source, sink)
            self._solved = problem, problem.solve()
            self._flows = self._solved[1].flows
        return self.Status.OPTIMAL

    def optimal_flow(self) -> int:
        return int(self._solved[1].objective) if self._solved else 0

    def get_source_side_min_cut(self) -> list[int]:
        """The nodes to which the source could still send, in rising order."""
        return np.flatnonzero(least_source_side(*self._solved)).tolist() if self._solved else []

    def get_sink_side_min_cut(self) -> list[int]:
        """The nodes that could still send to the sink, in rising order."""
        return np.flatnonzero(least_sink_side(*self._solved)).tolist() if self._solved else []


class SimpleLinearSumAssignment(_Arcs):
    """As OR-Tools' class of this name: both sides have ``num_nodes()`` nodes, and all must be matched.

    >>> solver = SimpleLinearSumAssignment()
    >>> arcs = solver.add_arcs_with_cost([0, 0, 1], [0, 1, 0], [1, 4, 2])
    >>> solver.solve() == solver.OPTIMAL, solver.optimal_cost(), solver.right_mate(0), solver.assignment_cost(0)
    (True, 6, 1, 4)
    """

    class Status(_Status):
        OPTIMAL, INFEASIBLE, POSSIBLE_OVERFLOW = range(3)

    OPTIMAL, INFEASIBLE, POSSIBLE_OVERFLOW = Status

    def __init__(self) -> None:
        super().__init__(3)
        self._result: AssignmentResult | None = None

    def add_arc_with_cost(self, left_node: int, right_node: int, cost: int) -> int:
        return self._add(left_node, right_node, cost)

    def add_arcs_with_cost(self, left_nodes: ArrayLike, right_nodes: ArrayLike, costs: ArrayLike) -> Any:
        return self._add_all(left_nodes, right_nodes, costs)

    def left_node(self, arc: int) -> int:
        return self._get(arc, 0)

    def right_node(self, arc: int) -> int:
        return self._get(arc, 1)

    def cost(self, arc: int) -> int:
        return self._get(arc, 2)

    def solve(self) -> Status:
        """Of parallel arcs, the cheapest counts."""
        self._result = None
        try:
            self._result = Assignment(Entries((self._node_count, self._node_count), *self._columns())).solve()
        except InfeasibleError:
            return self.Status.INFEASIBLE
        return self.Status.OPTIMAL

    def optimal_cost(self) -> int:
        return int(self._result.objective) if self._result else 0

    def _optimum(self) -> AssignmentResult:
        if self._result is None:
            raise ValueError("there is no assignment: solve has not returned OPTIMAL")
        return self._result

    def right_mate(self, left_node: int) -> int:
        return self._optimum().col_of_row.item(_place(left_node))

    def assignment_cost(self, left_node: int) -> int:
        """A matched pair costs exactly its two prices."""
        result = self._optimum()
        return int(result.col_prices.item(self.right_mate(left_node)) + result.row_prices.item(left_node))
