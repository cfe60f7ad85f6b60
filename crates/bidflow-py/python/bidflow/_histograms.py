"""POT's conventions for histograms, plans and logs."""

from types import SimpleNamespace
from typing import Any

import numpy as np

from ._arrays import Array, Entries, unmasked
from ._base import InfeasibleError
from ._labels import Labels
from ._matrices import PointCosts, Transport
from ._results import TransportResult

# POT accepts totals that agree to six decimals.
_TOTALS_AGREE = 1.5e-6


class ShapeError(ValueError, AssertionError):
    """Arrays that do not fit together, for which POT raises ``AssertionError``."""


class _TotalsError(InfeasibleError, AssertionError):
    """Totals that differ, for which POT does too."""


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
        return np.where(np.isfinite(costs) | np.outer(supply != 0, demand != 0), costs, np.inf)
    entries = Entries.of(costs, "costs")
    kept = np.isfinite(entries.values) | ((supply[entries.rows] != 0) & (demand[entries.cols] != 0))
    return Entries(entries.shape, entries.rows[kept], entries.cols[kept], entries.values[kept])


def transport(
    a: Any, b: Any, costs: Any, check_marginals: bool, threads: int | str = 1, start: Any = None
) -> TransportResult:
    """The second histogram is scaled to the total of the first."""
    if len(costs.shape) != 2:
        raise ShapeError(f"costs must be a matrix, not an array of shape {costs.shape}")
    supply, demand = _masses(a, costs.shape[0]), _masses(b, costs.shape[1])
    offered, asked = supply.sum(), demand.sum()
    if asked > 0 and (not check_marginals or abs(offered - asked) < _TOTALS_AGREE):
        demand = demand * (offered / asked)
    earlier = None if start is None else SimpleNamespace(row_prices=start[0], col_prices=start[1])
    options: Any = {"threads": 0 if threads == "max" else int(threads), "warm_start": earlier}
    try:
        return Transport(costs, supply, demand).solve(**options)
    except InfeasibleError as error:
        if error.proof.totals is None:
            raise
        raise _TotalsError(str(error), error.proof) from None
    except ValueError:
        if isinstance(costs, PointCosts) or (supply.all() and demand.all()):
            raise
    return Transport(_without_idle_lines(costs, supply, demand), supply, demand).solve(**options)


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
    """Integers are kept only if the plan is whole."""
    if dtype.kind != "f" and (result.masses % 1).any():
        dtype = result.masses.dtype
    if not sparse:
        return result.dense().astype(dtype, copy=False)
    from scipy.sparse import coo_array

    shape = len(result.row_prices), len(result.col_prices)
    return coo_array((result.masses.astype(dtype), (result.rows, result.cols)), shape=shape)
