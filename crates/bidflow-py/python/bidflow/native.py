"""The package's own interface: problems with ``solve`` and ``verify``, their results and proofs, and batches."""

from ._algorithms import Algorithm
from ._analysis import Repair, Sensitivity
from ._batch import solve_batch
from ._cohorts import Matching, match
from ._distributed import solve_distributed
from ._errors import InfeasibleError, UnboundedError, VerificationError
from ._expansion import expand_labels
from ._findings import Cause
from ._fitting import Fit, denoise_tv
from ._flows import ConvexFlow, MaxFlow, MinCostFlow
from ._functions import Curve, Delay, Entropy, PiecewiseLinear, Power, Quadratic
from ._grids import GridCut
from ._kept import KeptFlow, KeptGrid
from ._matrices import Assignment, MultiAssignment, PointCosts, Transport, cover
from ._options import Options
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
from ._stacks import assign_batch
from ._types import Stats

__all__ = [
    "Algorithm",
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
    "Fit",
    "FlowResult",
    "GridCut",
    "GridCutResult",
    "InfeasibleError",
    "KeptFlow",
    "KeptGrid",
    "Labelling",
    "Matching",
    "MaxFlow",
    "MaxFlowResult",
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
    "Stats",
    "Transport",
    "TransportResult",
    "UnboundedError",
    "VerificationError",
    "Walk",
    "assign_batch",
    "cover",
    "denoise_tv",
    "expand_labels",
    "match",
    "pairwise_emd",
    "solve_batch",
    "solve_distributed",
    "triples",
]
