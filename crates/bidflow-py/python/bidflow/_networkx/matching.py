"""NetworkX's full matching of a bipartite graph."""

from collections.abc import Hashable
from typing import Any

import networkx as nx
import numpy as np

from .._arrays import Entries, numbers
from .._errors import InfeasibleError
from .._matrices import Assignment
from .arcs import Arcs, Graph, declining


def minimum_weight_full_matching(G: Graph, top_nodes: Any = None, weight: str = "weight") -> dict[Hashable, Hashable]:
    if G.is_multigraph():
        raise NotImplementedError("the graph has parallel edges")
    top, arcs = nx.bipartite.sets(G.original, top_nodes)[0], Arcs(G)
    is_row = np.array([node in top for node in arcs.nodes], bool)
    rows, cols = np.flatnonzero(is_row), np.flatnonzero(~is_row)
    place, across = np.where(is_row, is_row.cumsum(), (~is_row).cumsum()) - 1, is_row[arcs.tails] & ~is_row[arcs.heads]
    with declining():
        costs = numbers(arcs.attribute(weight, 1), "weights")[across]
        entries = Entries((len(rows), len(cols)), place[arcs.tails[across]], place[arcs.heads[across]], costs)
        try:
            matched, mates = Assignment(entries).solve().pairs
        except InfeasibleError as error:
            raise InfeasibleError("cost matrix is infeasible", error.proof) from None
    ones, others = arcs.labels(rows[matched]), arcs.labels(cols[mates])
    return dict(zip(ones + others, others + ones, strict=True))
