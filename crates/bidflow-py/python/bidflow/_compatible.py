"""SciPy's sparse matching and POT's exact transport, with their calls and conventions."""

from types import SimpleNamespace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._arrays import Array
from ._base import InfeasibleError
from ._matrices import Assignment, Compressed, Transport
from ._results import Indices, TransportResult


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


def _transport(
    a: ArrayLike, b: ArrayLike, costs: Array, check_marginals: bool, threads: int | str, start: Any
) -> TransportResult:
    supply, demand = (
        np.asarray(given, np.float64) if np.size(given) else np.ones(count) / count
        for given, count in zip((a, b), costs.shape, strict=True)
    )
    # POT accepts totals that agree to six decimals, and scales the second histogram to the first.
    if demand.sum() > 0 and (not check_marginals or abs(supply.sum() - demand.sum()) < 1.5e-6):
        demand = demand * (supply.sum() / demand.sum())
    earlier = None if start is None else SimpleNamespace(row_prices=start[0], col_prices=start[1])
    return Transport(costs, supply, demand).solve(threads=0 if threads == "max" else int(threads), warm_start=earlier)


def _log(result: TransportResult, center_dual: bool) -> dict[str, Any]:
    u, v = result.row_prices, result.col_prices
    if center_dual and result.masses.size:
        shift = np.average(v[result.cols] - u[result.rows], weights=result.masses) / 2
        u, v = u + shift, v - shift
    return {"cost": result.objective, "u": u, "v": v, "warning": None, "result_code": 1}


def _plan(result: TransportResult, a: ArrayLike, b: ArrayLike, costs: Array) -> Array:
    """The plan in the type of the first input that is given. Integers are kept only if the plan is whole."""
    plan, dtype = result.dense(), next(np.asarray(given).dtype for given in (a, b, costs) if np.size(given))
    return plan.astype(dtype, copy=False) if dtype.kind == "f" or not (result.masses % 1).any() else plan


def emd(
    a: ArrayLike,
    b: ArrayLike,
    M: ArrayLike,
    numItermax: int = 100000,
    log: bool = False,
    center_dual: bool = True,
    numThreads: int | str = 1,
    check_marginals: bool = True,
    potentials_init: tuple[ArrayLike, ArrayLike] | None = None,
) -> Any:
    """The optimal transport plan, as ``ot.emd``; with ``log``, also a dict with the cost and the duals ``u`` and ``v``.

    An empty histogram is uniform. The plan is always optimal, so ``numItermax`` is ignored. Infeasible input raises
    `InfeasibleError`.

    >>> emd([0.5, 0.5], [0.25, 0.75], [[0, 1], [1, 0]]).tolist()
    [[0.25, 0.25], [0.0, 0.5]]
    """
    costs = np.asarray(M)
    result = _transport(a, b, costs, check_marginals, numThreads, potentials_init)
    plan = _plan(result, a, b, costs)
    return (plan, _log(result, center_dual)) if log else plan


def emd2(
    a: ArrayLike,
    b: ArrayLike,
    M: ArrayLike,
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
    costs, targets = np.asarray(M), np.asarray(b)

    def one(target: Array) -> Any:
        result = _transport(a, target, costs, check_marginals, numThreads, potentials_init)
        if not (log or return_matrix):
            return result.objective
        plan = {"G": _plan(result, a, target, costs)} if return_matrix else {}
        return [result.objective, _log(result, center_dual) | plan]

    return [one(target) for target in targets.T] if targets.ndim == 2 else one(targets)
