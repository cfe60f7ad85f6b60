"""The functions and constants of lap: ``from bidflow import lap`` takes the place of ``import lap``."""

from ._core import lapjv
from ._lap import FP_1, FP_2, FP_DYNAMIC, LARGE, lapmod

__all__ = [
    "FP_1",
    "FP_2",
    "FP_DYNAMIC",
    "LARGE",
    "lapjv",
    "lapmod",
]
