"""Ranges, causes and repairs, as Python gives them."""

import bidflow
import numpy as np
import pytest
import scipy.sparse
from numpy import inf


@pytest.mark.parametrize("seed", range(20))
def test_each_end_of_a_range_is_where_the_plan_stops_being_optimal(seed):
    rng = np.random.default_rng(seed)
    costs, supply, demand = rng.integers(0, 4, (3, 4)), [3, 2, 3], [2, 2, 2, 2]
    problem = bidflow.Transport(costs, supply, demand)
    result = problem.solve()
    report, plan = problem.sensitivity(result), result.dense()
    for pair in np.ndindex(costs.shape):
        for end, outward in (report.cost_low[pair], -1), (report.cost_high[pair], 1):
            for step in [0, outward] if np.isfinite(end) else [0]:
                changed = costs.copy()
                changed[pair] = np.clip(end, -99, 99) + step
                best = bidflow.Transport(changed, supply, demand).solve().objective
                assert (best == (changed * plan).sum()) == (step == 0)
    more = bidflow.Transport(costs, [3, 3, 3], [2, 2, 3, 2]).solve()
    assert report.shift(1, 2) == more.objective - result.objective
    assert report.unique == (not report.can_differ.any())


def test_named_arcs_and_other_forms_of_costs():
    costs = np.array([[1, 5, inf], [4, 2, 9]])
    for form in costs, costs.astype(np.float32), scipy.sparse.csr_array(np.nan_to_num(costs, posinf=0)):
        problem = bidflow.Assignment(form)
        assert np.isnan(problem.sensitivity(problem.solve()).cost_low[0, 2])
        assert problem.sensitivity(problem.solve(), [(1, 0), (1, 2)]).cost_low.tolist() == [-2, 2]
    flow = bidflow.MinCostFlow([0, 0], [1, 1], [5, -5], costs=[1, 4], capacities=[3, 2])
    report = flow.sensitivity(flow.solve(), [0])
    assert (report.capacity_value.tolist(), report.shift(0, 1), report.shift(1, 0)) == ([3], inf, -4)


def test_causes_and_repairs():
    problem = bidflow.Transport([[1, 2], [inf, 3]], [4, 4], [5, 3], capacity=3)
    assert [(cause.amount, cause.carried) for cause in problem.causes()][0] == (5, 3)
    repair = problem.repair("shortfall")
    assert (repair.shortfall.tolist(), repair.unshipped.tolist(), repair.objective) == ([2, 0], [0, 2], 11)
    with pytest.raises(bidflow.InfeasibleError):
        problem.repair("capacity")
    flow = bidflow.MinCostFlow([0, 0], [1, 1], [5, -5], costs=[4, 1], capacities=[1, 2])
    assert flow.repair("capacity").extra.tolist() == [0, 2]


def test_bad_input():
    problem = bidflow.Assignment([[1, 5], [4, 2]])
    with pytest.raises(bidflow.VerificationError):
        problem.sensitivity(bidflow.Assignment([[5, 1], [2, 4]]).solve())
    with pytest.raises(ValueError, match="no result"):
        problem.sensitivity("plan")
    for arcs in [(0, 2)], [(0, -1)], [1]:
        with pytest.raises(ValueError, match="arc"):
            problem.sensitivity(problem.solve(), arcs)
    with pytest.raises(TimeoutError):
        problem.sensitivity(problem.solve(), time_limit=0)
    with pytest.raises(ValueError, match="'more'"):
        problem.repair("more")
