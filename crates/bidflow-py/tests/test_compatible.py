"""The drop-in functions against the originals."""

import subprocess
import sys

import bidflow
import lap
import numpy as np
import ot
import pytest
from scipy import sparse
from scipy.optimize import linear_sum_assignment
from scipy.sparse.csgraph import min_weight_full_bipartite_matching

SHAPES = [(0, 3), (1, 1), (9, 9), (7, 12), (12, 7), (300, 280)]


def test_scipys_own_tests_pass_with_our_function(tmp_path):
    script = (
        "import sys, pytest, scipy.optimize, bidflow;"
        "scipy.optimize.linear_sum_assignment = bidflow.linear_sum_assignment;"
        "import scipy.optimize.tests.test_linear_assignment as tests;"
        "assert tests.linear_sum_assignment is bidflow.linear_sum_assignment;"
        "sys.exit(pytest.main(['-q', '--noconftest', '-p', 'no:cacheprovider', tests.__file__]))"
    )
    done = subprocess.run([sys.executable, "-c", script], cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("maximize", [False, True])
def test_linear_sum_assignment_gives_scipys_indices(shape, maximize):
    costs = np.random.default_rng(1).random(shape)
    for ours, theirs in zip(
        bidflow.linear_sum_assignment(costs, maximize), linear_sum_assignment(costs, maximize), strict=True
    ):
        np.testing.assert_array_equal(ours, theirs, strict=True)


@pytest.mark.parametrize("dtype", ["?", "u1", "i2", "i4", "u4", "i8", "u8", "f2", "f4", ">f8"])
def test_any_dtype_order_and_stride(dtype):
    base = np.random.default_rng(2).integers(0, 100, (20, 30)).astype(dtype)
    unaligned = np.frombuffer(b"\0" + base.tobytes(), dtype, offset=1).reshape(base.shape)
    for costs in (base, base.T, np.asfortranarray(base), base[::2, ::-3], unaligned):
        expected = costs[linear_sum_assignment(costs)].astype(float).sum()
        assert costs[bidflow.linear_sum_assignment(costs)].astype(float).sum() == expected
        assert bidflow.Assignment(costs).solve().objective == expected
        assert bidflow.lapjv(costs, extend_cost=True)[0] == expected


@pytest.mark.parametrize(
    "costs", [[1, 2], 5, [[np.nan]], [[-np.inf]], [[np.inf]], [["a"]], np.array([[1j]]), np.array([[1]], object)]
)
def test_errors_are_scipys(costs):
    with pytest.raises((TypeError, ValueError)) as theirs:
        linear_sum_assignment(costs)
    with pytest.raises(theirs.type) as ours:
        bidflow.linear_sum_assignment(costs)
    assert str(ours.value) == str(theirs.value)


@pytest.mark.parametrize("shape", [(5, 5), (3, 9), (9, 3), (400, 400), (500, 300)])
def test_a_constant_matrix_gives_the_identity(shape):
    np.testing.assert_array_equal(bidflow.linear_sum_assignment(np.full(shape, 0.3)), [np.arange(min(shape))] * 2)


@pytest.mark.parametrize("shape", [(40, 40), (30, 50), (50, 30)])
def test_sparse_matching_gives_scipys_indices(shape):
    graph = sparse.random_array(shape, density=0.3, rng=3, format="csr")
    np.testing.assert_array_equal(
        bidflow.min_weight_full_bipartite_matching(graph), min_weight_full_bipartite_matching(graph)
    )


def test_stored_zeros_are_pairs():
    graph = sparse.csr_array(([0.0, 1.0], ([0, 1], [1, 0])))
    assert bidflow.min_weight_full_bipartite_matching(graph)[1].tolist() == [1, 0]
    graph.eliminate_zeros()
    with pytest.raises(ValueError, match="no full matching exists"):
        bidflow.min_weight_full_bipartite_matching(graph)


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("limit", [0.002, 0.2, 1e5, np.inf])
def test_lapjv_gives_laps_answer(shape, limit):
    costs = np.random.default_rng(4).random(shape)
    ours, theirs = (solve(costs, extend_cost=True, cost_limit=limit) for solve in (bidflow.lapjv, lap.lapjv))
    assert ours[0] == pytest.approx(theirs[0])
    for side in (1, 2):
        np.testing.assert_array_equal(ours[side], theirs[side], strict=True)


def test_lapjv_conventions():
    assert len(bidflow.lapjv(np.eye(2), return_cost=False)) == 2
    assert bidflow.lapjv([[np.inf, 1], [np.inf, 2]])[1].tolist() == [1, -1]
    with pytest.raises(ValueError, match="Square cost array expected"):
        bidflow.lapjv(np.ones((2, 3)))


@pytest.mark.parametrize("shape", [(1, 1), (8, 13), (200, 150)])
def test_emd_gives_pots_plan_and_duals(shape):
    rng = np.random.default_rng(5)
    a, b, costs = rng.dirichlet(np.ones(shape[0])), rng.dirichlet(np.ones(shape[1])), rng.random(shape)
    (plan, log), (expected, expected_log) = bidflow.emd(a, b, costs, log=True), ot.emd(a, b, costs, log=True)
    np.testing.assert_allclose(plan, expected, atol=1e-12)
    assert log.keys() == expected_log.keys()
    for key in ("u", "v", "cost"):
        np.testing.assert_allclose(log[key], expected_log[key], atol=1e-9)
    assert bidflow.emd2([], b.astype(np.float32), costs) == pytest.approx(ot.emd2([], b, costs))
    assert bidflow.emd2(a, np.column_stack([b, b[::-1]]), costs) == pytest.approx(
        ot.emd2(a, np.column_stack([b, b[::-1]]), costs)
    )
    np.testing.assert_array_equal(bidflow.emd2(a, b, costs, return_matrix=True)[1]["G"], plan)
    np.testing.assert_allclose(bidflow.emd(a, b, costs, potentials_init=(log["u"], log["v"])), plan, atol=1e-12)


def test_infeasible_transport_raises():
    with pytest.raises(bidflow.InfeasibleError, match="total supply is 1, and the total demand is 1.5"):
        bidflow.emd([0.5, 0.5], [0.5, 1.0], np.eye(2))
    with pytest.raises(bidflow.InfeasibleError):
        bidflow.emd2([0.5, 0.5], [0.5, 0.5], [[1, np.inf], [1, np.inf]])


def test_masked_entries_are_forbidden_pairs():
    costs = np.ma.array([[1, 2], [4, 1]], mask=[[1, 0], [0, 0]])
    assert bidflow.linear_sum_assignment(costs)[1].tolist() == [1, 0]
    assert bidflow.linear_sum_assignment(-costs.astype(float), maximize=True)[1].tolist() == [1, 0]
    assert bidflow.lapjv(costs.astype(np.float32))[0] == 6
    assert bidflow.emd2(np.full(2, 0.5), np.full(2, 0.5), costs.astype(float)) == 3
    assert bidflow.Assignment(costs + 2**60).solve().objective == 2**61 + 6
    assert bidflow.ShortestPaths([0, 0], [1, 1], np.ma.array([1, 5], mask=[1, 0]), 0).solve().objective == 5
    with pytest.raises(ValueError, match="masked"):
        bidflow.Transport(costs.data, costs[0], [1, 2])


def test_a_total_that_overflows_still_has_an_assignment():
    greatest = np.finfo(float).max
    assert bidflow.linear_sum_assignment([[greatest] * 3, [greatest] * 3, [greatest, greatest, 0]])[1][2] == 2


def test_lapjv_never_matches_nan():
    assert bidflow.lapjv(np.array([[np.nan, 3], [4, 0]], np.float32))[0] == 7
    with pytest.raises(ValueError):
        bidflow.lapjv([[-np.inf]])


def test_lapmod_gives_laps_answer():
    costs = (sparse.random_array((60, 60), density=0.1, rng=6) + sparse.eye_array(60)).tocsr()
    ours, theirs = (solve(60, costs.data, costs.indptr, costs.indices) for solve in (bidflow.lapmod, lap.lapmod))
    assert ours[0] == pytest.approx(theirs[0])
    np.testing.assert_array_equal(ours[1:], theirs[1:], strict=True)
    assert bidflow.lapmod(2, [1, 3], [0, 1, 2], [1, 1])[0] == np.inf
    for starts, cols in [([0, 1], [0, 1]), ([0, 3, 2], [0, 1]), ([0, 1, 2], [0, 2])]:
        with pytest.raises(ValueError):
            bidflow.lapmod(2, [1, 3], starts, cols)


def test_emd_takes_what_pot_takes():
    a, b, costs = np.array([0.2, 0.0, 0.8]), np.array([0.5, 0.5]), np.array([[3, 1], [np.nan, -np.inf], [2, 5]])
    assert bidflow.emd2(a, None, costs) == bidflow.emd2(a, b, sparse.csr_array(costs)) == pytest.approx(2.7)
    stored = sparse.coo_array(np.nan_to_num(costs, nan=1, neginf=1))
    np.testing.assert_allclose(bidflow.emd(a, b, stored).toarray(), ot.emd(a, b, stored).toarray())
    plan, log = bidflow.emd(np.float32(a), b, costs, log=True)
    assert plan.dtype == log["u"].dtype == log["v"].dtype == np.float32
    with pytest.raises(ValueError, match="NaN"):
        bidflow.emd([0.5, 0.5, 0], b, costs)
    for wrong, ours in [(a, ValueError), (2 * b, bidflow.InfeasibleError)]:
        with pytest.raises(AssertionError) as caught:
            bidflow.emd(a, wrong, stored)
        assert isinstance(caught.value, ours)


@pytest.mark.parametrize("metric", ["sqeuclidean", "euclidean", "cityblock"])
@pytest.mark.parametrize("weighted", [False, True])
def test_samples_give_pots_answers(metric, weighted):
    rng = np.random.default_rng(7)
    x, y = rng.normal(size=(30, 3)), rng.normal(size=(41 if weighted else 30, 3))
    masses = [rng.dirichlet(np.ones(len(points))) for points in (x, y) if weighted]
    ours, theirs = (module.emd2_lazy(x, y, *masses, metric=metric) for module in (bidflow, ot))
    assert ours[0] == pytest.approx(theirs[0]) and ours[1].keys() == theirs[1].keys()
    assert (ours[1]["G"] * ot.dist(x, y, metric)).sum() == pytest.approx(theirs[0])
    ours, theirs = (module.emd_1d(x[:, 0], y[:, :1], *masses, metric=metric, log=True) for module in (bidflow, ot))
    np.testing.assert_allclose(ours[0], theirs[0], atol=1e-12)
    assert ours[1]["cost"] == pytest.approx(theirs[1]["cost"]) and ours[1].keys() == theirs[1].keys()
    ours, theirs = (module.emd2_1d(x[:, 1], y[:, 1], *masses, metric="minkowski", p=3) for module in (bidflow, ot))
    assert ours == pytest.approx(theirs)


@pytest.mark.parametrize(("scale", "offset"), [(1, 3e9), (1e-165, 0), (1e-300, 0), (1e200, 0)])
def test_points_on_a_line_keep_their_order_at_any_scale(scale, offset):
    x, y = scale * np.array([2.0, 0, 1]), offset + scale * np.array([5.0, 4, 3])
    plan, log = bidflow.emd_1d(x, y, metric="cityblock", log=True)
    assert plan.argmax(axis=1).tolist() == [0, 2, 1]
    assert (log["cost"] - offset) / scale == pytest.approx(3)


def test_a_line_refuses_what_has_no_plan():
    with pytest.raises(bidflow.InfeasibleError):
        bidflow.emd2_1d([0, 1], [0, 1], [1, 1], [1, 2])
    with pytest.raises(ValueError, match="supply of row 0"):
        bidflow.emd2_1d([1, 0], [0, 1], [-1, 2], [0, 1])
    with pytest.raises(ValueError, match="point 1"):
        bidflow.emd2_1d([0, np.nan], [0, 1])


@pytest.mark.parametrize("form", [sparse.coo_array, lambda costs: np.where(costs > 0, costs, np.inf)])
def test_blocks_may_differ_by_what_pot_overlooks(form):
    costs = form(np.diag([1.0, 2.0, 4.0]))
    assert bidflow.emd2([0.5, 0.25, 0.25], [0.5 + 2e-11, 0.25 - 3e-11, 0.25 + 1e-11], costs) == pytest.approx(2)
    with pytest.raises(bidflow.InfeasibleError):
        bidflow.emd2([0.5, 0.25, 0.25], [0.5, 0.25 + 1e-6, 0.25 - 1e-6], costs)


def test_potentials_to_start_from_may_be_infinite():
    start = [np.inf, 0], [0, np.nan]
    assert bidflow.emd2([0, 1], [0.5, 0.5], [[0, 0], [2, 4]], potentials_init=start) == 3


def test_the_cost_on_a_line_is_that_of_the_plan_where_points_differ_in_their_last_bits():
    rng = np.random.default_rng(9)
    x, y = 1 + rng.integers(-300, 300, (2, 500)) * 2.0**-52
    a, b = rng.dirichlet(np.ones(500), 2)
    for sign, p in [(1, 1), (-1, 2), (1, 3)]:
        cost, _ = bidflow.emd2_1d(sign * x, sign * y, a, b, metric="minkowski", p=p, log=True)
        assert bidflow.emd2_1d(sign * x, sign * y, a, b, metric="minkowski", p=p) == pytest.approx(cost, 1e-12, 0)
