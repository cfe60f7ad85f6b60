"""Paths and flows with the calls and conventions of ``scipy.sparse.csgraph``."""

from dataclasses import dataclass
from importlib.util import find_spec
from math import inf
from typing import Any, Literal, cast, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _core
from ._arrays import contiguous
from ._errors import InfeasibleError, UnboundedError
from ._flows import MaxFlow
from ._options import Request
from ._paths import ShortestPaths
from ._tensors import as_array, untensored
from ._types import Array, Floats, Sparse, SparseArray, Tensor

NO_NODE = -9999
"""SciPy's predecessor of a node that has none."""

Matrix = ArrayLike | Tensor | Sparse
Method = Literal["auto", "FW", "D", "BF", "J"]
Nodes = NDArray[np.int32]
Found = Floats | tuple[Floats, Nodes] | tuple[Floats, Nodes, Nodes]
"""Distances; with predecessors if those are asked for, and then with ``min_only`` also each node's source."""


@dataclass
class _Compressed:
    """A square matrix in compressed rows."""

    starts: NDArray[np.int64]
    heads: NDArray[np.int32]
    lengths: NDArray[np.float64]
    directed: bool

    @staticmethod
    def of(csgraph: Any, directed: bool, unweighted: bool) -> "_Compressed":
        """In a dense array, zeros, infinities and NaN are no arcs; in a masked one, the masked entries."""
        given = csgraph.to_scipy_sparse() if hasattr(csgraph, "to_scipy_sparse") else untensored(csgraph)
        shape = np.shape(given)
        if len(shape) != 2 or shape[0] != shape[1]:
            raise ValueError("compressed-sparse graph must be shape (N, N)")
        if hasattr(given, "tocsr"):
            rows = given.tocsr()
            starts, heads, lengths = rows.indptr, rows.indices, rows.data
        else:
            values = as_array(given).astype(np.float64, copy=False)
            present = ~np.ma.getmaskarray(given) if np.ma.isMaskedArray(given) else np.isfinite(values) & (values != 0)
            if not directed:
                # Only the shorter way between two nodes counts, and keeping that alone halves the arcs.
                values = np.where(present, values, np.inf)
                values, present, directed = np.minimum(values, values.T), present | present.T, True
            starts, heads, lengths = np.append(0, present.sum(axis=1).cumsum()), present.nonzero()[1], values[present]
        return _Compressed(
            contiguous(starts, np.int64),
            contiguous(heads, np.int32),
            np.ones(len(lengths)) if unweighted else contiguous(lengths, np.float64),
            bool(directed),
        )

    @property
    def node_count(self) -> int:
        return len(self.starts) - 1


@dataclass
class _Outputs:
    distances: NDArray[np.float64]
    predecessors: NDArray[np.int32] | None
    sources: NDArray[np.int32] | None


def _negative_cycle(message: str) -> Exception:
    """SciPy's own exception where SciPy is installed, so that existing handlers catch it."""
    if find_spec("scipy") is None:
        return ValueError(message)
    from scipy.sparse.csgraph import NegativeCycleError

    error: Exception = NegativeCycleError(message)
    return error


@overload
def dijkstra(
    csgraph: Matrix,
    directed: bool = ...,
    indices: ArrayLike | None = ...,
    return_predecessors: Literal[False] = ...,
    unweighted: bool = ...,
    limit: float = ...,
    min_only: bool = ...,
    *,
    threads: int = ...,
) -> Floats: ...
@overload
def dijkstra(
    csgraph: Matrix,
    directed: bool = ...,
    indices: ArrayLike | None = ...,
    return_predecessors: Literal[True] = ...,
    unweighted: bool = ...,
    limit: float = ...,
    min_only: bool = ...,
    *,
    threads: int = ...,
) -> tuple[Floats, Nodes] | tuple[Floats, Nodes, Nodes]: ...
def dijkstra(
    csgraph: Matrix,
    directed: bool = True,
    indices: ArrayLike | None = None,
    return_predecessors: bool = False,
    unweighted: bool = False,
    limit: float = inf,
    min_only: bool = False,
    *,
    threads: int = 1,
) -> Found:
    """As ``scipy.sparse.csgraph.dijkstra``, but right for negative lengths too. ``threads`` share the origins.

    >>> dijkstra([[0, 4, 9], [0, 0, 3], [0, 0, 0]], indices=0).tolist()
    [0.0, 4.0, 7.0]
    """
    return _search(
        _Compressed.of(csgraph, directed, unweighted), indices, return_predecessors, threads, limit, min_only
    )


def _search(
    matrix: _Compressed,
    indices: ArrayLike | None,
    return_predecessors: bool,
    threads: int,
    limit: float = inf,
    min_only: bool = False,
) -> Found:
    nodes = matrix.node_count
    origins = np.arange(nodes) if indices is None else as_array(indices).astype(np.int64)
    if ((origins < -nodes) | (origins >= nodes)).any():
        raise ValueError("indices out of range 0...N")
    if not limit >= 0:
        raise ValueError("limit must be >= 0")

    shape = (1 if min_only else origins.size, nodes)
    outputs = _Outputs(
        np.full(shape, inf),
        np.full(shape, NO_NODE, np.int32) if return_predecessors else None,
        np.full(shape, NO_NODE, np.int32) if min_only else None,
    )
    listed = (origins.ravel() % max(nodes, 1)).tolist()
    try:
        _core.distances(matrix, listed, float(limit), outputs, Request(threads=threads))
    except UnboundedError as error:
        raise _negative_cycle(str(error)) from None
    arrays = (outputs.distances, outputs.predecessors, outputs.sources)
    found: Any = [
        array.reshape(nodes if min_only else (*origins.shape, nodes)) for array in arrays if array is not None
    ]
    return cast(Found, tuple(found) if return_predecessors else found[0])


@overload
def bellman_ford(
    csgraph: Matrix,
    directed: bool = ...,
    indices: ArrayLike | None = ...,
    return_predecessors: Literal[False] = ...,
    unweighted: bool = ...,
    *,
    threads: int = ...,
) -> Floats: ...
@overload
def bellman_ford(
    csgraph: Matrix,
    directed: bool = ...,
    indices: ArrayLike | None = ...,
    return_predecessors: Literal[True] = ...,
    unweighted: bool = ...,
    *,
    threads: int = ...,
) -> tuple[Floats, Nodes]: ...
def bellman_ford(
    csgraph: Matrix,
    directed: bool = True,
    indices: ArrayLike | None = None,
    return_predecessors: bool = False,
    unweighted: bool = False,
    *,
    threads: int = 1,
) -> Found:
    """As ``scipy.sparse.csgraph.bellman_ford``."""
    return _search(_Compressed.of(csgraph, directed, unweighted), indices, return_predecessors, threads)


@overload
def shortest_path(
    csgraph: Matrix,
    method: Method = ...,
    directed: bool = ...,
    return_predecessors: Literal[False] = ...,
    unweighted: bool = ...,
    overwrite: bool = ...,
    indices: ArrayLike | None = ...,
    *,
    threads: int = ...,
) -> Floats: ...
@overload
def shortest_path(
    csgraph: Matrix,
    method: Method = ...,
    directed: bool = ...,
    return_predecessors: Literal[True] = ...,
    unweighted: bool = ...,
    overwrite: bool = ...,
    indices: ArrayLike | None = ...,
    *,
    threads: int = ...,
) -> tuple[Floats, Nodes]: ...
def shortest_path(
    csgraph: Matrix,
    method: Method = "auto",
    directed: bool = True,
    return_predecessors: bool = False,
    unweighted: bool = False,
    overwrite: bool = False,
    indices: ArrayLike | None = None,
    *,
    threads: int = 1,
) -> Found:
    """As ``scipy.sparse.csgraph.shortest_path``. Every method is solved in the same way, and nothing is overwritten."""
    if method not in ("auto", "FW", "D", "BF", "J"):
        raise ValueError(f"unrecognized method '{method}'")
    if method == "FW" and indices is not None:
        raise ValueError("Cannot specify indices with method == 'FW'.")
    return _search(_Compressed.of(csgraph, directed, unweighted), indices, return_predecessors, threads)


@overload
def yen(
    csgraph: Matrix,
    source: int,
    sink: int,
    K: int,
    *,
    directed: bool = ...,
    return_predecessors: Literal[False] = ...,
    unweighted: bool = ...,
) -> Floats: ...
@overload
def yen(
    csgraph: Matrix,
    source: int,
    sink: int,
    K: int,
    *,
    directed: bool = ...,
    return_predecessors: Literal[True] = ...,
    unweighted: bool = ...,
) -> tuple[Floats, Nodes]: ...
def yen(
    csgraph: Matrix,
    source: int,
    sink: int,
    K: int,
    *,
    directed: bool = True,
    return_predecessors: bool = False,
    unweighted: bool = False,
) -> Found:
    """As ``scipy.sparse.csgraph.yen``: the lengths of up to ``K`` shortest loopless paths."""
    matrix = _Compressed.of(csgraph, directed, unweighted)
    nodes = matrix.node_count
    if not (0 <= source < nodes and 0 <= sink < nodes):
        raise ValueError(f"For csgraph with {nodes} nodes, must have 0 <= source < {nodes} and 0 <= sink < {nodes}")
    tails, heads, lengths = _simple_arcs(matrix)
    try:
        paths = ShortestPaths(tails, heads, lengths, source, sink).ranked(K)
    except InfeasibleError:
        paths = []
    except UnboundedError as error:
        raise _negative_cycle(str(error)) from error
    distances = np.array([path.length for path in paths], np.float64)
    if not return_predecessors:
        return distances
    predecessors = np.full((len(paths), nodes), NO_NODE, np.int32)
    for row, path in zip(predecessors, paths, strict=True):
        row[heads[path.arcs]] = tails[path.arcs]
    return distances, predecessors


def _simple_arcs(matrix: _Compressed) -> tuple[Array, Array, Array]:
    """The shortest arc for each tail and head, since SciPy's paths are lists of nodes."""
    tails: Array = np.repeat(np.arange(matrix.node_count), np.diff(matrix.starts))
    heads: Array = matrix.heads
    lengths: Array = matrix.lengths
    if not matrix.directed:
        tails, heads, lengths = np.append(tails, heads), np.append(heads, tails), np.tile(lengths, 2)
    pairs = tails * matrix.node_count + heads
    order = np.lexsort((lengths, pairs))
    kept = order[np.diff(pairs[order], prepend=-1) != 0]
    return tails[kept], heads[kept], lengths[kept]


@dataclass(frozen=True)
class MaximumFlowResult:
    """As SciPy's: the value, and a matrix of net flows in which each entry is the negative of its mirror image."""

    flow_value: int
    flow: SparseArray


def maximum_flow(
    csgraph: Sparse | Tensor, source: int, sink: int, *, method: Literal["dinic", "edmonds_karp"] = "dinic"
) -> MaximumFlowResult:
    """As ``scipy.sparse.csgraph.maximum_flow``, with capacities of up to 64 bits. ``method`` has no effect."""
    given = csgraph.to_scipy_sparse() if hasattr(csgraph, "to_scipy_sparse") else untensored(csgraph)
    if given is not csgraph and hasattr(given, "tocsr"):
        given = given.tocsr()
    if getattr(given, "format", None) != "csr":
        raise TypeError("graph must be in CSR format")
    if given.dtype.kind not in "iu":
        raise ValueError("graph capacities must be integers")
    if method not in ("dinic", "edmonds_karp"):
        raise ValueError(f"{method} method is not supported yet.")
    problem = MaxFlow.from_sparse(given, source, sink)
    result = problem.solve()
    flows = result.flows.astype(np.int32) if result.flows.max(initial=0) < 2**31 else result.flows
    ends = np.append(problem.tails, problem.heads), np.append(problem.heads, problem.tails)
    return MaximumFlowResult(int(result.objective), type(given)((np.append(flows, -flows), ends), shape=given.shape))
