"""POT's exact transport between samples, with no cost matrix."""

from typing import Any, Literal, cast, overload

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._arrays import Entries, numbers
from ._conventions import Log, Outputs, matrix_of, result_type
from ._errors import InfeasibleError
from ._histograms import (
    ShapeError,
    TotalsError,
    histograms,
    in_order_of,
    transport,
)
from ._labels import Labels
from ._matrices import PointCosts
from ._types import Array, Floats, Metric, SparseArray, Tensor

LineMetric = Literal["sqeuclidean", "minkowski", "cityblock", "euclidean"]


def emd2_lazy(
    X_a: ArrayLike,
    X_b: ArrayLike,
    a: ArrayLike | None = None,
    b: ArrayLike | None = None,
    metric: Metric = "sqeuclidean",
    numItermax: int = 100000,
    log: bool = False,
    return_matrix: bool = True,
    center_dual: bool = True,
    check_marginals: bool = True,
    potentials_init: tuple[ArrayLike, ArrayLike] | None = None,
) -> float | Tensor | tuple[float | Tensor, Log]:
    """The optimal transport cost between two clouds, as ``ot.emd2_lazy``. Any metric of `PointCosts` serves too.

    With ``log`` or ``return_matrix``, it is ``(cost, log)``, where ``log["G"]`` is the sparse plan if asked for.
    As in POT, tensors give a tensor, with gradients for the histograms but not for the points.

    >>> emd2_lazy([[0], [1]], [[3], [0.5]], return_matrix=False)
    2.125
    """
    costs = PointCosts(X_a, X_b, metric)
    result = transport(*in_order_of(Labels.of(costs), a, b), costs, check_marginals, start=potentials_init)
    outputs = Outputs(a, b, X_a)
    cost: float | Tensor = outputs.cost(result, has_matrix=False)
    if not (log or return_matrix):
        return cost
    plan = {"G": outputs.plan(result, sparse=True)} if return_matrix else {}
    return cost, cast(Log, outputs.log(result, center_dual) | plan | {"cost": cost})


def _line(given: ArrayLike) -> Array:
    places = numbers(given, "coordinates").astype(np.float64, copy=False)
    if places.ndim == 0 or places.shape[1:] not in ((), (1,)):
        raise ShapeError("emd_1d should only be used with monodimensional data")
    if not np.isfinite(places).all():
        raise ValueError(f"the coordinate of point {np.argmin(np.isfinite(places))} is not finite")
    return places.reshape(-1)


class _Lines:
    """Two samples on a line. The plan that keeps the order of their points is optimal for every convex cost."""

    def __init__(
        self, x_a: ArrayLike, x_b: ArrayLike, a: Any, b: Any, metric: str, p: float, check_marginals: bool
    ) -> None:
        powers = {"sqeuclidean": 2.0, "minkowski": p, "cityblock": 1.0, "euclidean": 1.0}
        if metric not in powers:
            raise ValueError(f"Solver for EMD in 1d only supports metrics from the following list: `{list(powers)}`")
        self.power, self.sources, self.sinks = powers[metric], _line(x_a), _line(x_b)
        self.shape = len(self.sources), len(self.sinks)
        masses = in_order_of(Labels.between(x_a, x_b), a, b)
        self.supply, self.demand = histograms(*masses, self.shape, check_marginals)

    def plan(self) -> tuple[Entries, float]:
        """The plan and its cost."""
        for noun, masses in (("supply of row", self.supply), ("demand of column", self.demand)):
            for line in np.flatnonzero(~(np.isfinite(masses) & (masses >= 0))):
                raise ValueError(f"the {noun} {line} is {masses[line]}, but it must be zero or more, and finite")
        row_order, col_order = np.argsort(self.sources), np.argsort(self.sinks)
        try:
            plan = _core.north_west_corner(self.supply[row_order], self.demand[col_order])
        except InfeasibleError as error:
            raise TotalsError(str(error), error.proof) from None
        rows, cols, masses = plan.rows, plan.cols, plan.masses
        distances = np.abs(self.sources[row_order][rows] - self.sinks[col_order][cols])
        return Entries(self.shape, row_order[rows], col_order[cols], masses), float(masses @ distances**self.power)

    def cost(self) -> float:
        """Only faulty masses need the plan, which says what is wrong with them."""
        columns = *_sorted(self.sources, self.supply), *_sorted(self.sinks, self.demand)
        cost = _core.cost_on_a_line(columns, self.power)
        return self.plan()[1] if cost is None else cost


def _sorted(places: Array, masses: Array) -> tuple[Array, Array]:
    if (masses == masses[:1]).all():
        return np.sort(places), np.require(masses, np.float64, ["C", "A"])
    # Sorting is several times quicker than `argsort`, so each number takes the place of the last bits of its point.
    last_bits = (1 << len(places).bit_length()) - 1
    keys = (places.view(np.int64) & ~last_bits | np.arange(len(places))).view(np.float64)
    order = np.sort(keys).view(np.int64) & last_bits
    places, masses = places.take(order), masses.take(order)
    if (places[1:] < places[:-1]).any():
        order = np.argsort(places, kind="stable")
        return places.take(order), masses.take(order)
    return places, masses


@overload
def emd_1d(
    x_a: ArrayLike,
    x_b: ArrayLike,
    a: ArrayLike | None = ...,
    b: ArrayLike | None = ...,
    metric: LineMetric = ...,
    p: float = ...,
    dense: Literal[True] = ...,
    log: Literal[False] = ...,
    check_marginals: bool = ...,
) -> Floats: ...
@overload
def emd_1d(
    x_a: ArrayLike,
    x_b: ArrayLike,
    a: ArrayLike | None = ...,
    b: ArrayLike | None = ...,
    metric: LineMetric = ...,
    p: float = ...,
    dense: bool = ...,
    log: bool = ...,
    check_marginals: bool = ...,
) -> Floats | SparseArray | tuple[Floats | SparseArray, Log]: ...
def emd_1d(
    x_a: ArrayLike,
    x_b: ArrayLike,
    a: ArrayLike | None = None,
    b: ArrayLike | None = None,
    metric: LineMetric = "sqeuclidean",
    p: float = 1.0,
    dense: bool = True,
    log: bool = False,
    check_marginals: bool = True,
) -> Floats | SparseArray | tuple[Floats | SparseArray, Log]:
    """The optimal plan between points on a line, as ``ot.emd_1d``; with ``log``, also its cost and its pairs.

    >>> emd_1d([0, 1], [3, 1]).tolist()
    [[0.0, 0.5], [0.5, 0.0]]
    """
    plan, cost = _Lines(x_a, x_b, a, b, metric, p, check_marginals).plan()
    matrix = matrix_of(plan, result_type(x_a), sparse=not dense)
    return (matrix, {"cost": cost, "perms_x_a": plan.rows, "perms_x_b": plan.cols}) if log else matrix


@overload
def emd2_1d(
    x_a: ArrayLike,
    x_b: ArrayLike,
    a: ArrayLike | None = ...,
    b: ArrayLike | None = ...,
    metric: LineMetric = ...,
    p: float = ...,
    dense: bool = ...,
    log: Literal[False] = ...,
) -> float: ...
@overload
def emd2_1d(
    x_a: ArrayLike,
    x_b: ArrayLike,
    a: ArrayLike | None = ...,
    b: ArrayLike | None = ...,
    metric: LineMetric = ...,
    p: float = ...,
    dense: bool = ...,
    log: Literal[True] = ...,
) -> tuple[float, Log]: ...
def emd2_1d(
    x_a: ArrayLike,
    x_b: ArrayLike,
    a: ArrayLike | None = None,
    b: ArrayLike | None = None,
    metric: LineMetric = "sqeuclidean",
    p: float = 1.0,
    dense: bool = True,
    log: bool = False,
) -> float | tuple[float, Log]:
    """The cost of `emd_1d`'s plan, as ``ot.emd2_1d``; with ``log``, also a dict with the plan ``G``.

    >>> emd2_1d([0, 1], [3, 1])
    2.5
    """
    lines = _Lines(x_a, x_b, a, b, metric, p, check_marginals=True)
    if not log:
        return lines.cost()
    plan, cost = lines.plan()
    return cost, {"G": matrix_of(plan, result_type(x_a), sparse=not dense)}
