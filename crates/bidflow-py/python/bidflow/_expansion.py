"""Labels that agree between neighbours."""

from typing import cast

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._arrays import indices, numbers
from ._flows import MaxFlow
from ._grids import GridCut, Weights
from ._kept import with_lists
from ._options import Options, Request
from ._results import Labelling
from ._types import Unpack


def expand_labels(
    costs: ArrayLike,
    metric: ArrayLike,
    weights: Weights = 1,
    *,
    neighbours: int | ArrayLike | None = None,
    pairs: ArrayLike | None = None,
    **options: Unpack[Options],
) -> Labelling:
    """Labels of low energy, by alpha-expansion.

    The last axis of ``costs`` has each cell's cost of each label. Two neighbours also pay their weight times the entry
    of ``metric`` for their labels. ``weights`` and ``neighbours`` are those of `GridCut`. For any other graph, give
    ``pairs`` of nodes, with one weight for all or for each.

    No expansion of one label improves the answer; it need not be the best. If ``metric`` is not a metric, the
    ``ValueError`` names the labels at fault.

    >>> expand_labels([[0, 9], [3, 0], [0, 9]], [[0, 1], [1, 0]], weights=2).labels.tolist()
    [0, 0, 0]
    """
    costs, metric = numbers(costs, "costs"), numbers(metric, "metric")
    if costs.ndim < 2 or metric.shape != (costs.shape[-1],) * 2:
        raise ValueError(
            f"costs of the shape {costs.shape} need a last axis as long as both of metric's {metric.shape}"
        )
    shape = costs.shape[:-1]
    problem: GridCut | MaxFlow
    if pairs is None:
        problem = GridCut(np.zeros(shape, np.int64), weights, neighbours=neighbours)
    elif neighbours is not None or (numbers(pairs, "pairs").size and numbers(pairs, "pairs").shape[1:] != (2,)):
        raise ValueError("pairs must have two nodes each, and stand in place of neighbours")
    else:
        ends = indices(numbers(pairs, "pairs").ravel(), "pairs")
        problem = MaxFlow(ends[::2], ends[1::2], cast(ArrayLike, weights), [], [])
        problem._resize(int(np.prod(shape)))
    problem, lists = with_lists(problem, costs, metric)
    with Request(**options) as request:
        flat = _core.expand_labels(problem, request, lists)
    return Labelling(flat.labels.reshape(shape), flat.energy, flat.stats)
