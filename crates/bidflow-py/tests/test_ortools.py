"""OR-Tools' classes against the originals."""

import pickle
from array import array

import bidflow
import numpy as np
import pytest
from ortools.graph.python import linear_sum_assignment, max_flow, min_cost_flow

PAIRS = [
    (bidflow.SimpleMinCostFlow, min_cost_flow.SimpleMinCostFlow),
    (bidflow.SimpleMaxFlow, max_flow.SimpleMaxFlow),
    (bidflow.SimpleLinearSumAssignment, linear_sum_assignment.SimpleLinearSumAssignment),
]


def drawn(seed):
    rng = np.random.default_rng(seed)
    nodes, arcs = rng.integers(2, 8), rng.integers(1, 30)
    return rng, nodes, (*rng.integers(0, nodes, (2, arcs)), rng.integers(0, 9, arcs), rng.integers(-3, 9, arcs))


@pytest.mark.parametrize(("ours", "theirs"), PAIRS)
def test_every_method_and_status_is_there(ours, theirs):
    assert {name for name in dir(theirs) if not name.startswith("_")} <= set(dir(ours))
    for name, status in theirs.Status.__members__.items():
        assert (getattr(ours, name), str(getattr(ours, name))) == (int(status), str(status))


@pytest.mark.parametrize("method", ["solve", "solve_max_flow_with_min_cost"])
def test_min_cost_flows_agree(method):
    statuses = set()
    for seed in range(200):
        rng, nodes, arcs = drawn(seed)
        supplies, answers = rng.integers(-4, 5, nodes), []
        supplies[0] -= supplies.sum() if seed % 5 else 0
        for make in PAIRS[0]:
            solver = make()
            numbers = solver.add_arcs_with_capacity_and_unit_cost(*arcs)
            solver.set_arc_capacities(numbers[::2], 5)
            solver.set_nodes_supplies(np.arange(nodes), supplies)
            status = getattr(solver, method)()
            answers.append((int(status), solver.optimal_cost(), solver.maximum_flow(), solver.num_nodes()))
            assert status != solver.OPTIMAL or solver.flows(numbers) @ arcs[3] == solver.optimal_cost()
        assert answers[0] == answers[1]
        statuses.add(answers[0][0])
    assert statuses == ({1, 3, 4} if method == "solve" else {1})


def test_maximum_flows_and_both_cuts_agree():
    for seed in range(200):
        answers = []
        for make in PAIRS[1]:
            solver = make()
            for arc in zip(*drawn(seed)[2][:3], strict=True):
                solver.add_arc_with_capacity(*arc)
            status = solver.solve(seed % 3, 1)
            cuts = sorted(solver.get_source_side_min_cut()), sorted(solver.get_sink_side_min_cut())
            answers.append((int(status), solver.optimal_flow(), cuts))
        assert answers[0] == answers[1]


def test_assignments_agree():
    for seed in range(200):
        (lefts, rights, _, costs), answers = drawn(seed)[2], []
        for make in PAIRS[2]:
            solver = make()
            solver.add_arcs_with_cost(lefts, rights, costs)
            status = solver.solve()
            answers.append((int(status), solver.optimal_cost()))
            matched = range(solver.num_nodes() if status == solver.OPTIMAL else 0)
            assert sum(map(solver.assignment_cost, matched)) == solver.optimal_cost()
            assert sorted(map(solver.right_mate, matched)) == list(matched)
        assert answers[0] == answers[1]


def test_huge_costs_are_exact_and_bad_arcs_leave_no_trace():
    solver = bidflow.SimpleMinCostFlow()
    for arc, error in [((0, -1, 1, 1), IndexError), ((0, 1, 1.5, 1), TypeError), ((0, 1, 1, 2**63), OverflowError)]:
        with pytest.raises(error):
            solver.add_arc_with_capacity_and_unit_cost(*arc)
    assert solver.add_arc_with_capacity_and_unit_cost(0, 1, 9, 2**62) == 0
    solver.set_node_supply(0, 5)
    solver.set_node_supply(1, -5)
    assert (solver.solve(), solver.optimal_cost(), solver.flow(0)) == (solver.OPTIMAL, 5 * 2**62, 5)


def test_narrow_floats_are_cut_to_integers():
    solver = bidflow.SimpleMinCostFlow()
    arc = solver.add_arc_with_capacity_and_unit_cost(0, 1, np.float32(2.5), np.float16(3))
    solver.set_node_supply(0, np.float32(4))
    assert (solver.capacity(arc), solver.unit_cost(arc), solver.supply(0)) == (2, 3, 4)


def test_columns_of_any_form_are_broadcast():
    solver = bidflow.SimpleMinCostFlow()
    assert solver.add_arcs_with_capacity_and_unit_cost([[0], [1]], [2, 3], 2.9, np.uint8(1)).tolist() == [
        [0, 1],
        [2, 3],
    ]
    solver.set_nodes_supplies((0, 3), np.array([2.0, -2.0]))
    solver.set_arc_capacities(range(2), 5)
    assert (solver.solve(), solver.flows([[1], [0]]).tolist(), solver.flows(1)) == (solver.OPTIMAL, [[2], [0]], 2)
    for call in (lambda: solver.flows([4]), lambda: solver.set_arc_capacities([0, 9], [1, 1]), lambda: solver.tail(4)):
        with pytest.raises(IndexError):
            call()
    assert solver.capacity(0) == 5


def test_a_solved_object_is_pickled_whole():
    flow, cut, pairs = bidflow.SimpleMinCostFlow(), bidflow.SimpleMaxFlow(), bidflow.SimpleLinearSumAssignment()
    flow.add_arc_with_capacity_and_unit_cost(0, 1, 3, 7)
    flow.set_nodes_supplies([0, 1], [5, -5])
    cut.add_arcs_with_capacity([0, 1], [1, 2], [5, 3])
    pairs.add_arc_with_cost(0, 0, 4)
    assert (flow.solve(), cut.solve(0, 2), pairs.solve()) == (flow.INFEASIBLE, cut.OPTIMAL, pairs.OPTIMAL)
    cut.set_arc_capacity(1, 9)
    flow, cut, pairs = pickle.loads(pickle.dumps((flow, cut, pairs)))
    assert (flow.maximum_flow(), flow.supply(1), flow.unit_cost(0), pairs.assignment_cost(0)) == (3, -5, 7, 4)
    assert (cut.get_source_side_min_cut(), cut.flow(1), cut.capacity(1), cut.num_nodes()) == ([0, 1], 3, 9, 3)


def test_a_pickle_of_version_1_opens():
    problem = bidflow.MinCostFlow([0], [1], [5, -5], costs=[7], capacities=[3])
    state = {"_width": 4, "_rows": array("q", [0, 1, 3, 7]), "_node_count": 2, "_flows": np.zeros(1, np.int64)}
    solver = bidflow.SimpleMinCostFlow.__new__(bidflow.SimpleMinCostFlow)
    solver.__setstate__(state | {"_supplies": {0: 5, 1: -5}, "_cost": 0, "_moved": 0, "_infeasible": problem})
    assert (solver.maximum_flow(), solver.solve_max_flow_with_min_cost(), solver.optimal_cost()) == (
        3,
        solver.OPTIMAL,
        21,
    )
