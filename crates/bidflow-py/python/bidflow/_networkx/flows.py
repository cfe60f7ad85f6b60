"""NetworkX's flows and cuts."""

from collections.abc import Hashable
from math import inf
from typing import Any

import networkx as nx
import numpy as np

from .._arrays import Limits
from .._cuts import least_sink_side
from .._errors import InfeasibleError, UnboundedError
from .._flows import MaxFlow
from .._results import MaxFlowResult
from .._types import Array
from .arcs import Arcs, Graph, declining, exact_numbers
from .cheapest import cheapest_flow

Flows = dict[Hashable, Any]


def _cheapest(arcs: Arcs, demands: list[Any], capacities: list[Any], weights: list[Any]) -> tuple[Any, Array]:
    with declining():
        needs, costs = exact_numbers(demands, "demands"), exact_numbers(weights, "weights")
        for node in np.flatnonzero(np.isinf(needs)):
            raise nx.NetworkXError(f"node {arcs.nodes[node]!r} has infinite demand")
        for arc in np.flatnonzero(np.isinf(costs)):
            raise nx.NetworkXError(f"edge {arcs.edge(arc)!r} has infinite weight")
        limits = _limits(capacities)
        for arc in np.flatnonzero(limits.values < 0):
            raise nx.NetworkXUnfeasible(f"edge {arcs.edge(arc)!r} has negative capacity")
        try:
            return cheapest_flow(arcs.tails, arcs.heads, needs, costs, limits)
        except InfeasibleError as error:
            reason = "total node demand is not zero" if error.proof.totals else "no flow satisfies all node demands"
            raise nx.NetworkXUnfeasible(reason) from error
        except UnboundedError as error:
            raise nx.NetworkXUnbounded("negative cycle with infinite capacity found") from error


def _limits(capacities: list[Any]) -> Limits:
    limits = Limits.of(capacities, inf, "capacities")
    if limits.values.dtype.kind == "f":
        exact_numbers(capacities, "capacities")
    return limits


def _with_demands(G: Graph, demand: str) -> tuple[Arcs, list[Any]]:
    if not G.is_directed():
        raise nx.NetworkXNotImplemented("not implemented for undirected type")
    arcs, attributes = Arcs(G, by_key=True), G.original.nodes
    return arcs, [attributes[node].get(demand, 0) for node in arcs.nodes]


def _demanded(G: Graph, demand: str, capacity: str, weight: str) -> tuple[Arcs, Any, Array]:
    arcs, demands = _with_demands(G, demand)
    if not arcs.nodes:
        raise nx.NetworkXError("graph has no nodes")
    return arcs, *_cheapest(arcs, demands, arcs.attribute(capacity, inf), arcs.attribute(weight, 0))


def network_simplex(
    G: Graph, demand: str = "demand", capacity: str = "capacity", weight: str = "weight"
) -> tuple[Any, Flows]:
    arcs, cost, flows = _demanded(G, demand, capacity, weight)
    return cost, arcs.nested(flows.tolist())


def capacity_scaling(
    G: Graph, demand: str = "demand", capacity: str = "capacity", weight: str = "weight", heap: Any = None
) -> tuple[Any, Flows]:
    """Unlike `network_simplex` in NetworkX, this avoids an edge of infinite weight, calls other infinite numbers
    unfeasible, and reports a cycle first."""
    arcs, demands = _with_demands(G, demand)
    capacities, weights = arcs.attribute(capacity, inf), arcs.attribute(weight, 0)
    avoided = [arc for arc, value in enumerate(weights) if value == inf]
    for arc in avoided:
        capacities[arc] = weights[arc] = 0
    try:
        cost, flows = _cheapest(arcs, demands, capacities, weights)
    except nx.NetworkXError as error:
        raise nx.NetworkXUnfeasible(str(error)) from error
    except nx.NetworkXUnfeasible as error:
        _cheapest(arcs, [0] * len(arcs.nodes), capacities, weights)
        if avoided:
            raise NotImplementedError("the flow may need an edge of infinite weight") from error
        raise
    return cost, arcs.nested(flows.tolist())


def min_cost_flow(G: Graph, demand: str = "demand", capacity: str = "capacity", weight: str = "weight") -> Flows:
    return network_simplex(G, demand, capacity, weight)[1]


def min_cost_flow_cost(G: Graph, demand: str = "demand", capacity: str = "capacity", weight: str = "weight") -> Any:
    return _demanded(G, demand, capacity, weight)[1]


def _greatest(
    graph: Graph, ends: tuple[Hashable, Hashable], capacity: str, flow_func: Any, cut_only: bool, **others: Any
) -> tuple[Arcs, MaxFlow, MaxFlowResult]:
    if flow_func is not None or others:
        raise NotImplementedError("flow_func and its arguments ask for one of NetworkX's own algorithms")
    if graph.is_multigraph():
        raise nx.NetworkXError("MultiGraph and MultiDiGraph not supported (yet).")
    for node in ends:
        if node not in graph.original:
            raise nx.NetworkXError(f"node {node} not in graph")
    if ends[0] == ends[1]:
        raise nx.NetworkXError("source and sink are the same node")
    arcs = Arcs(graph)
    with declining():
        given = _limits(arcs.attribute(capacity, inf))
        # NetworkX passes over an edge of negative capacity.
        limits = Limits(np.maximum(given.values, 0), given.infinite)
        problem = MaxFlow(arcs.tails, arcs.heads, limits, arcs.number[ends[0]], arcs.number[ends[1]], cut_only=cut_only)
        problem._resize(len(arcs.nodes))
        try:
            return arcs, problem, problem.solve()
        except UnboundedError as error:
            raise nx.NetworkXUnbounded("Infinite capacity path, flow unbounded above.") from error


def maximum_flow(
    flowG: Graph, _s: Hashable, _t: Hashable, capacity: str = "capacity", flow_func: Any = None, **kwargs: Any
) -> tuple[Any, Flows]:
    arcs, _, result = _greatest(flowG, (_s, _t), capacity, flow_func, False, **kwargs)
    flows, used = arcs.nested(result.flows.tolist()), np.flatnonzero(result.flows)
    # In NetworkX's answers, no flow runs both ways between two nodes.
    for tail, head in zip(arcs.labels(arcs.tails[used]), arcs.labels(arcs.heads[used]), strict=True):
        if common := min(flows[tail][head], flows[head].get(tail, 0)):
            flows[tail][head], flows[head][tail] = flows[tail][head] - common, flows[head][tail] - common
    return result.objective, flows


def maximum_flow_value(
    flowG: Graph, _s: Hashable, _t: Hashable, capacity: str = "capacity", flow_func: Any = None, **kwargs: Any
) -> Any:
    return _greatest(flowG, (_s, _t), capacity, flow_func, True, **kwargs)[2].objective


minimum_cut_value = maximum_flow_value


def minimum_cut(
    flowG: Graph, _s: Hashable, _t: Hashable, capacity: str = "capacity", flow_func: Any = None, **kwargs: Any
) -> tuple[Any, tuple[set[Hashable], set[Hashable]]]:
    arcs, problem, result = _greatest(flowG, (_s, _t), capacity, flow_func, False, **kwargs)
    beyond = least_sink_side(problem, result)
    return result.objective, (set(arcs.labels(np.flatnonzero(~beyond))), set(arcs.labels(np.flatnonzero(beyond))))


def max_flow_min_cost(G: Graph, s: Hashable, t: Hashable, capacity: str = "capacity", weight: str = "weight") -> Flows:
    """As in NetworkX, the other nodes keep their demands."""
    arcs, _, result = _greatest(G, (s, t), capacity, None, True)
    demands = [G.original.nodes[node].get("demand", 0) for node in arcs.nodes]
    demands[arcs.number[s]], demands[arcs.number[t]] = -result.objective, result.objective
    return arcs.nested(_cheapest(arcs, demands, arcs.attribute(capacity, inf), arcs.attribute(weight, 0))[1].tolist())
