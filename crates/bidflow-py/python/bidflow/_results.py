"""Results, and the proofs that exceptions carry.

Integer problems give Python integers as objectives, and ``int64`` prices unless they need more. Indices count from
zero, and -1 stands for none.
"""

from collections.abc import Hashable
from dataclasses import dataclass
from typing import TYPE_CHECKING, ClassVar, Literal

import numpy as np

from ._labels import Labels
from ._legends import GraphLegend, frame, labels_at, listed
from ._stored import Stored
from ._types import Array, DataFrame, Floats, Indices, Mask, Numbers, Stats, Status


class _Result(Stored):
    def __repr__(self) -> str:
        shown = [f"{name} {getattr(self, name):.10g}" for name in ("objective", "energy") if hasattr(self, name)]
        gap, status = getattr(self, "gap", 0), getattr(self, "status", "")
        return f"<{type(self).__name__}: {', '.join([status, *shown, *[f'gap {gap:.3g}'] * bool(gap)])}>"


class _OnMatrix(_Result):
    _legend = Labels()

    def _frame(self, rows: Indices, cols: Indices, masses: Numbers | None = None) -> DataFrame:
        row, col = labels_at(self._legend.rows, rows), labels_at(self._legend.cols, cols)
        # Pickles of version 1 may lack the costs.
        return frame(row=row, col=col, mass=masses, cost=getattr(self, "_pair_costs", None))


class _OnGraph(_Result):
    # Pickles of version 1 may lack it.
    _legend: GraphLegend | None = None

    def _ends(self, arcs: Array | slice = slice(None)) -> dict[str, object]:
        return self._legend.ends(arcs) if self._legend else {}


class _Flows(_OnGraph):
    flows: Array

    def to_frame(self) -> DataFrame:
        """A row for each arc, in their order: ``tail`` and ``head`` by label, and ``flow``."""
        return frame(**self._ends(), flow=self.flows)


@dataclass(frozen=True, eq=False, repr=False)
class AssignmentResult(_OnMatrix):
    """``row_prices[r] + col_prices[c]`` is at most each pair's cost (at least, if maximising), and equal on pairs."""

    status: Status
    objective: float
    gap: float
    col_of_row: Indices
    row_prices: Numbers
    col_prices: Numbers
    crowded_rows: Indices
    stats: Stats

    if not TYPE_CHECKING:

        def __getattr__(self, name: str) -> object:
            """A batch's result makes its proof and its statistics only when they are asked for."""
            self._complete()
            return object.__getattribute__(self, name)

        def _complete(self) -> None:
            # The maker goes last, since another thread may be here too.
            if deferred := vars(self).get("_deferred"):
                vars(self).update(deferred())
                vars(self).pop("_deferred", None)

        def __reduce__(self) -> tuple[object, ...]:
            self._complete()
            return super().__reduce__()

    @property
    def pairs(self) -> tuple[Indices, Indices]:
        """The matched rows, and their columns."""
        rows = np.flatnonzero(self.col_of_row >= 0).astype(np.int64)
        return rows, self.col_of_row[rows]

    def to_dict(self) -> dict[Hashable, Hashable]:
        """Each matched row's column, both by label."""
        rows, cols = self.pairs
        return dict(zip(listed(self._legend.rows, rows), listed(self._legend.cols, cols), strict=True))

    def to_frame(self) -> DataFrame:
        """A row for each pair: ``row`` and ``col`` by label, and ``cost``."""
        return self._frame(*self.pairs)


@dataclass(frozen=True, eq=False, repr=False)
class TransportResult(_OnMatrix):
    """A sparse plan: ``masses[k]`` moves from ``rows[k]`` to ``cols[k]``."""

    status: Status
    objective: float
    gap: float
    rows: Indices
    cols: Indices
    masses: Numbers
    row_prices: Numbers
    col_prices: Numbers
    mass_price: float
    stats: Stats

    def dense(self) -> Numbers:
        """The plan as a matrix."""
        plan = np.zeros((len(self.row_prices), len(self.col_prices)), self.masses.dtype)
        plan[self.rows, self.cols] = self.masses
        return plan

    def to_frame(self) -> DataFrame:
        """A row for each pair in use: ``row`` and ``col`` by label, ``mass``, and the ``cost`` of a unit."""
        return self._frame(self.rows, self.cols, self.masses)


@dataclass(frozen=True, eq=False, repr=False)
class MultiAssignmentResult(_OnMatrix):
    """Each column's row, with the solution of the transportation problem that proves it."""

    objective: float
    row_of_col: Indices
    proof: TransportResult

    @property
    def status(self) -> Status:
        return self.proof.status

    @property
    def stats(self) -> Stats:
        return self.proof.stats

    def to_frame(self) -> DataFrame:
        """A row for each column: ``row`` and ``col`` by label, and ``cost``."""
        return self._frame(self.row_of_col, np.arange(len(self.row_of_col)))


@dataclass(frozen=True, eq=False, repr=False)
class FlowResult(_Flows):
    """Where cost + head's price - tail's price is positive, a flow is at its lower bound; where negative, its upper."""

    objective: float
    flows: Numbers
    prices: Numbers
    stats: Stats
    status: ClassVar[Status] = "optimal"


@dataclass(frozen=True, eq=False, repr=False)
class ConvexResult(_Flows):
    """A feasible flow. No flow costs less than ``dual``, which is ``objective - gap``."""

    status: Status
    objective: float
    dual: float
    gap: float
    flows: Floats
    prices: Floats
    stats: Stats


@dataclass(frozen=True, eq=False, repr=False)
class MaxFlowResult(_Flows):
    """A maximum flow, and the sources' side of a minimum cut."""

    objective: float
    flows: Numbers
    source_side: Mask
    cut_only: bool
    stats: Stats
    status: ClassVar[Status] = "optimal"

    if not TYPE_CHECKING:

        def __getattr__(self, name: str) -> object:
            """The flows of a grid are listed only when they are asked for."""
            if name != "flows" or "_unlisted" not in vars(self):
                raise AttributeError(name)
            grid, cut = vars(self)["_unlisted"]
            return vars(self).setdefault("flows", grid.flows(cut))


@dataclass(frozen=True, eq=False, repr=False)
class GridCutResult(_Result):
    """A minimum cut, in the shape of its grid. ``flows`` prove it: for each offset, what each cell sends that way."""

    objective: float
    source_side: Mask
    flows: list[Numbers]
    stats: Stats
    status: ClassVar[Status] = "optimal"


@dataclass(frozen=True, eq=False, repr=False)
class Labelling(_Result):
    """Labels that no expansion improves, and their energy."""

    labels: Indices
    energy: float
    stats: Stats
    status: ClassVar[Literal["locally-optimal"]] = "locally-optimal"


@dataclass(frozen=True, eq=False)
class Path(Stored):
    """A path as arc numbers."""

    length: float
    arcs: Indices


@dataclass(frozen=True, eq=False, repr=False)
class PathsResult(_OnGraph):
    """Each node's arc towards the root, and its price, which is the distance in the tree.

    A node without a path is not ``priced``: its price is infinite, or masked for integers.
    """

    objective: float
    root: int
    tree: Indices
    prices: Numbers
    priced: Mask
    stats: Stats
    status: ClassVar[Status] = "optimal"

    def distance(self, node: int) -> float | None:
        """The length of a node's path, if it is in the tree."""
        return self.prices.item(node) if node == self.root or self.tree[node] >= 0 else None

    def to_frame(self) -> DataFrame:
        """A row for each node with a path: ``node``, ``distance``, its ``arc``, and that arc's other end ``via``."""
        nodes = np.flatnonzero(self.tree >= 0)
        legend, arcs = self._legend, self.tree[nodes]
        via = labels_at(legend.nodes, legend.other_ends(arcs, nodes)) if legend else None
        distances = np.ma.getdata(self.prices)[nodes]
        return frame(node=labels_at(legend and legend.nodes, nodes), distance=distances, arc=arcs, via=via)


@dataclass(frozen=True, eq=False, repr=False)
class DisjointResult(_OnGraph):
    """Disjoint paths, shortest first, with each node's prices on entering and leaving."""

    objective: float
    paths: list[Path]
    entering_prices: Numbers
    leaving_prices: Numbers
    priced: Mask
    stats: Stats
    status: ClassVar[Status] = "optimal"

    def to_frame(self) -> DataFrame:
        """A row for each step: the number of its ``path``, its ``arc``, and ``tail`` and ``head`` by label."""
        arcs = np.concatenate([np.zeros(0, np.int64), *(path.arcs for path in self.paths)])
        numbers = np.repeat(np.arange(len(self.paths)), [len(path.arcs) for path in self.paths])
        return frame(path=numbers, arc=arcs, **self._ends(arcs))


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
