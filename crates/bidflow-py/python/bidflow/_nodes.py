"""Nodes that go by text, by large numbers or by any other label, and their numbers."""

from collections.abc import Hashable, Iterable, Mapping
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import indices, numbers
from ._tensors import untensored
from ._types import Array, Indices

Ids = ArrayLike | Iterable[Hashable]
"""The numbers of nodes, from zero up, or their labels."""
Supplies = ArrayLike | Mapping[Hashable, float]
"""One for each node, or by node in a dict or a pandas Series."""

# The solvers take fewer nodes than this, so a greater id cannot be a node's number.
_MOST_NODES = 2**28


class AbsentNodeError(ValueError, KeyError):
    """Bad input, and a failed look-up."""


def _is_missing(label: object) -> bool:
    return label is None or type(label).__name__ in ("NAType", "NaTType") or label != label


def _from_list(items: list[Any], what: str) -> Array:
    kinds = set(map(type, items))
    if all(issubclass(kind, Real | np.bool_) or hasattr(kind, "__dlpack__") for kind in kinds):
        if kinds != {int} or max(items) < 2**63:
            return numbers(items, what)
    if not all(issubclass(kind, Hashable) for kind in kinds):
        raise ValueError(f"{what} must be a list of integers from zero up, or of labels")
    for place in (place for place, label in enumerate(items) if _is_missing(label)):
        raise ValueError(f"{what} have a missing entry at {place}: fill it, or drop that arc")
    return np.fromiter(items, object, len(items))


def as_ids(given: Any, what: str) -> Array:
    """An array of numbers, or of objects if they are other labels."""
    given = untensored(given)
    if isinstance(given, str | bytes):
        return _from_list([given], what)
    if not hasattr(given, "__array__") and isinstance(given, Iterable):
        return _from_list(list(given), what)
    array = np.asarray(given)
    if array.ndim <= 1 and (array.dtype.kind in "OSUT" or (array.dtype == np.uint64 and array.max(initial=0) >= 2**63)):
        return _from_list(array.ravel().tolist(), what)
    return numbers(given, what)


def _are_labels(ids: Array) -> bool:
    return ids.dtype == object or (ids.dtype.kind in "iu" and int(ids.max(initial=0)) >= _MOST_NODES)


def numbered(lists: Mapping[str, Array]) -> tuple[list[Indices], list[Hashable] | None]:
    """Each list of ids as numbers, and the nodes' labels unless the ids are those numbers.

    Labels that are integers are sorted, and others are in the order of their first mention.
    """
    if not any(map(_are_labels, lists.values())):
        return [indices(ids, what) for what, ids in lists.items()], None
    for what, ids in lists.items():
        if ids.ndim > 1 or (ids.dtype.kind == "f" and ids.size):
            raise ValueError(f"{what} must be a list of integers or of labels")
    flat = [np.atleast_1d(ids) for ids in lists.values()]
    if all(ids.dtype != object for ids in flat):
        labels, places = np.unique(np.concatenate([ids.astype(np.int64) for ids in flat]), return_inverse=True)
        return np.split(places.astype(np.int64), np.cumsum([len(ids) for ids in flat[:-1]])), labels.tolist()
    known: dict[Hashable, int] = {}
    return [np.array([known.setdefault(id, len(known)) for id in ids.tolist()], np.int64) for ids in flat], list(known)


def by_id(supplies: Any, tails: Array, heads: Array) -> tuple[Array, Array] | None:
    """The nodes and their amounts, if the supplies go by node and not by position.

    A Series goes by its index if the nodes have labels, if it is too short to go by position, or if the index has a
    name and holds every node.
    """
    if isinstance(supplies, Mapping):
        return as_ids(list(supplies), "the supplies' nodes"), numbers(list(supplies.values()), "supplies")
    if not hasattr(supplies, "iloc") or supplies.ndim != 1:
        return None
    index = supplies.index
    if not (_are_labels(tails) or _are_labels(heads)):
        if index.dtype.kind not in "iu":
            return None
        is_short = len(index) <= max(tails.max(initial=-1), heads.max(initial=-1))
        if not is_short and (index.name is None or not np.isin(np.append(tails, heads), index).all()):
            return None
    if not index.is_unique:
        raise ValueError(f"the supplies name node {index[index.duplicated()].tolist()[0]!r} twice")
    return as_ids(index.tolist(), "the supplies' nodes"), numbers(supplies, "supplies")
