"""Arguments that carry labels, as those of pandas do, go by them."""

from dataclasses import dataclass
from typing import Any

from ._legends import named
from ._stored import Stored


def _is_counting(labels: Any) -> bool:
    """Whether these are the numbers that pandas gives where it was given no labels."""
    return getattr(labels, "start", None) == 0 and getattr(labels, "step", None) == 1


def _has_same_labels(one: Any, other: Any) -> bool:
    return len(one) == len(other) and one.is_unique and other.is_unique and bool(one.isin(other).all())


def _places(given: Any, wanted: Any, what: str) -> Any:
    """Where each wanted label stands among the given ones. Labels that have nothing in common go by position."""
    if wanted is None or given.equals(wanted):
        return slice(None)
    if _has_same_labels(given, wanted):
        return given.get_indexer(wanted)
    if _is_counting(given) or _is_counting(wanted) or not given.isin(wanted).any():
        return slice(None)
    odd = [*wanted[~wanted.isin(given)], *given[~given.isin(wanted)], *given[given.duplicated()]]
    label = (odd or list(wanted[wanted.duplicated()]))[0]
    raise ValueError(
        f"the labels of the {what} are only partly those of the costs: {label!r} does not stand once in each; "
        "give them the same labels, or pass .to_numpy() to go by position"
    )


def _axes(values: Any) -> list[Any]:
    return values.axes if hasattr(values, "iloc") else []


@dataclass(frozen=True, eq=False)
class Labels(Stored):
    """The labels of the rows and of the columns of costs; ``None`` for a side that has none."""

    rows: Any = None
    cols: Any = None

    @staticmethod
    def of(costs: Any) -> "Labels":
        own = getattr(costs, "_labels", None)
        return own if isinstance(own, Labels) else Labels(*_axes(costs)[:2])

    @staticmethod
    def between(rows: Any, cols: Any) -> "Labels":
        """Those of the costs between two tables of points."""
        return Labels(*(next(iter(_axes(points)), None) for points in (rows, cols)))

    def if_any(self) -> "Labels | None":
        """``None`` if they only count from zero."""
        return None if all(side is None or _is_counting(side) for side in (self.rows, self.cols)) else self

    def describe(self, proof: Any) -> list[str]:
        return named("rows", self.rows, proof.rows) + named("columns", self.cols, proof.cols)

    def arrange(self, values: Any, side: int, what: str) -> Any:
        """A value for each row (side 0) or for each column (side 1), in their order."""
        if not _axes(values):
            return values
        return values.iloc[_places(values.index, (self.rows, self.cols)[side], what)]

    def arrange_pairs(self, values: Any, what: str) -> Any:
        """A value for each pair, in the order of the costs."""
        if len(_axes(values)) != 2:
            return values
        return values.iloc[_places(values.index, self.rows, what), _places(values.columns, self.cols, what)]


def with_columns_of(model: Any, points: Any) -> Any:
    """``points``, with its coordinates in the order of the model's if both have the same headings."""
    if len(_axes(model)) == len(_axes(points)) == 2 and _has_same_labels(points.columns, model.columns):
        return points.iloc[:, points.columns.get_indexer(model.columns)]
    return points
