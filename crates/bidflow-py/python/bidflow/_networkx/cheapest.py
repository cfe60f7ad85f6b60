"""Minimum cost flow with NetworkX's arithmetic, in which whole amounts stay exact beside real weights."""

from typing import Any

import numpy as np

from .._arrays import Limits
from .._flows import MinCostFlow
from .._types import Array

# The solver lets real amounts be off by about 2e-13 of their total. Below this total, that is far less than one unit.
_SHARP_TOTAL = 2.0**36
# Weights that are scaled to integers take this many bits, and may each lose this share of themselves.
_WEIGHT_BITS = 62
_WEIGHT_ROUNDING = 2.0**-46


def _is_whole(values: Array) -> bool:
    return values.dtype.kind != "f" or bool(((values % 1 == 0) & (np.abs(values) < 2.0**63)).all())


def _scaled_to_integers(costs: Array) -> Array:
    if costs.dtype.kind != "f":
        return costs
    scaled = np.ldexp(costs.astype(np.float64), _WEIGHT_BITS - int(np.frexp(np.abs(costs).max(initial=0))[1]))
    whole = np.rint(scaled)
    if (np.abs(whole - scaled) > _WEIGHT_ROUNDING * np.abs(scaled)).any():
        raise NotImplementedError("the weights span too many orders of magnitude for amounts this large")
    integers: Array = whole.astype(np.int64)
    return integers


def _could_blur(needs: Array, costs: Array, limits: Limits) -> bool:
    """Whether the rounding of a solve in floats could reach a whole unit of flow."""
    if all(values.dtype.kind != "f" for values in (needs, costs, limits.values)):
        return False
    circling = np.broadcast_to(limits.values, costs.shape)[costs < 0]
    return bool(np.abs(needs, dtype=np.float64).sum() + circling.sum(dtype=np.float64) > _SHARP_TOTAL)


def cheapest_flow(tails: Array, heads: Array, needs: Array, costs: Array, limits: Limits) -> tuple[Any, Array]:
    """The total and the flows, which are integers if the amounts are."""
    are_integers = needs.dtype.kind != "f" and limits.values.dtype.kind != "f"
    could_blur = _could_blur(needs, costs, limits)
    if could_blur and _is_whole(needs) and _is_whole(limits.values):
        whole = Limits(limits.values.astype(np.int64), limits.infinite)
        supplies = [-int(need) for need in needs.tolist()]
        flows = MinCostFlow(tails, heads, supplies, costs=_scaled_to_integers(costs), capacities=whole).solve().flows
        total = sum(flow * cost for flow, cost in zip(flows.tolist(), costs.tolist(), strict=True))
        return total, flows if are_integers else flows.astype(np.float64)
    if could_blur and _is_whole(needs):
        raise NotImplementedError("a real capacity would blur whole demands this large")
    result = MinCostFlow(tails, heads, [-need for need in needs.tolist()], costs=costs, capacities=limits).solve()
    return result.objective, result.flows.astype(np.int64) if are_integers and _is_whole(result.flows) else result.flows
