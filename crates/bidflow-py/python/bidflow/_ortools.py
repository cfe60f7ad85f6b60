"""The three classes of OR-Tools' ``ortools.graph.python``, with their methods and statuses.

Integers are exact here, so the statuses for overflow and for a bad range are never returned.
"""

from array import array
from collections.abc import Mapping
from enum import IntEnum
from typing import Any, cast

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._core import ArcTable
from ._cuts import least_sink_side, least_source_side
from ._errors import InfeasibleError
from ._flows import MaxFlow, MinCostFlow
from ._results import AssignmentResult, MaxFlowResult
from ._tensors import as_array
from ._types import Array, Indices

Arcs = NDArray[np.int32]


class _Status(IntEnum):
    def __str__(self) -> str:
        return f"Status.{self.name}"


def _whole(*given: ArrayLike) -> list[Array]:
    """Arrays of one shape. As in OR-Tools, floats are cut to integers."""
    return list(np.broadcast_arrays(*(as_array(values).astype(np.int64) for values in given)))


def _flat(*given: ArrayLike) -> list[Array]:
    return [values.flatten() for values in _whole(*given)]


def _place(index: int) -> int:
    """Python would count a negative index from the end."""
    if index < 0:
        raise IndexError(f"the index {index} is negative")
    return index


def _table_of(problem: MinCostFlow) -> ArcTable:
    table = ArcTable()
    table.add_all([problem.tails, problem.heads, problem.capacities.values, problem.costs])
    table.set_supplies(np.arange(problem.node_count), problem.supplies)
    return table


class _Arcs:
    """Arcs that are added one by one or in arrays. Each is a row of its two ends and its numbers."""

    _width = 3

    def __init__(self) -> None:
        self._table = ArcTable()

    def num_nodes(self) -> int:
        return self._table.node_count

    def num_arcs(self) -> int:
        return len(self._table)

    def _add_all(self, *given: ArrayLike) -> Any:
        if (arcs := self._table.add_all(given)) is not None:
            return arcs
        columns, first = _whole(*given), len(self._table)
        self._table.add_all(_flat(*columns))
        return (
            np.arange(first, len(self._table), dtype=np.int32).reshape(columns[0].shape) if columns[0].ndim else first
        )

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: {self.num_nodes()} nodes, {self.num_arcs()} arcs>"

    def __getstate__(self) -> dict[str, object]:
        """A pickle has the table as plain numbers."""
        state, table = dict(vars(self)), self._table
        rows = np.column_stack([table.column(column) for column in range(self._width)])
        del state["_table"]
        return state | {
            "_rows": array("q", rows.tobytes()),
            "_node_count": table.node_count,
            "_supplies": table.supplies(),
            "_flows": table.flows,
        }

    def __setstate__(self, state: Mapping[str, object]) -> None:
        vars(self).update(state, _table=(table := ArcTable()))
        own = vars(self)
        table.add_all(list(np.frombuffer(own.pop("_rows"), np.int64).reshape(-1, self._width).T))
        supplies = own.pop("_supplies", {})
        table.set_supplies(list(supplies), list(supplies.values()))
        table.node_count, table.flows = own.pop("_node_count"), own.pop("_flows", np.zeros(0, np.int64))


class _FlowArcs(_Arcs):
    """The third number of an arc is its capacity."""

    def tail(self, arc: int) -> int:
        return self._table.get(arc, 0)

    def head(self, arc: int) -> int:
        return self._table.get(arc, 1)

    def capacity(self, arc: int) -> int:
        return self._table.get(arc, 2)

    def set_arc_capacity(self, arc: int, capacity: int) -> None:
        self._table.set_capacity(arc, capacity)

    def _set_capacities(self, arcs: ArrayLike, capacities: ArrayLike) -> None:
        if not self._table.set_capacities(arcs, capacities):
            self._table.set_capacities(*_flat(arcs, capacities))

    def flow(self, arc: int) -> int:
        return self._table.flow(arc)

    def flows(self, arcs: ArrayLike) -> Indices:
        if (flows := self._table.flows_on(arcs)) is not None:
            return flows
        [places] = _whole(arcs)
        return cast(Indices, self._table.flows_on(places.flatten())).reshape(places.shape)[()]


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

    _width = 4
    _cost = _moved = 0
    # The problem, if it was infeasible and nobody has asked yet how much could move.
    _infeasible: ArcTable | None = None

    def add_arc_with_capacity_and_unit_cost(self, tail: int, head: int, capacity: int, unit_cost: int) -> int:
        return self._table.add(tail, head, capacity, unit_cost)

    def add_arcs_with_capacity_and_unit_cost(
        self, tails: ArrayLike, heads: ArrayLike, capacities: ArrayLike, unit_costs: ArrayLike
    ) -> Arcs:
        return cast(Arcs, self._add_all(tails, heads, capacities, unit_costs))

    def set_arc_capacities(self, arcs: ArrayLike, capacities: ArrayLike) -> None:
        self._set_capacities(arcs, capacities)

    def set_node_supply(self, node: int, supply: int) -> None:
        self._table.set_supply(node, supply)

    def set_nodes_supplies(self, nodes: ArrayLike, supplies: ArrayLike) -> None:
        if not self._table.set_supplies(nodes, supplies):
            self._table.set_supplies(*_flat(nodes, supplies))

    def supply(self, node: int) -> int:
        return self._table.supply(node)

    def unit_cost(self, arc: int) -> int:
        return self._table.get(arc, 3)

    def solve(self) -> Status:
        """Meet every supply at the least cost."""
        return self._solve(is_most=False)

    def solve_max_flow_with_min_cost(self) -> Status:
        """Move as much as the supplies and demands allow, at the least cost."""
        return self._solve(is_most=True)

    def _solve(self, is_most: bool) -> Status:
        table, self._cost, self._moved, self._infeasible = self._table, 0, 0, None
        table.clear_flows()
        if not (is_most or table.is_balanced()):
            return self.UNBALANCED
        if table.has_negative_capacity():
            return self.INFEASIBLE
        try:
            shipped = table.ship(is_most)
        except InfeasibleError:
            self._infeasible = table.copy()
            return self.INFEASIBLE
        self._cost, self._moved = shipped.cost, shipped.amount
        return self.OPTIMAL

    def optimal_cost(self) -> int:
        return self._cost

    def maximum_flow(self) -> int:
        """What the last solve moved, or the most that it could have moved if it was infeasible."""
        if self._infeasible is not None:
            self._moved, self._infeasible = self._infeasible.ship(is_most=True).amount, None
        return self._moved

    def __getstate__(self) -> dict[str, object]:
        self.maximum_flow()
        return super().__getstate__()

    def __setstate__(self, state: Mapping[str, object]) -> None:
        super().__setstate__(state)
        # Pickles of version 1 may have it as a problem.
        if isinstance(problem := state.get("_infeasible"), MinCostFlow):
            self._infeasible = _table_of(problem)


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

    # The last solve. Its problem is a copy of the table, with the two ends, until a cut is asked for.
    _solved: tuple[MaxFlow | tuple[ArcTable, int, int], MaxFlowResult] | None = None

    def add_arc_with_capacity(self, tail: int, head: int, capacity: int) -> int:
        return self._table.add(tail, head, capacity)

    def add_arcs_with_capacity(self, tails: ArrayLike, heads: ArrayLike, capacities: ArrayLike) -> Arcs:
        return cast(Arcs, self._add_all(tails, heads, capacities))

    def set_arcs_capacity(self, arcs: ArrayLike, capacities: ArrayLike) -> None:
        self._set_capacities(arcs, capacities)

    def solve(self, source: int, sink: int) -> Status:
        """Send as much as possible. A terminal that no arc touches sends nothing."""
        table, self._solved = self._table, None
        table.clear_flows()
        if source == sink or source < 0 or sink < 0 or table.has_negative_capacity():
            return self.BAD_INPUT
        if max(source, sink) < table.node_count:
            self._solved = (table.copy(), source, sink), table.send(source, sink)
        return self.OPTIMAL

    def _last_solve(self) -> tuple[MaxFlow, MaxFlowResult] | None:
        if self._solved is None:
            return None
        problem, result = self._solved
        if not isinstance(problem, MaxFlow):
            table, source, sink = problem
            problem = MaxFlow(table.column(0), table.column(1), table.column(2), source, sink)
            self._solved = problem, result
        return problem, result

    def __getstate__(self) -> dict[str, object]:
        self._last_solve()
        return super().__getstate__()

    def optimal_flow(self) -> int:
        return int(self._solved[1].objective) if self._solved else 0

    def get_source_side_min_cut(self) -> list[int]:
        """The nodes to which the source could still send, in rising order."""
        return np.flatnonzero(least_source_side(*solved)).tolist() if (solved := self._last_solve()) else []

    def get_sink_side_min_cut(self) -> list[int]:
        """The nodes that could still send to the sink, in rising order."""
        return np.flatnonzero(least_sink_side(*solved)).tolist() if (solved := self._last_solve()) else []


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

    _result: AssignmentResult | None = None

    def add_arc_with_cost(self, left_node: int, right_node: int, cost: int) -> int:
        return self._table.add(left_node, right_node, cost)

    def add_arcs_with_cost(self, left_nodes: ArrayLike, right_nodes: ArrayLike, costs: ArrayLike) -> Arcs:
        return cast(Arcs, self._add_all(left_nodes, right_nodes, costs))

    def left_node(self, arc: int) -> int:
        return self._table.get(arc, 0)

    def right_node(self, arc: int) -> int:
        return self._table.get(arc, 1)

    def cost(self, arc: int) -> int:
        return self._table.get(arc, 2)

    def solve(self) -> Status:
        """Of parallel arcs, the cheapest counts."""
        self._result = None
        try:
            self._result = self._table.assign()
        except InfeasibleError:
            return self.INFEASIBLE
        return self.OPTIMAL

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
