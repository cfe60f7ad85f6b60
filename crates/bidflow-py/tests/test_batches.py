"""Batches, pairwise distances, progress and the interpreter."""

import copy
import importlib.metadata
import itertools
import pickle
import signal
import subprocess
import sys
import threading

import bidflow
import numpy as np
import ot
import pytest
from distributed import Client, LocalCluster
from scipy import optimize


def slow(size=300):
    """With the options below, it takes far longer than any test."""
    return bidflow.Assignment(np.outer(np.arange(size), np.arange(size)) * 10**6)


ENDLESS = {"algorithm": "forward", "plain": True, "epsilon": 0}


@pytest.mark.parametrize("threads", [1, 3])
def test_a_batch_takes_every_kind_in_order(threads):
    problems = [
        bidflow.Transport([[1, 4], [2, 2]], [3, 2], [2, 3]),
        bidflow.MinCostFlow([0], [1], [1, -1], costs=4, capacities=0),
        bidflow.Assignment([[0.5]]),
        bidflow.ConvexFlow([0], [1], [2, -2], quadratic=1),
        bidflow.MaxFlow([0], [1], np.inf, 0, 1),
        bidflow.ShortestPaths([0], [1], 3, 0),
        bidflow.DisjointPaths([0], [1], 3, 0, 1, 1),
        bidflow.MultiAssignment([[1, 2]]),
    ] * 3
    results = bidflow.solve_batch(iter(problems), threads=threads)
    assert [type(result) for result in results[1:5:3]] == [bidflow.InfeasibleError, bidflow.UnboundedError]
    for problem, result in zip(problems, results, strict=True):
        problem.verify(result)
    with pytest.raises(ValueError, match="NaN"):
        bidflow.solve_batch([*problems, [[np.nan]]], threads=threads)


def test_a_three_dimensional_array_is_a_batch():
    costs = np.random.default_rng(0).random((2500, 3, 4), np.float32)
    found = [result.col_of_row for result in bidflow.solve_batch(costs, threads=2)]
    np.testing.assert_array_equal(found, [bidflow.linear_sum_assignment(matrix)[1] for matrix in costs])


@pytest.mark.parametrize("view", [np.s_[:], np.s_[::-2, 1:], np.s_[:, :, ::2], np.s_[:, :0], np.s_[:0]])
def test_each_matrix_of_any_view_gets_its_own_result_or_proof(view):
    costs = np.random.default_rng(1).random((600, 3, 6))
    costs[7::100, 1] = np.inf
    for matrix, result in zip(costs[view], bidflow.solve_batch(costs[view]), strict=True):
        bidflow.Assignment(matrix).verify(result)
        assert isinstance(result, bidflow.InfeasibleError) == np.isinf(matrix).any()


def test_results_of_many_shapes_and_rules_are_those_of_single_solves():
    rng = np.random.default_rng(2)
    rules = [{}, {"maximize": True}, {"cost_limit": 0.2}, {"partial": True}, {"bottleneck": True}]
    problems = [bidflow.Assignment(rng.random(rng.integers(1, 9, 2)), **rule) for rule in rules * 40]
    for problem, result in zip(problems, bidflow.solve_batch(problems), strict=True):
        problem.verify(result)
        assert result.to_frame().equals(problem.solve().to_frame())


def test_a_bad_matrix_of_an_array_names_its_place():
    costs = np.ones((600, 2, 2))
    costs[300, 1, 0] = np.nan
    with pytest.raises(ValueError, match="^problem 300: "):
        bidflow.solve_batch(costs)


@pytest.mark.parametrize("carry", [lambda result: result, copy.copy, lambda result: pickle.loads(pickle.dumps(result))])
def test_a_result_of_a_batch_is_whole_after_its_costs_are_gone(carry):
    costs = np.random.default_rng(3).random((300, 4, 6))
    problem, result = bidflow.Assignment(costs[-1].copy()), bidflow.solve_batch(costs)[-1]
    costs[:] = 0
    result, alone = carry(result), problem.solve()
    problem.verify(result)
    assert result.stats == alone.stats and result.to_frame().equals(alone.to_frame())
    assert not hasattr(result, "flows")


def test_a_stored_reference_to_solve_batch_opens():
    assert pickle.loads(b"cbidflow._matrices\nsolve_batch\n.") is bidflow.solve_batch


def test_pairwise_distances_are_pots_on_threads_and_on_a_cluster():
    rng = np.random.default_rng(1)
    histograms, costs = rng.dirichlet(np.ones(9), 5) * (rng.random((5, 9)) < 0.7), rng.random((9, 9))
    shares, clouds = histograms / histograms.sum(axis=1, keepdims=True), [rng.random((n, 2)) for n in (3, 8, 8)]
    cluster = LocalCluster(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None)
    with cluster, Client(cluster) as client:
        for where in ({}, {"threads": 2}, {"client": client}):
            for matrix in (costs, costs + costs.T):
                expected = [[ot.emd2(a, b, matrix) for b in shares] for a in shares]
                np.testing.assert_allclose(bidflow.pairwise_emd(histograms, matrix, **where), expected)
            expected = np.array([[ot.emd2([], [], ot.dist(a, b)) for b in clouds] for a in clouds])
            np.testing.assert_allclose(
                bidflow.pairwise_emd(clouds, metric="sqeuclidean", **where), expected, atol=1e-12
            )
            weighted = bidflow.pairwise_emd([(clouds[0], [2, 2, 2])], others=clouds, metric="sqeuclidean", **where)
            np.testing.assert_allclose(weighted, expected[:1], atol=1e-12)
    with pytest.raises(ValueError, match="histogram 1"):
        bidflow.pairwise_emd([[1, 0], [0, 0]], np.eye(2))


def test_a_batch_of_short_solves_returns_to_python_often_enough_for_signals(monkeypatch):
    costs, counts, solve = np.ones((256, 256)), [], bidflow._core.assignment_batch

    def counting(problems, request):
        counts.append(len(problems))
        return solve(problems, request)

    monkeypatch.setattr(bidflow._core, "assignment_batch", counting)
    bidflow.solve_batch([np.ones((2, 2)), bidflow.Assignment(costs), *[costs] * 40])
    assert sum(counts) == 42 and max(counts) <= 8


@pytest.mark.parametrize("threads", [1, 2])
def test_ctrl_c_stops_a_batch_and_its_workers(threads):
    before = set(threading.enumerate())
    threading.Timer(0.2, signal.raise_signal, [signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        bidflow.solve_batch(itertools.repeat(slow(), 100), threads=threads, **ENDLESS)
    for thread in set(threading.enumerate()) - before:
        thread.join(30)
        assert not thread.is_alive()


def test_only_long_solves_show_a_bar(capsys):
    bidflow.Assignment([[1]]).solve(progress=True)
    assert capsys.readouterr().err == ""
    with pytest.raises(TimeoutError):
        slow().solve(progress=True, time_limit=1, **ENDLESS)
    assert "] phase 1, " in capsys.readouterr().err
    with pytest.raises(TimeoutError):
        bidflow.solve_batch([slow()], progress=True, time_limit=1, **ENDLESS)
    shown = capsys.readouterr().err
    assert "] 0 of 1, " in shown and shown.endswith(" \r")


def test_leaving_python_during_a_solve_is_quiet():
    script = f"""
import threading, time, bidflow, numpy as np
problem = bidflow.Assignment(np.outer(np.arange(300), np.arange(300)) * 10**6)
threading.Thread(target=problem.solve, kwargs={ENDLESS}, daemon=True).start()
time.sleep(0.1)
class Lingering:
    def __del__(self, sleep=time.sleep):
        sleep(0.4)
lingering = Lingering()
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, timeout=60)
    assert (done.returncode, done.stderr) == (0, "")


def test_both_licences_are_installed():
    texts = {file.name: file.read_text() for file in importlib.metadata.files("bidflow") if "LICENSE" in file.name}
    assert "Apache License" in texts["LICENSE-APACHE"] and "Permission" in texts["LICENSE-MIT"]


@pytest.mark.parametrize(
    "pose",
    [lambda costs: costs, bidflow.Assignment, lambda costs: bidflow.Transport([[1.0]], 1, 1, capacity=costs)],
)
def test_a_generator_may_overwrite_what_it_has_yielded(pose):
    def problems():
        cell = np.zeros((1, 1))
        for cell[0, 0] in (0.0, 1.0, 2.0):
            yield pose(cell)

    def objectives(results):
        return [getattr(result, "objective", None) for result in results]

    expected = [bidflow.solve_batch([problem])[0] for problem in problems()]
    assert objectives(bidflow.solve_batch(problems())) == objectives(expected)
    assert len(set(objectives(expected))) > 1


def test_pairwise_distances_take_a_generator_that_reuses_its_array():
    def histograms():
        masses = np.zeros(2)
        for masses[:] in ([1, 0], [0, 1]):
            yield masses

    assert bidflow.pairwise_emd(histograms(), [[0, 4], [4, 0]]).tolist() == [[0, 4], [4, 0]]


def test_a_problem_borrows_nothing_but_its_matrices():
    tails, heads, lengths, kinks = np.array([0, 1]), np.array([1, 2]), np.array([2.0, 3.0]), [0.5]
    paths = bidflow.ShortestPaths(tails, heads, lengths, 0, 2)
    plan, searcher = bidflow.Transport(np.ones((2, 2)), lengths, lengths), paths.searcher()
    convex = bidflow.ConvexFlow([0], [1], [1, -1], functions=[bidflow.PiecewiseLinear(kinks, [4, 6])])
    tails[:], heads[:], lengths[:], kinks[0] = 0, 0, 0, 9
    assert [problem.solve().objective for problem in (paths, plan, convex)] == [5, 5, 5]
    assert searcher.route(0, 2) == (5, [0, 1, 2])


@pytest.mark.parametrize("bad", [np.full((2, 2), np.nan), [1, 2], bidflow.MaxFlow([0], [1], [-1], 0, 1)])
def test_bad_input_names_its_place_in_the_batch(bad):
    with pytest.raises(ValueError, match="^problem 2100: "):
        bidflow.solve_batch([np.eye(2)] * 2100 + [bad] + [np.eye(2)] * 99)


@pytest.mark.parametrize("dtype", [np.float64, np.float32, np.float16, np.int64, np.int32, np.uint8])
@pytest.mark.parametrize("threads", [1, 3])
def test_a_batch_of_arrays_agrees_with_scipy_on_each_problems_corner(dtype, threads):
    rng = np.random.default_rng(1)
    costs = rng.integers(0, 200, (7, 5, 60)).astype(dtype).transpose(2, 0, 1)
    rows, cols, maximize = rng.integers(0, 8, 60), rng.integers(0, 6, 60), threads > 1
    mates = bidflow.assign_batch(costs, rows, cols, maximize, threads)
    assert (mates.shape, mates.dtype) == ((60, 7), np.int64)
    for matrix, own, height, width in zip(costs.astype(float), mates, rows, cols, strict=True):
        corner, matched = matrix[:height, :width], np.flatnonzero(own >= 0)
        assert len(set(own[matched])) == len(matched) == min(height, width)
        assert corner[matched, own[matched]].sum() == corner[optimize.linear_sum_assignment(corner, maximize)].sum()


def test_a_batch_of_arrays_ignores_its_padding_and_names_a_bad_problem():
    costs = np.ones((40, 2, 2))
    costs[33, 1] = np.nan
    assert bidflow.assign_batch(costs, rows=1)[:, 1].tolist() == [-1] * 40
    with pytest.raises(ValueError, match="problem 33: .*NaN"):
        bidflow.assign_batch(costs, threads=2)
    with pytest.raises(bidflow.InfeasibleError, match="problem 33: ") as caught:
        bidflow.assign_batch(np.ma.masked_invalid(costs))
    bidflow.Assignment(np.ma.masked_invalid(costs[33])).verify(pickle.loads(pickle.dumps(caught.value)))
    for sizes in ({"rows": [3] * 40}, {"cols": [-1] * 40}, {"cols": [1, 2]}, {"rows": 1.5}):
        with pytest.raises(ValueError, match="rows|columns"):
            bidflow.assign_batch(costs, **sizes)
    assert [bidflow.assign_batch(np.ones(shape)).shape for shape in ((0, 2, 3), (2, 0, 3))] == [(0, 2), (2, 0)]


@pytest.mark.parametrize("threads", [1, 2])
def test_ctrl_c_stops_a_batch_of_arrays(threads):
    costs = np.broadcast_to(np.outer(np.arange(200.0), np.arange(200.0)), (100_000, 200, 200))
    threading.Timer(0.5, signal.raise_signal, [signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        bidflow.assign_batch(costs, threads=threads)
