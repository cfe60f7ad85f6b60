"""Least-squares fits whose neighbouring values are tied together. Each is the prices of a convex flow problem."""

from collections.abc import Sequence
from math import inf
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from ._arrays import numbers
from ._flows import ConvexFlow
from ._options import Options
from ._tensors import untensored
from ._types import Array, Floats, Indices, Stats, Status, Unpack, no_counts


class Fit(dict[str, object]):
    """The fitted values ``x`` and their ``objective``, which no others undercut by more than ``gap``.

    As in SciPy's ``OptimizeResult``, each field is both a key and an attribute. NumPy takes it for ``x``.
    """

    x: Floats
    objective: float
    gap: float
    status: Status
    stats: Stats
    # Only of isotonic regression.
    weights: Floats
    blocks: Indices

    def __getattr__(self, name: str) -> object:
        try:
            return self[name]
        except KeyError:
            raise AttributeError(name) from None

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> Floats:
        return np.array(self.x, dtype) if copy else np.asarray(self.x, dtype)

    def __repr__(self) -> str:
        return f"<Fit: {self.status}, {self.x.size} values, objective {self.objective:.10g}, gap {self.gap:.3g}>"


def _finite(values: ArrayLike, name: str) -> Array:
    array = numbers(values, name).astype(np.float64, copy=False)
    if not np.isfinite(array).all():
        place = tuple(np.argwhere(~np.isfinite(np.atleast_1d(array)))[0].tolist())
        raise ValueError(f"{name} must be finite, but has {np.atleast_1d(array)[place]} at {list(place)}")
    return array


def _weights(values: ArrayLike, shape: tuple[int, ...], name: str) -> Array:
    array = _finite(values, name)
    if array.shape not in ((), shape):
        raise ValueError(f"{name} must be a number or have the shape {shape}, not {array.shape}")
    if (array < 0).any():
        raise ValueError(f"{name} must not be negative, but has {array.min()}")
    return np.broadcast_to(array, shape).ravel()


def _fit(values: Array, weights: Array, pairs: tuple[Array, Array], bounds: tuple[Any, Any], options: Options) -> Fit:
    """Each value has an arc to a hub, and each of the pairs one within these bounds.

    The flow's cost is the negative of the fit's, so the prices' bound on the one is the value of the other.
    """
    cells = np.flatnonzero(weights)
    if not len(cells):
        return Fit(x=values.copy(), objective=0.0, gap=0.0, status="optimal", stats=no_counts("auto"))
    hub, centre = len(values), values[cells[len(cells) // 2]]

    def arcs(to_hub: Any, between: Any) -> Array:
        return np.concatenate([np.broadcast_to(to_hub, cells.shape), np.broadcast_to(between, pairs[0].shape)])

    result = ConvexFlow(
        arcs(cells, pairs[0]),
        arcs(hub, pairs[1]),
        np.zeros(hub + 1),
        linear=arcs(values[cells] - centre, 0.0),
        quadratic=arcs(1 / weights[cells], 0.0),
        lower=arcs(-inf, bounds[0]),
        capacities=arcs(inf, bounds[1]),
    ).solve(**options)
    fitted = result.prices[:hub] - result.prices[hub] + centre
    return Fit(x=fitted, objective=0.0 - result.dual, gap=result.gap, status=result.status, stats=result.stats)


def isotonic_regression(y: ArrayLike, *, weights: ArrayLike | None = None, increasing: bool = True) -> Fit:
    """The monotone ``x`` nearest to ``y``, as ``scipy.optimize.isotonic_regression``.

    The `Fit` also has ``blocks``, where each run of equal values starts and the last one ends, and the ``weights`` of
    the runs. Its objective is ``sum(weights * (x - y)**2) / 2``.

    >>> fit = isotonic_regression([1, 3, 2, 4])
    >>> fit.x.tolist(), fit.blocks.tolist()
    ([1.0, 2.5, 2.5, 4.0], [0, 1, 3, 4])
    """
    values = np.atleast_1d(_finite(y, "y"))
    if values.ndim != 1:
        raise ValueError(f"y: array has incorrect number of dimensions: {values.ndim}; expected 1")
    sizes = np.ones(len(values)) if weights is None else np.atleast_1d(_finite(weights, "weights"))
    if sizes.shape != values.shape:
        raise ValueError("weights: Input arrays y and w must have one dimension of equal length.")
    if (sizes <= 0).any():
        raise ValueError("weights: Weights w must be strictly positive.")
    before = np.arange(len(values) - 1)
    fit = _fit(values, sizes, (before, before + 1) if increasing else (before + 1, before), (0.0, inf), {})

    # The prices say where the runs end, and their means are more accurate than the prices.
    starts = np.flatnonzero(np.diff(fit.x, prepend=np.nan))
    while True:
        totals = np.add.reduceat(sizes, starts)
        means = np.add.reduceat(sizes * values, starts) / totals
        is_step = np.diff(means) > 0 if increasing else np.diff(means) < 0
        if is_step.all():
            blocks = np.append(starts, len(values))
            return Fit(fit, x=np.repeat(means, np.diff(blocks)), weights=totals, blocks=blocks)
        starts = starts[np.append(True, is_step)]


def denoise_tv(
    image: ArrayLike,
    weight: float | Sequence[ArrayLike],
    *,
    weights: ArrayLike = 1.0,
    **options: Unpack[Options],
) -> Fit:
    """Anisotropic total-variation denoising of a signal, a picture or a volume.

    The `Fit` minimises ``sum(weights * (x - image)**2) / 2``, plus ``weight`` times the size of the difference between
    each two neighbours along an axis. ``weight`` is one number, or has one entry for each axis: a number, or an array
    like the image but one shorter along the axis. A cell whose entry in ``weights`` is zero is filled in.

    >>> denoise_tv([0, 0, 4, 4], 1).x.tolist()
    [0.5, 0.5, 3.5, 3.5]
    """
    values = _finite(image, "image")
    if values.ndim == 0:
        raise ValueError("image must be an array, not a single number")
    weight = untensored(weight)
    is_by_axis = isinstance(weight, Sequence) or np.ndim(weight) > 0
    by_axis: list[Any] = list(weight) if is_by_axis else [weight] * values.ndim
    if len(by_axis) != values.ndim:
        raise ValueError(f"weight must be a number or have one entry for each of {values.ndim} axes")
    cells, parts = np.arange(values.size).reshape(values.shape), []
    for axis, given in enumerate(by_axis):
        lower, upper = (cells[(slice(None),) * axis + (part,)] for part in (slice(-1), slice(1, None)))
        parts.append((lower.ravel(), upper.ravel(), _weights(given, lower.shape, "weight")))
    tails, heads, most = (np.concatenate(column) for column in zip(*parts, strict=True))
    fit = _fit(values.ravel(), _weights(weights, values.shape, "weights"), (tails, heads), (-most, most), options)
    return Fit(fit, x=fit.x.reshape(values.shape))
