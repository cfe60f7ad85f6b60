"""SciPy's sparse matching and POT's exact transport, with their calls and conventions."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._arrays import unmasked
from ._base import InfeasibleError
from ._histograms import in_order_of, log_of, plan_of, result_type, transport
from ._labels import Labels
from ._matrices import Assignment, Compressed
from ._results import Indices


def min_weight_full_bipartite_matching(biadjacency: Any, maximize: bool = False) -> tuple[Indices, Indices]:
    """As ``scipy.sparse.csgraph.min_weight_full_bipartite_matching``, but a stored zero is a pair of weight zero.

    SciPy drops stored zeros, with a warning; call ``eliminate_zeros()`` first for that behaviour.

    >>> from scipy.sparse import csr_array
    >>> min_weight_full_bipartite_matching(csr_array([[1, 2], [1, 0]]))[1].tolist()
    [1, 0]
    """
    if not hasattr(biadjacency, "tocoo"):
        raise TypeError("graph must be sparse")
    if biadjacency.format == "csr" and len(biadjacency.shape) == 2 and biadjacency.has_canonical_format:
        biadjacency = Compressed(biadjacency)
    try:
        return Assignment(biadjacency, maximize=maximize).solve().pairs
    except InfeasibleError as error:
        raise InfeasibleError("no full matching exists", error.proof) from None


def emd(
    a: ArrayLike | None,
    b: ArrayLike | None,
    M: Any,
    numItermax: int = 100000,
    log: bool = False,
    center_dual: bool = True,
    numThreads: int | str = 1,
    check_marginals: bool = True,
    potentials_init: tuple[ArrayLike, ArrayLike] | None = None,
) -> Any:
    """The optimal transport plan, as ``ot.emd``; with ``log``, also a dict with the cost and the duals ``u`` and ``v``.

    An empty histogram, or ``None``, is uniform. Sparse costs give a sparse plan. It is always optimal, so
    ``numItermax`` is ignored. Infeasible input raises `InfeasibleError`.

    >>> emd([0.5, 0.5], [0.25, 0.75], [[0, 1], [1, 0]]).tolist()
    [[0.25, 0.25], [0.0, 0.5]]
    """
    sparse, (a, b) = hasattr(M, "tocoo"), in_order_of(Labels.of(M), a, b)
    costs = M if sparse else unmasked(M, np.inf)
    result, dtype = transport(a, b, costs, check_marginals, numThreads, potentials_init), result_type(a, b, costs)
    plan = plan_of(result, dtype, sparse)
    return (plan, log_of(result, center_dual, dtype)) if log else plan


def emd2(
    a: ArrayLike | None,
    b: ArrayLike | None,
    M: Any,
    processes: int = 1,
    numItermax: int = 100000,
    log: bool = False,
    return_matrix: bool = False,
    center_dual: bool = True,
    numThreads: int | str = 1,
    check_marginals: bool = True,
    potentials_init: tuple[ArrayLike, ArrayLike] | None = None,
) -> Any:
    """The optimal transport cost, as ``ot.emd2``; a list of them if ``b`` has one histogram to a column.

    With ``log`` or ``return_matrix``, each is ``[cost, log]``, where ``log["G"]`` is the plan if that was asked for.

    >>> emd2([0.5, 0.5], [0.25, 0.75], [[0, 1], [1, 0]])
    0.25
    """
    plain = not (log or return_matrix) and numThreads == 1 and potentials_init is None
    if plain and (cost := _core.transport_cost(a, b, M)) is not None:
        return cost
    sparse, (a, b) = hasattr(M, "tocoo"), in_order_of(Labels.of(M), a, b)
    costs, targets = M if sparse else unmasked(M, np.inf), unmasked([] if b is None else b, 0)

    def one(target: ArrayLike) -> Any:
        result = transport(a, target, costs, check_marginals, numThreads, potentials_init)
        if not (log or return_matrix):
            return result.objective
        dtype = result_type(a, target, costs)
        plan = {"G": plan_of(result, dtype, sparse)} if return_matrix else {}
        return [result.objective, log_of(result, center_dual, dtype) | plan]

    return [one(target) for target in targets.T] if targets.ndim == 2 else one(targets)
