"""Minimum cuts on pictures and volumes, whose arcs are not stored."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._arrays import common_type, numbers
from ._base import Problem
from ._kept import KeptGrid, nested_cuts
from ._options import Options, Request
from ._results import GridCutResult
from ._stored import Stored
from ._tensors import untensored
from ._types import Array, Indices, Unpack

Weights = ArrayLike | Sequence[ArrayLike]
"""A number or an array like the grid for all directions, or a list with one of those for each."""


@dataclass(frozen=True, eq=False)
class _Direction(Stored):
    """The weights towards the neighbours at an offset, and those back if they differ."""

    offset: tuple[int, ...]
    forward: Array
    backward: Array | None


def _by_direction(weights: Weights, count: int, shape: tuple[int, ...], name: str) -> list[Array]:
    is_listed = isinstance(weights, Sequence) or np.ndim(weights) == len(shape) + 1
    listed: Any = weights if is_listed else [weights] * count
    arrays = [numbers(given, name) for given in listed]
    if len(arrays) != count:
        raise ValueError(f"expected {name} for {count} directions, found {len(arrays)}")
    for array in arrays:
        if array.shape not in ((), shape):
            raise ValueError(f"{name} must be numbers or have the shape {shape}, not {array.shape}")
    return arrays


class GridCut(Problem[GridCutResult]):
    """Part the cells of a picture or a volume between a source and a sink at the least cost.

    A cell pays its entry of ``terminals`` if that is positive and it is on the sink's side, and likewise a negative one
    on the source's side. An infinite one fixes its side. A cell and a neighbour on the other side pay their weight.

    ``neighbours`` is 4 or 8 in a picture and 6, 18 or 26 in a volume, or a list of offsets, each of which stands for
    its opposite too. By default they are those along the axes. ``offsets`` then lists the directions. ``weights`` is a
    number or an array like the grid, or a list with one of those for each direction. ``weights_back`` are those from
    the neighbour to the cell, if they differ. Cells outside the ``mask`` take no part, and are on the sink's side.

    >>> GridCut([[9, -1, -9], [9, 2, -9]], weights=2).solve().source_side.tolist()
    [[True, True, False], [True, True, False]]
    """

    def __init__(
        self,
        terminals: ArrayLike,
        weights: Weights,
        *,
        neighbours: int | ArrayLike | None = None,
        weights_back: Weights | None = None,
        mask: ArrayLike | None = None,
    ) -> None:
        terminals = numbers(terminals, "terminals")
        self.shape, axes = terminals.shape, terminals.ndim
        given = numbers(2 * axes if neighbours is None else neighbours, "neighbours")
        if given.dtype.kind not in "iu" or (given.ndim and given.shape[1:] != (axes,)):
            raise ValueError(f"neighbours must be a count, or a list of offsets with {axes} integers each")
        offsets = given.tolist() if given.ndim else _core.grid_offsets(axes, max(int(given), 0))
        self.offsets = [tuple(offset) for offset in offsets]
        forward = _by_direction(weights, len(offsets), self.shape, "weights")
        back = [] if weights_back is None else _by_direction(weights_back, len(offsets), self.shape, "weights_back")
        mask = untensored(mask)
        if mask is not None and np.shape(mask) != self.shape:
            raise ValueError(f"mask must have the shape {self.shape}, not {np.shape(mask)}")

        self.dtype = common_type(terminals, *forward, *back)
        self._terminals, self._mask = (
            self._flat(terminals),
            None if mask is None else np.array(mask, bool).ravel(),
        )
        self._directions = [
            _Direction(offset, self._flat(forward[number]), self._flat(back[number]) if back else None)
            for number, offset in enumerate(self.offsets)
        ]

    def _flat(self, array: Array) -> Array:
        return np.array(array, self.dtype, order="C").ravel()

    def _shaped(self, flat: GridCutResult) -> GridCutResult:
        flows = [flows.reshape(self.shape) for flows in flat.flows]
        return GridCutResult(flat.objective, flat.source_side.reshape(self.shape), flows, flat.stats)

    def _call(self, request: Request) -> GridCutResult:
        return _core.grid_cut(self, request)

    def _solve(self, request: Request) -> GridCutResult:
        return self._shaped(self._call(request))

    def _summary(self) -> str:
        return f"{' x '.join(map(str, self.shape))} cells, {2 * len(self.offsets)} neighbours, {self.dtype}"

    def kept(self) -> KeptGrid:
        """A solver that keeps a copy of the problem, and follows changes to it."""
        return KeptGrid(self)

    def nested_cuts(self, slopes: ArrayLike, values: ArrayLike, **options: Unpack[Options]) -> Indices:
        """The cuts for ``terminals + slopes * value`` at each of the rising ``values``, in a few solves' time.

        No slope may be negative, so the source's side only grows. Each cell gets the place of the first value at which
        it is on that side, or ``len(values)``.

        >>> GridCut([-3, -8], weights=0).nested_cuts(1, [2, 5, 9]).tolist()
        [1, 2]
        """
        return nested_cuts(self, self.shape, slopes, values, options)


@dataclass(frozen=True, eq=False)
class TiedGrid(Stored):
    """The arguments of `MaxFlow.from_grid`, from which its arcs are listed when they are needed."""

    fed: Array
    drained: Array
    between: list[Array]

    def _cells(self) -> list[tuple[Array, Array]]:
        """For each axis, the cells that have a next one, and those."""
        cells = np.arange(self.fed.size).reshape(self.fed.shape)
        return [(cells[self._part(axis, slice(-1))], cells[self._part(axis, slice(1, None))]) for axis in self._axes]

    @property
    def _axes(self) -> range:
        return range(self.fed.ndim)

    @staticmethod
    def _part(axis: int, along: slice) -> tuple[slice, ...]:
        return (slice(None),) * axis + (along,)

    def arcs(self) -> list[Array]:
        """The tails, the heads and the capacities. The arcs of the terminals come first."""
        fed, drained, source = self.fed.ravel(), self.drained.ravel(), self.fed.size
        parts: list[tuple[Any, Any, Any]] = [(source, np.flatnonzero(fed), fed[fed != 0])]
        parts.append((np.flatnonzero(drained), source + 1, drained[drained != 0]))
        for (lower, upper), between in zip(self._cells(), self.between, strict=True):
            parts += [(lower, upper, between), (upper, lower, between)]
        columns = zip(*(np.broadcast_arrays(*part) for part in parts), strict=True)
        return [np.concatenate(column, axis=None) for column in columns]

    def is_plain(self) -> bool:
        """Whether `GridCut` gives an exact answer for it, with nothing to refuse."""
        arrays = [self.fed, self.drained, *self.between]
        return bool(self.fed.size and self.fed.ndim) and all(
            array.dtype.kind in "iuf" and array.min(initial=0) >= 0 and array.max(initial=0) < 2**53 for array in arrays
        )

    def problem(self) -> GridCut:
        weights = []
        for axis, between in enumerate(self.between):
            padding = [(0, int(other == axis)) for other in self._axes]
            weights.append(np.pad(between, padding) if between.ndim else between)
        return GridCut(np.subtract(self.fed, self.drained, dtype=common_type(self.fed, self.drained)), weights)

    def shared(self) -> Any:
        """What flows straight from the source through a cell to the sink."""
        both = np.minimum(self.fed, self.drained)
        return float(both.sum(dtype=np.float64)) if both.dtype.kind == "f" else sum(both[both > 0].tolist())

    def flows(self, cut: GridCutResult) -> Array:
        """The flow on each of the arcs."""
        dtype: np.dtype[Any] = cut.flows[0].dtype
        fed, drained = self.fed.astype(dtype), self.drained.astype(dtype)
        sent, between = np.zeros_like(fed), []
        for axis, flows in enumerate(cut.flows):
            onwards = flows[self._part(axis, slice(-1))]
            sent += flows
            sent[self._part(axis, slice(1, None))] -= onwards
            between += [np.maximum(onwards, 0), np.maximum(-onwards, 0)]
        taken = np.where(cut.source_side, np.clip(sent + drained, 0, fed), fed)
        given = np.where(cut.source_side, drained, np.clip(fed - sent, 0, drained))
        return np.concatenate([taken[fed != 0], given[drained != 0], *between], axis=None)
