"""Problems on cost matrices."""

from dataclasses import dataclass
from importlib import import_module
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _core
from ._analysis import Analysed
from ._arrays import Entries, common_type, contiguous, has_masked_entries, indices, numbers, unmasked, vector
from ._base import Problem, Result
from ._errors import check_count
from ._labels import Labels, with_columns_of
from ._options import Options, Request
from ._results import AssignmentResult, MultiAssignmentResult, TransportResult
from ._stored import Stored
from ._tensors import untensored
from ._types import Array, Indices, Metric, Numbers, Sparse, Tensor, TransportBalance, Unpack


class PointCosts(Stored):
    """Costs between two sets of points, one to a row, computed when needed.

    ``metric`` is ``"euclidean"``, ``"sqeuclidean"``, ``"l1"``, ``"linf"``, ``"cosine"`` or ``"haversine"``: the
    great-circle distance in kilometres, between latitudes and longitudes in degrees.

    >>> Assignment(PointCosts([[0, 0], [3, 0]], [[3, 4], [0, 1]])).solve().objective
    5.0
    """

    def __init__(self, rows: ArrayLike, cols: ArrayLike, metric: Metric = "euclidean") -> None:
        self._labels, cols = Labels.between(rows, cols), with_columns_of(rows, cols)
        self.rows, self.cols = (numbers(points, "coordinates").astype(np.float64) for points in (rows, cols))
        if self.rows.ndim != 2 or self.cols.ndim != 2:
            raise ValueError("points must be 2-dimensional arrays, with one point to a row")
        self.metric = metric
        self.shape = (len(self.rows), len(self.cols))

    def __repr__(self) -> str:
        return f"<PointCosts: {self.shape[0]} x {self.shape[1]}, {self.metric} in {self.rows.shape[1]} dimensions>"


Costs = ArrayLike | Tensor | Sparse | PointCosts | Entries
"""The costs of pairs. A pandas frame gives the rows and the columns their labels."""


@dataclass(frozen=True, eq=False)
class _Sparse(Stored):
    shape: tuple[int, int]
    rows: Indices
    cols: Indices
    values: Array


class Compressed:
    """A view of a canonical CSR matrix, for a solve that is over before the matrix can change."""

    def __init__(self, matrix: Any) -> None:
        values = numbers(matrix.data[: matrix.nnz], "costs")
        self.shape, self.values = matrix.shape, contiguous(values, common_type(values))
        self.starts = contiguous(matrix.indptr, np.int64)
        self.cols = contiguous(matrix.indices[: matrix.nnz], matrix.indices.dtype)


_Costs = NDArray[np.int32 | np.int64 | np.float32 | np.float64] | _Sparse | Compressed | PointCosts


def _costs(given: Any, *others: Array, narrow: bool = False) -> tuple[_Costs, np.dtype[Any]]:
    """The costs, in the type that holds them and ``others``. With ``narrow``, 32-bit matrices are borrowed too."""
    given = untensored(given)
    if isinstance(given, PointCosts):
        return given, np.dtype(np.float64)
    if isinstance(given, Compressed):
        given.values = contiguous(given.values, common_type(given.values, *others))
        return given, given.values.dtype
    if isinstance(given, Entries) or hasattr(given, "tocoo") or has_masked_entries(given):
        entries = given if isinstance(given, Entries) else Entries.of(given, "costs")
        dtype = common_type(entries.values, *others)
        return _Sparse(entries.shape, entries.rows, entries.cols, np.array(entries.values, dtype)), dtype
    matrix = numbers(given, "costs")
    if matrix.ndim != 2:
        raise ValueError(f"costs must be a matrix, not an array of shape {matrix.shape}")
    keep = narrow and not others and matrix.dtype in (np.dtype(np.float32), np.dtype(np.int32))
    dtype = matrix.dtype if keep else common_type(matrix, *others)
    return contiguous(matrix, dtype), dtype


class _OnMatrix(Problem[Result]):
    costs: "_Costs"
    dtype: np.dtype[np.int64 | np.float64]
    maximize: bool
    # Pickles of version 1 may lack them.
    _labels: Labels | None = None

    def _legend(self) -> Labels | None:
        return self._labels

    def _summary(self) -> str:
        form = "dense" if isinstance(self.costs, np.ndarray) else getattr(self.costs, "metric", "sparse")
        return f"{self.costs.shape[0]} x {self.costs.shape[1]}, {form}, {self.dtype}" + ", maximize" * self.maximize


class Assignment(_OnMatrix[AssignmentResult], Analysed[AssignmentResult]):
    """Match all of the smaller side at the least total cost.

    ``costs`` is a matrix, a SciPy sparse array or `PointCosts`. An infinite, absent or masked entry forbids a pair. At
    most one of these changes who must be matched: ``partial`` (most pairs, then the best total), ``cost_limit`` (any
    number of pairs, optimising the sum of cost - limit), and ``unmatched_costs`` (of leaving each row, and each
    column). With ``bottleneck``, which goes with none of them, the greatest cost is made least first, then the total.

    >>> Assignment([[0.1, 0.6], [0.6, 9.0]], cost_limit=0.8).solve().col_of_row.tolist()
    [0, -1]
    """

    # Pickles of version 1 may lack it.
    bottleneck = False

    def __init__(
        self,
        costs: Costs,
        *,
        maximize: bool = False,
        partial: bool = False,
        cost_limit: float | None = None,
        unmatched_costs: tuple[ArrayLike, ArrayLike] | None = None,
        bottleneck: bool = False,
    ) -> None:
        if partial + (cost_limit is not None) + (unmatched_costs is not None) + bottleneck > 1:
            raise ValueError("give only one of partial, cost_limit, unmatched_costs and bottleneck")
        labels = Labels.of(costs)
        singles = [
            numbers(labels.arrange(given, side, "unmatched costs"), "unmatched costs")
            for side, given in enumerate(() if unmatched_costs is None else unmatched_costs)
        ]
        limit = [] if cost_limit is None else [numbers(cost_limit, "the cost limit")]
        self.costs, self.dtype = _costs(costs, *singles, *limit, narrow=True)
        self.maximize, self.partial, self.bottleneck = bool(maximize), bool(partial), bool(bottleneck)
        self.cost_limit = limit[0].astype(self.dtype).item() if limit else None
        sides = [
            vector(side, n, self.dtype, "unmatched costs") for side, n in zip(singles, self.costs.shape, strict=False)
        ]
        self.unmatched_row_costs = sides[0] if sides else None
        self.unmatched_col_costs = sides[1] if sides else None
        self._labels = labels.if_any()

    def _call(self, request: Request) -> AssignmentResult:
        return _core.assignment(self, request)

    def ranked(self, count: int, **options: Unpack[Options]) -> list[tuple[float, Indices]]:
        """Up to ``count`` best assignments in order, each as its total and each row's column.

        The total includes what staying unmatched costs: under ``cost_limit``, the limit for each row that does.

        >>> [total for total, _ in Assignment([[1, 2], [2, 7]]).ranked(5)]
        [4, 8]
        >>> [total for total, _ in Assignment([[2, 8]], cost_limit=5).ranked(5)]
        [2, 5, 8]
        """
        check_count(count, "count")
        with Request(**options) as request:
            return _core.ranked_assignments(self, request, count)


class Transport(_OnMatrix[TransportResult], Analysed[TransportResult]):
    """Move each row's supply to meet each column's demand at the least total cost.

    With ``balance="ship-all"`` demands are capacities, and with ``"meet-all"`` supplies are. With ``"free"`` both are,
    and any amount moves; with ``mass``, that much does. Such a side may have lower limits too: ``least_supply`` and
    ``least_demand``. ``capacity`` is the most that a pair carries, as one number or a matrix.

    >>> Transport([[1, 1], [2, 9], [9, 3]], [2] * 3, [2] * 2, balance="meet-all", capacity=1).solve().objective
    7

    >>> Transport([[1, 4], [2, 2]], [3, 2], [2, 3]).solve().dense().tolist()
    [[2, 1], [0, 2]]
    """

    # Pickles of version 1 may lack them.
    capacity: Numbers | float | None = None
    least_supply: Numbers | None = None
    least_demand: Numbers | None = None

    def __init__(
        self,
        costs: Costs,
        supply: ArrayLike,
        demand: ArrayLike,
        *,
        maximize: bool = False,
        balance: TransportBalance = "exact",
        mass: float | None = None,
        capacity: ArrayLike | None = None,
        least_supply: ArrayLike | None = None,
        least_demand: ArrayLike | None = None,
    ) -> None:
        labels = Labels.of(costs)
        supply, demand = labels.arrange(supply, 0, "supplies"), labels.arrange(demand, 1, "demands")
        least_supply = labels.arrange(least_supply, 0, "lower limits")
        least_demand = labels.arrange(least_demand, 1, "lower limits")
        capacity = labels.arrange_pairs(capacity, "capacities")
        amounts = [numbers(given, "masses") for given in (supply, demand, mass) if given is not None]
        capacity = unmasked(capacity, np.inf) if has_masked_entries(capacity) else capacity
        most, least_rows, least_cols = (
            None if given is None else numbers(given, "limits") for given in (capacity, least_supply, least_demand)
        )
        limits = [given for given in (most, least_rows, least_cols) if given is not None]
        self.costs, self.dtype = _costs(costs, *amounts, *limits)
        if most is not None:
            if most.ndim not in (0, 2):
                raise ValueError(f"the capacity must be a number or a matrix, not an array of shape {most.shape}")
            self.capacity = contiguous(most, self.dtype) if most.ndim else most.astype(self.dtype).item()
        self.least_supply, self.least_demand = (
            None if given is None else vector(given, count, self.dtype, "lower limits")
            for given, count in zip((least_rows, least_cols), self.costs.shape, strict=True)
        )
        self.supply = vector(amounts[0], self.costs.shape[0], self.dtype, "supplies")
        self.demand = vector(amounts[1], self.costs.shape[1], self.dtype, "demands")
        self.mass = None if mass is None else amounts[2].astype(self.dtype).item()
        self.maximize, self.balance, self._labels = bool(maximize), balance, labels.if_any()

    def _call(self, request: Request) -> TransportResult:
        return _core.transport(self, request)


class MultiAssignment(_OnMatrix[MultiAssignmentResult]):
    """Give every column to one row, and each row from ``at_least`` to ``at_most`` columns.

    >>> MultiAssignment([[1, 1, 1, 1], [5, 2, 4, 9]]).solve().row_of_col.tolist()
    [0, 1, 0, 0]
    """

    def __init__(
        self, costs: Costs, *, maximize: bool = False, at_least: ArrayLike = 1, at_most: ArrayLike = 2**62
    ) -> None:
        self.costs, self.dtype = _costs(costs)
        self.maximize = bool(maximize)
        rows, labels = self.costs.shape[0], Labels.of(costs)
        at_least, at_most = labels.arrange(at_least, 0, "limits"), labels.arrange(at_most, 0, "limits")
        limits = (
            vector(given, rows, given.dtype, "limits")
            for given in (numbers(at_least, "limits"), numbers(at_most, "limits"))
        )
        self.at_least, self.at_most = (indices(given, "limits") for given in limits)
        self._labels = labels.if_any()

    def _call(self, request: Request) -> MultiAssignmentResult:
        return _core.multiassignment(self, request)


def cover(costs: Costs, **options: Unpack[Options]) -> tuple[float, list[tuple[int, int]]]:
    """The cheapest pairs that leave no row and no column out, with their total. The proof is checked.

    >>> cover([[1, 2, 9], [8, 7, 3]])
    (6, [(0, 0), (0, 1), (1, 2)])
    """
    with Request(**options) as request:
        return _core.cover(Assignment(costs), request)


def __getattr__(name: str) -> Any:
    """Pickles of version 1 look for ``solve_batch`` here."""
    if name == "solve_batch":
        return getattr(import_module("bidflow"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
