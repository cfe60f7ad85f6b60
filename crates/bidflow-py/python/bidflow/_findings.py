"""What the compiled part finds, where that is no problem's result."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ._types import Floats, Indices, Mask, Numbers, Stats


@dataclass(frozen=True)
class Cause:
    """Nodes that must take in ``amount``, or send it if ``oversupplied``, which exceeds ``own + carried``.

    ``own`` is what they can meet among themselves, and ``carried`` what the ``arcs`` across their border can carry. A
    matrix's nodes are its rows and then its columns, and its arcs go from the rows ``tails`` to the columns ``heads``.
    """

    nodes: Indices
    oversupplied: bool
    amount: float
    own: float
    carried: float
    arcs: Indices
    tails: Indices
    heads: Indices


@dataclass(frozen=True)
class Ranges:
    """A `Sensitivity`, arc by arc. NaN in ``one_more`` and ``one_less`` stands for no plan, and -1 for no node."""

    tails: Indices
    heads: Indices
    cost_low: Floats
    cost_high: Floats
    capacity_value: Numbers
    can_differ: Mask
    unique: bool
    one_more: Floats
    one_less: Floats
    balanced_by: int
    shifter: Callable[[int, int], float | None]


@dataclass(frozen=True)
class Relief:
    """A `Repair`, arc by arc."""

    tails: Indices
    heads: Indices
    objective: float
    flows: Numbers
    extra: Numbers
    shortfall: Numbers
    unshipped: Numbers


@dataclass(frozen=True)
class BestPairs:
    """The partners of all lines of one side of a block, line after line, and the keys that ranked them."""

    partners: NDArray[np.uint32]
    keys: Floats


@dataclass(frozen=True)
class Pairs:
    """Matched rows and their columns."""

    rows: Indices
    cols: Indices
    stats: Stats


@dataclass(frozen=True)
class Trees:
    """The nodes of some trees of shortest paths, and where each tree ends among them.

    A tree lists its nodes from near to far, but each after its parent. A parent is a place in that list; -1 for none.
    """

    ends: Indices
    nodes: Indices
    distances: Numbers
    parents: Indices
