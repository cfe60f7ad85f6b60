"""The earth mover's distances among many histograms or clouds."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import numbers, unmasked
from ._matrices import PointCosts, Transport
from ._options import Request
from ._tensors import untensored
from ._types import Array, DaskClient, Floats, Metric
from ._workers import run_all

Item = ArrayLike | tuple[ArrayLike, ArrayLike]
"""A histogram, a cloud, or a cloud with its masses."""

# Tasks for each thread of a cluster. More even out the loads, and each costs the scheduler about a millisecond.
_TASKS_A_THREAD = 8


@dataclass(frozen=True)
class _Distribution:
    """Masses that add up to 1, on bins or at points."""

    places: Array
    masses: Array

    @staticmethod
    def of(places: Array | None, weights: ArrayLike, name: str) -> "_Distribution":
        masses = numbers(weights, "masses").astype(np.float64)
        if masses.ndim != 1 or not (0 < masses.sum() < np.inf and masses.min() >= 0):
            raise ValueError(f"{name} must have a list of finite masses, none negative and not all zero")
        used = np.flatnonzero(masses)
        return _Distribution(used if places is None else places[used], masses[used] / masses.sum())


def _histogram(given: Any, bins: int, name: str) -> _Distribution:
    if np.shape(given) != (bins,):
        raise ValueError(f"{name} has the shape {np.shape(given)}, but the costs have {bins} bins")
    return _Distribution.of(None, given, name)


def _cloud(given: Any, name: str) -> _Distribution:
    points, weights = given if isinstance(given, tuple) else (given, None)
    points = numbers(points, "coordinates")
    weights = np.ones(points.shape[:1]) if weights is None else untensored(weights)
    if points.ndim != 2 or np.shape(weights) != points.shape[:1]:
        raise ValueError(f"{name} must be an array with a point to a row, or a tuple of that and a mass for each")
    return _Distribution.of(points, weights, name)


@dataclass(frozen=True)
class _Comparison:
    """What all pairs share. A cluster gets it once."""

    rows: list[_Distribution]
    cols: list[_Distribution]
    costs: Array | None
    metric: Metric

    def distance(self, pair: Sequence[int], request: Request) -> float:
        one, other = self.rows[pair[0]], self.cols[pair[1]]
        costs: Any
        if self.costs is None:
            costs = PointCosts(one.places, other.places, self.metric)
        else:
            costs = self.costs[one.places[:, None], other.places]
        return Transport(costs, one.masses, other.masses)._solve(request).objective


def _distances(pairs: Array, comparison: _Comparison) -> list[float]:
    return [comparison.distance(pair, Request()) for pair in pairs.tolist()]


def _on_cluster(client: Any, comparison: _Comparison, pairs: Array, request: Request) -> list[float]:
    from distributed import as_completed

    [shared] = client.scatter([comparison], broadcast=True, hash=False)
    parts = np.array_split(pairs, min(len(pairs), _TASKS_A_THREAD * max(1, sum(client.nthreads().values()))))
    futures = [client.submit(_distances, part, shared, pure=False) for part in parts]
    try:
        done = 0
        for _, found in as_completed(futures, with_results=True, loop=client.loop):
            done += len(found)
            if request.watcher:
                request.watcher.count(done, len(pairs))
        return [distance for found in client.gather(futures) for distance in found]
    finally:
        client.cancel([*futures, shared])


def pairwise_emd(
    items: Iterable[Item],
    costs: ArrayLike | None = None,
    *,
    others: Iterable[Item] | None = None,
    metric: Metric = "euclidean",
    threads: int = 1,
    client: DaskClient | None = None,
    progress: bool = False,
) -> Floats:
    """The matrix of optimal transport costs from each of ``items`` to each of ``others``, or to each of ``items``.

    With ``costs``, the items are histograms over its bins. Without, each is a cloud: an array with a point to a row,
    or a tuple of that and the points' masses, under a ``metric`` of `PointCosts`. Each item's masses are scaled to add
    up to 1. The pairs are shared among ``threads``, or among the workers of a Dask ``client``.

    >>> pairwise_emd([[1, 0], [1, 1]], [[0, 4], [4, 0]]).tolist()
    [[0.0, 2.0], [2.0, 0.0]]
    """
    sides: list[Any] = [untensored(side) for side in (items, others) if side is not None]
    matrix = None if costs is None else unmasked(costs, np.inf).astype(np.float64, copy=False)
    if matrix is None:
        read = [[_cloud(cloud, f"cloud {number}") for number, cloud in enumerate(side)] for side in sides]
    elif matrix.ndim == 2 and (others is not None or matrix.shape[0] == matrix.shape[1]):
        read = [
            [_histogram(histogram, bins, f"histogram {number}") for number, histogram in enumerate(side)]
            for side, bins in zip(sides, matrix.shape, strict=False)
        ]
    else:
        raise ValueError(f"costs must be a matrix, and square without others, not an array of shape {matrix.shape}")
    comparison = _Comparison(read[0], read[-1], matrix, metric)
    result = np.zeros((len(comparison.rows), len(comparison.cols)))
    symmetric = others is None and (matrix is None or np.array_equal(matrix, matrix.T))
    wanted = np.ones(result.shape, bool)
    # A cloud is at no distance from itself, but a histogram may be.
    pairs = np.argwhere(np.triu(wanted, int(matrix is None)) if symmetric else wanted)

    def report(done: int) -> None:
        if request.watcher:
            request.watcher.count(done, len(pairs))

    with Request(threads=threads, progress=progress) as request:
        if client is not None and len(pairs):
            found = _on_cluster(client, comparison, pairs, request)
        else:
            found = run_all(comparison.distance, pairs.tolist(), request, report)
    result[pairs[:, 0], pairs[:, 1]] = found
    if symmetric:
        result[pairs[:, 1], pairs[:, 0]] = found
    return result
