"""POT's exact transport between samples, with no cost matrix."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._arrays import Array, Entries, numbers
from ._histograms import (
    ShapeError,
    TotalsError,
    histograms,
    in_order_of,
    log_of,
    matrix_of,
    plan_of,
    result_type,
    transport,
)
from ._labels import Labels
from ._matrices import PointCosts
from ._results import Bottleneck


def emd2_lazy(
    X_a: ArrayLike,
    X_b: ArrayLike,
    a: ArrayLike | None = None,
    b: ArrayLike | None = None,
    metric: str = "sqeuclidean",
    numItermax: int = 100000,
    log: bool = False,
    return_matrix: bool = True,
    center_dual: bool = True,
    check_marginals: bool = True,
    potentials_init: tuple[ArrayLike, ArrayLike] | None = None,
) -> Any:
    """The optimal transport cost between two clouds, as ``ot.emd2_lazy``. Any metric of `PointCosts` serves too.

    With ``log`` or ``return_matrix``, it is ``(cost, log)``, where ``log["G"]`` is the sparse plan if asked for.

    >>> emd2_lazy([[0], [1]], [[3], [0.5]], return_matrix=False)
    2.125
    """
    costs = PointCosts(X_a, X_b, "l1" if metric == "cityblock" else metric)
    result = transport(*in_order_of(Labels.of(costs), a, b), costs, check_marginals, start=potentials_init)
    if not (log or return_matrix):
        return result.objective
    dtype = result_type(a, b, X_a)
    plan = {"G": plan_of(result, dtype, sparse=True)} if return_matrix else {}
    return result.objective, log_of(result, center_dual, dtype) | plan


def _line(given: ArrayLike) -> Array:
    places = numbers(given, "coordinates").astype(np.float64, copy=False)
    if places.ndim == 0 or places.shape[1:] not in ((), (1,)):
        raise ShapeError("emd_1d should only be used with monodimensional data")
    if not np.isfinite(places).all():
        raise ValueError(f"the coordinate of point {np.argmin(np.isfinite(places))} is not finite")
    return places.reshape(-1)


def _in_order(
    x_a: ArrayLike, x_b: ArrayLike, a: Any, b: Any, metric: str, p: float, check_marginals: bool
) -> tuple[Entries, float]:
    """The plan that keeps the order of the points, which is optimal for every convex cost, and its cost."""
    powers = {"sqeuclidean": 2.0, "minkowski": p, "cityblock": 1.0, "euclidean": 1.0}
    if metric not in powers:
        raise ValueError(f"Solver for EMD in 1d only supports metrics from the following list: `{list(powers)}`")
    sources, sinks = _line(x_a), _line(x_b)
    shape = len(sources), len(sinks)
    supply, demand = histograms(*in_order_of(Labels.between(x_a, x_b), a, b), shape, check_marginals)
    for noun, masses in (("supply of row", supply), ("demand of column", demand)):
        for line in np.flatnonzero(~(np.isfinite(masses) & (masses >= 0))):
            raise ValueError(f"the {noun} {line} is {masses[line]}, but it must be zero or more, and finite")
    row_order, col_order = np.argsort(sources), np.argsort(sinks)
    tag, fields, message = _core.north_west_corner(supply[row_order], demand[col_order])
    if tag != "solution":
        raise TotalsError(message, Bottleneck(**fields))
    plan = Entries(shape, row_order[fields["rows"]], col_order[fields["cols"]], fields["masses"])
    return plan, float(plan.values @ np.abs(sources[plan.rows] - sinks[plan.cols]) ** powers[metric])


def emd_1d(
    x_a: ArrayLike,
    x_b: ArrayLike,
    a: ArrayLike | None = None,
    b: ArrayLike | None = None,
    metric: str = "sqeuclidean",
    p: float = 1.0,
    dense: bool = True,
    log: bool = False,
    check_marginals: bool = True,
) -> Any:
    """The optimal plan between points on a line, as ``ot.emd_1d``; with ``log``, also its cost and its pairs.

    >>> emd_1d([0, 1], [3, 1]).tolist()
    [[0.0, 0.5], [0.5, 0.0]]
    """
    plan, cost = _in_order(x_a, x_b, a, b, metric, p, check_marginals)
    matrix = matrix_of(plan, result_type(x_a), sparse=not dense)
    return (matrix, {"cost": cost, "perms_x_a": plan.rows, "perms_x_b": plan.cols}) if log else matrix


def emd2_1d(
    x_a: ArrayLike,
    x_b: ArrayLike,
    a: ArrayLike | None = None,
    b: ArrayLike | None = None,
    metric: str = "sqeuclidean",
    p: float = 1.0,
    dense: bool = True,
    log: bool = False,
) -> Any:
    """The cost of `emd_1d`'s plan, as ``ot.emd2_1d``; with ``log``, also a dict with the plan ``G``.

    >>> emd2_1d([0, 1], [3, 1])
    2.5
    """
    plan, cost = _in_order(x_a, x_b, a, b, metric, p, check_marginals=True)
    return (cost, {"G": matrix_of(plan, result_type(x_a), sparse=not dense)}) if log else cost
