"""Traces, starting prices and the options of the papers' methods."""

import warnings

import bidflow
import numpy as np
import pytest

WAR = bidflow.Assignment([[10, 10, 0]] * 3, maximize=True)
ARCS = [0, 0, 1, 1, 2], [1, 2, 2, 3, 3]
LENGTHS = [1, 4, 1, 9, 2]


def test_a_trace_is_a_list_of_records():
    steps = WAR.trace(algorithm="forward", epsilon=0.5)
    assert steps[1] == {
        "action": "bid",
        "at_kind": "row",
        "at": 0,
        "to_kind": "column",
        "to": 0,
        "price": 0.5,
        "change": 0.5,
        "amount": None,
        "epsilon": 0.5,
    }
    bids = WAR.solve(algorithm="forward", plain=True, epsilon=0.5).stats["bids"]
    assert sum(step["action"] == "bid" for step in steps) == bids


def test_a_list_keeps_the_steps_up_to_a_limit():
    steps = []
    with pytest.raises(TimeoutError):
        WAR.solve(algorithm="forward", plain=True, epsilon=1e-9, time_limit=0.005, trace=steps)
    assert len(steps) > 10
    with pytest.raises(ValueError, match="plain"):
        WAR.solve(trace=[])
    with pytest.raises(TypeError, match="list"):
        WAR.solve(algorithm="forward", plain=True, trace=True)


@pytest.mark.parametrize(
    ("problem", "algorithm", "prices"),
    [
        (WAR, "forward", (np.zeros(3), [9, 9, 0])),
        (bidflow.Transport([[1, 3], [1, 7]], [2, 2], [2, 2]), "auction", ([0, 0], [1, 4])),
        (bidflow.MultiAssignment([[1, 3, 2], [1, 7, 0]]), "forward-reverse", ([0, 0], [1, 4, 2])),
        (bidflow.MinCostFlow(*ARCS, costs=LENGTHS, supplies=[1, 0, 0, -1]), "assp", [4, 3, 2, 0]),
        (bidflow.MaxFlow(*ARCS, LENGTHS, 0, 3), "auction", np.array([0, 1, 1, 0])),
        (bidflow.ShortestPaths(*ARCS, LENGTHS, origin=0), "forward", [0, 1, 2, np.inf]),
    ],
)
def test_an_auction_starts_from_the_prices_given(problem, algorithm, prices):
    steps = []
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        result = problem.solve(algorithm=algorithm, plain=True, start_prices=prices, trace=steps)
    assert result.objective == problem.solve().objective
    assert any(step["action"] == "start-price" for step in steps)
    with pytest.raises(ValueError, match="start"):
        problem.solve(algorithm=algorithm, plain=True, start_prices="high")


def test_an_option_without_effect_is_warned_of():
    flow = bidflow.MinCostFlow(*ARCS, costs=LENGTHS, supplies=[1, 0, 0, -1])
    with pytest.warns(UserWarning, match="order has no effect on assp") as caught:
        flow.solve(algorithm="assp", order="sweep")
    assert caught[0].filename == __file__
    with pytest.warns(UserWarning, match="gap has no effect"):
        flow.solve(gap=0.1)
    with pytest.warns(UserWarning, match="third-best"):
        bidflow.cover([[1, 2]], algorithm="forward", third_best=True)


def test_ranked_paths_may_hold_cycles():
    shuttle = bidflow.ShortestPaths([0, 1], [1, 0], [4, 1], origin=0, destination=1)
    assert [path.length for path in shuttle.ranked(3, cycles=True, algorithm="forward")] == [4, 9, 14]
    assert [path.length for path in shuttle.ranked(3)] == [4]


def test_a_trace_has_the_labels_of_a_graph():
    networkx = pytest.importorskip("networkx")
    roads = networkx.DiGraph([("Mill", "Quay", {"weight": 2})])
    steps = bidflow.ShortestPaths.from_networkx(roads, "Mill").trace(algorithm="forward")
    assert (steps[-1]["action"], steps[-1]["at"], steps[-1]["to"]) == ("extension", "Mill", "Quay")
