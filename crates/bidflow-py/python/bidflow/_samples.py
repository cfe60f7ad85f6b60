"""POT's exact transport between samples, with no cost matrix."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import Array, numbers
from ._histograms import ShapeError, in_order_of, log_of, plan_of, result_type, transport
from ._labels import Labels
from ._matrices import PointCosts
from ._results import TransportResult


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
    places = numbers(given, "coordinates").astype(np.float64)
    if places.ndim == 0 or places.shape[1:] not in ((), (1,)):
        raise ShapeError("emd_1d should only be used with monodimensional data")
    return places.reshape(-1)


def _in_order(
    x_a: ArrayLike, x_b: ArrayLike, a: Any, b: Any, metric: str, p: float, check_marginals: bool
) -> tuple[TransportResult, float]:
    """The plan that keeps the order of the points, which is optimal for every convex cost, and its cost."""
    powers = {"sqeuclidean": 2.0, "minkowski": p, "cityblock": 1.0, "euclidean": 1.0}
    if metric not in powers:
        raise ValueError(f"Solver for EMD in 1d only supports metrics from the following list: `{list(powers)}`")
    rows, cols = _line(x_a), _line(x_b)
    result = transport(a, b, PointCosts(rows[:, None], cols[:, None], "sqeuclidean"), check_marginals)
    return result, float(result.masses @ np.abs(rows[result.rows] - cols[result.cols]) ** powers[metric])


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
    result, cost = _in_order(x_a, x_b, a, b, metric, p, check_marginals)
    plan = plan_of(result, result_type(x_a), sparse=not dense)
    if not log:
        return plan
    order = np.lexsort((_line(x_b)[result.cols], _line(x_a)[result.rows]))
    return plan, {"cost": cost, "perms_x_a": result.rows[order], "perms_x_b": result.cols[order]}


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
    result, cost = _in_order(x_a, x_b, a, b, metric, p, check_marginals=True)
    return (cost, {"G": plan_of(result, result_type(x_a), sparse=not dense)}) if log else cost
