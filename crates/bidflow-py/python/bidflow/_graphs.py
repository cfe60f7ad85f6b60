"""What problems on graphs share, NetworkX included."""

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from ._arrays import Entries, indices
from ._base import Problem, Result
from ._legends import GraphLegend
from ._nodes import AbsentNodeError, Ids, as_ids, numbered
from ._types import Array, Indices, Mask, Numbers

Attribute = str | Callable[[Hashable, Hashable, Mapping[Hashable, object]], object] | None
"""An edge attribute's name, a function of an edge's ends and data, or ``None`` for the default everywhere."""


def _plain(number: Any) -> Any:
    """A NumPy scalar as Python's own number, which cannot wrap around."""
    return number.item() if isinstance(number, np.generic) else number


class Imported:
    """A NetworkX graph as lists. An undirected edge becomes two opposite arcs."""

    def __init__(self, graph: Any) -> None:
        self.nodes = list(graph)
        self._graph = graph
        self._numbers = {node: number for number, node in enumerate(self.nodes)}
        edges = list(graph.edges(keys=True, data=True) if graph.is_multigraph() else graph.edges(data=True))
        if not graph.is_directed():
            edges += [(edge[1], edge[0], *edge[2:]) for edge in edges if edge[0] != edge[1]]
        self.edges = [edge[:-1] for edge in edges]
        self._data = [edge[-1] for edge in edges]
        self.tails, self.heads = ([self._numbers[edge[end]] for edge in edges] for end in (0, 1))

    def number(self, node: Hashable) -> int:
        if node not in self._numbers:
            raise AbsentNodeError(f"the graph has no node {node!r}")
        return self._numbers[node]

    def attribute(self, name: Attribute, default: float) -> list[Any]:
        """As in NetworkX, a function sees the data of a multigraph's edge under its key."""
        if not callable(name):
            return [_plain(data.get(name, default)) for data in self._data]
        pairs = zip(self.edges, self._data, strict=True)
        return [_plain(name(edge[0], edge[1], {edge[2]: data} if edge[2:] else data)) for edge, data in pairs]

    def supplies(self, demand: str) -> list[float]:
        return [-_plain(data.get(demand, 0)) for _, data in self._graph.nodes(data=True)]

    def unit_costs(self, weight: Attribute) -> list[float]:
        """Flow would circle through the two arcs of an undirected edge that pays, with its capacity used twice."""
        costs = self.attribute(weight, 0)
        for edge, cost in zip(self.edges, () if self._graph.is_directed() else costs, strict=False):
            if cost < 0 and edge[0] != edge[1]:
                raise ValueError(f"the undirected edge {edge!r} has a negative weight: give each direction its own arc")
        return costs


def square_entries(matrix: Any, what: str) -> Entries:
    entries = Entries.of(matrix, what)
    if entries.shape[0] != entries.shape[1]:
        raise ValueError(f"{what} must be a square matrix, not one of shape {entries.shape}")
    return entries


class GraphProblem(Problem[Result]):
    """Arc ``k`` runs from ``tails[k]`` to ``heads[k]``.

    Nodes go by their numbers, from zero up, or by labels: text, integers of which one is 2**28 or more, or any others.
    """

    nodes: Sequence[Hashable]
    """Each node's label, or its number if it has none."""
    dtype: np.dtype[np.int64 | np.float64]

    def _connect(self, tails: Ids, heads: Ids, others: Array | None = None) -> Indices:
        """Sets the arcs. ``others`` are further nodes, whose numbers are returned."""
        lists = {"tails": as_ids(tails, "tails"), "heads": as_ids(heads, "heads")}
        lists["nodes"] = np.zeros(0, np.int64) if others is None else others
        (self.tails, self.heads, further), labels = numbered(lists)
        if len(self.tails) != len(self.heads):
            raise ValueError(f"there are {len(self.tails)} tails, but {len(self.heads)} heads")
        self.node_count = max(int(ends.max(initial=-1)) + 1 for ends in (self.tails, self.heads, further))
        self.nodes = range(self.node_count) if labels is None else labels
        self._edges: Sequence[Hashable] | None = None
        return further

    def _is_several(self, nodes: object) -> bool:
        """A tuple is one node if it is a label."""
        if isinstance(nodes, tuple) and not isinstance(self.nodes, range):
            return nodes not in self.nodes
        return isinstance(nodes, Iterable) and not isinstance(nodes, str | bytes) and getattr(nodes, "ndim", 1) > 0

    def _find(self, nodes: Any, what: str) -> Indices:
        """The numbers of one node or several. Where nodes have no labels, one that no arc touches is added."""
        if isinstance(self.nodes, range):
            found = indices(nodes, what)
            self._resize(max(self.node_count, int(found.max(initial=-1)) + 1))
            return found
        number = self._numbering()
        return np.array([number(node) for node in (nodes if self._is_several(nodes) else [nodes])], np.int64)

    def _legend(self) -> GraphLegend:
        return GraphLegend(self.tails, self.heads, self.nodes)

    def _summary(self) -> str:
        return f"{self.node_count} nodes, {len(self.tails)} arcs, {self.dtype}"

    def _label(self, imported: Imported) -> None:
        self.nodes, self._edges, self.node_count = imported.nodes, imported.edges, len(imported.nodes)

    def _resize(self, node_count: int) -> None:
        if self.node_count > node_count:
            raise ValueError(f"node {self.node_count - 1} is out of range: there are {node_count}")
        self.nodes, self.node_count = range(node_count), node_count

    def _numbering(self) -> Callable[[Any], int]:
        """The function from a node's label to its number."""
        nodes = self.nodes
        numbers: Any = nodes if isinstance(nodes, range) else {node: number for number, node in enumerate(nodes)}

        def number(label: Any) -> int:
            key = label.item() if getattr(label, "ndim", None) == 0 else label
            if key not in numbers:
                raise AbsentNodeError(f"the graph has no node {label!r}")
            return int(numbers[key])

        return number

    def by_node(self, values: Numbers | Mask) -> dict[Hashable, float]:
        """Prices, or sides of a cut, by node label."""
        return dict(zip(self.nodes, values.tolist(), strict=True))

    def by_edge(self, values: Numbers | Mask) -> dict[Hashable, float]:
        """Flows by NetworkX edge, with both directions of an undirected one; by arc number for other problems."""
        return dict(zip(self._edges or range(len(self.tails)), values.tolist(), strict=True))
