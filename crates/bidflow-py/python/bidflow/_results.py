"""Results, and the proofs that exceptions carry.

Integer problems give Python integers as objectives, and ``int64`` prices unless they need more. Indices count from
zero, and -1 stands for none.
"""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from ._arrays import Array
from ._stored import Stored

Indices = NDArray[np.int64]
Mask = NDArray[np.bool_]
Stats = dict[str, Any]
Self = TypeVar("Self", bound="_Record")


def _only_where(priced: Mask, prices: Array) -> Array:
    """Integers have no infinity, so they are masked, over the greatest ``int64`` for code that drops the mask."""
    if priced.all():
        return prices
    if prices.dtype.kind == "f":
        return np.where(priced, prices, np.inf)
    greatest = np.iinfo(np.int64).max
    return np.ma.MaskedArray(np.where(priced, prices, greatest), ~priced, fill_value=greatest)


class _Record(Stored):
    @classmethod
    def _of(cls: type[Self], fields: dict[str, Any]) -> Self:
        return cls(**fields)


@dataclass(frozen=True, eq=False)
class AssignmentResult(_Record):
    """``row_prices[r] + col_prices[c]`` is at most each pair's cost (at least, if maximising), and equal on pairs."""

    status: str
    objective: float
    gap: float
    col_of_row: Indices
    row_prices: Array
    col_prices: Array
    crowded_rows: Indices
    stats: Stats

    @property
    def pairs(self) -> tuple[Indices, Indices]:
        """The matched rows, and their columns."""
        rows = np.flatnonzero(self.col_of_row >= 0).astype(np.int64)
        return rows, self.col_of_row[rows]


@dataclass(frozen=True, eq=False)
class TransportResult(_Record):
    """A sparse plan: ``masses[k]`` moves from ``rows[k]`` to ``cols[k]``."""

    status: str
    objective: float
    gap: float
    rows: Indices
    cols: Indices
    masses: Array
    row_prices: Array
    col_prices: Array
    mass_price: float
    stats: Stats

    def dense(self) -> Array:
        """The plan as a matrix."""
        plan = np.zeros((len(self.row_prices), len(self.col_prices)), self.masses.dtype)
        plan[self.rows, self.cols] = self.masses
        return plan


@dataclass(frozen=True, eq=False)
class MultiAssignmentResult(_Record):
    """Each column's row, with the solution of the transportation problem that proves it."""

    objective: float
    row_of_col: Indices
    proof: TransportResult

    @classmethod
    def _of(cls, fields: dict[str, Any]) -> "MultiAssignmentResult":
        return cls(**{**fields, "proof": TransportResult(**fields["proof"])})


@dataclass(frozen=True, eq=False)
class FlowResult(_Record):
    """Where cost + head's price - tail's price is positive, a flow is at its lower bound; where negative, its upper."""

    objective: float
    flows: Array
    prices: Array
    stats: Stats


@dataclass(frozen=True, eq=False)
class ConvexResult(_Record):
    """A feasible flow. No flow costs less than ``dual``, which is ``objective - gap``."""

    status: str
    objective: float
    dual: float
    gap: float
    flows: Array
    prices: Array
    stats: Stats


@dataclass(frozen=True, eq=False)
class MaxFlowResult(_Record):
    """A maximum flow, and the sources' side of a minimum cut."""

    objective: float
    flows: Array
    source_side: Mask
    cut_only: bool
    stats: Stats

    if not TYPE_CHECKING:

        def __getattr__(self, name: str) -> Any:
            """The flows of a grid are listed only when they are asked for."""
            if name != "flows" or "_unlisted" not in vars(self):
                raise AttributeError(name)
            grid, cut = vars(self)["_unlisted"]
            return vars(self).setdefault("flows", grid.flows(cut))


@dataclass(frozen=True, eq=False)
class GridCutResult(_Record):
    """A minimum cut, in the shape of its grid. ``flows`` prove it: for each offset, what each cell sends that way."""

    objective: float
    source_side: Mask
    flows: list[Array]
    stats: Stats


@dataclass(frozen=True, eq=False)
class Labelling(_Record):
    """Labels that no expansion improves, and their energy."""

    labels: Indices
    energy: float
    stats: Stats


@dataclass(frozen=True, eq=False)
class Path(_Record):
    """A path as arc numbers."""

    length: float
    arcs: Indices


@dataclass(frozen=True, eq=False)
class PathsResult(_Record):
    """Each node's arc towards the root, and its price, which is the distance in the tree.

    A node without a path is not ``priced``: its price is infinite, or masked for integers.
    """

    objective: float
    root: int
    tree: Indices
    prices: Array
    priced: Mask
    stats: Stats

    @classmethod
    def _of(cls, fields: dict[str, Any]) -> "PathsResult":
        return cls(**{**fields, "prices": _only_where(fields["priced"], fields["prices"])})

    def distance(self, node: int) -> float | None:
        """The length of a node's path, if it is in the tree."""
        return self.prices.item(node) if node == self.root or self.tree[node] >= 0 else None


@dataclass(frozen=True, eq=False)
class DisjointResult(_Record):
    """Disjoint paths, shortest first, with each node's prices on entering and leaving."""

    objective: float
    paths: list[Path]
    entering_prices: Array
    leaving_prices: Array
    priced: Mask
    stats: Stats

    @classmethod
    def _of(cls, fields: dict[str, Any]) -> "DisjointResult":
        prices = {name: _only_where(fields["priced"], fields[name]) for name in ("entering_prices", "leaving_prices")}
        return cls(**{**fields, **prices, "paths": [Path(**path) for path in fields["paths"]]})


@dataclass(frozen=True, eq=False)
class Shortage(Stored):
    """The longer list competes for the shorter one, and has no other partners."""

    rows: Indices
    cols: Indices


@dataclass(frozen=True, eq=False)
class Bottleneck(Stored):
    """Sources that can ship only to these sinks, which take too little; with both totals if they are the cause."""

    rows: Indices
    cols: Indices
    totals: list[float] | None


@dataclass(frozen=True, eq=False)
class Cut(Stored):
    """Nodes that must send out (or take in) more than their arcs allow; with both totals if they are the cause."""

    nodes: Indices
    oversupplied: bool
    totals: list[float] | None


@dataclass(frozen=True, eq=False)
class Cycle(Stored):
    """Unlimited arcs of negative total cost, each taken forwards or backwards."""

    arcs: Indices
    forward: Mask


@dataclass(frozen=True, eq=False)
class Walk(Stored):
    """A cycle of negative length, or a path of unlimited capacity."""

    arcs: Indices


@dataclass(frozen=True, eq=False)
class Separator(Stored):
    """Without these nodes and arcs, which are too few, ``target`` has no path."""

    target: int
    nodes: Indices
    arcs: Indices
