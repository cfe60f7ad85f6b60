"""From NetworkX's graphs to arrays, and back."""

from collections.abc import Hashable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import chain
from numbers import Integral
from typing import Any

import numpy as np

from .._arrays import numbers
from .._errors import InfeasibleError, UnboundedError
from .._types import Array

_EXACT_IN_FLOATS = 2**53


@dataclass(frozen=True)
class Graph:
    """A NetworkX graph itself. Each call reads it anew, so there is nothing to cache."""

    __networkx_backend__ = "bidflow"
    original: Any

    def is_directed(self) -> bool:
        return bool(self.original.is_directed())

    def is_multigraph(self) -> bool:
        return bool(self.original.is_multigraph())


def convert_from_nx(graph: Any, *_: Any, **__: Any) -> Graph:
    """NetworkX has just opened a cache in the graph for the result. Left there, it would warn at the next call, and
    the graph's pickle would need bidflow."""
    caches = getattr(graph, "__networkx_cache__", None) or {}
    caches.get("backends", {}).pop("bidflow", None)
    return Graph(graph)


def convert_to_nx(result: Any, *, name: str | None = None) -> Any:
    return result.original if isinstance(result, Graph) else result


@contextmanager
def declining() -> Iterator[None]:
    """Declines numbers that the solvers refuse, such as fractions, NaN and integers beyond 64 bits."""
    try:
        yield
    except (InfeasibleError, UnboundedError):
        raise
    except (TypeError, ValueError, OverflowError) as error:
        raise NotImplementedError(str(error)) from error


def exact_numbers(values: list[Any], what: str) -> Array:
    """NetworkX adds integers exactly, also beside floats. This declines those that floats would round."""
    array = numbers(values, what)
    if array.dtype.kind == "f" and np.abs(array[np.isfinite(array)]).sum() >= _EXACT_IN_FLOATS:
        if sum(abs(int(value)) for value in values if isinstance(value, Integral)) >= _EXACT_IN_FLOATS:
            raise NotImplementedError(f"the {what} mix floats with integers that floats cannot add exactly")
    return array


class Arcs:
    """The graph's adjacency, in its order, which has an undirected edge both ways.

    A multigraph has an arc for each key if ``by_key``, and otherwise one for each pair of neighbours, whose data is
    the dict of its keys.
    """

    def __init__(self, graph: Graph, by_key: bool = False) -> None:
        self._adjacency = dict(graph.original.adjacency())
        self.nodes = list(self._adjacency)
        self.number = {node: number for number, node in enumerate(self.nodes)}
        lists = self._adjacency.values()
        self.tails = np.repeat(np.arange(len(self.nodes)), np.fromiter(map(len, lists), np.int64, len(self.nodes)))
        self.heads = np.fromiter(map(self.number.__getitem__, chain.from_iterable(lists)), np.int64, len(self.tails))
        self.data = [data for neighbours in lists for data in neighbours.values()]
        self._by_key = by_key and graph.is_multigraph()
        if self._by_key:
            counts = np.fromiter(map(len, self.data), np.int64, len(self.data))
            self.tails, self.heads = np.repeat(self.tails, counts), np.repeat(self.heads, counts)
            self.data = [data for keys in self.data for data in keys.values()]

    def attribute(self, name: Hashable, default: float) -> list[Any]:
        if callable(name):
            raise NotImplementedError("this attribute must be a name, not a function")
        return [data.get(name, default) for data in self.data]

    def edge(self, arc: Any) -> tuple[Hashable, Hashable]:
        return self.nodes[self.tails[arc]], self.nodes[self.heads[arc]]

    def labels(self, nodes: Any) -> list[Hashable]:
        return list(map(self.nodes.__getitem__, nodes.tolist()))

    def nested(self, values: list[Any]) -> dict[Hashable, Any]:
        """A value for each arc, by tail, then by head, then by key."""
        rest = iter(values)
        if self._by_key:
            return {
                tail: {head: dict(zip(keys, rest, strict=False)) for head, keys in neighbours.items()}
                for tail, neighbours in self._adjacency.items()
            }
        return {tail: dict(zip(neighbours, rest, strict=False)) for tail, neighbours in self._adjacency.items()}
