"""Answers by label, and as frames."""

import pickle

import bidflow
import networkx as nx
import numpy as np
import pandas as pd
import pytest

HOURS = pd.DataFrame([[4, 1, 3], [2, 0, 5]], index=["ann", "bob"], columns=["cook", "wash", "shop"])
NAMES = [("mill", "yard", "port"), (9_000_000_001, 7, 2**40), ((0, 0), (0, 1), (1, 1)), (2**64, "1", 1)]


def rows(result):
    return pickle.loads(pickle.dumps(result)).to_frame().to_dict("split")["data"]


def test_a_matrix_answers_by_the_labels_of_its_frame():
    result = bidflow.Assignment(HOURS).solve()
    assert (result.to_dict(), result.col_of_row.tolist()) == ({"ann": "wash", "bob": "cook"}, [1, 0])
    assert rows(result) == rows(bidflow.solve_batch([HOURS, HOURS])[1]) == [["ann", "wash", 1], ["bob", "cook", 2]]
    plan = bidflow.Transport(HOURS, [2, 1], [1, 0, 2]).solve()
    assert sorted(rows(plan)) == [["ann", "shop", 2, 3], ["bob", "cook", 1, 2]]
    assert rows(bidflow.MultiAssignment(HOURS).solve()) == [["bob", "cook", 2], ["bob", "wash", 0], ["ann", "shop", 3]]
    points = bidflow.PointCosts(HOURS, HOURS.iloc[::-1])
    assert rows(bidflow.Assignment(points).solve()) == [["ann", "ann", 0], ["bob", "bob", 0]]


def test_a_matrix_without_labels_answers_by_place():
    for result in (bidflow.Assignment(HOURS.to_numpy()).solve(), *bidflow.solve_batch([HOURS.to_numpy()])):
        assert (rows(result), result.to_dict()) == ([[0, 1, 1], [1, 0, 2]], {0: 1, 1: 0})


@pytest.mark.parametrize("names", NAMES)
@pytest.mark.parametrize("column", [list, pd.Series])
def test_a_network_answers_by_its_nodes_labels(names, column):
    a, b, c = names
    ends = column([a, b, a]), column([b, c, c])
    problem = bidflow.MinCostFlow(*ends, {c: -5, a: 5}, costs=[1, 1, 4], capacities=[3, 9, 9])
    problem.verify(result := problem.solve())
    assert rows(result) == [[a, b, 3], [b, c, 3], [a, c, 2]]
    assert problem.by_node(result.prices)[a] - problem.by_node(result.prices)[c] == 4
    curved = bidflow.ConvexFlow(*ends, {a: 3, c: -3}, quadratic=1).solve()
    assert curved.to_frame().flow.tolist() == pytest.approx([1, 1, 2])
    assert rows(bidflow.MaxFlow(*ends, [3, 2, 1], a, [c]).solve()) == [[a, b, 2], [b, c, 2], [a, c, 1]]
    paths = bidflow.ShortestPaths(*ends, [1, 1, 4], a)
    assert sorted(rows(paths.solve()), key=lambda row: row[1]) == [[b, 1, 0, a], [c, 2, 1, b]]
    assert paths.route(paths.solve(), c) == paths.searcher().route(a, c)[1] == [a, b, c]
    assert bidflow.ShortestPaths(*ends, [1, 1, 4], [a, b], c).solve().objective == 3
    assert rows(bidflow.DisjointPaths(*ends, [1, 1, 4], a, c, 2).solve()) == [[0, 0, a, b], [0, 1, b, c], [1, 2, a, c]]


def test_a_graph_of_networkx_has_a_frame_too():
    graph = nx.DiGraph([("s", "t", {"capacity": 3})])
    assert rows(bidflow.MaxFlow.from_networkx(graph, "s", "t").solve()) == [["s", "t", 3]]


def test_a_series_of_supplies_goes_by_its_index_where_that_names_the_nodes():
    def flows(tails, heads, supplies):
        return bidflow.MinCostFlow(tails, heads, supplies, costs=1).solve().flows.tolist()

    assert flows(["a", "b"], ["b", "a"], pd.Series({"b": -2, "a": 2, "spare": 0})) == [2, 0]
    assert flows([1, 2], [2, 1], pd.Series({2: -2, 1: 2})) == flows([1, 2], [2, 1], {1: 2, 2: -2}) == [2, 0]
    assert flows([0, 1], [1, 0], pd.Series({1: -2, 0: 2}).rename_axis("node")) == [2, 0]
    assert flows([0, 1], [1, 0], pd.Series({1: -2, 0: 2})) == [0, 2]


def test_a_proof_is_named_by_label():
    with pytest.raises(bidflow.InfeasibleError, match="by label: nodes '(mill|port)'") as caught:
        (problem := bidflow.MinCostFlow(["mill"], ["port"], {"mill": 5, "port": -5}, costs=1, capacities=3)).solve()
    problem.verify(pickle.loads(pickle.dumps(caught.value)))
    with pytest.raises(bidflow.InfeasibleError, match="rows 'ann', 'bob'; columns 'cook'"):
        bidflow.Assignment(HOURS.assign(wash=np.inf, shop=np.inf)).solve()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: bidflow.MinCostFlow(["a"], ["b"], [1, -1], costs=1), "give the supplies by label"),
        (lambda: bidflow.MinCostFlow(["a"], ["b"], pd.Series([1, -1], ["a", "a"]), costs=1), "'a' twice"),
        (lambda: bidflow.MaxFlow(["a", None], ["b", "c"], 1, "a", "c"), "tails have a missing entry at 1"),
        (lambda: bidflow.MaxFlow(["a", "b"], pd.Series(["b", np.nan]), 1, "a", "b"), "heads have a missing entry"),
        (lambda: bidflow.MaxFlow(["a"], ["b"], 1, "a", "z"), "no node 'z'"),
        (lambda: bidflow.ShortestPaths([2**40], [0.5], 1, 2**40), "heads must be"),
    ],
)
def test_bad_labels_are_refused(call, message):
    with pytest.raises(ValueError, match=message):
        call()
