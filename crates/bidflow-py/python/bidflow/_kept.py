"""Cuts that follow changes to their problem, and nested cuts."""

from collections.abc import Callable
from copy import copy
from math import inf
from typing import Any, Generic, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._arrays import Limits, common_type, indices, numbers, vector
from ._options import Options, Request
from ._results import GridCutResult, MaxFlowResult
from ._tensors import untensored
from ._types import Array, Indices, Mask, Unpack

Answer = TypeVar("Answer")
Cut = TypeVar("Cut", MaxFlowResult, GridCutResult)


def _fitting(values: Array, dtype: np.dtype[Any], name: str) -> Array:
    """Integers have no infinity, but the greatest is as good for a terminal weight."""
    if dtype.kind == "f" or values.dtype.kind != "f":
        return values
    finite = np.where(np.isinf(values), 0, values)
    if not ((finite == np.trunc(finite)) & (abs(finite) < 2**63)).all():
        raise ValueError(f"{name} must be integers, as the problem's are: give it floats from the start")
    return np.where(np.isinf(values), np.sign(values).astype(np.int64) * (2**63 - 1), finite.astype(np.int64))


Cells = ArrayLike | slice | tuple[ArrayLike | slice, ...]
"""Cells, as NumPy's indices choose them."""


class _Kept(Generic[Cut]):
    def __init__(self, problem: object) -> None:
        self._problem: Any = problem
        self._kept: _core.KeptCut[Cut] = _core.KeptCut(self._problem)
        self._dtype = self._problem.dtype

    def _ask(self, question: Callable[[Request], Answer], options: Options) -> Answer:
        with Request(**options) as request:
            return question(request)

    def solve(self, **options: Unpack[Options]) -> float:
        """The capacity of a minimum cut, in time that follows the changes since the last solve."""
        return self._ask(self._kept.objective, options)

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: {self._problem._summary()}>"


class KeptFlow(_Kept[MaxFlowResult]):
    """A `MaxFlow` with its flow and its cut, for one thread at a time.

    >>> from bidflow import MaxFlow
    >>> kept = MaxFlow([0, 1], [1, 2], [9, 4], source=0, sink=2).kept()
    >>> kept.solve()
    4
    >>> kept.set_capacities(1, 20)
    >>> kept.solve(), kept.source_side().tolist()
    (9, [True, False, False])
    """

    def set_capacities(self, arcs: ArrayLike, capacities: ArrayLike) -> None:
        """Change the capacities of some arcs. Infinity is no limit."""
        arcs, limits = indices(arcs, "arcs"), Limits.of(capacities, inf, "capacities")
        limits = Limits(_fitting(limits.values, self._dtype, "capacities"), limits.infinite)
        self._kept.set(None, arcs, limits.spread(len(arcs), self._dtype, "capacities"))

    def source_side(self, **options: Unpack[Options]) -> Mask:
        """Solve, and say whether each node is on the sources' side."""
        return self._ask(self._kept.source_side, options)

    def result(self, **options: Unpack[Options]) -> MaxFlowResult:
        """Solve, and give the cut with a flow that proves it. That flow is found anew."""
        result = self._ask(self._kept.result, options)
        vars(result)["_legend"] = self._problem._legend()
        return result


class KeptGrid(_Kept[GridCutResult]):
    """A `GridCut` with its flow and its cut, for one thread at a time.

    Cells are chosen as NumPy's indices choose them: by a mask, by slices, or by a tuple with a list for each axis.

    >>> from bidflow import GridCut
    >>> kept = GridCut([9, 0, 0, -9], weights=[[3, 2, 3, 0]]).kept()
    >>> kept.solve()
    2
    >>> kept.set_terminals(2, 9)
    >>> kept.solve(), kept.source_side().tolist()
    (3, [True, True, True, False])
    """

    @property
    def _shape(self) -> tuple[int, ...]:
        return tuple(self._problem.shape)

    def _set(self, direction: int | None, cells: Any, values: ArrayLike, name: str) -> None:
        cells = untensored(cells)
        if isinstance(cells, np.ndarray) and cells.dtype == bool and cells.shape == self._shape:
            places = np.flatnonzero(cells)
        else:
            # These views take no memory, so only the chosen cells cost time.
            along = (np.broadcast_to(axis, self._shape)[cells] for axis in np.indices(self._shape, sparse=True))
            places = np.asarray(np.ravel_multi_index(tuple(along), self._shape))
        given = np.broadcast_to(_fitting(numbers(values, name), self._dtype, name), places.shape).ravel()
        self._kept.set(direction, indices(places.ravel(), "cells"), vector(given, places.size, self._dtype, name))

    def set_terminals(self, cells: Cells, terminals: ArrayLike) -> None:
        """Change the terminal weights of some cells. An infinite one fixes its cell's side."""
        self._set(None, cells, terminals, "terminals")

    def set_weights(self, direction: int, cells: Cells, weights: ArrayLike) -> None:
        """Change the weights from some cells to their neighbours at ``offsets[direction]``."""
        self._set(int(indices(direction, "direction")[0]), cells, weights, "weights")

    def source_side(self, **options: Unpack[Options]) -> Mask:
        """Solve, and say whether each cell is on the source's side."""
        side: Mask = self._ask(self._kept.source_side, options).reshape(self._shape)
        return side

    def result(self, **options: Unpack[Options]) -> GridCutResult:
        """Solve, and give the cut with its proof, which takes a pass over the grid."""
        result: GridCutResult = self._problem._shaped(self._ask(self._kept.result, options))
        return result


def with_lists(problem: Any, *lists: Array) -> tuple[Any, list[Array]]:
    """The problem and flat copies of the lists, in the number type that holds all."""
    widened = copy(problem)
    widened.dtype = common_type(np.zeros(1, problem.dtype), *lists)
    return widened, [np.array(array, widened.dtype, order="C").ravel() for array in lists]


def nested_cuts(
    problem: Any, shape: tuple[int, ...], slopes: ArrayLike, values: ArrayLike, options: Options
) -> Indices:
    slopes, values = numbers(slopes, "slopes"), numbers(values, "values")
    if slopes.shape not in ((), shape) or values.ndim != 1:
        raise ValueError(f"slopes must be a number or have the shape {shape}, and values must be a list")
    problem, lists = with_lists(problem, np.broadcast_to(slopes, shape), values)
    with Request(**options) as request:
        return _core.nested_cuts(problem, request, lists).reshape(shape)
