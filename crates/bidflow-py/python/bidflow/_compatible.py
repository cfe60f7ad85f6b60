"""SciPy's sparse matching and POT's exact transport, with their calls and conventions."""

from collections.abc import Sequence
from typing import Any, Literal, TypedDict, TypeVar, cast, overload

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._arrays import unmasked
from ._conventions import Log, Outputs, log_of
from ._errors import InfeasibleError
from ._histograms import in_order_of, transport
from ._labels import Labels
from ._matrices import Assignment, Compressed
from ._tensors import library_of, untensored
from ._types import Floats, Indices, Numbers, Sparse, SparseArray, Tensor, Unpack

Histogram = ArrayLike | Tensor | None
Kind = TypeVar("Kind", bound=Tensor)


class _Settings(TypedDict, total=False):
    center_dual: bool
    numThreads: int | Literal["max"]
    check_marginals: bool
    potentials_init: tuple[ArrayLike, ArrayLike] | None


def min_weight_full_bipartite_matching(biadjacency: Sparse | Tensor, maximize: bool = False) -> tuple[Indices, Indices]:
    """As ``scipy.sparse.csgraph.min_weight_full_bipartite_matching``, but a stored zero is a pair of weight zero.

    SciPy drops stored zeros, with a warning; call ``eliminate_zeros()`` first for that behaviour.

    >>> from scipy.sparse import csr_array
    >>> min_weight_full_bipartite_matching(csr_array([[1, 2], [1, 0]]))[1].tolist()
    [1, 0]
    """
    matrix = untensored(biadjacency)
    if not hasattr(matrix, "tocoo"):
        raise TypeError("graph must be sparse")
    if matrix.format == "csr" and len(matrix.shape) == 2 and matrix.has_canonical_format:
        matrix = Compressed(matrix)
    try:
        return Assignment(matrix, maximize=maximize).solve().pairs
    except InfeasibleError as error:
        raise InfeasibleError("no full matching exists", error.proof) from None


def _costs(given: Any) -> Any:
    costs = untensored(given)
    return costs if hasattr(costs, "tocoo") else unmasked(costs, np.inf)


@overload
def emd(
    a: Histogram, b: Histogram, M: Kind, numItermax: int = ..., log: Literal[False] = ..., **settings: Unpack[_Settings]
) -> Kind: ...
@overload
def emd(
    a: Histogram, b: Histogram, M: Kind, numItermax: int = ..., *, log: Literal[True], **settings: Unpack[_Settings]
) -> tuple[Kind, Log]: ...
@overload
def emd(
    a: Histogram,
    b: Histogram,
    M: Sparse,
    numItermax: int = ...,
    log: Literal[False] = ...,
    **settings: Unpack[_Settings],
) -> SparseArray: ...
@overload
def emd(
    a: Histogram,
    b: Histogram,
    M: ArrayLike,
    numItermax: int = ...,
    log: Literal[False] = ...,
    **settings: Unpack[_Settings],
) -> Floats: ...
@overload
def emd(
    a: Histogram,
    b: Histogram,
    M: ArrayLike | Tensor | Sparse,
    numItermax: int = ...,
    log: bool = ...,
    **settings: Unpack[_Settings],
) -> Tensor | SparseArray | tuple[Tensor | SparseArray, Log]: ...
def emd(
    a: Histogram,
    b: Histogram,
    M: ArrayLike | Tensor | Sparse,
    numItermax: int = 100000,
    log: bool = False,
    center_dual: bool = True,
    numThreads: int | Literal["max"] = 1,
    check_marginals: bool = True,
    potentials_init: tuple[ArrayLike, ArrayLike] | None = None,
) -> Tensor | SparseArray | tuple[Tensor | SparseArray, Log]:
    """The optimal transport plan, as ``ot.emd``; with ``log``, also a dict with the cost and the duals ``u`` and ``v``.

    An empty histogram, or ``None``, is uniform. Sparse costs give a sparse plan, and tensors a tensor. It is always
    optimal, so ``numItermax`` is ignored. Infeasible input raises `InfeasibleError`.

    >>> emd([0.5, 0.5], [0.25, 0.75], [[0, 1], [1, 0]]).tolist()
    [[0.25, 0.25], [0.0, 0.5]]
    """
    if numThreads == 1 and potentials_init is None and (result := _core.plain_transport(a, b, M)):
        return (result.dense(), cast(Log, log_of(result, center_dual))) if log else result.dense()
    costs, (a, b) = _costs(M), in_order_of(Labels.of(M), a, b)
    result, outputs = transport(a, b, costs, check_marginals, numThreads, potentials_init), Outputs(a, b, M)
    plan = outputs.plan(result, hasattr(costs, "tocoo"))
    return (plan, cast(Log, outputs.log(result, center_dual))) if log else plan


@overload
def emd2(  # type: ignore[overload-overlap]
    a: Histogram,
    b: Histogram,
    M: Numbers | Sequence[Sequence[float]] | Sparse,
    processes: int = ...,
    numItermax: int = ...,
    **settings: Unpack[_Settings],
) -> float: ...
@overload
def emd2(
    a: Histogram, b: Histogram, M: Kind, processes: int = ..., numItermax: int = ..., **settings: Unpack[_Settings]
) -> Kind: ...
@overload
def emd2(
    a: Histogram,
    b: Histogram,
    M: ArrayLike | Tensor | Sparse,
    processes: int = ...,
    numItermax: int = ...,
    log: bool = ...,
    return_matrix: bool = ...,
    **settings: Unpack[_Settings],
) -> float | Tensor | list[float | Tensor | Log]: ...
def emd2(
    a: Histogram,
    b: Histogram,
    M: ArrayLike | Tensor | Sparse,
    processes: int = 1,
    numItermax: int = 100000,
    log: bool = False,
    return_matrix: bool = False,
    center_dual: bool = True,
    numThreads: int | Literal["max"] = 1,
    check_marginals: bool = True,
    potentials_init: tuple[ArrayLike, ArrayLike] | None = None,
) -> float | Tensor | list[float | Tensor | Log]:
    """The optimal transport cost, as ``ot.emd2``; a list of them if ``b`` has one histogram to a column.

    With ``log`` or ``return_matrix``, each is ``[cost, log]``, where ``log["G"]`` is the plan if that was asked for.
    For tensors of PyTorch or JAX the cost is one too, with gradients for the costs and both histograms.

    >>> emd2([0.5, 0.5], [0.25, 0.75], [[0, 1], [1, 0]])
    0.25
    """
    found = _core.plain_transport(a, b, M) if numThreads == 1 and potentials_init is None else None
    if found and not (log or return_matrix):
        return found.objective
    costs, (source, targets) = _costs(M), in_order_of(Labels.of(M), a, b)

    def one(target: Any) -> Any:
        result = found or transport(source, target, costs, check_marginals, numThreads, potentials_init)
        outputs = Outputs(source, target, M)
        cost = outputs.cost(result)
        if not (log or return_matrix):
            return cost
        plan = {"G": outputs.plan(result, hasattr(costs, "tocoo"))} if return_matrix else {}
        return [cost, outputs.log(result, center_dual) | plan | {"cost": cost}]

    if library_of(targets) is None:
        targets = unmasked([] if targets is None else targets, 0)
    return [one(target) for target in targets.T] if targets.ndim == 2 else one(targets)
