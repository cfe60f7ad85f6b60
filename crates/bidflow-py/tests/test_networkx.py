"""The NetworkX backend against NetworkX, and native results by label."""

import os
import pickle
import random
import subprocess
import sys
from fractions import Fraction
from itertools import islice

import bidflow
import bidflow._networkx
import networkx as nx
import pytest

pytestmark = pytest.mark.filterwarnings("error")


def drawn(seed, kind, least=0):
    rng, graph = random.Random(seed), kind()
    graph.add_nodes_from("stabcd", demand=0)
    for _ in range(rng.randrange(25)):
        limit = {"capacity": rng.randrange(6)} if rng.random() < 0.9 else {}
        graph.add_edge(*rng.sample("stabcd", 2), weight=rng.randrange(least, 20) / rng.choice([1, 4]), **limit)
    return graph


def both(call):
    """The answers of the two backends, or the types of their exceptions."""

    def outcome(backend):
        try:
            return call(backend=backend)
        except nx.NetworkXException as error:
            return type(error)

    return outcome("bidflow"), outcome("networkx")


@pytest.mark.parametrize("kind", [nx.DiGraph, nx.MultiDiGraph])
def test_min_cost_flows_agree(kind):
    solved = 0
    for seed in range(100):
        graph = drawn(seed, kind)
        nx.set_node_attributes(graph, {"s": -3, "t": 3}, "demand")
        ours, theirs = both(lambda graph=graph, **backend: nx.network_simplex(graph, **backend))
        if isinstance(theirs, type):
            assert ours is theirs
            continue
        edges = list(graph.edges(keys=True, data=True) if graph.is_multigraph() else graph.edges(data=True))
        flows = [ours[1][edge[0]][edge[1]] for edge in edges]
        flows = [flow[edge[2]] if graph.is_multigraph() else flow for flow, edge in zip(flows, edges, strict=True)]
        assert ours[0] == theirs[0] == sum(flow * edge[-1]["weight"] for flow, edge in zip(flows, edges, strict=True))
        assert {type(flow) for flow in flows} == {int}
        solved += 1
    assert solved > 20


CALLS = [
    lambda graph, **backend: nx.minimum_cut(graph, "s", "t", **backend),
    lambda graph, **backend: nx.maximum_flow_value(graph, "s", "t", **backend),
    lambda graph, **backend: nx.single_source_dijkstra_path_length(graph, "s", cutoff=9, **backend),
    lambda graph, **backend: nx.dijkstra_path_length(
        graph, "s", "t", lambda u, v, _: None if v == "a" else 2, **backend
    ),
    lambda graph, **backend: [len(path) for path in islice(nx.shortest_simple_paths(graph, "s", "t", **backend), 30)],
]


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiDiGraph])
@pytest.mark.parametrize("call", CALLS)
def test_cuts_and_paths_agree(kind, call):
    for seed in range(100):
        ours, theirs = both(lambda seed=seed, **backend: call(drawn(seed, kind), **backend))
        assert ours == theirs


def test_negative_lengths_and_cycles_agree():
    for seed in range(200):
        graph = drawn(seed, nx.DiGraph, least=-6)
        ours, theirs = both(lambda graph=graph, **backend: nx.single_source_bellman_ford(graph, "s", **backend))
        if isinstance(theirs, type):
            assert ours is theirs
        else:
            assert ours[0] == theirs[0] == {end: nx.path_weight(graph, way, "weight") for end, way in ours[1].items()}


def test_fractions_are_declined_and_networkx_takes_over():
    graph = nx.DiGraph([("s", "t", {"capacity": Fraction(1, 3)})])
    graph.add_nodes_from(range(30))
    with pytest.raises(NotImplementedError):
        nx.maximum_flow_value(graph, "s", "t", backend="bidflow")
    with nx.config.backend_priority(algos=["bidflow"]):
        assert nx.maximum_flow_value(graph, "s", "t") == Fraction(1, 3)


def test_backend_priority_needs_no_other_change(monkeypatch):
    graph, solve, solved = nx.cycle_graph(30, nx.DiGraph), bidflow.MinCostFlow.solve, []
    monkeypatch.setattr(bidflow.MinCostFlow, "solve", lambda problem: solved.append(problem) or solve(problem))
    with nx.config.backend_priority(algos=["bidflow"]):
        assert nx.min_cost_flow_cost(graph) == 0
    assert len(solved) == 1


def test_networkxs_own_tests_pass_with_the_backend(tmp_path):
    modules = [
        "flow.tests.test_mincost",
        "flow.tests.test_networksimplex",
        "flow.tests.test_maxflow",
        "bipartite.tests.test_matching",
        "shortest_paths.tests.test_dense",
        "shortest_paths.tests.test_dense_numpy",
        "shortest_paths.tests.test_unweighted",
        "shortest_paths.tests.test_weighted",
        "tests.test_simple_paths",
    ]
    command = [sys.executable, "-m", "pytest", "-q", "-p", "no:cacheprovider", "--pyargs"]
    settings = os.environ | {"NETWORKX_TEST_BACKEND": "bidflow", "NETWORKX_FALLBACK_TO_NX": "True"}
    command += [f"networkx.algorithms.{module}" for module in modules]
    done = subprocess.run(command, cwd=tmp_path, env=settings, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr


def test_native_paths_go_by_label():
    graph = nx.DiGraph([(7, 0, {"weight": 1}), (0, (1, 2), {"weight": 2}), (7, (1, 2), {"weight": 5}), ("x", 7)])
    problem = bidflow.ShortestPaths.from_networkx(graph, 7)
    result = problem.solve()
    assert (problem.distances(result), problem.route(result, 0)) == ({7: 0, 0: 1, (1, 2): 3}, [7, 0])
    assert problem.searcher().route("x", (1, 2)) == (4, ["x", 7, 0, (1, 2)])
    for absent in ("x", "y"):
        with pytest.raises(ValueError, match=absent):
            problem.route(result, absent)
    problem = bidflow.ShortestPaths.from_networkx(graph, 7, (1, 2))
    routes = [problem.route(path) for path in problem.ranked(5)]
    assert routes == [problem.route(problem.solve()), [7, (1, 2)]]
    disjoint = bidflow.DisjointPaths.from_networkx(graph, 7, (1, 2), 2)
    assert disjoint.routes(disjoint.solve()) == routes


def test_a_solved_graph_keeps_nothing_of_the_backend():
    graph = nx.cycle_graph(4)
    for _ in range(2):
        assert nx.bellman_ford_path_length(graph, 0, 2, backend="bidflow") == 2
    assert b"bidflow" not in pickle.dumps(graph)


def two_routes(demand, capacity):
    graph = nx.DiGraph([("s", "t", {"weight": 0.1, "capacity": capacity}), ("s", "a", {"weight": 2}), ("a", "t")])
    nx.set_node_attributes(graph, {"s": -demand, "t": demand}, "demand")
    return graph


@pytest.mark.parametrize("demand", [10**4, 10**14, 10**18 + 1])
def test_whole_amounts_stay_exact_beside_real_weights(demand):
    graph = two_routes(demand, demand - 1)
    cost, flows = nx.network_simplex(graph, backend="bidflow")
    assert (flows["s"], cost) == ({"t": demand - 1, "a": 1}, pytest.approx(0.1 * (demand - 1) + 2))
    graph.remove_node("a")
    with pytest.raises(nx.NetworkXUnfeasible):
        nx.network_simplex(graph, backend="bidflow")


def test_integers_that_floats_would_round_are_left_to_networkx():
    graph = nx.DiGraph([(0, 1, {"weight": 2**60 + 1, "capacity": 2**60 + 1}), (0, 2, {"weight": 0.5, "capacity": 0.5})])
    graph.add_edges_from(((0, node) for node in range(3, 6000)), weight=1, capacity=1)
    with nx.config.backend_priority(algos=["bidflow"]):
        assert nx.single_source_dijkstra_path_length(graph, 0)[1] == nx.maximum_flow_value(graph, 0, 1) == 2**60 + 1
        assert nx.min_cost_flow(nx.union(two_routes(10**14, 0.5), nx.empty_graph(30, nx.DiGraph)))["s"] == {
            "t": 0.5,
            "a": 10**14 - 0.5,
        }


@pytest.mark.parametrize(
    "call",
    [
        lambda graph, **options: nx.single_source_dijkstra(graph, "s", **options),
        lambda graph, **options: nx.single_source_dijkstra_path_length(graph, "s", cutoff=3, **options),
        lambda graph, **options: nx.single_source_bellman_ford_path(graph, "s", **options),
        lambda graph, **options: nx.dijkstra_path(graph, "s", "s", **options),
    ],
)
def test_a_weight_function_sees_the_edges_that_networkx_shows_it(call):
    def shown(graph, backend):
        seen = set()
        call(graph, weight=lambda u, v, data: seen.add((u, v)) or data.get("capacity", 1), backend=backend)
        return seen

    for graph in (drawn(seed, nx.DiGraph) for seed in range(20)):
        assert shown(graph, "bidflow") == shown(graph, "networkx")


def test_nodes_at_one_distance_come_after_their_parents():
    graph = nx.DiGraph((node + 1, node, {"weight": 0}) for node in range(9))
    assert list(nx.single_source_dijkstra_path_length(graph, 9, backend="bidflow")) == list(range(9, -1, -1))


def test_capacity_scaling_goes_round_an_infinite_weight():
    graph = two_routes(3, 9)
    graph["s"]["t"]["weight"] = float("inf")
    assert nx.capacity_scaling(graph, backend="bidflow") == (6, {"s": {"t": 0, "a": 3}, "t": {}, "a": {"t": 3}})


def weights_along(graph, found):
    """Routes by their lengths, since ties may be broken in other ways."""
    if isinstance(found, list):
        return found[-1], nx.path_weight(graph, found, "weight")
    if isinstance(found, dict):
        return {key: weights_along(graph, part) for key, part in found.items()}
    return tuple(weights_along(graph, part) for part in found) if isinstance(found, tuple) else found


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiDiGraph])
@pytest.mark.parametrize(
    ("least", "call"),
    [
        (0, lambda graph, **backend: dict(nx.all_pairs_dijkstra(graph, cutoff=7.5, **backend))),
        (0, lambda graph, **backend: dict(nx.all_pairs_dijkstra_path_length(graph, cutoff=-1, **backend))),
        (0, lambda graph, **backend: dict(nx.all_pairs_dijkstra_path(graph, **backend))),
        (0, lambda graph, **backend: dict(nx.all_pairs_shortest_path_length(graph, 1.5, **backend))),
        (0, lambda graph, **backend: nx.multi_source_dijkstra(graph, {"s", "a"}, cutoff=9, **backend)),
        (0, lambda graph, **backend: nx.multi_source_dijkstra(graph, ["s", "a", "s"], "t", **backend)),
        (0, lambda graph, **backend: nx.floyd_warshall_numpy(graph, list("abcdst"), **backend).tolist()[0][-1]),
        (0, lambda graph, **backend: nx.floyd_warshall(nx.DiGraph(graph), **backend)),
        (-3, lambda graph, **backend: dict(nx.all_pairs_bellman_ford_path_length(graph, **backend))),
        (-3, lambda graph, **backend: next(nx.all_pairs_bellman_ford_path(graph, **backend))),
        (-3, lambda graph, **backend: nx.johnson(graph, **backend)),
    ],
)
def test_searches_from_many_sources_agree(kind, least, call):
    for graph in (drawn(seed, kind, least) for seed in range(60)):
        ours, theirs = both(lambda graph=graph, **backend: weights_along(graph, call(graph, **backend)))
        assert ours == theirs


def test_all_pairs_are_found_a_few_sources_at_a_time(monkeypatch):
    graph, trees, rounds = nx.path_graph(600), bidflow._core.trees, []
    monkeypatch.setattr(bidflow._core, "trees", lambda *arguments: rounds.append(1) or trees(*arguments))
    rows = nx.all_pairs_dijkstra_path_length(graph, backend="bidflow")
    assert (next(rows)[1][599], len(rounds)) == (599, 1)
    assert [(source, row[0]) for source, row in rows] == [(node, node) for node in range(1, 600)]
    assert 1 < len(rounds) < 10


def test_ranked_routes_go_on_from_networkxs_first_ones():
    graph = nx.grid_2d_graph(4, 4)
    ours, theirs = both(lambda **backend: list(nx.shortest_simple_paths(graph, (0, 0), (3, 3), **backend)))
    assert sorted(ours) == sorted(theirs) and list(map(len, ours)) == list(map(len, theirs))


def test_priority_leaves_networkx_the_calls_that_it_ends_sooner(monkeypatch):
    convert, taken = bidflow._networkx.convert_from_nx, []
    monkeypatch.setattr(bidflow._networkx, "convert_from_nx", lambda *a, **k: taken.append(1) or convert(*a, **k))
    chain = nx.path_graph(6000, nx.DiGraph)
    cases = [
        (False, lambda: nx.single_source_dijkstra_path_length(nx.cycle_graph(8), 0)),
        (False, lambda: nx.maximum_flow_value(flowG=nx.DiGraph([(0, 1, {"capacity": 1})]), _s=0, _t=1)),
        (False, lambda: nx.single_source_bellman_ford_path_length(chain, 5900)),
        (False, lambda: nx.multi_source_dijkstra_path_length(chain, {0}, 5)),
        (False, lambda: nx.dijkstra_path(chain, source=0, target=9)),
        (False, lambda: next(nx.shortest_simple_paths(chain, 0, 2))),
        (True, lambda: next(nx.shortest_simple_paths(chain, 0, 9))),
        (True, lambda: nx.single_source_bellman_ford_path_length(chain, 0)),
        (True, lambda: nx.multi_source_dijkstra_path_length(G=chain, sources={0})),
        (True, lambda: next(nx.all_pairs_dijkstra_path_length(chain))),
    ]
    with nx.config.backend_priority(algos=["bidflow"]):
        for number, (is_taken, call) in enumerate(cases):
            taken.clear()
            call()
            assert len(taken) == is_taken, number
