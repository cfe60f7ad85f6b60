"""lap's sparse solver and its constants. ``lapjv`` is compiled."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import Entries, indices, numbers
from ._base import InfeasibleError
from ._matrices import Assignment

FP_1, FP_2, FP_DYNAMIC = 1, 2, 3
LARGE = 1_000_000


def lapmod(
    n: int,
    cc: ArrayLike,
    ii: ArrayLike,
    kk: ArrayLike,
    fast: bool = True,
    return_cost: bool = True,
    fp_version: int = FP_DYNAMIC,
) -> Any:
    """Solve a square sparse assignment problem, as ``lap.lapmod``, from costs, row starts and columns.

    Costs may be negative or beyond ``LARGE``. Without a full assignment, the total is infinite and as many rows as
    possible are matched, with -1 for the others. ``fast`` and ``fp_version`` change nothing.

    >>> total, x, y = lapmod(2, [1.0, 2.0, 3.0], [0, 2, 3], [0, 1, 1])
    >>> float(total), x.tolist()
    (4.0, [0, 1])
    """
    costs, starts, cols = numbers(cc, "costs").astype(np.float64), indices(ii, "row starts"), indices(kk, "columns")
    if n == 0 or len(cols) == 0:
        raise ValueError(f"Cost matrix has zero {'rows' if n == 0 else 'columns'}.")
    if len(starts) != n + 1 or costs.shape != cols.shape or starts[0] != 0 or starts[-1] != len(cols):
        raise ValueError(f"expected {n + 1} row starts that run from 0 to the number of costs, and a column for each")
    if not np.isfinite(costs).all():
        raise ValueError("Cost matrix values must be finite: leave the others out.")
    entries = Entries((n, n), np.repeat(np.arange(n, dtype=np.int64), np.diff(starts)), cols, costs)
    try:
        result = Assignment(entries).solve()
        total = result.objective
    except InfeasibleError:
        result, total = Assignment(entries, partial=True).solve(), np.inf
    rows, mates = result.pairs
    x, y = result.col_of_row.astype(np.int32), np.full(n, -1, np.int32)
    y[mates] = rows
    return (np.float64(total), x, y) if return_cost else (x, y)
