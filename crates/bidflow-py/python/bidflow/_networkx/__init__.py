"""The NetworkX backend. NetworkX loads it by its entry point, and looks up each function here by name.

A function declines what it cannot do with ``NotImplementedError``, and NetworkX then runs its own, unless the call
named this backend.
"""

from typing import Any

from .arcs import convert_from_nx, convert_to_nx
from .flows import (
    capacity_scaling,
    max_flow_min_cost,
    maximum_flow,
    maximum_flow_value,
    min_cost_flow,
    min_cost_flow_cost,
    minimum_cut,
    minimum_cut_value,
    network_simplex,
)
from .matching import minimum_weight_full_matching
from .paths import (
    bellman_ford_path,
    bellman_ford_path_length,
    dijkstra_path,
    dijkstra_path_length,
    shortest_simple_paths,
    single_source_bellman_ford,
    single_source_bellman_ford_path,
    single_source_bellman_ford_path_length,
    single_source_dijkstra,
    single_source_dijkstra_path,
    single_source_dijkstra_path_length,
)

__all__ = [
    "bellman_ford_path",
    "bellman_ford_path_length",
    "capacity_scaling",
    "convert_from_nx",
    "convert_to_nx",
    "dijkstra_path",
    "dijkstra_path_length",
    "max_flow_min_cost",
    "maximum_flow",
    "maximum_flow_value",
    "min_cost_flow",
    "min_cost_flow_cost",
    "minimum_cut",
    "minimum_cut_value",
    "minimum_weight_full_matching",
    "network_simplex",
    "shortest_simple_paths",
    "on_start_tests",
    "should_run",
    "single_source_bellman_ford",
    "single_source_bellman_ford_path",
    "single_source_bellman_ford_path_length",
    "single_source_dijkstra",
    "single_source_dijkstra_path",
    "single_source_dijkstra_path_length",
]


def should_run(name: str, args: tuple[Any, ...], kwargs: dict[str, Any]) -> bool | str:
    """Under backend priority, NetworkX keeps the searches that it can end without reading the whole graph."""
    if "dijkstra" not in name:
        return True
    limits = args[2 : 4 if name == "single_source_dijkstra" else 3] + (kwargs.get("target"), kwargs.get("cutoff"))
    return all(limit is None for limit in limits) or "a search with a target or a cutoff may read few edges"


def on_start_tests(items: list[Any]) -> None:
    """Marks those of NetworkX's own tests that expect its choice among equally good answers."""
    import pytest

    tied = {
        "test_Greg_Bernstein",
        "test_asadpour_tsp",
        "test_shortest_simple_paths",
        "test_shortest_simple_paths_directed_with_weight_function",
    }
    for item in items:
        if item.name in tied:
            item.add_marker(pytest.mark.xfail(reason="bidflow breaks a tie in another way"))
