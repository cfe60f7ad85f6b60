"""NetworkX's shortest paths between all pairs. The graph is read once, and the trees are found when asked for."""

from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from math import inf
from typing import Any

import networkx as nx
import numpy as np

from .._types import Floats
from .arcs import Graph
from .trees import Lengths, Route, Tree

Distances = dict[Hashable, float]
Routes = dict[Hashable, Route]


def _trees(graph: Graph, weight: Any, signed: bool, cutoff: float | None = None) -> Iterator[tuple[Hashable, Tree]]:
    return Lengths(graph, graph.original, weight, signed).trees(cutoff)


def all_pairs_dijkstra(
    G: Graph, cutoff: float | None = None, weight: Any = "weight"
) -> Iterator[tuple[Hashable, tuple[Distances, Routes]]]:
    return ((source, tree.answer(None)) for source, tree in _trees(G, weight, False, cutoff))


def all_pairs_dijkstra_path(
    G: Graph, cutoff: float | None = None, weight: Any = "weight"
) -> Iterator[tuple[Hashable, Routes]]:
    return ((source, tree.routes()) for source, tree in _trees(G, weight, False, cutoff))


def all_pairs_dijkstra_path_length(
    G: Graph, cutoff: float | None = None, weight: Any = "weight"
) -> Iterator[tuple[Hashable, Distances]]:
    return ((source, tree.distances()) for source, tree in _trees(G, weight, False, cutoff))


def all_pairs_bellman_ford_path(G: Graph, weight: Any = "weight") -> Iterator[tuple[Hashable, Routes]]:
    return ((source, tree.routes()) for source, tree in _trees(G, weight, True))


def all_pairs_bellman_ford_path_length(G: Graph, weight: Any = "weight") -> Iterator[tuple[Hashable, Distances]]:
    return ((source, tree.distances()) for source, tree in _trees(G, weight, True))


def all_pairs_shortest_path_length(G: Graph, cutoff: float | None = None) -> Iterator[tuple[Hashable, Distances]]:
    """No edge has an attribute of this name, so each has the length 1. NetworkX rounds the cutoff up."""
    return all_pairs_dijkstra_path_length(G, None if cutoff is None else float(np.ceil(cutoff)), weight=object())


def johnson(G: Graph, weight: Any = "weight") -> dict[Hashable, Routes]:
    return dict(all_pairs_bellman_ford_path(G, weight))


def floyd_warshall(G: Graph, weight: Any = "weight") -> dict[Hashable, Distances]:
    """Every node has an entry for every other, as in NetworkX, which is also left to deal with a negative cycle."""
    unreached = dict.fromkeys(G.original, inf)
    try:
        rows = all_pairs_bellman_ford_path_length(G, weight)
        return {source: defaultdict(lambda: inf, unreached | row) for source, row in rows}
    except nx.NetworkXUnbounded as error:
        raise NotImplementedError("the graph has a negative cycle") from error


def floyd_warshall_numpy(G: Graph, nodelist: Sequence[Hashable] | None = None, weight: Any = "weight") -> Floats:
    nodes = list(G.original if nodelist is None else nodelist)
    if len(nodes) != len(G.original) or set(nodes) != set(G.original):
        raise nx.NetworkXError("nodelist must contain every node in G with no repeats.")
    places, matrix = {node: place for place, node in enumerate(nodes)}, np.full((len(nodes), len(nodes)), inf)
    try:
        for source, tree in _trees(G, weight, True):
            matrix[places[source], list(map(places.__getitem__, tree.nodes))] = tree.lengths
    except nx.NetworkXUnbounded as error:
        raise NotImplementedError("the graph has a negative cycle") from error
    return matrix
