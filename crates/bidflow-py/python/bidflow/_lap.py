"""lap's sparse solver and its constants. ``lapjv`` is compiled."""

from typing import Literal, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _core
from ._arrays import indices, numbers
from ._errors import check_count

FP_1, FP_2, FP_DYNAMIC = 1, 2, 3
LARGE = 1_000_000

Mates = NDArray[np.int32]


@overload
def lapmod(
    n: int,
    cc: ArrayLike,
    ii: ArrayLike,
    kk: ArrayLike,
    fast: bool = ...,
    return_cost: Literal[True] = ...,
    fp_version: int = ...,
) -> tuple[float, Mates, Mates]: ...
@overload
def lapmod(
    n: int,
    cc: ArrayLike,
    ii: ArrayLike,
    kk: ArrayLike,
    fast: bool = ...,
    return_cost: Literal[False] = ...,
    fp_version: int = ...,
) -> tuple[Mates, Mates]: ...
def lapmod(
    n: int,
    cc: ArrayLike,
    ii: ArrayLike,
    kk: ArrayLike,
    fast: bool = True,
    return_cost: bool = True,
    fp_version: int = FP_DYNAMIC,
) -> tuple[float, Mates, Mates] | tuple[Mates, Mates]:
    """Solve a square sparse assignment problem, as ``lap.lapmod``, from costs, row starts and columns.

    Costs may be negative or beyond ``LARGE``. Without a full assignment, the total is infinite and as many rows as
    possible are matched, with -1 for the others. ``fast`` and ``fp_version`` change nothing.

    >>> total, x, y = lapmod(2, [1.0, 2.0, 3.0], [0, 2, 3], [0, 1, 1])
    >>> float(total), x.tolist()
    (4.0, [0, 1])
    """
    check_count(n, "n")
    found = _core.lapmod(n, cc, ii, kk) or _core.lapmod(
        n, numbers(cc, "costs").astype(np.float64), indices(ii, "row starts"), indices(kk, "columns")
    )
    if found is None:
        raise ValueError("the costs must be a list, with one for each column")
    x, y = found.col_of_row, found.row_of_col
    return (np.float64(found.total), x, y) if return_cost else (x, y)
