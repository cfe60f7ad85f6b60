"""What runs on the workers: the scan of a block, and the merging of several blocks' lists."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import DTypeLike, NDArray

from .. import _core
from .._arrays import contiguous, numbers, unmasked
from .._types import Array

# The best pairs that a line lists in a round. With 16, products of 3,000 numbers take six rounds.
LISTED = 16
# The pairs that a line of the longer side draws by chance. They show the prices on the whole from the first solve on;
# with 4, those products take eleven rounds.
DRAWN = 32


@dataclass(frozen=True)
class Lists:
    """Some pairs of each of several lines, best first. A place that is not used has an infinite key."""

    partners: NDArray[np.uint32]
    costs: Array
    keys: NDArray[np.float64]

    @property
    def nbytes(self) -> int:
        return self.partners.nbytes + self.costs.nbytes + self.keys.nbytes


@dataclass(frozen=True)
class Stripe:
    """The rows or the columns of a block, and what a round asks of them."""

    first: int
    prices: Array
    # The lines to look at, if not all.
    chosen: NDArray[np.bool_] | None


def _readable(block: Array, dtype: DTypeLike) -> Array:
    plain = unmasked(block, np.inf) if block.dtype.kind == "f" else block
    return contiguous(numbers(plain, "costs"), dtype)


def scan(block: Array, stripes: list[Stripe], dtype: DTypeLike, seed: int, by_chance: bool) -> list[Lists]:
    """The lists of the block's rows, and of its columns."""
    costs, shape = _readable(block, dtype), block.shape
    lines = [np.arange(len(s.prices)) if s.chosen is None else np.flatnonzero(s.chosen) for s in stripes]
    if (len(lines[0]), len(lines[1])) != shape:
        costs = contiguous(costs[np.ix_(*lines)], dtype)
    prices = None if by_chance else [stripe.prices[places] for stripe, places in zip(stripes, lines, strict=True)]
    width = max(1, min(DRAWN if by_chance else LISTED, max(shape)))
    found = _core.best_pairs(costs, prices, width, seed, [stripe.first for stripe in stripes])
    sides = []
    for side, best in enumerate(found):
        size = (shape[side], width)
        lists = Lists(np.zeros(size, np.uint32), np.zeros(size, dtype), np.full(size, np.inf))
        if costs.size:
            partners = best.partners.reshape(-1, width)
            lists.partners[lines[side]] = stripes[1 - side].first + lines[1 - side][partners]
            lists.costs[lines[side]] = np.take_along_axis(costs.T if side else costs, partners, axis=1)
            lists.keys[lines[side]] = best.keys.reshape(-1, width)
        sides.append(lists)
    return sides


def merge(parts: list[Lists], seed: int, by_chance: bool) -> Lists:
    """The best of the lists that several blocks have made for the same lines."""
    keys = np.hstack([part.keys for part in parts])
    width = min(DRAWN if by_chance else LISTED, keys.shape[1])
    found = _core.best_pairs(keys, [np.zeros(n) for n in keys.shape], width, seed, (0, 0))[0]
    places, best = found.partners.reshape(-1, width), found.keys.reshape(-1, width)
    partners = np.take_along_axis(np.hstack([part.partners for part in parts]), places, axis=1)
    return Lists(partners, np.take_along_axis(np.hstack([part.costs for part in parts]), places, axis=1), best)


def fetch(block: Array, rows: Array, cols: Array, dtype: DTypeLike) -> Array:
    """The costs of some of the block's pairs."""
    return _readable(block[rows, cols], dtype)
