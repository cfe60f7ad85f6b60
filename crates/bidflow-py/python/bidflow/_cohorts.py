"""Optimal matching for observational studies."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from math import inf
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._arrays import numbers
from ._findings import Pairs
from ._legends import frame, labels_at
from ._neighbours import match_points, whitened
from ._stored import Stored
from ._tensors import as_array
from ._types import Array, DataFrame, Floats, Indices, Stats, Status, no_counts


@dataclass(frozen=True, eq=False, repr=False)
class Matching(Stored):
    """Pairs of a treated unit and a control, as places in the data, by treated unit and then from near to far.

    ``objective`` is the sum of their ``distances``. The proof has been checked.
    """

    treated: Indices
    controls: Indices
    distances: Floats
    objective: float
    stats: Stats
    _is_treated: Array
    _strata: Array
    _index: object
    status: ClassVar[Status] = "optimal"

    def to_frame(self) -> DataFrame:
        """A row for each pair, with the data's labels: ``treated``, ``control`` and ``distance``."""
        treated, controls = (labels_at(self._index, places) for places in (self.treated, self.controls))
        return frame(treated=treated, control=controls, distance=self.distances)

    def unmatched(self) -> DataFrame:
        """A row for each ``unit`` without a partner, with whether it is ``treated``, and the ``reason``."""
        is_single = np.ones(len(self._is_treated), bool)
        is_single[self.treated] = is_single[self.controls] = False
        units, count = np.flatnonzero(is_single), int(self._strata.max(initial=-1)) + 1
        is_treated, strata = self._is_treated[units], self._strata[units]

        def has_other_group(among: Array) -> Array:
            found = np.zeros((2, count), bool)
            found[self._is_treated[among].astype(int), self._strata[among]] = True
            others: Array = found[1 - is_treated, strata]
            return others

        reasons = np.select(
            [~has_other_group(np.arange(len(is_single))), ~is_treated, has_other_group(units)],
            ["none of the other group in its stratum", "not needed", "no free control within the caliper"],
            "no control left",
        )
        return frame(unit=labels_at(self._index, units), treated=is_treated, reason=reasons)

    def __repr__(self) -> str:
        counts = f"{len(np.unique(self.treated))} of {self._is_treated.sum()} treated, {len(self.controls)} controls"
        return f"<Matching: {counts}, total distance {self.objective:.6g}>"


class _Columns:
    """The data's columns, each checked when it is asked for."""

    def __init__(self, data: Any, treatment: str) -> None:
        self._data, self.index = data, data.index if hasattr(data, "iloc") else None
        self._length: int | None = None
        flags = self.numbers(treatment)
        self._refuse(treatment, (flags != 0) & (flags != 1), "must be 0 or 1, or false or true")
        self.is_treated: Array = flags == 1

    def _refuse(self, name: str, is_bad: Array, why: str) -> None:
        for place in np.flatnonzero(is_bad)[:1]:
            label = labels_at(self.index, np.array([place])).tolist()[0]
            raise ValueError(f"the column {name!r} {why}, which it is not for unit {label!r}")

    def _column(self, name: str) -> Array:
        if name not in self._data:
            raise ValueError(f"the data have no column {name!r}")
        given = self._data[name]
        column = as_array(given)
        self._length = column.size if self._length is None else self._length
        if column.shape != (self._length,):
            raise ValueError(f"the column {name!r} has the shape {column.shape}, but there are {self._length} units")
        if hasattr(given, "isna"):
            self._refuse(name, np.asarray(given.isna()), "must be filled")
        elif np.ma.isMaskedArray(given) or column.dtype.kind in "fO":
            is_blank = np.ma.getmask(given) | (column != column) | np.equal(column, np.array(None))
            self._refuse(name, is_blank, "must be filled")
        return column

    def numbers(self, name: str) -> Array:
        column = numbers(self._column(name), f"the entries of {name!r}").astype(np.float64)
        self._refuse(name, ~np.isfinite(column), "must be finite")
        return column

    def strata(self, names: Sequence[str]) -> Array:
        """A number for each unit, from zero up, which is the same for those that agree in all these columns."""
        strata = np.zeros(len(self.is_treated), np.int64)
        for name in names:
            known: dict[object, int] = {}
            codes = np.array([known.setdefault(value, len(known)) for value in self._column(name).tolist()], np.int64)
            strata = np.unique(strata * len(known) + codes, return_inverse=True)[1]
        return strata


@dataclass
class _Group:
    """The treated units or the controls, by stratum and then by score."""

    units: Indices
    scores: Floats
    ends: list[int]

    @staticmethod
    def of(is_member: Array, strata: Array, scores: Array) -> "_Group":
        units = np.flatnonzero(is_member)
        units = units[np.lexsort((scores[units], strata[units]))]
        sizes = np.bincount(strata[units], minlength=int(strata.max(initial=-1)) + 1)
        return _Group(units, scores[units], np.cumsum(sizes).tolist())

    def strata(self) -> Iterator[slice]:
        return map(slice, [0, *self.ends], self.ends)


def _by_covariates(groups: list[_Group], points: Array, k: int, caliper: float, is_on_score: bool) -> Pairs:
    """Its statistics are those of the last stratum, with the work of all."""
    rows, cols, stats = [np.zeros(0, np.int64)], [np.zeros(0, np.int64)], no_counts("auto")
    for parts in zip(groups[0].strata(), groups[1].strata(), strict=True):
        if all(part.stop > part.start for part in parts):
            sides = [points[group.units[part]] for group, part in zip(groups, parts, strict=True)]
            scores = [group.scores[part] for group, part in zip(groups, parts, strict=True)] if is_on_score else None
            found = match_points(sides[0], sides[1], k, caliper, scores)
            rows.append(found.rows + parts[0].start)
            cols.append(found.cols + parts[1].start)
            stats = {**found.stats, "work": stats["work"] + found.stats["work"]}
    return Pairs(np.concatenate(rows), np.concatenate(cols), stats)


def match(
    data: DataFrame | Mapping[str, ArrayLike],
    treatment: str,
    *,
    score: str | None = None,
    covariates: str | Sequence[str] | None = None,
    k: int = 1,
    caliper: float | None = None,
    exact: str | Sequence[str] | None = None,
) -> Matching:
    """Give each treated unit up to ``k`` controls of its own, at the least total distance.

    ``data`` is a pandas frame or a dict of columns, and the other names are those of columns. ``treatment`` is 1 or
    true for the treated. The distance is the Mahalanobis distance of the ``covariates``, under their pooled covariance
    within the two groups, or else the difference in ``score``. Partners agree in the ``exact`` columns. Their scores
    differ by at most ``caliper``, in the score's own units; without a score it limits the distance.

    If not all can have ``k`` controls, the matching has the most pairs, then the most treated units, then the least
    distance.

    >>> people = {"treated": [1, 1, 0, 0, 0], "age": [30, 50, 29, 33, 70]}
    >>> matching = match(people, "treated", score="age", k=2, caliper=10)
    >>> matching.treated.tolist(), matching.controls.tolist()
    ([0, 0], [2, 3])
    """
    covariates, exact = (
        [names] if isinstance(names, str) else [] if names is None else list(names) for names in (covariates, exact)
    )
    if score is None and not covariates:
        raise ValueError("give a score, or covariates, or both")
    if not isinstance(k, int | np.integer) or k < 1:
        raise ValueError(f"k is {k!r}, but must be an integer from 1 up")
    limit = inf if caliper is None else float(caliper)
    if not limit >= 0:
        raise ValueError(f"the caliper is {caliper}, but must be zero or more")
    columns = _Columns(data, treatment)
    is_treated, strata = columns.is_treated, columns.strata(exact)
    scores = np.zeros(len(strata)) if score is None else columns.numbers(score)
    groups, most = [_Group.of(members, strata, scores) for members in (is_treated, ~is_treated)], min(k, len(strata))
    if covariates:
        points = whitened(np.column_stack([columns.numbers(name) for name in covariates]), is_treated)
        pairs = _by_covariates(groups, points, most, limit, score is not None)
    else:
        points, pairs = scores[:, None], _core.match_scores(groups[0], groups[1], most, limit)
    treated, controls = groups[0].units[pairs.rows], groups[1].units[pairs.cols]
    distances = np.hypot.reduce(np.abs(points[treated] - points[controls]), axis=1, initial=0.0)
    order = np.lexsort((controls, distances, treated))
    found = treated[order], controls[order], distances[order]
    return Matching(*found, float(distances.sum()), pairs.stats, is_treated, strata, columns.index)
