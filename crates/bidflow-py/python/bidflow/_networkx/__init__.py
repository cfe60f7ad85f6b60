"""The NetworkX backend. NetworkX loads it by its entry point, and looks up each function here by name.

A function declines what it cannot do with ``NotImplementedError``, and NetworkX then runs its own, unless the call
named this backend.
"""

from typing import Any

from .all_pairs import (
    all_pairs_bellman_ford_path,
    all_pairs_bellman_ford_path_length,
    all_pairs_dijkstra,
    all_pairs_dijkstra_path,
    all_pairs_dijkstra_path_length,
    all_pairs_shortest_path_length,
    floyd_warshall,
    floyd_warshall_numpy,
    johnson,
)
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
    multi_source_dijkstra,
    multi_source_dijkstra_path,
    multi_source_dijkstra_path_length,
    shortest_simple_paths,
    single_source_bellman_ford,
    single_source_bellman_ford_path,
    single_source_bellman_ford_path_length,
    single_source_dijkstra,
    single_source_dijkstra_path,
    single_source_dijkstra_path_length,
)
from .priority import should_run

__all__ = [
    "all_pairs_bellman_ford_path",
    "all_pairs_bellman_ford_path_length",
    "all_pairs_dijkstra",
    "all_pairs_dijkstra_path",
    "all_pairs_dijkstra_path_length",
    "all_pairs_shortest_path_length",
    "bellman_ford_path",
    "bellman_ford_path_length",
    "capacity_scaling",
    "convert_from_nx",
    "convert_to_nx",
    "dijkstra_path",
    "dijkstra_path_length",
    "floyd_warshall",
    "floyd_warshall_numpy",
    "johnson",
    "max_flow_min_cost",
    "maximum_flow",
    "maximum_flow_value",
    "min_cost_flow",
    "min_cost_flow_cost",
    "minimum_cut",
    "minimum_cut_value",
    "minimum_weight_full_matching",
    "multi_source_dijkstra",
    "multi_source_dijkstra_path",
    "multi_source_dijkstra_path_length",
    "network_simplex",
    "on_start_tests",
    "shortest_simple_paths",
    "should_run",
    "single_source_bellman_ford",
    "single_source_bellman_ford_path",
    "single_source_bellman_ford_path_length",
    "single_source_dijkstra",
    "single_source_dijkstra_path",
    "single_source_dijkstra_path_length",
]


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
