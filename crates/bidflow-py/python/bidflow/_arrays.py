"""From what users pass to arrays that the compiled part can borrow."""

from dataclasses import dataclass
from numbers import Integral
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

from ._stored import Stored
from ._tensors import as_array, has_tensors, untensored
from ._types import Array


def _may_hide_integers(array: Array) -> bool:
    """NumPy makes floats of a list that mixes signed and unsigned 64-bit integers."""
    return array.dtype == np.float64 and array.size > 1 and bool((array == np.trunc(array)).all())


def has_masked_entries(values: Any) -> bool:
    return type(values) is not np.ndarray and hasattr(values, "mask") and bool(np.ma.is_masked(values))


def unmasked(values: Any, filler: float) -> Array:
    """The values as a plain array; as floats, with ``filler``, if some are masked."""
    return as_array(values.astype(np.float64).filled(filler) if has_masked_entries(values) else values)


def _exact(integers: list[int], what: str) -> Array:
    if not all(-(2**63) <= integer < 2**63 for integer in integers):
        raise OverflowError(f"{what} must fit in a signed 64-bit integer")
    return np.array(integers, np.int64)


def _unboxed(array: Array, what: str) -> Array:
    """Numbers that are held as objects, as pandas' nullable ones are. Any other array comes back as it is."""
    items = array.ravel().tolist()
    kinds = set(map(type, items))
    if any(kind.__name__ == "NAType" for kind in kinds):
        raise ValueError(f"{what} have missing entries (pandas.NA): fill them")
    if not all(issubclass(kind, Integral | float | np.floating | np.bool_) for kind in kinds):
        return array
    if not all(-(2**63) <= item < 2**63 for item in items if isinstance(item, int | np.integer)):
        return array
    is_real = any(issubclass(kind, float | np.floating) for kind in kinds)
    return np.array(items, np.float64 if is_real else np.int64).reshape(array.shape)


def numbers(values: Any, what: str) -> Array:
    """The values as an array of booleans, integers or floats."""
    if has_masked_entries(values):
        raise ValueError(f"{what} have masked entries, which mean nothing there: fill them")
    values = untensored(values)
    array = as_array(values)
    if not isinstance(values, np.ndarray) and _may_hide_integers(array):
        items = np.array([untensored(item) for item in values] if has_tensors(values) else values, dtype=object)
        if all(isinstance(item, Integral) for item in items.flat):
            return _exact([int(item) for item in items.flat], what).reshape(array.shape)
    if array.dtype == object:
        array = _unboxed(array, what)
    if array.dtype.kind not in "biuf":
        raise TypeError(f"{what} must be floats, or integers of at most 64 bits, not {array.dtype}")
    if array.dtype.kind == "u" and array.size and int(array.max()) >= 2**63:
        raise OverflowError(f"{what} must fit in a signed 64-bit integer")
    return array


def common_type(*arrays: Array) -> np.dtype[Any]:
    """``int64`` if all are integers, so that the answer is exact, and otherwise ``float64``."""
    return np.dtype(np.float64 if any(array.dtype.kind == "f" and array.size for array in arrays) else np.int64)


def contiguous(array: Array, dtype: DTypeLike) -> Array:
    """The array itself if it has this type and either memory order, and otherwise a copy."""
    order: Any = "F" if array.flags.f_contiguous and not array.flags.c_contiguous else "C"
    return np.require(array, dtype, [order, "A"])


def vector(values: Array, length: int, dtype: DTypeLike, what: str) -> Array:
    """A new array with one value for each of ``length`` things; a single value stands for all."""
    if values.shape not in ((), (length,)):
        raise ValueError(f"expected {length} {what}, found an array of shape {values.shape}")
    if values.ndim == 0 and values == 0:
        return np.zeros(length, dtype)  # The system then maps no memory until it is written.
    return np.array(np.broadcast_to(values, (length,)), dtype, order="C")


def indices(values: ArrayLike, what: str) -> NDArray[np.int64]:
    """A new array of numbers of nodes or lines."""
    array = np.atleast_1d(numbers(values, what))
    if array.ndim != 1 or (array.size and (array.dtype.kind == "f" or array.min() < 0)):
        raise ValueError(f"{what} must be a list of integers from zero up")
    return np.array(array, np.int64, order="C")


@dataclass(frozen=True, eq=False)
class Limits(Stored):
    """Numbers of which some are infinite, in a form that integers can have."""

    values: Array
    infinite: NDArray[np.bool_]

    @staticmethod
    def of(given: "ArrayLike | Limits", infinity: float, what: str) -> "Limits":
        """Integers stay exact when they stand in a list beside infinities. A masked entry is infinite."""
        if isinstance(given, Limits):
            return given
        if has_masked_entries(given):
            rest = Limits.of(np.ma.filled(given, 0), infinity, what)
            return Limits(rest.values, rest.infinite | np.ma.getmaskarray(np.asanyarray(given)))
        array = numbers(given, what)
        infinite = np.asarray(array == infinity)
        if not infinite.any():
            return Limits(array, infinite)
        if isinstance(given, list | tuple) and not has_tensors(given):
            return Limits(numbers([0 if value == infinity else value for value in given], what), infinite)
        return Limits(np.array(0) if infinite.all() else np.where(infinite, 0, array), infinite)

    def spread(self, length: int, dtype: DTypeLike, what: str) -> "Limits":
        return Limits(vector(self.values, length, dtype, what), vector(self.infinite, length, np.bool_, what))


@dataclass(frozen=True)
class Entries:
    """What a SciPy sparse array means: entries that are stored twice add up, and the zeros of blocks are padding.

    A masked array has the entries that are not masked.
    """

    shape: tuple[int, int]
    rows: NDArray[np.int64]
    cols: NDArray[np.int64]
    values: Array

    @staticmethod
    def of(matrix: Any, what: str) -> "Entries":
        """Entries keep their stored order, unless some add up."""
        matrix = untensored(matrix)
        if len(matrix.shape) != 2:
            raise ValueError(f"{what} must be a matrix, not an array of shape {matrix.shape}")
        if np.ma.isMaskedArray(matrix):
            rows, cols = np.nonzero(~np.ma.getmaskarray(matrix))
            return Entries(
                matrix.shape, indices(rows, "rows"), indices(cols, "columns"), numbers(matrix.data[rows, cols], what)
            )
        stored = matrix.tocoo()
        kept = stored.data != 0 if matrix.format == "bsr" else slice(None)
        rows, cols = indices(stored.row[kept], "rows"), indices(stored.col[kept], "columns")
        entries = Entries(stored.shape, rows, cols, numbers(stored.data[kept], what))
        return entries if getattr(matrix, "has_canonical_format", False) else entries._summed(what)

    def _summed(self, what: str) -> "Entries":
        places = self.rows * self.shape[1] + self.cols
        order = np.argsort(places, kind="stable")
        starts = np.flatnonzero(np.diff(places[order], prepend=-1))
        if len(starts) == len(places):
            return self
        values = self.values[order]
        if values.dtype.kind == "b":
            sums = np.logical_or.reduceat(values, starts)
        elif values.dtype.kind == "f" or float(np.abs(values.astype(np.float64)).sum()) < 2**62:
            sums = np.add.reduceat(values.astype(common_type(values)), starts)
        else:
            sums = _exact(np.add.reduceat(values.astype(object), starts).tolist(), what)
        return Entries(self.shape, self.rows[order[starts]], self.cols[order[starts]], sums)


def only_where(priced: NDArray[np.bool_], prices: Array) -> Array:
    """Integers have no infinity, so they are masked, over the greatest ``int64`` for code that drops the mask."""
    if prices.dtype.kind == "f":
        return np.where(priced, prices, np.inf)
    greatest = np.iinfo(np.int64).max
    return np.ma.MaskedArray(np.where(priced, prices, greatest), ~priced, fill_value=greatest)


def scipy_matrix(given: ArrayLike, maximize: bool) -> Array:
    """A matrix, with the errors of ``scipy.optimize.linear_sum_assignment``."""
    given = untensored(given)
    array = unmasked(given, -np.inf if maximize else np.inf)
    if not isinstance(given, np.ndarray) and array.dtype.kind not in "biuf":
        array = np.array(given, dtype=np.float64)
    if array.dtype.kind == "u" and int(array.max(initial=0)) < 2**63:
        array = array.astype(np.int64)
    if not np.can_cast(array.dtype, np.int64):
        array = array.astype(np.float64, casting="safe", copy=False)
    if array.ndim != 2:
        raise ValueError(f"expected a matrix (2-D array), got a {array.ndim} array")
    return contiguous(array, np.float64 if array.dtype.kind == "f" else np.int64)


def lap_matrix(given: ArrayLike) -> Array:
    array = unmasked(given, np.inf)
    if array.ndim != 2:
        raise ValueError("2-dimensional array expected")
    return contiguous(array, np.float64)
