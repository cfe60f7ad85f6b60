"""Assignment, optimal transport, network flow and shortest paths, with a proof for every answer.

The functions have the calls and conventions of SciPy, lap and POT, and the ``Simple`` classes those of OR-Tools.
The other classes are the native interface:

>>> import bidflow
>>> problem = bidflow.Assignment([[4, 1, 3], [2, 0, 5], [3, 2, 2]])
>>> result = problem.solve()
>>> result.objective, result.col_of_row.tolist()
(5, [1, 0, 2])
>>> problem.verify(result)
"""

from ._analysis import Cause, Repair, Sensitivity
from ._base import InfeasibleError, Options, UnboundedError, VerificationError
from ._batch import solve_batch
from ._compatible import emd, emd2, min_weight_full_bipartite_matching
from ._core import VERSION, lapjv, linear_sum_assignment
from ._csgraph import MaximumFlowResult, bellman_ford, dijkstra, maximum_flow, shortest_path, yen
from ._distributed import solve_distributed
from ._expansion import expand_labels
from ._fitting import Fit, denoise_tv, isotonic_regression
from ._flows import ConvexFlow, MaxFlow, MinCostFlow
from ._functions import Curve, Delay, Entropy, PiecewiseLinear, Power, Quadratic
from ._grids import GridCut
from ._kept import KeptFlow, KeptGrid
from ._lap import FP_1, FP_2, FP_DYNAMIC, LARGE, lapmod
from ._matrices import Assignment, MultiAssignment, PointCosts, Transport, cover
from ._ortools import SimpleLinearSumAssignment, SimpleMaxFlow, SimpleMinCostFlow
from ._pairwise import pairwise_emd
from ._paths import DisjointPaths, Searcher, ShortestPaths, triples
from ._results import (
    AssignmentResult,
    Bottleneck,
    ConvexResult,
    Cut,
    Cycle,
    DisjointResult,
    FlowResult,
    GridCutResult,
    Labelling,
    MaxFlowResult,
    MultiAssignmentResult,
    Path,
    PathsResult,
    Separator,
    Shortage,
    TransportResult,
    Walk,
)
from ._samples import emd2_1d, emd2_lazy, emd_1d

__version__ = VERSION
__all__ = [
    "Assignment",
    "AssignmentResult",
    "Bottleneck",
    "Cause",
    "ConvexFlow",
    "ConvexResult",
    "Curve",
    "Cut",
    "Cycle",
    "Delay",
    "DisjointPaths",
    "DisjointResult",
    "Entropy",
    "FP_1",
    "FP_2",
    "FP_DYNAMIC",
    "Fit",
    "FlowResult",
    "GridCut",
    "GridCutResult",
    "InfeasibleError",
    "KeptFlow",
    "KeptGrid",
    "LARGE",
    "Labelling",
    "MaxFlow",
    "MaxFlowResult",
    "MaximumFlowResult",
    "MinCostFlow",
    "MultiAssignment",
    "MultiAssignmentResult",
    "Options",
    "Path",
    "PathsResult",
    "PiecewiseLinear",
    "PointCosts",
    "Power",
    "Quadratic",
    "Repair",
    "Searcher",
    "Sensitivity",
    "Separator",
    "Shortage",
    "ShortestPaths",
    "SimpleLinearSumAssignment",
    "SimpleMaxFlow",
    "SimpleMinCostFlow",
    "Transport",
    "TransportResult",
    "UnboundedError",
    "VerificationError",
    "Walk",
    "bellman_ford",
    "cover",
    "denoise_tv",
    "dijkstra",
    "emd",
    "emd2",
    "emd2_1d",
    "emd2_lazy",
    "emd_1d",
    "expand_labels",
    "isotonic_regression",
    "lapjv",
    "lapmod",
    "linear_sum_assignment",
    "maximum_flow",
    "min_weight_full_bipartite_matching",
    "pairwise_emd",
    "shortest_path",
    "solve_batch",
    "solve_distributed",
    "triples",
    "yen",
]
