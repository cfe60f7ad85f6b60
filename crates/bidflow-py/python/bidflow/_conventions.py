"""The form of POT's results, which follows that of its inputs."""

from typing import Any, TypedDict

import numpy as np

from ._arrays import Entries
from ._results import TransportResult
from ._tensors import as_array, library_of, untensored
from ._types import Indices, SparseArray, Tensor


class Log(TypedDict, total=False):
    """The cost, the duals ``u`` and ``v``, and where it was asked for, the plan ``G``. On a line, the plan's pairs."""

    cost: float | Tensor
    u: Tensor
    v: Tensor
    warning: None
    result_code: int
    G: Tensor | SparseArray
    perms_x_a: Indices
    perms_x_b: Indices


def is_given(histogram: Any) -> bool:
    """``None`` and an empty list both stand for the uniform histogram."""
    return histogram is not None and np.size(untensored(histogram)) > 0


def result_type(*inputs: Any) -> np.dtype[Any]:
    """The type of the first input that is given."""
    for given in map(untensored, filter(is_given, inputs)):
        return np.dtype(given.dtype if hasattr(given, "tocoo") else as_array(given).dtype)
    return np.dtype(np.float64)


def matrix_of(plan: Entries, dtype: np.dtype[Any], sparse: bool) -> Any:
    """Integers are kept only if the plan is whole."""
    if dtype.kind != "f" and (dtype.kind == "O" or (plan.values % 1).any()):
        dtype = plan.values.dtype
    if sparse:
        from scipy.sparse import coo_array

        return coo_array((plan.values.astype(dtype), (plan.rows, plan.cols)), shape=plan.shape)
    matrix = np.zeros(plan.shape, dtype)
    matrix[plan.rows, plan.cols] = plan.values
    return matrix


def log_of(result: TransportResult, center_dual: bool) -> dict[str, Any]:
    u, v = result.row_prices, result.col_prices
    if center_dual and result.masses.size:
        shift = (v[result.cols] - u[result.rows]) @ result.masses / (2 * result.masses.sum())
        u, v = u + shift, v - shift
    return {"cost": result.objective, "u": u, "v": v, "warning": None, "result_code": 1}


class Outputs:
    """Makes results of the caller's kind: tensors if one of the inputs is, in the type of the first that is given."""

    def __init__(self, a: Any, b: Any, costs: Any) -> None:
        self._inputs, self._library = (a, b, costs), library_of(a, b, costs)
        self._dtype = np.dtype(np.float64) if self._library else result_type(a, b, costs)

    def plan(self, result: TransportResult, sparse: bool) -> Any:
        plan = Entries((len(result.row_prices), len(result.col_prices)), result.rows, result.cols, result.masses)
        if self._library is None:
            return matrix_of(plan, self._dtype, sparse)
        if sparse:
            return self._library.sparse(plan.shape, plan.rows, plan.cols, plan.values)
        return self._library.array(result.dense())

    def log(self, result: TransportResult, center_dual: bool) -> dict[str, Any]:
        log = log_of(result, center_dual)
        for side in "uv":
            if self._library:
                log[side] = self._library.array(log[side])
            elif self._dtype.kind == "f":
                log[side] = log[side].astype(self._dtype, copy=False)
        return log

    def cost(self, result: TransportResult, has_matrix: bool = True) -> Any:
        """Its derivatives are the plan for the costs, and for each histogram its prices less their mean."""
        library, (a, b, costs) = self._library, self._inputs
        if library is None:
            return result.objective
        cost = library.array(result.objective)
        for masses, prices in ((a, result.row_prices), (b, result.col_prices)):
            if library.has_gradient(masses) and len(masses):
                cost = cost + library.linear(masses, prices - prices.mean())
        if has_matrix and library.has_gradient(costs):
            cost = cost + library.linear(library.entries(costs, result.rows, result.cols), result.masses)
        return cost
