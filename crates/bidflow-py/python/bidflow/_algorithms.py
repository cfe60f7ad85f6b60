"""The names of the methods for each kind of problem."""

from typing import Literal

AssignmentAlgorithm = Literal[
    "auto",
    "forward",
    "reverse",
    "forward-reverse",
    "naive",
    "jacobi",
    "within-bid",
    "hybrid",
    "asynchronous",
    "augmenting-paths",
    "monge-sweep",
    "threshold-search",
    "network-simplex",
    "few-sinks",
    "primal-dual",
]
TransportAlgorithm = Literal[
    "auto",
    "auction",
    "similar-objects",
    "similar-persons",
    "jacobi",
    "asynchronous",
    "network-simplex",
    "forward-reverse",
    "monge-sweep",
    "few-sinks",
    "primal-dual",
    "augmenting-paths",
    "forward",
]
FlowAlgorithm = Literal[
    "auto",
    "e-relaxation",
    "e-relaxation-two-sided",
    "e-relaxation-parallel",
    "network-auction",
    "assp",
    "assp-two-sided",
    "relax-auction",
    "relaxation",
    "network-simplex",
    "e-relaxation-two-sided-parallel",
    "e-relaxation-asynchronous",
    "short-paths",
    "short-path-auction",
    "local-paths",
    "presolve",
    "max-flow",
]
ConvexAlgorithm = Literal[
    "auto", "e-relaxation", "assp", "newton", "e-relaxation-overshoot", "linear", "trees", "level-cuts"
]
CutAlgorithm = Literal["auto", "auction", "e-relaxation", "search-trees", "one-phase"]
PathAlgorithm = Literal[
    "auto",
    "forward",
    "reverse",
    "forward-reverse",
    "parallel",
    "reduction",
    "multipath",
    "path-scanning",
    "reduction-forward-reverse",
    "dijkstra",
    "parallel-two-sided",
    "asynchronous",
    "dijkstra-buckets",
    "dijkstra-bidirectional",
    "acyclic",
    "bellman-ford",
    "yen-with-prices",
]
DisjointAlgorithm = Literal["auto", "auction", "augmenting-paths"]
Algorithm = Literal[
    AssignmentAlgorithm,
    TransportAlgorithm,
    FlowAlgorithm,
    ConvexAlgorithm,
    CutAlgorithm,
    PathAlgorithm,
    DisjointAlgorithm,
]
