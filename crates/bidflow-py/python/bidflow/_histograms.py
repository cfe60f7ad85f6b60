"""POT's conventions for histograms."""

from types import SimpleNamespace
from typing import Any

import numpy as np

from . import _core
from ._arrays import Entries, indices, numbers, unmasked
from ._conventions import is_given
from ._errors import InfeasibleError
from ._labels import Labels
from ._matrices import PointCosts, Transport
from ._results import Bottleneck, TransportResult
from ._tensors import as_array, rounding_of
from ._types import Array

# Up to this many costs, making a problem object takes as long as the solve.
_SMALL = 1 << 14
# POT overlooks this share of the mass where forbidden pairs keep it from moving.
_OVERLOOKED = 1e-8


class ShapeError(ValueError, AssertionError):
    """Arrays that do not fit together, for which POT raises ``AssertionError``."""


class TotalsError(InfeasibleError, AssertionError):
    """Totals that differ, for which POT does too."""


# Pickles of version 1 may look for it under this name.
_TotalsError = TotalsError


def _masses(given: Any, count: int) -> Array:
    masses = unmasked(given, 0).astype(np.float64, copy=False) if is_given(given) else np.ones(count) / count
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
    leeway = _core.TOTALS_AGREE + max(rounding_of(a), rounding_of(b)) * offered
    if asked > 0 and (not check_marginals or abs(offered - asked) < leeway):
        demand = demand * (offered / asked)
    return supply, demand


def _start(prices: Any) -> Any:
    """POT's own duals may be infinite at an empty bin."""
    if prices is None:
        return None
    rows, cols = (np.nan_to_num(as_array(side).astype(np.float64), posinf=0, neginf=0) for side in prices)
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
    if start is None and threads == 1 and isinstance(costs, np.ndarray) and costs.size <= _SMALL:
        if result := _core.plain_transport(supply, demand, numbers(costs, "costs").astype(np.float64, copy=False)):
            return result
    options: Any = {"threads": 0 if threads == "max" else int(threads), "warm_start": _start(start)}
    try:
        return _solve(costs, supply, demand, options)
    except InfeasibleError:
        raise
    except ValueError:
        if isinstance(costs, PointCosts) or (supply.all() and demand.all()):
            raise
    return _solve(_without_idle_lines(costs, supply, demand), supply, demand, options)
