"""NetworkX's shortest and ranked paths from one node, or from the nearest of several."""

from collections.abc import Collection, Hashable, Iterator
from itertools import count
from typing import Any

import networkx as nx

from .._paths import ShortestPaths
from .arcs import Graph
from .trees import Lengths, Route

# Paths are ranked anew when more are asked for, so each round finds this many times as many.
_GROWTH = 4
# NetworkX finds up to this many routes while they are short: on a grid, one of n nodes takes it about n³ steps.
_OWN_ROUTES = 8


def multi_source_dijkstra(
    G: Graph,
    sources: Collection[Hashable],
    target: Hashable | None = None,
    cutoff: float | None = None,
    weight: Any = "weight",
) -> tuple[Any, Any]:
    if not sources:
        raise ValueError("sources must not be empty")
    if callable(weight) and (target is not None or cutoff is not None):
        # Which edges the function sees depends on when NetworkX's own search ends.
        found: tuple[Any, Any] = nx.multi_source_dijkstra(
            G.original, sources, target, cutoff, weight, backend="networkx"
        )
        return found
    return Lengths(G, sources, weight, signed=False).tree(cutoff).answer(target)


def multi_source_dijkstra_path(
    G: Graph, sources: Collection[Hashable], cutoff: float | None = None, weight: Any = "weight"
) -> Any:
    return multi_source_dijkstra(G, sources, cutoff=cutoff, weight=weight)[1]


def multi_source_dijkstra_path_length(
    G: Graph, sources: Collection[Hashable], cutoff: float | None = None, weight: Any = "weight"
) -> Any:
    if not sources or (callable(weight) and cutoff is not None):
        return multi_source_dijkstra(G, sources, cutoff=cutoff, weight=weight)[0]
    return Lengths(G, sources, weight, signed=False).tree(cutoff).distances()


def single_source_dijkstra(
    G: Graph, source: Hashable, target: Hashable | None = None, cutoff: float | None = None, weight: Any = "weight"
) -> tuple[Any, Any]:
    return multi_source_dijkstra(G, [source], target, cutoff, weight)


def single_source_dijkstra_path(G: Graph, source: Hashable, cutoff: float | None = None, weight: Any = "weight") -> Any:
    return multi_source_dijkstra_path(G, [source], cutoff, weight)


def single_source_dijkstra_path_length(
    G: Graph, source: Hashable, cutoff: float | None = None, weight: Any = "weight"
) -> Any:
    return multi_source_dijkstra_path_length(G, [source], cutoff, weight)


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
    return Lengths(G, [source], weight, signed=True).tree().answer(target)


def single_source_bellman_ford_path(G: Graph, source: Hashable, weight: Any = "weight") -> Any:
    return Lengths(G, [source], weight, signed=True).tree().routes()


def single_source_bellman_ford_path_length(G: Graph, source: Hashable, weight: Any = "weight") -> Any:
    return Lengths(G, [source], weight, signed=True).tree().distances()


def bellman_ford_path(G: Graph, source: Hashable, target: Hashable, weight: Any = "weight") -> Any:
    return single_source_bellman_ford(G, source, target, weight)[1]


def bellman_ford_path_length(G: Graph, source: Hashable, target: Hashable, weight: Any = "weight") -> Any:
    return single_source_bellman_ford(G, source, target, weight)[0]


def _ranked(problem: ShortestPaths, given: set[tuple[Hashable, ...]]) -> Iterator[Route]:
    """The routes that have not been given yet."""
    for asked in (_GROWTH**power for power in count(1)):
        if asked > len(given):
            paths = problem.ranked(asked)
            for route in map(problem.route, paths):
                if tuple(route) not in given:
                    given.add(tuple(route))
                    yield route
            if len(paths) < asked:
                return


def shortest_simple_paths(G: Graph, source: Hashable, target: Hashable, weight: Any = None) -> Iterator[Route]:
    """Many callers take only a route or two, which NetworkX finds before the graph could be read."""
    return _simple_paths(G, nx.shortest_simple_paths(G.original, source, target, weight, backend="networkx"), weight)


def _simple_paths(graph: Graph, own: Iterator[Route], weight: Any) -> Iterator[Route]:
    given: set[tuple[Hashable, ...]] = set()
    steps = 0
    for route in own:
        given.add(tuple(route))
        source, target, steps = route[0], route[-1], steps + len(route) ** 3
        yield route
        if len(given) == _OWN_ROUTES or steps > len(graph.original):
            break
    else:
        return
    try:
        problem = None if callable(weight) else Lengths(graph, [source], weight, signed=False).towards(target)
    except NotImplementedError:
        problem = None
    yield from own if problem is None else _ranked(problem, given)
