"""Batches of assignment problems, from arrays to arrays."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._arrays import numbers, unmasked, vector
from ._options import Request
from ._types import Array, Indices, Tensor
from ._workers import run_all, task_size

_BORROWED = tuple(map(np.dtype, (np.float64, np.float32, np.int64, np.int32)))


@dataclass
class _Stack:
    """Neighbours in the batch that go to the solver in one call, and where their answers go."""

    costs: Array
    rows: Indices
    cols: Indices
    maximize: bool
    mates: Indices
    first: int


def _sizes(given: ArrayLike | None, count: int, most: int, what: str) -> Indices:
    if given is None:
        return np.full(count, most)
    sizes = numbers(given, what)
    if sizes.dtype.kind not in "iu" and sizes.size:
        raise ValueError(f"{what} must be integers: the number of them in each problem")
    sizes = vector(sizes, count, np.int64, f"numbers of {what}")
    for number in np.flatnonzero((sizes < 0) | (sizes > most)):
        raise ValueError(f"problem {number}: it has {sizes[number]} {what}, but the costs allow from 0 to {most}")
    return sizes


def assign_batch(
    costs: ArrayLike | Tensor,
    rows: ArrayLike | None = None,
    cols: ArrayLike | None = None,
    maximize: bool = False,
    threads: int = 1,
) -> Indices:
    """Solve B assignment problems whose costs are one B x N x M array. Returns B x N columns, with -1 for none.

    Problem ``b`` has the first ``rows[b]`` rows and ``cols[b]`` columns, or all; the rest is padding, which is never
    read. All of its smaller side is matched. An infinite or masked cost forbids a pair, and `InfeasibleError` names a
    problem that then has no answer.

    >>> assign_batch([[[4, 1], [2, 3]], [[7, 0], [5, 0]]], cols=[2, 1]).tolist()
    [[1, 0], [-1, 0]]
    """
    array = numbers(unmasked(costs, -np.inf if maximize else np.inf), "costs")
    if array.ndim != 3:
        raise ValueError(f"costs must have the shape B x N x M, not {array.shape}")
    if array.dtype not in _BORROWED or not array.flags.aligned or any(step % array.itemsize for step in array.strides):
        array = array.astype(np.float64 if array.dtype.kind == "f" else np.int64)
    count, height, width = array.shape
    heights, widths = _sizes(rows, count, height, "rows"), _sizes(cols, count, width, "columns")
    request, mates = Request(threads=threads), np.full((count, height), -1, np.int64)
    size = task_size(count, request)
    parts = (slice(first, first + size) for first in range(0, count, size))
    stacks = [
        _Stack(array[part], heights[part], widths[part], bool(maximize), mates[part], part.start) for part in parts
    ]
    run_all(_core.assign_stack, stacks, request)
    return mates
