"""A matrix in blocks, and the rounds of tasks on them. Dask schedules, retries and carries them."""

from dataclasses import dataclass
from itertools import product
from time import monotonic
from typing import Any

import numpy as np
from numpy.typing import DTypeLike

from .._progress import Bar
from .._types import Array
from . import blocks
from .blocks import Lists, Stripe

# Blocks stay on the workers if they take up to this share of their memory. Dask begins to write to disk at 60%.
_KEPT_SHARE = 0.4
# The lists that one task merges.
_MERGED = 8
# Seconds between two looks at the clock and the bar.
_PAUSE = 0.1


@dataclass
class Traffic:
    """The rounds so far, and the bytes of the arrays that the driver has sent and received in them."""

    rounds: int = 0
    bytes_sent: int = 0
    bytes_received: int = 0


@dataclass(frozen=True)
class Round:
    """What a round asks for."""

    prices: list[Array]
    # By side, the lines whose pairs with each other are wanted, if not all.
    chosen: list[Array] | None = None
    # The side whose lines also draw pairs by chance.
    drawing: int | None = None
    # The rows and columns of pairs whose costs are wanted in any case.
    fetched: tuple[Array, Array] | None = None


@dataclass(frozen=True)
class Pairs:
    rows: Array
    cols: Array
    costs: Array


@dataclass(frozen=True)
class Findings:
    """Pairs, with their reduced costs if they were ranked, and the least reduced cost in each row and each column."""

    ranked: list[tuple[Pairs, Array]]
    others: list[Pairs]
    least: list[Array]


def _pairs(side: int, first: int, lists: Lists) -> tuple[Pairs, Array]:
    used = np.isfinite(lists.keys)
    ends = [first + np.nonzero(used)[0], lists.partners[used].astype(np.int64)]
    return Pairs(ends[side], ends[1 - side], lists.costs[used]), lists.keys[used]


def _present_client() -> Any:
    try:
        from distributed import get_client

        return get_client()
    except (ImportError, ValueError):
        return None


class Cluster:
    def __init__(self, costs: Any, dtype: DTypeLike, client: Any, deadline: float, bar: Bar | None) -> None:
        self.client = client or _present_client()
        if self.client and costs.nbytes <= _KEPT_SHARE * self._memory():
            costs = self.client.persist(costs)
        # The blocks only name what was persisted, which the workers drop unless the array lives on.
        self.costs, self.blocks = costs, costs.to_delayed()
        self.edges = [np.cumsum((0, *sizes)).tolist() for sizes in costs.chunks]
        self.dtype, self.deadline, self.bar, self.traffic = dtype, deadline, bar, Traffic()

    def _memory(self) -> int:
        limits = self.client.run_on_scheduler(
            lambda dask_scheduler: [w.memory_limit for w in dask_scheduler.workers.values()]
        )
        return sum(limit or 0 for limit in limits)

    def run(self, asked: Round) -> Findings:
        """One pass over all blocks. Raises `TimeoutError` at the deadline."""
        self.traffic.rounds += 1
        stripes = [self._stripes(side, asked) for side in range(2)]
        ranked = self._scans(stripes, by_chance=False)
        drawn = [] if asked.drawing is None else self._scans(stripes, by_chance=True)[asked.drawing]
        places, fetches = self._fetches(*asked.fetched) if asked.fetched else ([], [])
        *ranked, drawn, fetches = self._compute([*ranked, drawn, fetches])
        self.traffic.bytes_received += sum(part.nbytes for part in (*ranked[0], *ranked[1], *drawn, *fetches))
        side = asked.drawing or 0
        others = [_pairs(side, first, lists)[0] for first, lists in zip(self.edges[side], drawn, strict=False)]
        others += [Pairs(*ends, costs) for ends, costs in zip(places, fetches, strict=True)]
        return Findings(
            [
                _pairs(side, *stripe)
                for side in range(2)
                for stripe in zip(self.edges[side], ranked[side], strict=False)
            ],
            others,
            [np.concatenate([lists.keys[:, 0] for lists in side]) for side in ranked],
        )

    def _stripes(self, side: int, asked: Round) -> list[Any]:
        from dask import delayed

        spans = map(slice, self.edges[side], self.edges[side][1:])
        chosen = asked.chosen[side] if asked.chosen else None
        self.traffic.bytes_sent += asked.prices[side].nbytes + (0 if chosen is None else chosen.nbytes)
        stripes = [Stripe(s.start, asked.prices[side][s], None if chosen is None else chosen[s]) for s in spans]
        return [delayed(stripe, traverse=False) for stripe in stripes]

    def _scans(self, stripes: list[list[Any]], by_chance: bool) -> list[list[Any]]:
        """By side, a task for the lists of each stripe."""
        from dask import delayed

        parts: list[list[list[Any]]] = [[[] for _ in side] for side in stripes]
        for number, (row, col) in enumerate(product(*map(range, self.blocks.shape))):
            seed, own = self.traffic.rounds * self.blocks.size + number, [stripes[0][row], stripes[1][col]]
            of_rows, of_cols = delayed(blocks.scan, nout=2)(self.blocks[row, col], own, self.dtype, seed, by_chance)
            parts[0][row].append(of_rows)
            parts[1][col].append(of_cols)

        def merged(tasks: list[Any]) -> Any:
            while len(tasks) > 1:
                groups = [tasks[first : first + _MERGED] for first in range(0, len(tasks), _MERGED)]
                tasks = [delayed(blocks.merge)(group, self.traffic.rounds, by_chance) for group in groups]
            return tasks[0]

        return [[merged(tasks) for tasks in side] for side in parts]

    def _fetches(self, rows: Array, cols: Array) -> tuple[list[tuple[Array, Array]], list[Any]]:
        """The pairs block by block, and a task for the costs of each block's."""
        from dask import delayed

        self.traffic.bytes_sent += rows.nbytes + cols.nbytes
        homes = np.stack(
            [np.searchsorted(edges, at, "right") - 1 for edges, at in zip(self.edges, (rows, cols), strict=True)]
        )
        places, tasks = [], []
        for row, col in np.unique(homes, axis=1).T:
            inside = (homes[0] == row) & (homes[1] == col)
            places.append((rows[inside], cols[inside]))
            within = rows[inside] - self.edges[0][row], cols[inside] - self.edges[1][col]
            tasks.append(delayed(blocks.fetch)(self.blocks[row, col], *within, self.dtype))
        return places, tasks

    def _compute(self, groups: list[list[Any]]) -> list[list[Any]]:
        tasks = [task for group in groups for task in group]
        results = iter(self._compute_there(tasks) if self.client else self._compute_here(tasks))
        return [[next(results) for _ in group] for group in groups]

    def _compute_there(self, tasks: list[Any]) -> Any:
        from distributed import wait

        futures = self.client.compute(tasks)
        try:
            while not (all(future.done() for future in futures) or any(future.status == "error" for future in futures)):
                self._watch(sum(future.done() for future in futures), len(futures))
                try:
                    with self.client.as_current():
                        wait(futures, timeout=_PAUSE)
                except Exception as error:
                    # Before Python 3.11 this is asyncio's own class.
                    if type(error).__name__ != "TimeoutError":
                        raise
            return self.client.gather(futures)
        finally:
            self.client.cancel(futures)

    def _compute_here(self, tasks: list[Any]) -> Any:
        from dask import compute
        from dask.callbacks import Callback

        def watch(_key: object, _graph: object, state: dict[str, Any]) -> None:
            done = len(state["finished"])
            self._watch(done, done + sum(len(state[part]) for part in ("ready", "waiting", "running")))

        with Callback(pretask=watch):
            return compute(*tasks)

    def _watch(self, done: int, total: int) -> None:
        if monotonic() >= self.deadline:
            raise TimeoutError("the time limit was reached")
        if self.bar:
            self.bar.count(done, total, f" in round {self.traffic.rounds}")
