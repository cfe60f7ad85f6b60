"""The problem classes against NetworkX and their own proofs."""

import dataclasses
import doctest
import pickle
import signal
import subprocess
import sys
import threading
import tracemalloc
from itertools import islice
from pathlib import Path

import bidflow
import networkx as nx
import numpy as np
import pytest
from scipy import sparse
from scipy.spatial.distance import cdist

ARCS = ([0, 1, 2, 0, 1], [1, 2, 3, 2, 3])
FUNCTIONS = [
    bidflow.Quadratic(1, 2),
    bidflow.Power(0, 1, 3),
    bidflow.Entropy(),
    bidflow.Delay(4),
    bidflow.PiecewiseLinear([1], [1, 5]),
]
SOLVABLE = [
    bidflow.Assignment(np.float32([[4, 1], [2, 0], [3, 3]]), maximize=True),
    bidflow.Assignment([[2**62, 1], [2**62 + 1, -(2**63)]], unmatched_costs=(2**63 - 1, [2**62, 0])),
    bidflow.Assignment(sparse.csr_array([[1, 0], [2, 0]]), partial=True),
    bidflow.Transport(bidflow.PointCosts([[0], [1]], [[3], [7]], "l1"), [1, 2], [2, 2], mass=2.5),
    bidflow.MultiAssignment([[1, 1, 1], [5, 2, 4]], at_most=[1, 3]),
    bidflow.MinCostFlow(*ARCS, [3, 0, 0, -9], costs=[1, 1, 1, 5, 5], capacities=2, balance="ship-all"),
    bidflow.ConvexFlow(*ARCS, [3, 0, 0, -3], functions=FUNCTIONS),
    bidflow.ConvexFlow(*ARCS, [3, 0, 0, -3], quadratic=1, integer=True),
    bidflow.ConvexFlow(*ARCS, [3, 0, 0, -3], functions=[bidflow.Curve([0, 1, 2], [0, 1, 5])] * 5),
    bidflow.MaxFlow(*ARCS, [1.5, np.inf, 2, 1, 1], 0, [3]),
    bidflow.ShortestPaths(*ARCS, [1, -1, 1, 5, 5], [0, 1], 3),
    bidflow.DisjointPaths(*ARCS, [1, 1, 1, 5, 5], 0, 3, 2),
]
UNSOLVABLE = [
    bidflow.Assignment([[1, np.inf], [2, np.inf]]),
    bidflow.Transport([[1, 1]], [1], [1, 1]),
    bidflow.MultiAssignment([[1], [1]]),
    bidflow.MinCostFlow(*ARCS, [3, 0, 0, -3], costs=1, capacities=1),
    bidflow.MinCostFlow([0, 1], [1, 0], [0, 0], costs=-1),
    bidflow.ConvexFlow([0], [1], [4, -4], functions=[bidflow.Delay(4)]),
    bidflow.MaxFlow(*ARCS, np.inf, 0, 3),
    bidflow.ShortestPaths([0, 1], [1, 0], -1, 0),
    bidflow.DisjointPaths(*ARCS, 1, 0, 3, 3),
]


def copied(value):
    return pickle.loads(pickle.dumps(value))


@pytest.mark.parametrize("problem", SOLVABLE)
def test_results_are_proved_after_pickling_and_tampering_is_caught(problem):
    result = copied(copied(problem).solve())
    problem.verify(result)
    with pytest.raises(bidflow.VerificationError):
        problem.verify(dataclasses.replace(result, objective=result.objective + 1))
    if not isinstance(problem, bidflow.MultiAssignment):
        assert problem.solve(warm_start=result).objective == pytest.approx(result.objective)


@pytest.mark.parametrize("problem", UNSOLVABLE)
def test_exceptions_carry_their_proof(problem):
    with pytest.raises((bidflow.InfeasibleError, bidflow.UnboundedError)) as caught:
        problem.solve()
    problem.verify(copied(caught.value))


def test_functions_pickle_and_newer_pickles_are_refused():
    for function in (bidflow.linear_sum_assignment, bidflow.lapjv, bidflow.emd, bidflow.solve_batch):
        assert copied(function) is function
    restore, (version, name, state) = SOLVABLE[0].solve().__reduce__()
    with pytest.raises(ValueError, match="format version"):
        restore(version + 1, name, state)


def random_graph(seed, kind=nx.DiGraph):
    rng = np.random.default_rng(seed)
    graph = kind(nx.relabel_nodes(nx.gnm_random_graph(20, 140, seed, directed=True), str))
    for *_, data in graph.edges(data=True):
        data.update(capacity=int(rng.integers(2, 9)), weight=int(rng.integers(1, 20)))
    nx.set_node_attributes(graph, {"0": -4, "1": 3, "2": 1}, "demand")
    return graph


@pytest.mark.parametrize("seed", range(5))
def test_networkx_agrees(seed):
    for graph in (random_graph(seed), random_graph(seed, nx.MultiDiGraph)):
        problem = bidflow.MinCostFlow.from_networkx(graph)
        result = problem.solve()
        assert result.objective == nx.min_cost_flow_cost(graph)
        assert (
            sum(flow * graph.edges[edge]["weight"] for edge, flow in problem.by_edge(result.flows).items())
            == result.objective
        )
        assert bidflow.ConvexFlow.from_networkx(graph).solve().objective == pytest.approx(result.objective)
    for graph in (random_graph(seed), random_graph(seed, nx.Graph)):
        assert bidflow.MaxFlow.from_networkx(graph, "0", "1").solve().objective == nx.maximum_flow_value(
            graph, "0", "1"
        )
        problem = bidflow.ShortestPaths.from_networkx(graph, "0")
        assert problem.by_node(problem.solve().prices) == nx.single_source_dijkstra_path_length(graph, "0")
        expected = [
            nx.path_weight(graph, path, "weight")
            for path in islice(nx.shortest_simple_paths(graph, "0", "1", "weight"), 9)
        ]
        assert [path.length for path in bidflow.ShortestPaths.from_networkx(graph, "0", "1").ranked(9)] == expected


def test_point_costs_and_batches_agree_with_matrices():
    rng = np.random.default_rng(1)
    a, b = rng.random((40, 3)), rng.random((50, 3))
    results = bidflow.solve_batch([cdist(a, b), bidflow.PointCosts(a, b), [[np.inf]], [[7]]], threads=2)
    assert results[0].objective == pytest.approx(results[1].objective)
    assert isinstance(results[2], bidflow.InfeasibleError)
    assert results[3].objective == 7


def test_contiguous_arrays_are_borrowed():
    for costs in (np.ones((500, 500), np.float32), np.ones((500, 500), np.int64).T):
        tracemalloc.start()
        bidflow.Assignment(costs).solve()
        bidflow.linear_sum_assignment(costs)
        assert tracemalloc.get_traced_memory()[1] < costs.nbytes / 4
        tracemalloc.stop()


def test_bad_input_raises():
    for pose in (
        lambda: bidflow.Assignment([1, 2]),
        lambda: bidflow.Assignment([[np.nan]]).solve(),
        lambda: bidflow.Assignment([[1]]).solve(algorithm="guess"),
        lambda: bidflow.Assignment([[1]]).solve(threads=-2),
        lambda: bidflow.Assignment([[1]]).solve(memory=-1),
        lambda: bidflow.Assignment([[1]]).ranked(-1),
        lambda: bidflow.Transport([[1]], [1, 2], [3]),
        lambda: bidflow.MaxFlow([0], [-1], [1], 0, 1),
        lambda: bidflow.MinCostFlow([0], [5], [1, -1], costs=1),
    ):
        with pytest.raises(ValueError):
            pose()


ENDLESS = bidflow.ShortestPaths([0, 1, 2, 3, 2], [1, 2, 3, 1, 4], [1, 1, 1, 1, 10**15], 0, 4)


def test_a_time_limit_stops_a_solve():
    with pytest.raises(TimeoutError):
        ENDLESS.solve(algorithm="forward", time_limit=0.01)


def test_another_thread_runs_during_a_solve_and_ctrl_c_stops_it():
    threading.Timer(0.2, signal.raise_signal, [signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        ENDLESS.solve(algorithm="forward", time_limit=30)


def test_docstring_examples():
    modules = [module for name, module in sys.modules.items() if name.split(".")[0] == "bidflow"]
    outcomes = [doctest.testmod(module) for module in modules]
    assert sum(outcome.failed for outcome in outcomes) == 0 < sum(outcome.attempted for outcome in outcomes)


def test_the_dask_example():
    example = Path(__file__).parents[1] / "examples" / "dask_batches.py"
    done = subprocess.run([sys.executable, example], capture_output=True, text=True, timeout=120)
    assert "2000 assignments solved and verified" in done.stdout, done.stderr


def test_a_bottleneck_assignment_avoids_the_worst_pair():
    problem = bidflow.Assignment([[1, 5], [5, 7]], bottleneck=True)
    result = problem.solve()
    problem.verify(result)
    assert (result.objective, result.col_of_row.tolist()) == (10, [1, 0])
    with pytest.raises(bidflow.VerificationError):
        problem.verify(bidflow.Assignment([[1, 5], [5, 7]]).solve())


def test_distances_need_no_memory():
    costs = bidflow.PointCosts(*np.random.default_rng(1).random((2, 300, 12)))
    assert bidflow.Assignment(costs).solve(memory=0).objective == pytest.approx(
        bidflow.Assignment(costs).solve().objective
    )


def test_limits_on_pairs_and_lines():
    costs, most = [[1, 1], [2, 9], [9, 3]], [[1, 0], [1, np.inf], [2, 1]]
    problem = bidflow.Transport(costs, [2] * 3, [2] * 2, balance="meet-all", capacity=most, least_supply=[0, 0, 2])
    result = problem.solve()
    problem.verify(result)
    assert result.objective == 22
    blocked = bidflow.Transport(costs, [2] * 3, [3] * 2, capacity=0)
    with pytest.raises(bidflow.InfeasibleError) as caught:
        blocked.solve()
    blocked.verify(caught.value)


def test_great_circles_are_in_kilometres():
    costs = bidflow.PointCosts([[0, 0]], [[90, 0]], "haversine")
    assert bidflow.Assignment(costs).solve().objective == pytest.approx(6371 * np.pi / 2)


def test_plain_mode_and_options_by_keyword():
    problem = bidflow.MinCostFlow(*ARCS, [3, 0, 0, -3], costs=[1, 1, 1, 5, 5], capacities=2)
    printed = problem.solve(algorithm="e-relaxation", plain=True, order="sweep", surplus_scaling=True, scaling=2)
    assert (printed.objective, printed.stats["finish"]) == (problem.solve().objective, None)
    assert bidflow.MultiAssignment([[1, 1, 1], [5, 2, 4]]).solve(algorithm="forward-reverse").objective == 4
    with pytest.raises(ValueError, match="no option 'candidates'"):
        problem.solve(candidates="set")
    with pytest.raises(TypeError, match="colour"):
        problem.solve(colour="red")


def test_help_explains_every_option():
    assert [name for name in bidflow.Options.__annotations__ if name not in bidflow.Options.__doc__.split()] == []


def test_an_infinite_unmatched_cost_requires_a_match():
    problem = bidflow.Assignment([[9.0], [1.0]], unmatched_costs=([np.inf, 0.5], [0.0]))
    result = problem.solve()
    problem.verify(result)
    assert result.objective == 9
    assert [total for total, _ in problem.ranked(3)] == [9.5]
