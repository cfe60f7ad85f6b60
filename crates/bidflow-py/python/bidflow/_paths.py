"""Shortest, ranked and disjoint paths."""

from collections.abc import Hashable
from math import inf
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._algorithms import PathAlgorithm
from ._arrays import Limits, common_type, numbers
from ._base import Result
from ._errors import check_count
from ._graphs import Attribute, GraphProblem, Imported, square_entries
from ._nodes import Ids
from ._options import Options, Request
from ._results import DisjointResult, Path, PathsResult
from ._tensors import untensored
from ._types import Graph, Sparse, Tensor, Unpack


class _Lengths(GraphProblem[Result]):
    def __init__(self, tails: Ids, heads: Ids, lengths: ArrayLike) -> None:
        self._connect(tails, heads)
        limits = Limits.of(lengths, inf, "lengths")
        self.dtype = common_type(limits.values)
        self.lengths = limits.spread(len(self.tails), self.dtype, "lengths")

    def _route(self, origin: int, arcs: ArrayLike) -> list[Hashable]:
        return [self.nodes[node] for node in (origin, *self.heads[np.asarray(arcs, np.int64)].tolist())]


def _networkx_lengths(imported: Imported, weight: Attribute) -> list[float]:
    return [inf if length is None else length for length in imported.attribute(weight, 1)]


class ShortestPaths(_Lengths[PathsResult]):
    """Shortest paths from one origin to some or all nodes, or from several origins to one destination.

    >>> problem = ShortestPaths([0, 0, 1], [1, 2, 2], [4, 9, 3], origin=0, destination=2)
    >>> problem.path(problem.solve(), 2)
    [0, 2]
    >>> [path.length for path in problem.ranked(5)]
    [7, 9]
    """

    def __init__(
        self,
        tails: Ids,
        heads: Ids,
        lengths: ArrayLike,
        origin: Hashable | Ids,
        destination: Hashable | Ids | None = None,
    ) -> None:
        super().__init__(tails, heads, lengths)
        self.inward = self._is_several(origin)
        root, targets = (destination, origin) if self.inward else (origin, destination)
        if root is None or self._is_several(root):
            raise ValueError("several origins need a single destination")
        self.root = int(self._find(root, "nodes")[0])
        self.targets = None if targets is None else self._find(targets, "nodes")

    def _call(self, request: Request) -> PathsResult:
        return _core.shortest_paths(self, request)

    @classmethod
    def from_networkx(
        cls, graph: Graph, origin: Hashable, destination: Hashable | None = None, weight: Attribute = "weight"
    ) -> "ShortestPaths":
        """An edge without a weight has the length 1, and a weight of ``None`` closes it."""
        imported = Imported(graph)
        ends = imported.number(origin), None if destination is None else imported.number(destination)
        problem = cls(imported.tails, imported.heads, _networkx_lengths(imported, weight), *ends)
        problem._label(imported)
        return problem

    @classmethod
    def from_sparse(
        cls, lengths: Sparse | Tensor, origin: ArrayLike, destination: ArrayLike | None = None
    ) -> "ShortestPaths":
        """Each entry of a square SciPy sparse array is an arc from its row to its column."""
        entries = square_entries(lengths, "lengths")
        problem = cls(entries.rows, entries.cols, entries.values, origin, destination)
        problem._resize(entries.shape[0])
        return problem

    def path(self, result: PathsResult, node: int) -> list[int]:
        """The arcs of a node's path, from its origin to its destination."""
        if result.distance(node) is None:
            raise ValueError(f"node {node} is not in the tree")
        arcs: list[int] = []
        while node != self.root:
            arcs.append(int(result.tree[node]))
            node = (self.heads if self.inward else self.tails)[arcs[-1]]
        return arcs if self.inward else arcs[::-1]

    def distances(self, result: PathsResult) -> dict[Hashable, float]:
        """The length of each path in a result, by the label of its node."""
        reached = np.append(self.root, np.flatnonzero(result.tree >= 0))
        return dict(zip((self.nodes[node] for node in reached.tolist()), result.prices[reached].tolist(), strict=True))

    def route(self, found: PathsResult | Path, node: Hashable | None = None) -> list[Hashable]:
        """The labels along a ranked path, or along a result's path for the label ``node`` or for the only target.

        >>> import networkx as nx
        >>> problem = ShortestPaths.from_networkx(nx.path_graph("abc"), "a")
        >>> result = problem.solve()
        >>> problem.route(result, "c"), problem.distances(result)
        (['a', 'b', 'c'], {'a': 0, 'b': 1, 'c': 2})
        """
        if isinstance(found, Path):
            return self._route(self.root, found.arcs)
        if node is None and self.targets is not None and len(self.targets) == 1:
            end = int(self.targets[0])
        else:
            end = self._numbering()(node)
        if found.distance(end) is None:
            raise ValueError(f"the result has no path for node {self.nodes[end]!r}")
        return self._route(end if self.inward else self.root, self.path(found, end))

    def ranked(self, count: int, *, cycles: bool = False, **options: Unpack[Options]) -> list[Path]:
        """Up to ``count`` shortest paths from the one origin to the one destination, in order.

        They are loopless, unless ``cycles`` lets them visit a node again.
        """
        if self.inward or self.targets is None or len(self.targets) != 1:
            raise ValueError("ranked paths have one origin and one destination")
        check_count(count, "count")
        with Request(**options) as request:
            return _core.ranked_paths(self, request, (self.root, int(self.targets[0])), count, cycles)

    def searcher(self, algorithm: PathAlgorithm = "auto", time_limit: float | None = None) -> "Searcher":
        """Prepare this problem's graph for many queries between any nodes. The time limit holds for each."""
        return Searcher(self, Request(algorithm=algorithm, time_limit=time_limit))


class Searcher:
    """Answers repeated queries on its own copy of a graph, for one thread at a time. Nodes go by their labels.

    >>> searcher = ShortestPaths([0, 0, 1], [1, 2, 2], [4, 9, 3], origin=0).searcher()
    >>> searcher.path(0, 2).length
    7
    >>> searcher.set_length(2, 8)
    >>> searcher.path(0, 2).arcs.tolist()
    [1]
    """

    def __init__(self, problem: ShortestPaths, request: Request) -> None:
        self._prepared, self._legend = _core.Searcher(problem, request), problem._legend()
        self._number, self._route = problem._numbering(), problem._route

    def path(self, origin: Hashable, destination: Hashable) -> Path:
        """A shortest path without its proof, with work that follows the search and not the size of the graph."""
        return self._prepared.path(self._number(origin), self._number(destination))

    def route(self, origin: Hashable, destination: Hashable) -> tuple[float, list[Hashable]]:
        """The length of a shortest path, and the labels along it."""
        path = self.path(origin, destination)
        return path.length, self._route(self._number(origin), path.arcs)

    def solve(self, origin: Hashable, destination: Hashable | Ids | None = None) -> PathsResult:
        """Shortest paths with their proof, to one node, to a list of them, or to all that can be reached."""
        given: Any = untensored(destination)
        several = isinstance(given, list | range | np.ndarray) and getattr(given, "ndim", 1) > 0
        targets = None if given is None else list(map(self._number, given if several else [given]))
        result = self._prepared.solve(self._number(origin), targets)
        vars(result)["_legend"] = self._legend
        return result

    def set_length(self, arc: int, length: float | None) -> None:
        """Change an arc's length; ``None`` or infinity closes it. Integer lengths must stay integers."""
        self._prepared.set_length(arc, None if length == inf else length)


class DisjointPaths(_Lengths[DisjointResult]):
    """Exactly ``count`` paths of least total length that share no node, or with ``arc_disjoint`` no arc.

    >>> DisjointPaths([0, 1, 2, 0, 1], [1, 2, 3, 2, 3], [1, 1, 1, 5, 5], 0, 3, count=2).solve().objective
    12
    """

    def __init__(
        self,
        tails: Ids,
        heads: Ids,
        lengths: ArrayLike,
        origin: Hashable,
        destination: Hashable,
        count: int,
        *,
        arc_disjoint: bool = False,
    ) -> None:
        super().__init__(tails, heads, lengths)
        check_count(count, "count")
        if self._is_several(origin) or self._is_several(destination):
            raise TypeError("disjoint paths have one origin and one destination")
        self.origin, self.destination = (int(self._find(end, "nodes")[0]) for end in (origin, destination))
        self.count, self.arc_disjoint = count, bool(arc_disjoint)

    def _call(self, request: Request) -> DisjointResult:
        return _core.disjoint_paths(self, request)

    @classmethod
    def from_networkx(
        cls,
        graph: Graph,
        origin: Hashable,
        destination: Hashable,
        count: int,
        weight: Attribute = "weight",
        *,
        arc_disjoint: bool = False,
    ) -> "DisjointPaths":
        """Weights are read as by `ShortestPaths.from_networkx`."""
        imported = Imported(graph)
        lengths, ends = _networkx_lengths(imported, weight), (imported.number(origin), imported.number(destination))
        problem = cls(imported.tails, imported.heads, lengths, *ends, count, arc_disjoint=arc_disjoint)
        problem._label(imported)
        return problem

    def routes(self, result: DisjointResult) -> list[list[Hashable]]:
        """The labels along each path."""
        return [self._route(self.origin, path.arcs) for path in result.paths]


def triples(
    first: ArrayLike, second: ArrayLike, count: int | None = None, **options: Unpack[Options]
) -> tuple[float, list[tuple[int, int, int]]]:
    """Separable three-dimensional assignment: ``count`` triples (i, j, k), or the most possible, with their total.

    They share no index in any place, and each costs ``first[i][j] + second[j][k]``. They are found as `DisjointPaths`.

    >>> triples([[1, 5], [2, 3]], [[9, 1], [2, 4]])
    (7, [(0, 0, 1), (1, 1, 0)])
    """
    before, after = numbers(first, "costs"), numbers(second, "costs")
    if before.ndim != 2 or after.ndim != 2 or before.shape[1] != after.shape[0]:
        raise ValueError("expected two matrices, the second with a row for each column of the first")
    sizes = (*before.shape, after.shape[1])
    starts = np.cumsum((0, *sizes))
    layers, origin = (
        [np.arange(start, start + size) for start, size in zip(starts, sizes, strict=False)],
        int(starts[3]),
    )
    parts: list[Any] = [
        (origin, layers[0], 0),
        (layers[0][:, None], layers[1], before),
        (layers[1][:, None], layers[2], after),
    ]
    columns = zip(*(np.broadcast_arrays(*part) for part in [*parts, (layers[2], origin + 1, 0)]), strict=True)
    tails, heads, lengths = (np.concatenate(column, axis=None) for column in columns)
    result = DisjointPaths(tails, heads, lengths, origin, origin + 1, min(sizes) if count is None else count).solve(
        **options
    )
    chosen = ((heads[path.arcs[:3]] - starts[:3]).tolist() for path in result.paths)
    return result.objective, sorted((i, j, k) for i, j, k in chosen)
