"""What problems on graphs share, NetworkX included."""

from collections.abc import Callable, Hashable, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import Array, Entries, indices
from ._base import Problem, Result

Attribute = str | Callable[[Hashable, Hashable, Any], Any] | None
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
            raise _AbsentNodeError(f"the graph has no node {node!r}")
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


class _AbsentNodeError(ValueError, KeyError):
    """Bad input, and a failed look-up."""


def square_entries(matrix: Any, what: str) -> Entries:
    entries = Entries.of(matrix, what)
    if entries.shape[0] != entries.shape[1]:
        raise ValueError(f"{what} must be a square matrix, not one of shape {entries.shape}")
    return entries


class GraphProblem(Problem[Result]):
    """Arc ``k`` runs from ``tails[k]`` to ``heads[k]``."""

    nodes: Sequence[Hashable]
    """Each node's label: its number, or its NetworkX node."""

    def __init__(self, tails: ArrayLike, heads: ArrayLike, least_node_count: int) -> None:
        self.tails, self.heads = indices(tails, "tails"), indices(heads, "heads")
        if len(self.tails) != len(self.heads):
            raise ValueError(f"there are {len(self.tails)} tails, but {len(self.heads)} heads")
        self.node_count = max(least_node_count, *(int(ends.max(initial=-1)) + 1 for ends in (self.tails, self.heads)))
        self.nodes = range(self.node_count)
        self._edges: Sequence[Hashable] | None = None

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
            key = int(label) if isinstance(label, np.integer) else label
            if key not in numbers:
                raise _AbsentNodeError(f"the graph has no node {label!r}")
            return int(numbers[key])

        return number

    def by_node(self, values: Array) -> dict[Hashable, Any]:
        """Prices, or sides of a cut, by node label."""
        return dict(zip(self.nodes, values.tolist(), strict=True))

    def by_edge(self, values: Array) -> dict[Hashable, Any]:
        """Flows by NetworkX edge, with both directions of an undirected one; by arc number for other problems."""
        return dict(zip(self._edges or range(len(self.tails)), values.tolist(), strict=True))
