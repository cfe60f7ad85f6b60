"""The types in public signatures. Those of other libraries are protocols, so that none has to be installed."""

import sys
from collections.abc import Hashable, Iterator
from typing import TYPE_CHECKING, Any, Literal, Protocol, TypedDict

import numpy as np
from numpy.typing import NDArray

if sys.version_info >= (3, 11):
    from typing import Unpack as Unpack
else:
    from typing_extensions import Unpack as Unpack

Array = NDArray[Any]
"""Any array, inside the package."""
Numbers = NDArray[np.int64 | np.float64]
"""Integers if a problem's are, and otherwise floats."""
Floats = NDArray[np.float64]
Indices = NDArray[np.int64]
Mask = NDArray[np.bool_]

Status = Literal["optimal", "within-gap", "stalled", "stopped"]
Metric = Literal["euclidean", "sqeuclidean", "l1", "manhattan", "cityblock", "linf", "chebyshev", "cosine", "haversine"]
TransportBalance = Literal["exact", "ship-all", "meet-all", "free"]
FlowBalance = Literal["exact", "ship-all", "meet-all", "max-flow"]


class Tensor(Protocol):
    """An array of NumPy, PyTorch, JAX, or any other library that has DLPack."""

    def __dlpack__(self) -> object: ...


class Sparse(Protocol):
    """A sparse array or matrix of SciPy."""

    def tocoo(self) -> object: ...


class Graph(Protocol):
    """A graph of NetworkX."""

    def __iter__(self) -> Iterator[Hashable]: ...
    def is_directed(self) -> bool: ...
    def is_multigraph(self) -> bool: ...


class DaskArray(Protocol):
    """An array of Dask."""

    def to_delayed(self) -> object: ...


class DaskClient(Protocol):
    """A client of Dask's distributed scheduler."""

    def nthreads(self) -> object: ...


if TYPE_CHECKING:
    from pandas import DataFrame as DataFrame
    from scipy.sparse import sparray as SparseArray
else:

    class DataFrame(Protocol):
        """A table of pandas."""

        def to_numpy(self) -> object: ...

    SparseArray = Sparse


class Attempt(TypedDict):
    """A strategy that was tried, with its counted work. It has ``parts`` if it ran on parts of the problem."""

    strategy: str
    outcome: Literal["declined", "solved", "handed-on", "out-of-budget", "stopped"]
    work: int
    parts: int


class _Traffic(TypedDict, total=False):
    rounds: int
    bytes_sent: int
    bytes_received: int


class Stats(_Traffic):
    """What ran, and its counts. Only a distributed solve has ``rounds`` and the bytes."""

    algorithm: str
    finish: str | None
    phases: int
    bids: int
    pushes: int
    price_rises: int
    scans: int
    augmentations: int
    work: int
    route: list[Attempt]


def no_counts(algorithm: str) -> Stats:
    return Stats(
        algorithm=algorithm,
        finish=None,
        phases=0,
        bids=0,
        pushes=0,
        price_rises=0,
        scans=0,
        augmentations=0,
        work=0,
        route=[],
    )


class Step(TypedDict):
    """A step of a plain method. What does not apply is ``None``."""

    action: str
    at_kind: Literal["row", "column", "node", "exit"] | None
    at: Hashable
    to_kind: Literal["row", "column", "node", "exit"] | None
    to: Hashable
    price: float | None
    change: float | None
    amount: float | None
    epsilon: float


__all__ = ["DataFrame", "SparseArray", "Unpack"]
