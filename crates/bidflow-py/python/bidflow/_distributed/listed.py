"""The pairs that the driver knows, and the problem on them alone."""

from dataclasses import replace
from types import SimpleNamespace
from typing import Any

import numpy as np
from numpy.typing import DTypeLike

from .._errors import InfeasibleError
from .._matrices import Assignment, Compressed, Transport
from .._results import AssignmentResult, Shortage, TransportResult
from .._types import Array
from .cluster import Pairs

Result = AssignmentResult | TransportResult

# The pairs for each line of the longer side beyond which the dearest are dropped, which bounds the driver's memory.
_KEPT = 96
# A float reduced cost counts as negative below this share of the costs in use and the prices: a quarter of what a
# proof's check allows.
_ROUNDING = 2.0**-44


class Listed:
    def __init__(self, shape: tuple[int, int], dtype: DTypeLike, masses: list[Array] | None) -> None:
        self.shape, self.masses = shape, masses
        # Each pair's place in the whole matrix, in rising order, and its cost.
        self.places, self.costs = np.zeros(0, np.int64), np.zeros(0, dtype)

    def lacks(self, pairs: Pairs) -> Array:
        return ~np.isin(pairs.rows * self.shape[1] + pairs.cols, self.places)

    def add(self, found: list[Pairs]) -> None:
        places = np.concatenate([self.places, *(pairs.rows * self.shape[1] + pairs.cols for pairs in found)])
        costs = np.concatenate([self.costs, *(pairs.costs for pairs in found)])
        places, first = np.unique(places, return_index=True)
        allowed = costs[first] != np.inf
        self.places, self.costs = places[allowed], costs[first][allowed]

    def prune(self, result: Result) -> None:
        """Drops the pairs of the greatest reduced costs, and none of the plan."""
        most = _KEPT * max(self.shape)
        if len(self.places) > most:
            rows, cols = np.divmod(self.places, self.shape[1])
            reduced = self.costs - result.row_prices.astype(float)[rows] - result.col_prices.astype(float)[cols]
            reduced[self._of_plan(result)] = -np.inf
            kept = np.sort(np.argpartition(reduced, most)[:most])
            self.places, self.costs = self.places[kept], self.costs[kept]

    def _of_plan(self, result: Result) -> Array:
        rows, cols = result.pairs if isinstance(result, AssignmentResult) else (result.rows, result.cols)
        return np.searchsorted(self.places, rows * self.shape[1] + cols)

    def tolerance(self, result: Result) -> float:
        if self.costs.dtype.kind != "f":
            return 0.0
        paid = np.abs(self.costs[self._of_plan(result)]).max(initial=0.0)
        greatest = max(np.abs(prices).max(initial=0.0) for prices in (result.row_prices, result.col_prices))
        return _ROUNDING * float(paid + min(greatest, sum(self.shape) * paid))

    def _matrix(self, costs: Array) -> Any:
        starts = np.searchsorted(self.places, np.arange(self.shape[0] + 1) * self.shape[1])
        cols = (self.places % self.shape[1]).astype(np.int32)
        return Compressed(SimpleNamespace(shape=self.shape, nnz=len(costs), data=costs, indptr=starts, indices=cols))

    def solve(self, earlier: Result | None, seconds: float | None) -> Result:
        costs = self._matrix(self.costs)
        problem: Any = Transport(costs, *self.masses) if self.masses else Assignment(costs)
        result: Result = problem.solve(warm_start=earlier, time_limit=seconds)
        if result.status == "stopped":
            raise TimeoutError("the time limit was reached")
        return result

    def obstacle(self, error: InfeasibleError, seconds: float | None) -> tuple[list[Array], InfeasibleError]:
        """By side, the lines among which a further pair would help, and the error that holds if there is none."""
        if self.masses:
            rows, cols = error.proof.rows, error.proof.cols
        else:
            # The solver's own proof may be one of many, and these rows are all that compete.
            pattern = self._matrix(np.zeros(len(self.costs), np.int64))
            rows = Assignment(pattern, partial=True).solve(time_limit=seconds).crowded_rows
            cols = np.unique(pattern.cols[np.isin(self.places // self.shape[1], rows)]).astype(np.int64)
        stuck, taken = (np.isin(np.arange(count), lines) for count, lines in zip(self.shape, (rows, cols), strict=True))
        if self.masses:
            return [stuck, ~taken], error
        if self.shape[0] <= self.shape[1]:
            message = f"{len(rows)} of the rows can take only {len(cols)} of the columns"
        else:
            rows, cols = np.flatnonzero(~stuck), np.flatnonzero(~taken)
            message = f"{len(cols)} of the columns can take only {len(rows)} of the rows"
        return [stuck, ~taken], InfeasibleError(f"infeasible: {message}", Shortage(rows, cols))

    def with_gap(self, result: Result, least_of_rows: Array) -> Result:
        """The result with its rows' prices lowered until all pairs allow them, and the gap which that leaves."""
        falls = np.maximum(-least_of_rows, 0.0)
        weights = self.masses[0] if self.masses else np.ones(self.shape[0], np.int64)
        if self.costs.dtype.kind != "f":
            # The reduced costs came as floats, which may have rounded a large one towards zero.
            falls = np.array([int(fall) + (int(fall) >> 52) for fall in falls], object)
            weights = weights.astype(object)
        gap = np.dot(falls, weights)
        prices = result.row_prices - falls
        if prices.dtype == object and all(abs(price) < 2**63 for price in prices):
            prices = prices.astype(np.int64)
        return replace(
            result, status="stopped", gap=gap.item() if isinstance(gap, np.generic) else gap, row_prices=prices
        )
