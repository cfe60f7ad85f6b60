"""Minimum cost flow, convex flow and maximum flow."""

from collections.abc import Hashable, Mapping, Sequence
from copy import copy
from dataclasses import replace
from math import inf
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._analysis import Analysed
from ._arrays import Limits, common_type, numbers, vector
from ._base import Result
from ._functions import Function
from ._graphs import Attribute, GraphProblem, Imported, square_entries
from ._grids import TiedGrid
from ._kept import KeptFlow, nested_cuts
from ._nodes import Ids, Supplies, as_ids, by_id
from ._options import Options, Request
from ._results import ConvexResult, FlowResult, MaxFlowResult
from ._stored import snapshot
from ._tensors import as_array, untensored
from ._types import Array, FlowBalance, Graph, Indices, Sparse, Tensor, Unpack


class _Network(GraphProblem[Result]):
    def _place(self, tails: Ids, heads: Ids, supplies: Supplies) -> Array:
        """Sets the arcs, and returns the supplies in the order of the nodes."""
        tails, heads = as_ids(tails, "tails"), as_ids(heads, "heads")
        if (given := by_id(supplies, tails, heads)) is not None:
            places = self._connect(tails, heads, given[0])
            amounts = np.zeros(self.node_count, common_type(given[1]))
            amounts[places] = given[1]
            return amounts
        self._connect(tails, heads)
        amounts = numbers(supplies, "supplies")
        if isinstance(self.nodes, range):
            self._resize(max(self.node_count, amounts.size))
        elif amounts.ndim:
            raise ValueError("these nodes have labels, so give the supplies by label: in a dict, or a pandas Series")
        return amounts

    def _fill(self, supplies: Array, costs: Array, capacities: ArrayLike | Limits, lower: ArrayLike) -> None:
        most, least = Limits.of(capacities, inf, "capacities"), Limits.of(lower, -inf, "lower bounds")
        self.dtype = common_type(supplies, costs, most.values, least.values)
        arcs = len(self.tails)
        self.supplies = vector(supplies, self.node_count, self.dtype, "supplies")
        self.costs = vector(costs, arcs, self.dtype, "costs")
        self.capacities = most.spread(arcs, self.dtype, "capacities")
        self.lower = least.spread(arcs, self.dtype, "lower bounds")


class MinCostFlow(_Network[FlowResult], Analysed[FlowResult]):
    """Meet each node's supply (negative for a demand) at the least total cost.

    ``balance`` is ``"exact"``, ``"ship-all"`` (demands are upper limits), ``"meet-all"`` (supplies are), or
    ``"max-flow"`` (both are, and as much as possible moves). Where nodes have labels, ``supplies`` is a dict
    or a Series.

    >>> MinCostFlow([0, 1, 0], [1, 2, 2], [5, 0, -5], costs=[1, 1, 4], capacities=[3, inf, inf]).solve().objective
    14
    """

    def __init__(
        self,
        tails: Ids,
        heads: Ids,
        supplies: Supplies,
        *,
        costs: ArrayLike,
        capacities: ArrayLike | Limits = inf,
        lower: ArrayLike = 0,
        balance: FlowBalance = "exact",
    ) -> None:
        self._fill(self._place(tails, heads, supplies), numbers(costs, "costs"), capacities, lower)
        self.balance = balance

    def _call(self, request: Request) -> FlowResult:
        return _core.min_cost_flow(self, request)

    @classmethod
    def from_networkx(
        cls,
        graph: Graph,
        demand: str = "demand",
        capacity: Attribute = "capacity",
        weight: Attribute = "weight",
        balance: FlowBalance = "exact",
    ) -> "MinCostFlow":
        """The problem of ``networkx.min_cost_flow``, where a supply is a negative demand."""
        imported = Imported(graph)
        supplies = imported.supplies(demand)
        costs, capacities = imported.unit_costs(weight), imported.attribute(capacity, inf)
        problem = cls(imported.tails, imported.heads, supplies, costs=costs, capacities=capacities, balance=balance)
        problem._label(imported)
        return problem


class ConvexFlow(_Network[ConvexResult]):
    """Meet each node's supply at the least total convex cost.

    An arc costs ``linear * x + quadratic * x**2 / 2``, or else what its entry of ``functions`` says. With
    ``integer``, flows are whole numbers, and exactly optimal.

    >>> round(ConvexFlow([0, 0], [1, 1], [3, -3], quadratic=[1, 2]).solve().objective, 6)
    3.0
    """

    integer = False

    def __init__(
        self,
        tails: Ids,
        heads: Ids,
        supplies: Supplies,
        *,
        linear: ArrayLike = 0.0,
        quadratic: ArrayLike = 0.0,
        functions: Sequence[Function] | None = None,
        capacities: ArrayLike = inf,
        lower: ArrayLike = 0.0,
        integer: bool = False,
    ) -> None:
        # Any number that converts to a float serves.
        is_by_node = isinstance(supplies, Mapping) or hasattr(supplies, "iloc")
        amounts = self._place(
            tails, heads, supplies if is_by_node else as_array(supplies).astype(np.float64, copy=False)
        )
        self._fill(
            amounts.astype(np.float64, copy=False), as_array(linear).astype(np.float64, copy=False), capacities, lower
        )
        self.quadratic = vector(numbers(quadratic, "coefficients"), len(self.tails), np.float64, "coefficients")
        if functions is not None and (len(functions) != len(self.tails) or self.costs.any() or self.quadratic.any()):
            raise ValueError("functions must have one entry for each arc, and stand in place of linear and quadratic")
        self.functions = None if functions is None else [snapshot(function) for function in functions]
        self.integer = bool(integer)

    def _call(self, request: Request) -> ConvexResult:
        return _core.convex_flow(self, request)

    @classmethod
    def from_networkx(
        cls,
        graph: Graph,
        demand: str = "demand",
        capacity: Attribute = "capacity",
        weight: Attribute = "weight",
        quadratic: Attribute = "quadratic",
        integer: bool = False,
    ) -> "ConvexFlow":
        """As `MinCostFlow.from_networkx`, with each edge's quadratic coefficient in one more attribute."""
        imported = Imported(graph)
        problem = cls(
            imported.tails,
            imported.heads,
            imported.supplies(demand),
            linear=imported.unit_costs(weight),
            quadratic=imported.attribute(quadratic, 0),
            integer=integer,
            capacities=imported.attribute(capacity, inf),
        )
        problem._label(imported)
        return problem


class MaxFlow(GraphProblem[MaxFlowResult]):
    """Send as much as possible from one or several sources to one or several sinks.

    >>> MaxFlow([0, 0, 1], [1, 2, 2], [9, 2, 3], source=0, sink=2).solve().objective
    5
    """

    # For a grid, how many arcs join neighbours. They come after those of the terminals.
    _neighbour_arcs: int | None = None
    # A grid whose cut alone is wanted has this in place of its arcs, until something asks for those.
    _grid: TiedGrid

    def __init__(
        self,
        tails: Ids,
        heads: Ids,
        capacities: ArrayLike | Limits,
        source: Hashable | Ids,
        sink: Hashable | Ids,
        *,
        cut_only: bool = False,
    ) -> None:
        self._connect(tails, heads)
        self.sources, self.sinks = self._find(source, "sources"), self._find(sink, "sinks")
        limits = Limits.of(capacities, inf, "capacities")
        self.dtype = common_type(limits.values)
        self.capacities = limits.spread(len(self.tails), self.dtype, "capacities")
        self.cut_only = bool(cut_only)

    def _call(self, request: Request) -> MaxFlowResult:
        return _core.max_flow(self, request)

    def _summary(self) -> str:
        return (
            f"a grid of {' x '.join(map(str, self._grid.fed.shape))}" if "_grid" in vars(self) else super()._summary()
        )

    @classmethod
    def from_networkx(
        cls, graph: Graph, source: Hashable, sink: Hashable, capacity: Attribute = "capacity"
    ) -> "MaxFlow":
        """The problem of ``networkx.maximum_flow``: an edge without a capacity is unlimited."""
        imported = Imported(graph)
        ends = imported.number(source), imported.number(sink)
        problem = cls(imported.tails, imported.heads, imported.attribute(capacity, inf), *ends)
        problem._label(imported)
        return problem

    @classmethod
    def from_sparse(cls, capacities: Sparse | Tensor, source: ArrayLike, sink: ArrayLike) -> "MaxFlow":
        """Each entry of a square SciPy sparse array is an arc from its row to its column."""
        entries = square_entries(capacities, "capacities")
        problem = cls(entries.rows, entries.cols, entries.values, source, sink)
        problem._resize(entries.shape[0])
        return problem

    @classmethod
    def from_grid(
        cls, source: ArrayLike, sink: ArrayLike, weights: float | Sequence[ArrayLike], *, cut_only: bool = False
    ) -> "MaxFlow":
        """A picture or a volume, from each cell's capacities from the source and to the sink.

        ``weights`` is the capacity between neighbours, both ways: one number, or one entry for each axis. That is a
        number, or an array like the grid but one shorter along the axis. Cells are numbered row after row, and the
        source and the sink come last. With ``cut_only`` it is solved as a `GridCut`, which is far quicker.

        >>> problem = MaxFlow.from_grid([[9, 4, 0]], [[0, 3, 9]], weights=2)
        >>> problem.solve().source_side[:-2].reshape(1, 3).tolist()
        [[True, True, False]]
        """
        fed, drained = np.broadcast_arrays(numbers(source, "capacities"), numbers(sink, "capacities"))
        weights = untensored(weights)
        by_axis: list[Any] = (
            list(weights) if isinstance(weights, Sequence) or np.ndim(weights) else [weights] * fed.ndim
        )
        if len(by_axis) != fed.ndim:
            raise ValueError(f"expected weights for {fed.ndim} axes, found {len(by_axis)}")
        between = []
        for axis, given in enumerate(by_axis):
            array, shape = numbers(given, "weights"), fed[(slice(None),) * axis + (slice(-1),)].shape
            between.append(np.array(np.broadcast_to(array, shape) if array.ndim else array))
        problem = cls.__new__(cls)
        problem._grid, problem.cut_only = TiedGrid(fed.copy(), drained.copy(), between), bool(cut_only)
        if not (cut_only and cls is MaxFlow and problem._grid.is_plain()):
            problem._list_arcs()
        return problem

    def _list_arcs(self) -> None:
        grid = vars(self).pop("_grid")
        tails, heads, capacities = grid.arcs()
        type(self).__init__(self, tails, heads, capacities, grid.fed.size, grid.fed.size + 1, cut_only=self.cut_only)
        self._neighbour_arcs = len(tails) - int(np.count_nonzero(grid.fed) + np.count_nonzero(grid.drained))

    if not TYPE_CHECKING:

        def __getattr__(self, name: str) -> Any:
            if "_grid" not in vars(self) or name.startswith("__"):
                raise AttributeError(name)
            self._list_arcs()
            return getattr(self, name)

        def __setattr__(self, name: str, value: Any) -> None:
            if "_grid" in vars(self) and "cut_only" in vars(self):
                self._list_arcs()
            super().__setattr__(name, value)

    def kept(self) -> KeptFlow:
        """A solver that keeps a copy of the problem, and follows changes to it."""
        return KeptFlow(self)

    def nested_cuts(self, slopes: ArrayLike, values: ArrayLike, **options: Unpack[Options]) -> Indices:
        """The cuts at each of the rising ``values``, in a few solves' time.

        At a value, each node has one more arc of ``slopes * value``: from a source, or to a sink if that is negative.
        No slope may be negative, so the sources' side only grows. Each node gets the place of the first value at which
        it is on that side, or ``len(values)``.
        """
        return nested_cuts(self, (self.node_count,), slopes, values, options)

    def _cut_grid(self, request: Request) -> MaxFlowResult:
        cut, result = self._grid.problem()._solve(request), object.__new__(MaxFlowResult)
        vars(result).update(
            objective=cut.objective + self._grid.shared(),
            source_side=np.append(cut.source_side, [True, False]),
            cut_only=True,
            stats=cut.stats,
            _unlisted=(self._grid, cut),
        )
        return result

    def _solve(self, request: Request) -> MaxFlowResult:
        if "_grid" in vars(self):
            if request.warm_start is None and not request.options and request.algorithm != "one-phase":
                return self._cut_grid(request)
            self._list_arcs()
        earlier, shared = request.warm_start, self._neighbour_arcs
        if shared is not None and isinstance(earlier, MaxFlowResult) and len(earlier.flows) >= shared:
            request = copy(request)
            request.warm_start = replace(earlier, flows=self._grid_flows(earlier.flows[len(earlier.flows) - shared :]))
        return super()._solve(request)

    def _grid_flows(self, between: Array) -> Array:
        """The flows between neighbours, after those of the terminals that go with them.

        A cell has an arc to a terminal only if that has a capacity, so another grid's arcs have other numbers.
        """
        count = len(self.tails) - len(between)
        is_fed = self.tails[:count] == self.sources[0]
        cells = np.where(is_fed, self.heads[:count], self.tails[:count])
        outflows = np.bincount(self.tails[count:], between, self.node_count)
        outflows -= np.bincount(self.heads[count:], between, self.node_count)
        capacities = np.where(self.capacities.infinite[:count], inf, self.capacities.values[:count])
        needed = np.clip(np.where(is_fed, outflows[cells], -outflows[cells]), 0, capacities)
        spare = np.zeros((2, self.node_count))
        spare[is_fed.astype(np.intp), cells] = capacities - needed
        straight_through = np.nan_to_num(spare.min(axis=0), posinf=0)
        return np.concatenate([needed + straight_through[cells], between])
