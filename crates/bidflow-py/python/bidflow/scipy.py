"""The functions of ``scipy.optimize`` and ``scipy.sparse.csgraph``, with their calls and conventions."""

from ._compatible import min_weight_full_bipartite_matching
from ._core import linear_sum_assignment
from ._csgraph import MaximumFlowResult, bellman_ford, dijkstra, maximum_flow, shortest_path, yen
from ._fitting import isotonic_regression

__all__ = [
    "MaximumFlowResult",
    "bellman_ford",
    "dijkstra",
    "isotonic_regression",
    "linear_sum_assignment",
    "maximum_flow",
    "min_weight_full_bipartite_matching",
    "shortest_path",
    "yen",
]
