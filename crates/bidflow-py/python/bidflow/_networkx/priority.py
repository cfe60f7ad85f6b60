"""Under backend priority, which calls NetworkX would finish sooner.

A call here costs some hundred microseconds, and a pass over the whole graph. Deciding must cost far less than the
quickest of NetworkX's calls, so this reads the graph's dicts directly.
"""

from collections.abc import Callable, Hashable, Iterable
from typing import Any

Verdict = bool | str
"""True, or the reason why NetworkX should keep a call."""
Judge = Callable[..., Verdict]

# The share of the nodes that a search must reach. On a grid, Dijkstra's method is 1.4 times as quick here
# if it reaches all.
_DIJKSTRA_SHARE = 0.9
_BELLMAN_FORD_SHARE = 0.3


def _reaches(graph: Any, sources: Iterable[Hashable], share: float) -> Verdict:
    """A search by whole layers, which takes a small part of the time of NetworkX's own."""
    neighbours = graph._adj
    reached = {source for source in sources if source in graph}
    layer = set(reached)
    while layer and len(reached) < share * len(neighbours):
        layer = set().union(*map(neighbours.__getitem__, layer)) - reached
        reached |= layer
    return bool(layer) or "the search reaches too few of the nodes"


# Each judge takes the arguments of the functions that it is for.
def _from_sources(G: Any, sources: Any, target: Any = None, cutoff: Any = None, weight: Any = None) -> Verdict:
    if target is not None or cutoff is not None:
        return "a search with a target or a cutoff may read few edges"
    if callable(weight) or not hasattr(sources, "__len__"):
        return "calls of the weight function take most of the time, or the sources can be read only once"
    return _reaches(G, sources, _DIJKSTRA_SHARE)


def _to_all_from_sources(G: Any, sources: Any, cutoff: Any = None, weight: Any = None) -> Verdict:
    return _from_sources(G, sources, None, cutoff, weight)


def _from_source(G: Any, source: Any, target: Any = None, cutoff: Any = None, weight: Any = None) -> Verdict:
    return _from_sources(G, [source], target, cutoff, weight)


def _to_all_from_source(G: Any, source: Any, cutoff: Any = None, weight: Any = None) -> Verdict:
    return _from_sources(G, [source], None, cutoff, weight)


def _to_target(G: Any, source: Any, target: Any, weight: Any = None) -> Verdict:
    return _from_source(G, source, target, None, weight)


def _signed(G: Any, source: Any, *_: Any, **__: Any) -> Verdict:
    return _reaches(G, [source], _BELLMAN_FORD_SHARE)


def _ranked(G: Any, source: Any, target: Any, weight: Any = None) -> Verdict:
    try:
        after, before = G._adj[source], getattr(G, "_pred", G._adj)[target]
    except (KeyError, TypeError):
        return "an end is missing"
    return (target not in after and before.keys().isdisjoint(after)) or "the ends are at most two edges apart"


def _always(*_: Any, **__: Any) -> Verdict:
    return True


# For each function, the fewest nodes, and the judge of a larger graph. At those sizes the two take equally long on a
# grid, or this backend less; on random graphs with eight edges a node it gains sooner.
_RULES: dict[str, tuple[int, Judge]] = {
    "single_source_dijkstra": (5000, _from_source),
    "single_source_dijkstra_path": (5000, _to_all_from_source),
    "single_source_dijkstra_path_length": (5000, _to_all_from_source),
    "multi_source_dijkstra": (5000, _from_sources),
    "multi_source_dijkstra_path": (5000, _to_all_from_sources),
    "multi_source_dijkstra_path_length": (5000, _to_all_from_sources),
    "dijkstra_path": (5000, _to_target),
    "dijkstra_path_length": (5000, _to_target),
    "bellman_ford_path": (200, _signed),
    "bellman_ford_path_length": (200, _signed),
    "single_source_bellman_ford": (200, _signed),
    "single_source_bellman_ford_path": (200, _signed),
    "single_source_bellman_ford_path_length": (200, _signed),
    "shortest_simple_paths": (25, _ranked),
    "all_pairs_shortest_path_length": (32, _always),
    "floyd_warshall_numpy": (350, _always),
    "minimum_weight_full_matching": (50, _always),
}
# Flows, and the other functions of all pairs.
_OTHERS: tuple[int, Judge] = (16, _always)


def should_run(name: str, args: tuple[Any, ...], kwargs: dict[str, Any]) -> Verdict:
    least_nodes, judge = _RULES.get(name, _OTHERS)
    graph = args[0] if args else kwargs["G" if "G" in kwargs else "flowG"]
    return judge(*args, **kwargs) if len(graph._adj) >= least_nodes else "the graph is small"
