"""Convex costs for the arcs of a `ConvexFlow`."""

from collections.abc import Sequence
from dataclasses import dataclass

from ._stored import Stored


@dataclass(frozen=True)
class Quadratic(Stored):
    """``linear * x + quadratic * x**2 / 2``.

    >>> from bidflow import ConvexFlow
    >>> round(ConvexFlow([0], [1], [2, -2], functions=[Quadratic(1, 3)]).solve().objective, 4)
    8.0
    """

    linear: float = 0.0
    quadratic: float = 0.0
    kind = "quadratic"


@dataclass(frozen=True)
class Power(Stored):
    """``linear * x + coefficient * abs(x)**exponent``, with an exponent above 1.

    >>> from bidflow import ConvexFlow
    >>> round(ConvexFlow([0], [1], [2, -2], functions=[Power(1, 0.5, 3)]).solve().objective, 4)
    6.0
    """

    linear: float
    coefficient: float
    exponent: float
    kind = "power"


@dataclass(frozen=True)
class Entropy(Stored):
    """``linear * x + weight * x * (log(x) - 1)``, from zero up.

    >>> from bidflow import ConvexFlow
    >>> round(ConvexFlow([0], [1], [2, -2], functions=[Entropy(1, 1)]).solve().objective, 4)
    1.3863
    """

    linear: float = 0.0
    weight: float = 1.0
    kind = "entropy"


@dataclass(frozen=True)
class Delay(Stored):
    """``x / (capacity - x)``, from zero up to the capacity.

    >>> from bidflow import ConvexFlow
    >>> round(ConvexFlow([0], [1], [2, -2], functions=[Delay(10)]).solve().objective, 4)
    0.25
    """

    capacity: float
    kind = "delay"


@dataclass(frozen=True)
class PiecewiseLinear(Stored):
    """``slopes[i]`` below ``kinks[i]``, and one more slope above the last kink. No flow costs nothing.

    >>> from bidflow import ConvexFlow
    >>> round(ConvexFlow([0], [1], [2, -2], functions=[PiecewiseLinear([1.5], [2, 6])]).solve().objective, 4)
    6.0
    """

    kinks: Sequence[float]
    slopes: Sequence[float]
    kind = "piecewise-linear"


@dataclass(frozen=True)
class Curve(Stored):
    """A characteristic curve: the price difference at each of some flows. Neither list may fall.

    It goes on straight beyond its ends, so a vertical end is a bound on the flow. The cost is the area under it.

    >>> from bidflow import ConvexFlow
    >>> round(ConvexFlow([0], [1], [2, -2], functions=[Curve([0, 1], [0, 5])]).solve().objective, 4)
    10.0
    """

    flows: Sequence[float]
    differences: Sequence[float]
    kind = "curve"


Function = Quadratic | Power | Entropy | Delay | PiecewiseLinear | Curve
