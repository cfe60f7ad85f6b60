"""POT's conventions for histograms, plans and logs."""

from types import SimpleNamespace
from typing import Any

import numpy as np

from ._arrays import Array, Entries, indices, numbers, unmasked
from ._base import InfeasibleError
from ._labels import Labels
from ._matrices import PointCosts, Transport
from ._results import Bottleneck, TransportResult

# POT accepts totals that agree to six decimals.
_TOTALS_AGREE = 1.5e-6
# It also overlooks this share of the mass where forbidden pairs keep it from moving.
_OVERLOOKED = 1e-8


class ShapeError(ValueError, AssertionError):
    """Arrays that do not fit together, for which POT raises ``AssertionError``."""


class TotalsError(InfeasibleError, AssertionError):
    """Totals that differ, for which POT does too."""


# Pickles of version 1 may look for it under this name.
_TotalsError = TotalsError


def _is_given(histogram: Any) -> bool:
    return histogram is not None and np.size(histogram) > 0


def _masses(given: Any, count: int) -> Array:
    masses = unmasked(given, 0).astype(np.float64, copy=False) if _is_given(given) else np.ones(count) / count
    if masses.shape != (count,):
        raise ShapeError(f"Dimension mismatch: expected {count} masses, found an array of shape {masses.shape}")
    return masses


def in_order_of(labels: Labels, a: Any, b: Any) -> tuple[Any, Any]:
    """The two histograms, by the labels of the costs if they have any."""
    return labels.arrange(a, 0, "masses"), labels.arrange(b, 1, "masses")


def _without_idle_lines(costs: Any, supply: Array, demand: Array) -> Any:
    """POT never reads the costs of a line without mass, so they may be NaN."""
    if isinstance(costs, np.ndarray):
        matrix = numbers(costs, "costs")
        return np.where(np.isfinite(matrix) | np.outer(supply != 0, demand != 0), matrix, np.inf)
    entries = Entries.of(costs, "costs")
    kept = np.isfinite(entries.values) | ((supply[entries.rows] != 0) & (demand[entries.cols] != 0))
    return Entries(entries.shape, entries.rows[kept], entries.cols[kept], entries.values[kept])


def histograms(a: Any, b: Any, shape: tuple[int, ...], check_marginals: bool) -> tuple[Array, Array]:
    """The second histogram is scaled to the total of the first."""
    if len(shape) != 2:
        raise ShapeError(f"costs must be a matrix, not an array of shape {shape}")
    supply, demand = _masses(a, shape[0]), _masses(b, shape[1])
    offered, asked = supply.sum(), demand.sum()
    if asked > 0 and (not check_marginals or abs(offered - asked) < _TOTALS_AGREE):
        demand = demand * (offered / asked)
    return supply, demand


def _start(prices: Any) -> Any:
    """POT's own duals may be infinite at an empty bin."""
    if prices is None:
        return None
    rows, cols = (np.nan_to_num(np.asarray(side, np.float64), posinf=0, neginf=0) for side in prices)
    return SimpleNamespace(row_prices=rows, col_prices=cols)


def _what_can_move(problem: Transport, proof: Bottleneck) -> tuple[Array, Array] | None:
    """The margins of a greatest plan, if that leaves no more behind than POT overlooks."""
    overlooked = _OVERLOOKED * problem.supply.sum()
    if problem.supply[proof.rows].sum() - problem.demand[proof.cols].sum() > overlooked:
        return None
    costs: Any = problem.costs
    rows, cols = np.nonzero(np.isfinite(costs)) if isinstance(costs, np.ndarray) else (costs.rows, costs.cols)
    gains = Entries(costs.shape, indices(rows, "rows"), indices(cols, "columns"), np.full(len(rows), -1.0))
    if not isinstance(costs, np.ndarray):
        gains.values[np.isinf(costs.values)] = np.inf
    plan = Transport(gains, problem.supply, problem.demand, balance="free").solve()
    if problem.supply.sum() - plan.masses.sum() > overlooked:
        return None
    return np.bincount(plan.rows, plan.masses, costs.shape[0]), np.bincount(plan.cols, plan.masses, costs.shape[1])


def _solve(costs: Any, supply: Array, demand: Array, options: Any) -> TransportResult:
    problem = Transport(costs, supply, demand)
    try:
        return problem.solve(**options)
    except InfeasibleError as error:
        if error.proof.totals is not None:
            raise TotalsError(str(error), error.proof) from None
        margins = _what_can_move(problem, error.proof)
        if margins is None:
            raise
    return Transport(costs, *margins).solve(**options)


def transport(
    a: Any, b: Any, costs: Any, check_marginals: bool, threads: int | str = 1, start: Any = None
) -> TransportResult:
    supply, demand = histograms(a, b, costs.shape, check_marginals)
    options: Any = {"threads": 0 if threads == "max" else int(threads), "warm_start": _start(start)}
    try:
        return _solve(costs, supply, demand, options)
    except InfeasibleError:
        raise
    except ValueError:
        if isinstance(costs, PointCosts) or (supply.all() and demand.all()):
            raise
    return _solve(_without_idle_lines(costs, supply, demand), supply, demand, options)


def result_type(*inputs: Any) -> np.dtype[Any]:
    """The type of the first input that is given."""
    for given in filter(_is_given, inputs):
        return np.dtype(given.dtype if hasattr(given, "tocoo") else np.asarray(given).dtype)
    return np.dtype(np.float64)


def log_of(result: TransportResult, center_dual: bool, dtype: np.dtype[Any]) -> dict[str, Any]:
    u, v = result.row_prices, result.col_prices
    if center_dual and result.masses.size:
        shift = np.average(v[result.cols] - u[result.rows], weights=result.masses) / 2
        u, v = u + shift, v - shift
    if dtype.kind == "f":
        u, v = u.astype(dtype, copy=False), v.astype(dtype, copy=False)
    return {"cost": result.objective, "u": u, "v": v, "warning": None, "result_code": 1}


def plan_of(result: TransportResult, dtype: np.dtype[Any], sparse: bool) -> Any:
    shape = len(result.row_prices), len(result.col_prices)
    return matrix_of(Entries(shape, result.rows, result.cols, result.masses), dtype, sparse)


def matrix_of(plan: Entries, dtype: np.dtype[Any], sparse: bool) -> Any:
    """Integers are kept only if the plan is whole."""
    if dtype.kind != "f" and (dtype.kind == "O" or (plan.values % 1).any()):
        dtype = plan.values.dtype
    if sparse:
        from scipy.sparse import coo_array

        return coo_array((plan.values.astype(dtype), (plan.rows, plan.cols)), shape=plan.shape)
    matrix = np.zeros(plan.shape, dtype)
    matrix[plan.rows, plan.cols] = plan.values
    return matrix
