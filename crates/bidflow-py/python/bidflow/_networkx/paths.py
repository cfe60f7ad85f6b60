"""NetworkX's shortest and ranked paths."""

from collections.abc import Hashable, Iterator
from itertools import count
from math import inf
from typing import Any

import networkx as nx
import numpy as np

from .._arrays import Array
from .._base import InfeasibleError, UnboundedError
from .._paths import ShortestPaths
from .arcs import Arcs, Graph, declining, exact_numbers

Route = list[Hashable]

# Paths are ranked anew when more are asked for, so each round finds this many times as many.
_GROWTH = 4


def _weights_within_reach(arcs: Arcs, source: Hashable, weight: Any) -> list[Any]:
    """NetworkX shows a weight function only the edges that leave a node which it has reached."""
    starts, heads = np.searchsorted(arcs.tails, np.arange(len(arcs.nodes) + 1)).tolist(), arcs.heads.tolist()
    weights: list[Any] = [None] * len(heads)
    waiting = [arcs.number[source]]
    reached = set(waiting)
    for tail in waiting:
        for arc in range(starts[tail], starts[tail + 1]):
            head = heads[arc]
            weights[arc] = weight(arcs.nodes[tail], arcs.nodes[head], arcs.data[arc])
            if weights[arc] is not None and head not in reached:
                reached.add(head)
                waiting.append(head)
    return weights


def _weights(graph: Graph, arcs: Arcs, source: Hashable, weight: Any) -> list[Any]:
    if callable(weight):
        return _weights_within_reach(arcs, source, weight)
    if graph.is_multigraph():
        return [min(data.get(weight, 1) for data in keys.values()) for keys in arcs.data]
    return arcs.attribute(weight, 1)


def _posed(graph: Graph, source: Hashable, target: Hashable | None, weight: Any, signed: bool) -> ShortestPaths:
    """A weight of ``None`` hides its edge."""
    for node in (source,) if target is None else (source, target):
        if node not in graph.original:
            raise nx.NodeNotFound(f"Node {node} not found in graph")
    arcs = Arcs(graph)
    weights, tails, heads = _weights(graph, arcs, source, weight), arcs.tails, arcs.heads
    if None in weights:
        shown = [length is not None for length in weights]
        weights, tails, heads = [length for length in weights if length is not None], tails[shown], heads[shown]
    with declining():
        lengths = exact_numbers(weights, "weights")
        if not np.isfinite(lengths).all() or (not signed and lengths.min(initial=0) < 0):
            raise NotImplementedError("a weight is not finite, or is negative in Dijkstra's method")
        end = None if target is None else arcs.number[target]
        problem = ShortestPaths(tails, heads, lengths, arcs.number[source], end)
    problem.nodes, problem.node_count = arcs.nodes, len(arcs.nodes)
    return problem


def _near_to_far(nodes: Array, distances: Array, parents: Array) -> Array:
    """NetworkX lists the nodes by distance, and each after its parent where the two tie. A root is its own parent."""
    depths = np.zeros(len(parents), np.int64)
    if (distances[parents[nodes]] == distances[nodes]).any():
        depths[nodes] = 1
        # Each round doubles the number of arcs between a node and the ancestor that it knows.
        while depths[parents].any():
            depths, parents = depths + depths[parents], parents[parents]
    order: Array = nodes[np.lexsort((depths[nodes], distances[nodes]))]
    return order


class _Tree:
    """The shortest paths from one node, up to a cutoff."""

    def __init__(self, graph: Graph, source: Hashable, weight: Any, signed: bool, cutoff: float | None = None) -> None:
        self._problem = problem = _posed(graph, source, None, weight, signed)
        with declining():
            try:
                self._result = result = problem.solve()
            except UnboundedError as error:
                raise nx.NetworkXUnbounded("Negative cycle detected.") from error
        prices = np.ma.getdata(result.prices)
        near = np.flatnonzero((result.tree >= 0) & (prices <= (inf if cutoff is None else cutoff)))
        self._parents = np.where(result.tree >= 0, np.append(problem.tails, -1)[result.tree], problem.root)
        self._reached = _near_to_far(near, prices, self._parents).tolist()
        self.distances = {source: 0}
        self.distances.update(
            zip(map(problem.nodes.__getitem__, self._reached), prices[self._reached].tolist(), strict=True)
        )

    def routes(self) -> dict[Hashable, Route]:
        nodes, root = self._problem.nodes, self._problem.root
        parents, routes = self._parents.tolist(), {root: [nodes[root]]}
        for end in self._reached:
            # With negative lengths, a node may come before its parent.
            unknown, node = [], end
            while node not in routes:
                unknown.append(node)
                node = parents[node]
            for node in reversed(unknown):
                routes[node] = [*routes[parents[node]], nodes[node]]
        return {nodes[node]: routes[node] for node in (root, *self._reached)}

    def answer(self, target: Hashable | None) -> tuple[Any, Any]:
        """The length and the route to ``target``, or those to all nodes."""
        if target is None:
            return self.distances, self.routes()
        if target not in self.distances:
            raise nx.NetworkXNoPath(f"No path to {target}.")
        return self.distances[target], self._problem.route(self._result, target)


def single_source_dijkstra(
    G: Graph, source: Hashable, target: Hashable | None = None, cutoff: float | None = None, weight: Any = "weight"
) -> tuple[Any, Any]:
    if callable(weight) and (target is not None or cutoff is not None):
        # Which edges the function sees depends on when NetworkX's own search ends.
        found: tuple[Any, Any] = nx.single_source_dijkstra(
            G.original, source, target, cutoff, weight, backend="networkx"
        )
        return found
    return _Tree(G, source, weight, False, cutoff).answer(target)


def single_source_dijkstra_path(G: Graph, source: Hashable, cutoff: float | None = None, weight: Any = "weight") -> Any:
    return single_source_dijkstra(G, source, cutoff=cutoff, weight=weight)[1]


def single_source_dijkstra_path_length(
    G: Graph, source: Hashable, cutoff: float | None = None, weight: Any = "weight"
) -> Any:
    if callable(weight) and cutoff is not None:
        return single_source_dijkstra(G, source, cutoff=cutoff, weight=weight)[0]
    return _Tree(G, source, weight, False, cutoff).distances


def dijkstra_path(G: Graph, source: Hashable, target: Hashable, weight: Any = "weight") -> Any:
    return single_source_dijkstra(G, source, target, weight=weight)[1]


def dijkstra_path_length(G: Graph, source: Hashable, target: Hashable, weight: Any = "weight") -> Any:
    return single_source_dijkstra(G, source, target, weight=weight)[0]


def single_source_bellman_ford(
    G: Graph, source: Hashable, target: Hashable | None = None, weight: Any = "weight"
) -> tuple[Any, Any]:
    """NetworkX looks for no cycle if the two ends are one node."""
    if source == target and source in G.original:
        return 0, [source]
    return _Tree(G, source, weight, True).answer(target)


def single_source_bellman_ford_path(G: Graph, source: Hashable, weight: Any = "weight") -> Any:
    return _Tree(G, source, weight, True).routes()


def single_source_bellman_ford_path_length(G: Graph, source: Hashable, weight: Any = "weight") -> Any:
    return _Tree(G, source, weight, True).distances


def bellman_ford_path(G: Graph, source: Hashable, target: Hashable, weight: Any = "weight") -> Any:
    return single_source_bellman_ford(G, source, target, weight)[1]


def bellman_ford_path_length(G: Graph, source: Hashable, target: Hashable, weight: Any = "weight") -> Any:
    return single_source_bellman_ford(G, source, target, weight)[0]


def _ranked(problem: ShortestPaths) -> Iterator[Route]:
    given = 0
    for asked in (_GROWTH**power for power in count(1)):
        try:
            paths = problem.ranked(asked)
        except InfeasibleError:
            paths = []
        if not paths:
            raise nx.NetworkXNoPath("No path between the source and the target.")
        yield from map(problem.route, paths[given:])
        if (given := len(paths)) < asked:
            return


def shortest_simple_paths(G: Graph, source: Hashable, target: Hashable, weight: Any = None) -> Iterator[Route]:
    if G.is_multigraph():
        raise nx.NetworkXNotImplemented("not implemented for multigraph type")
    if callable(weight):
        routes: Iterator[Route] = nx.shortest_simple_paths(G.original, source, target, weight, backend="networkx")
        return routes
    return _ranked(_posed(G, source, target, weight, signed=False))
