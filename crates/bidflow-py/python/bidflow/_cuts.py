"""The two extreme minimum cuts. NetworkX and OR-Tools report these, where a `MaxFlowResult` may hold any."""

import numpy as np

from ._flows import MaxFlow
from ._paths import ShortestPaths
from ._results import MaxFlowResult
from ._types import Mask


def _reached(problem: MaxFlow, result: MaxFlowResult, root: int, towards: bool) -> Mask:
    spare = problem.capacities.infinite | (result.flows < problem.capacities.values)
    tails = np.append(problem.tails[spare], problem.heads[result.flows > 0])
    heads = np.append(problem.heads[spare], problem.tails[result.flows > 0])
    # Any room across the proved cut is rounding.
    kept = ~result.source_side[tails] | result.source_side[heads]
    ends = (heads[kept], tails[kept]) if towards else (tails[kept], heads[kept])
    search = ShortestPaths(*ends, 1, root)
    search._resize(problem.node_count)
    reached: Mask = search.solve().tree >= 0
    reached[root] = True
    return reached


def least_source_side(problem: MaxFlow, result: MaxFlowResult) -> Mask:
    """The nodes to which the source could still send."""
    return _reached(problem, result, int(problem.sources[0]), towards=False)


def least_sink_side(problem: MaxFlow, result: MaxFlowResult) -> Mask:
    """The nodes that could still send to the sink."""
    return _reached(problem, result, int(problem.sinks[0]), towards=True)
