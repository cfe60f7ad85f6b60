"""Assignment and transport on a matrix that no process holds whole.

It is column generation. The driver solves on a few pairs for each line, and sends its prices out. The blocks return the
pairs that those prices favour most. A round in which none is better than its prices is the proof, over every entry.
"""

from dataclasses import asdict
from math import inf
from time import monotonic
from typing import Any, cast

import numpy as np
from numpy.typing import ArrayLike

from .._arrays import common_type, numbers, vector
from .._errors import InfeasibleError
from .._matrices import Assignment, Transport
from .._progress import Bar
from .._results import AssignmentResult, TransportResult
from .._types import Array, DaskArray, DaskClient
from .cluster import Cluster, Findings, Round
from .listed import Listed, Result


def solve_distributed(
    costs: DaskArray,
    supply: ArrayLike | None = None,
    demand: ArrayLike | None = None,
    client: DaskClient | None = None,
    time_limit: float | None = None,
    progress: bool = False,
) -> AssignmentResult | TransportResult:
    """Solve an assignment, or with ``supply`` and ``demand`` a transportation problem, on a Dask array of costs.

    It returns and raises what `Assignment` or `Transport` would. ``stats`` also has the ``rounds``, and the
    ``bytes_sent`` and ``bytes_received`` by this process. Without a ``client``, it takes the present one, or else
    Dask's threads. At ``time_limit`` the result is ``"stopped"`` with a proved gap, or ``TimeoutError`` is raised if
    there is none yet.
    """
    return _solve(costs, supply, demand, client, time_limit, progress)


def _solve(costs: Any, supply: Any, demand: Any, client: Any, time_limit: float | None, progress: bool) -> Result:
    if not hasattr(costs, "to_delayed") or not hasattr(costs, "chunks"):
        raise TypeError(f"costs must be a Dask array, not {type(costs).__name__}; Assignment and Transport take others")
    if costs.ndim != 2 or np.isnan(costs.shape).any():
        raise ValueError(f"costs must be a matrix whose chunks have known sizes, not an array of shape {costs.shape}")
    if (supply is None) != (demand is None):
        raise ValueError("give both supply and demand, or neither")
    if time_limit is not None and not time_limit >= 0:
        raise ValueError("the time limit must be zero or more")
    given = [numbers(masses, "masses") for masses in (supply, demand) if masses is not None]
    dtype = common_type(numbers(np.zeros(1, costs.dtype), "costs"), *given)
    sides = zip(given, costs.shape, ("supplies", "demands"), strict=False)
    masses = [vector(side, count, dtype, what) for side, count, what in sides]
    if costs.size == 0:
        empty = np.zeros(costs.shape, dtype)
        return Transport(empty, *masses).solve() if masses else Assignment(empty).solve()
    if not all(((side >= 0) & (side < inf)).all() for side in masses):
        raise ValueError("masses must be finite, and zero or more")

    deadline, bar = inf if time_limit is None else monotonic() + time_limit, Bar() if progress else None
    try:
        driver = _Driver(Cluster(costs, dtype, client, deadline, bar), Listed(costs.shape, dtype, masses or None))
        result = driver.run()
        result.stats.update(cast(Any, asdict(driver.cluster.traffic)))
        return result
    finally:
        if bar:
            bar.close()


def _staircase(masses: list[Array]) -> tuple[Array, Array]:
    """The pairs of the north-west corner rule, which make a feasible plan if all are allowed."""
    sums = [np.cumsum(side / max(side.sum(dtype=float), np.finfo(float).tiny))[:-1] for side in masses]
    is_col_step = np.argsort(np.concatenate(sums), kind="stable") >= len(sums[0])
    return np.cumsum(np.append(False, ~is_col_step)), np.cumsum(np.append(False, is_col_step))


class _Driver:
    def __init__(self, cluster: Cluster, listed: Listed) -> None:
        self.cluster, self.listed = cluster, listed
        self.longer = int(listed.shape[1] > listed.shape[0])
        self.no_prices = [np.zeros(count, listed.costs.dtype) for count in listed.shape]
        # The last plan whose gap is known.
        self.fallback: Result | None = None

    def run(self) -> Result:
        try:
            return self._improve(self._first_plan())
        except TimeoutError:
            if self.fallback is None:
                raise
            return self.fallback

    def _seconds_left(self) -> float | None:
        return None if self.cluster.deadline == inf else max(self.cluster.deadline - monotonic(), 0.0)

    def _add(self, findings: Findings) -> None:
        self.listed.add([*(pairs for pairs, _ in findings.ranked), *findings.others])

    def _first_plan(self) -> Result:
        """Lists pairs until they allow a plan. If none can help, the proof holds for the whole matrix."""
        masses = self.listed.masses or [np.ones(count) for count in self.listed.shape]
        self._add(self.cluster.run(Round(self.no_prices, drawing=self.longer, fetched=_staircase(masses))))
        while True:
            try:
                return self.listed.solve(None, self._seconds_left())
            except InfeasibleError as error:
                if getattr(error.proof, "totals", None) is not None:
                    raise
                chosen, verdict = self.listed.obstacle(error, self._seconds_left())
            findings = self.cluster.run(Round(self.no_prices, chosen, drawing=self.longer))
            if not any(self.listed.lacks(pairs).any() for pairs, _ in findings.ranked):
                raise verdict
            self._add(findings)

    def _improve(self, result: Result) -> Result:
        before = inf
        while True:
            findings = self.cluster.run(Round([result.row_prices, result.col_prices]))
            tolerance = self.listed.tolerance(result)
            if not any((self.listed.lacks(pairs) & (keys < -tolerance)).any() for pairs, keys in findings.ranked):
                return result
            self.fallback = self.listed.with_gap(result, findings.least[0])
            # Pairs go only after a gain, so no list of them can come back.
            if result.objective < before:
                self.listed.prune(result)
            before = min(before, result.objective)
            self._add(findings)
            result = self.listed.solve(result, self._seconds_left())
