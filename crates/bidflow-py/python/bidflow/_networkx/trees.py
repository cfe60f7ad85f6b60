"""NetworkX's graphs as problems of paths, and their trees of shortest paths as its dicts."""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from math import floor, inf
from typing import Any

import networkx as nx
import numpy as np

from .. import _core
from .._errors import UnboundedError
from .._paths import ShortestPaths
from .arcs import Arcs, Graph, declining, exact_numbers

Route = list[Hashable]

# Each round of searches prepares the graph anew, so it lists this many nodes for each node and arc, or the least.
_LISTED_AN_ARC = 4
_LEAST_LISTED = 1 << 16


def _weights_within_reach(arcs: Arcs, sources: Iterable[Hashable], weight: Any) -> list[Any]:
    """NetworkX shows a weight function only the edges that leave a node which it has reached."""
    starts, heads = np.searchsorted(arcs.tails, np.arange(len(arcs.nodes) + 1)).tolist(), arcs.heads.tolist()
    weights: list[Any] = [None] * len(heads)
    waiting = [arcs.number[source] for source in dict.fromkeys(sources)]
    reached = set(waiting)
    for tail in waiting:
        for arc in range(starts[tail], starts[tail + 1]):
            head = heads[arc]
            weights[arc] = weight(arcs.nodes[tail], arcs.nodes[head], arcs.data[arc])
            if weights[arc] is not None and head not in reached:
                reached.add(head)
                waiting.append(head)
    return weights


def _weights(graph: Graph, arcs: Arcs, sources: Iterable[Hashable], weight: Any) -> list[Any]:
    if callable(weight):
        return _weights_within_reach(arcs, sources, weight)
    if graph.is_multigraph():
        return [min(data.get(weight, 1) for data in keys.values()) for keys in arcs.data]
    return arcs.attribute(weight, 1)


@dataclass
class _Search:
    origins: Sequence[int]
    together: bool
    limit: float | None
    most: int


@dataclass
class Tree:
    """Nodes from near to far, with their distances, and the places of their parents among them; -1 for a root."""

    nodes: list[Hashable]
    lengths: list[float]
    parents: list[int]

    def distances(self) -> dict[Hashable, float]:
        return dict(zip(self.nodes, self.lengths, strict=True))

    def routes(self) -> dict[Hashable, Route]:
        routes: list[Route] = []
        for node, parent in zip(self.nodes, self.parents, strict=True):
            routes.append([node] if parent < 0 else [*routes[parent], node])
        return dict(zip(self.nodes, routes, strict=True))

    def answer(self, target: Hashable | None) -> tuple[Any, Any]:
        """The length and the route to ``target``, or those to all nodes."""
        if target is None:
            return self.distances(), self.routes()
        if target not in self.nodes:
            raise nx.NetworkXNoPath(f"No path to {target}.")
        places = [self.nodes.index(target)]
        while self.parents[places[-1]] >= 0:
            places.append(self.parents[places[-1]])
        return self.lengths[places[0]], [self.nodes[place] for place in reversed(places)]


class Lengths:
    """A graph that is prepared for searches from some of its nodes. A weight of ``None`` hides its edge."""

    def __init__(self, graph: Graph, sources: Iterable[Hashable], weight: Any, signed: bool) -> None:
        self._sources = list(sources)
        for source in self._sources:
            if source not in graph.original:
                raise nx.NodeNotFound(f"Node {source} not found in graph")
        self._arcs = arcs = Arcs(graph)
        weights, tails, heads = _weights(graph, arcs, self._sources, weight), arcs.tails, arcs.heads
        if None in weights:
            shown = [length is not None for length in weights]
            weights, tails, heads = [length for length in weights if length is not None], tails[shown], heads[shown]
        with declining():
            lengths = exact_numbers(weights, "weights")
            if not np.isfinite(lengths).all() or (not signed and lengths.min(initial=0) < 0):
                raise NotImplementedError("a weight is not finite, or is negative in Dijkstra's method")
            if lengths.dtype.kind == "f" and np.abs(lengths).max(initial=0) > np.finfo(float).max / (
                len(arcs.nodes) + 1
            ):
                raise NotImplementedError("a sum of the weights could overflow")
            self._problem = ShortestPaths(tails, heads, lengths, 0)
        self._problem.nodes, self._problem.node_count = arcs.nodes, len(arcs.nodes)

    def towards(self, target: Hashable) -> ShortestPaths:
        """The problem from the first source to one node."""
        if target not in self._arcs.number:
            raise nx.NodeNotFound(f"Node {target} not found in graph")
        self._problem.root = self._arcs.number[self._sources[0]]
        self._problem.targets = np.array([self._arcs.number[target]], np.int64)
        return self._problem

    def _search(self, origins: Sequence[int], together: bool, cutoff: float | None) -> Iterator[Tree]:
        """The tree from all, or those from the first few. The search is over when this returns."""
        if cutoff is not None and not abs(cutoff) < 2**126:
            cutoff = -1 if cutoff < 0 else None if cutoff == inf or self._problem.dtype.kind != "f" else cutoff
        limit = cutoff if cutoff is None or self._problem.dtype.kind == "f" else floor(cutoff)
        most = _LISTED_AN_ARC * (len(self._arcs.nodes) + len(self._arcs.tails)) + _LEAST_LISTED
        found = _core.trees(self._problem, _Search(origins, together, limit, most))
        nodes, lengths, parents = self._arcs.labels(found.nodes), found.distances.tolist(), found.parents.tolist()
        # In NetworkX a source is at the integer zero, whatever the weights are.
        for root in np.flatnonzero(found.parents < 0).tolist():
            lengths[root] = 0
        parts = map(slice, [0, *found.ends.tolist()], found.ends.tolist())
        return (Tree(nodes[part], lengths[part], parents[part]) for part in parts)

    def tree(self, cutoff: float | None = None) -> Tree:
        """From the nearest source to each node."""
        try:
            return next(self._search([self._arcs.number[source] for source in self._sources], True, cutoff))
        except UnboundedError as error:
            raise nx.NetworkXUnbounded("Negative cycle detected.") from error

    def trees(self, cutoff: float | None = None) -> Iterator[tuple[Hashable, Tree]]:
        """From each source by itself. As in NetworkX, a negative cycle raises at the first source that reaches it."""
        origins = [self._arcs.number[source] for source in self._sources]
        done, most_origins = 0, len(origins)
        while done < len(origins):
            try:
                found = self._search(origins[done : done + most_origins], False, cutoff)
            except UnboundedError as error:
                if most_origins == 1:
                    raise nx.NetworkXUnbounded("Negative cycle detected.") from error
                most_origins //= 2
                continue
            for tree in found:
                yield self._sources[done], tree
                done += 1
