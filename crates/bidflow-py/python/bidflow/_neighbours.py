"""Matching by the Mahalanobis distance, within one stratum."""

from math import inf

import numpy as np
from numpy.typing import ArrayLike

from ._findings import Pairs
from ._flows import MinCostFlow
from ._matrices import PointCosts, Transport
from ._types import Array

# The pairs whose distances are held at once while those within a caliper are listed.
_BLOCK_PAIRS = 1 << 18
# A combination of standardised covariates counts as constant below this share of the greatest variance.
_CONSTANT = 1e-12
# The rounding that a difference of two scores and the caliper can have between them, relative to their size.
_ROUNDING = 2.0**-51


def whitened(points: Array, is_treated: Array) -> Array:
    """Coordinates in which the Mahalanobis distance is Euclidean. Covariates that follow from others add nothing."""
    groups = [points[members] for members in (is_treated, ~is_treated) if members.any()]
    if not groups:
        return points
    deviations = np.vstack([np.where(np.ptp(group, axis=0) > 0, group - group.mean(axis=0), 0) for group in groups])
    spreads = np.abs(deviations).max(axis=0)
    scales = np.where(spreads > 0, spreads, inf)
    standard = deviations / scales
    variances, axes = np.linalg.eigh(standard.T @ standard / max(len(points) - len(groups), 1))
    varies = variances > _CONSTANT * variances.max()
    coordinates: Array = (points - points.mean(axis=0)) / scales @ (axes[:, varies] / np.sqrt(variances[varies]))
    return coordinates if varies.any() else np.zeros((len(points), 1))


def _without_caliper(treated: Array, controls: Array, k: int) -> Pairs:
    costs = PointCosts(treated, controls)
    if len(controls) >= k * len(treated):
        problem = Transport(costs, k, 1, balance="ship-all")
    elif len(controls) >= len(treated):
        problem = Transport(costs, k, 1, balance="meet-all", least_supply=1)
    else:
        problem = Transport(costs, 1, 1, balance="meet-all")
    problem.verify(result := problem.solve())
    used = result.masses > 0.5
    return Pairs(result.rows[used], result.cols[used], result.stats)


def _allowed_pairs(treated: Array, controls: Array, caliper: float, scores: list[Array] | None) -> list[Array]:
    """Their rows, columns and distances. Scores rise, so each row's caliper holds a run of columns."""
    firsts, ends = np.zeros(len(treated), np.int64), np.full(len(treated), len(controls))
    if scores is not None:
        reach = caliper + _ROUNDING * (caliper + np.abs(scores[0])) if caliper > 0 else 0.0
        firsts, ends = scores[1].searchsorted(scores[0] - reach), scores[1].searchsorted(scores[0] + reach, "right")
    parts, step = [], max(1, _BLOCK_PAIRS // len(controls))
    for start in range(0, len(treated), step):
        rows = np.arange(start, min(start + step, len(treated)))
        cols = np.arange(firsts[rows].min(), ends[rows].max())
        distances = np.linalg.norm(treated[rows, None] - controls[cols], axis=2)
        is_allowed = (
            distances <= caliper if scores is None else (firsts[rows, None] <= cols) & (cols < ends[rows, None])
        )
        at_rows, at_cols = np.nonzero(is_allowed)
        parts.append((rows[at_rows], cols[at_cols], distances[at_rows, at_cols]))
    return [np.concatenate(column) for column in zip(*parts, strict=True)]


def match_points(treated: Array, controls: Array, k: int, caliper: float, scores: list[Array] | None) -> Pairs:
    """The caliper is on the two sides' rising ``scores`` if there are any, and otherwise on the distance."""
    if caliper == inf:
        return _without_caliper(treated, controls, k)
    rows, cols, distances = _allowed_pairs(treated, controls, caliper, scores)
    # A slot that stays empty costs more than all pairs together, and a unit's last one twice as much.
    penalty = (min(k * len(treated), len(controls)) + 1) * (float(distances.max(initial=0)) or 1.0)
    units, hub = np.arange(len(treated)), len(treated) + len(controls)
    parts: list[tuple[ArrayLike, ...]] = [
        (rows, len(treated) + cols, distances, 1),
        (np.arange(len(treated), hub), hub, 0.0, 1),
        (units, hub, penalty, k - 1),
        (units, hub, 2 * penalty, 1),
    ]
    columns = zip(*(np.broadcast_arrays(*part) for part in parts), strict=True)
    tails, heads, costs, capacities = (np.concatenate(column) for column in columns)
    supplies = np.repeat([k, 0, -k * len(treated)], [len(treated), len(controls), 1])
    problem = MinCostFlow(tails, heads, supplies, costs=costs, capacities=capacities)
    problem.verify(result := problem.solve())
    used = result.flows[: len(rows)] > 0.5
    return Pairs(rows[used], cols[used], result.stats)
