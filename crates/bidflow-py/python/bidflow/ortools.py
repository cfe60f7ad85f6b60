"""The classes of OR-Tools' ``ortools.graph.python``."""

from ._ortools import SimpleLinearSumAssignment, SimpleMaxFlow, SimpleMinCostFlow

__all__ = [
    "SimpleLinearSumAssignment",
    "SimpleMaxFlow",
    "SimpleMinCostFlow",
]
