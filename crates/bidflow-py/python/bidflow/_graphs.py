"""What problems on graphs share, NetworkX included."""

from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import Array, indices
from ._base import Problem, Result


class Imported:
    """A NetworkX graph as lists. An undirected edge becomes two opposite arcs."""

    def __init__(self, graph: Any) -> None:
        self.nodes = list(graph)
        self.index = {node: number for number, node in enumerate(self.nodes)}
        edges = list(graph.edges(keys=True, data=True) if graph.is_multigraph() else graph.edges(data=True))
        if not graph.is_directed():
            edges += [(edge[1], edge[0], *edge[2:]) for edge in edges if edge[0] != edge[1]]
        self.edges = [edge[:-1] for edge in edges]
        self._data = [edge[-1] for edge in edges]
        self.tails, self.heads = ([self.index[edge[end]] for edge in edges] for end in (0, 1))

    def attribute(self, name: str, default: float) -> list[float]:
        return [data.get(name, default) for data in self._data]


class GraphProblem(Problem[Result]):
    """Arc ``k`` runs from ``tails[k]`` to ``heads[k]``."""

    nodes: Sequence[Hashable]
    """Each node's label: its number, or its NetworkX node."""

    def __init__(self, tails: ArrayLike, heads: ArrayLike, least_node_count: int) -> None:
        self.tails, self.heads = indices(tails, "tails"), indices(heads, "heads")
        if len(self.tails) != len(self.heads):
            raise ValueError(f"there are {len(self.tails)} tails, but {len(self.heads)} heads")
        self.node_count = max(least_node_count, int(np.maximum(self.tails, self.heads).max(initial=-1)) + 1)
        self.nodes = range(self.node_count)
        self._edges: Sequence[Hashable] | None = None

    def _label(self, imported: Imported) -> None:
        self.nodes, self._edges, self.node_count = imported.nodes, imported.edges, len(imported.nodes)

    def by_node(self, values: Array) -> dict[Hashable, Any]:
        """Prices, or sides of a cut, by node label."""
        return dict(zip(self.nodes, values.tolist(), strict=True))

    def by_edge(self, values: Array) -> dict[Hashable, Any]:
        """Flows by NetworkX edge, with both directions of an undirected one; by arc number for other problems."""
        return dict(zip(self._edges or range(len(self.tails)), values.tolist(), strict=True))
