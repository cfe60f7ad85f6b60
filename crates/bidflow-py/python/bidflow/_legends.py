"""What a result's numbers stand for, and its tables."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ._stored import Stored
from ._types import Array, DataFrame, Indices

# The labels that a message lists.
_NAMED = 8


def frame(**columns: Any) -> DataFrame:
    """A table of those of the columns that are not ``None``."""
    try:
        import pandas
    except ImportError as error:
        raise ImportError("a frame needs pandas: pip install pandas") from error
    return pandas.DataFrame({name: column for name, column in columns.items() if column is not None})


def labels_at(labels: Any, places: Array) -> Any:
    """Some entries of a list or of a pandas index. Without labels, the places are their own."""
    if labels is None or isinstance(labels, range):
        return places
    if isinstance(labels, list):
        return [labels[place] for place in places.tolist()]
    return labels.to_flat_index()[places]


def listed(labels: Any, places: Array) -> list[Hashable]:
    return list(found if isinstance(found := labels_at(labels, places), list) else found.tolist())


def named(noun: str, labels: Any, places: Array) -> list[str]:
    """A phrase for a message, unless there is nothing to name."""
    if labels is None or isinstance(labels, range) or not len(places):
        return []
    names = [repr(label) for label in listed(labels, places[:_NAMED])] + ["..."] * (len(places) > _NAMED)
    return [f"{noun} {', '.join(names)}"]


@dataclass(frozen=True, eq=False)
class GraphLegend(Stored):
    """A graph's arcs, and its nodes' labels."""

    tails: Indices
    heads: Indices
    nodes: Sequence[Hashable]

    def ends(self, arcs: Array | slice = slice(None)) -> dict[str, Any]:
        return {"tail": labels_at(self.nodes, self.tails[arcs]), "head": labels_at(self.nodes, self.heads[arcs])}

    def other_ends(self, arcs: Array, nodes: Array) -> Array:
        return np.where(self.heads[arcs] == nodes, self.tails[arcs], self.heads[arcs])

    def describe(self, proof: Any) -> list[str]:
        if hasattr(proof, "target"):
            return named("target", self.nodes, np.array([proof.target])) + named("nodes", self.nodes, proof.nodes)
        if hasattr(proof, "nodes"):
            return named("nodes", self.nodes, proof.nodes)
        return named("the arcs from", self.nodes, self.tails[proof.arcs])
