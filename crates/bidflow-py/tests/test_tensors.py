"""Arrays of PyTorch and JAX. Each test is skipped where its library is not installed."""

import bidflow
import numpy as np
import ot
import pytest
from scipy import sparse

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

COSTS = [[4.0, 1.0, 3.0], [2.0, 0.5, 5.0], [3.0, 2.0, 2.0]]
MASSES = [0.25, 0.5, 0.25]
TAILS, HEADS, AMOUNTS = [0, 1, 0], [1, 2, 2], [3.0, 2.0, 8.0]


class Bare:
    """An array that has only DLPack."""

    def __init__(self, values):
        self._array = np.array(values)

    def __dlpack__(self, **options):
        return self._array.__dlpack__(**options)

    def __dlpack_device__(self):
        return self._array.__dlpack_device__()


def torch_maker(dtype):
    torch = pytest.importorskip("torch")

    def make(values):
        tensor = torch.as_tensor(np.array(values))
        return tensor.to(getattr(torch, dtype)).requires_grad_() if tensor.is_floating_point() else tensor

    return make


def jax_maker(dtype):
    numpy = pytest.importorskip("jax").numpy
    return lambda values: numpy.asarray(values, dtype if np.array(values).dtype.kind == "f" else None)


@pytest.fixture(params=["bare", "torch float64", "torch bfloat16", "jax float32", "jax bfloat16"])
def make(request):
    library, _, dtype = request.param.partition(" ")
    return {"bare": lambda _: Bare, "torch": torch_maker, "jax": jax_maker}[library](dtype)


def ortools(t):
    solver = bidflow.SimpleMinCostFlow()
    arcs = solver.add_arcs_with_capacity_and_unit_cost(t(TAILS), t(HEADS), t(AMOUNTS), t([1, 1, 4]))
    solver.set_nodes_supplies(t([0, 2]), t([5, -5]))
    solver.solve()
    return solver.flows(t(arcs))


def kept(t):
    solver = bidflow.GridCut(t([9.0, 0.0, -9.0]), t([2.0, 3.0, 0.0]), mask=t([True] * 3)).kept()
    solver.set_terminals(t([1]), t([9.0]))
    return solver.solve()


def ranges(t):
    problem = bidflow.Assignment(t(COSTS))
    return problem.sensitivity(problem.solve(), t([[0, 1]])).cost_high


CALLS = [
    lambda t: bidflow.linear_sum_assignment(t(COSTS))[1],
    lambda t: bidflow.lapjv(t(COSTS))[1],
    lambda t: bidflow.lapmod(2, t([1.0, 2.0, 3.0]), t([0, 2, 3]), t([0, 1, 1]))[1],
    lambda t: bidflow.assign_batch(t([COSTS, COSTS]), t([3, 2]), t([2, 3])),
    lambda t: [result.objective for result in bidflow.solve_batch(t([COSTS, COSTS]))],
    lambda t: [result.objective for result in bidflow.solve_batch([t(COSTS)])],
    lambda t: bidflow.Assignment([t(row) for row in COSTS], cost_limit=t(2.0)).solve().objective,
    lambda t: bidflow.Assignment(t(COSTS), unmatched_costs=(t(MASSES), t(MASSES))).solve().objective,
    lambda t: bidflow.Assignment(t(COSTS)).solve(start_prices=(t(MASSES), t(MASSES))).objective,
    lambda t: bidflow.Assignment(bidflow.PointCosts(t(COSTS), t(COSTS[::-1]))).solve().col_of_row,
    lambda t: bidflow.Transport(t(COSTS), t(MASSES), t(MASSES), capacity=t(COSTS)).solve().objective,
    lambda t: bidflow.MultiAssignment(t(COSTS), at_least=t([0, 0, 1])).solve().objective,
    lambda t: bidflow.cover(t(COSTS))[0],
    lambda t: bidflow.triples(t(COSTS), t(COSTS))[0],
    lambda t: bidflow.emd_1d(t(AMOUNTS), t(MASSES), t(MASSES), t(MASSES)),
    lambda t: bidflow.emd2_1d(t(AMOUNTS), t(MASSES), t(MASSES), t(MASSES)),
    lambda t: bidflow.pairwise_emd(t([MASSES, AMOUNTS]), t(COSTS)),
    lambda t: bidflow.pairwise_emd([t(COSTS), (t(COSTS), t(MASSES))]),
    lambda t: (
        bidflow.MinCostFlow(t(TAILS), t(HEADS), t([2.0, 0, -2]), costs=t(AMOUNTS), capacities=t(AMOUNTS)).solve().flows
    ),
    lambda t: (
        bidflow.ConvexFlow(t(TAILS), t(HEADS), t([2.0, 0, -2]), linear=t(MASSES), quadratic=t(AMOUNTS)).solve().flows
    ),
    lambda t: bidflow.MaxFlow(t(TAILS), t(HEADS), t(AMOUNTS), t(0), t([2])).solve().objective,
    lambda t: bidflow.MaxFlow.from_grid(t(COSTS), t(COSTS[::-1]), t([1.0, 2.0])).solve().objective,
    lambda t: bidflow.ShortestPaths(t(TAILS), t(HEADS), t(AMOUNTS), t(0), t([2])).solve().objective,
    lambda t: bidflow.DisjointPaths(t(TAILS), t(HEADS), t(AMOUNTS), t(0), t(2), 2).solve().objective,
    lambda t: bidflow.GridCut(t([-3.0, -8.0]), t(0.0)).nested_cuts(t(1.0), t([2.0, 5.0, 9.0])),
    lambda t: bidflow.expand_labels(t(COSTS), t(1.0 - np.eye(3)), t([1.0]), pairs=t([[0, 1]])).labels,
    lambda t: bidflow.dijkstra(t(COSTS), indices=t([0, 1])),
    lambda t: bidflow.yen(t(COSTS), 0, 2, 2),
    lambda t: bidflow.isotonic_regression(t(AMOUNTS), weights=t(MASSES)).x,
    lambda t: bidflow.denoise_tv(t(COSTS), t([0.5, 1.0]), weights=t(COSTS)).x,
    lambda t: bidflow.match({"t": t([1, 0, 0]), "x": t(AMOUNTS)}, "t", score="x").controls,
    ortools,
    kept,
    ranges,
]


@pytest.mark.parametrize("call", CALLS)
def test_every_function_takes_tensors(make, call):
    np.testing.assert_allclose(call(make), call(np.array), atol=1e-7)


def test_transport_answers_in_the_callers_kind(make):
    a, costs = make(MASSES), make(COSTS)
    plan, (cost, log) = bidflow.emd(a, a, costs), bidflow.emd2(a, a, costs, return_matrix=True)
    if not isinstance(a, Bare):
        assert all(isinstance(part, type(a)) and part.dtype == a.dtype for part in (plan, cost, log["u"], log["G"]))
    assert plan.tolist() == bidflow.emd(MASSES, MASSES, COSTS).tolist()
    assert (cost if isinstance(cost, float) else cost.item()) == bidflow.emd2(MASSES, MASSES, COSTS)


def test_histograms_of_16_bits_may_differ_by_their_rounding():
    torch = pytest.importorskip("torch")
    a, b = (torch.full((count,), 1 / count, dtype=torch.bfloat16) for count in (3, 7))
    assert bidflow.emd2(a, b, torch.ones(3, 7)).item() == pytest.approx(1, abs=0.01)
    with pytest.raises(bidflow.InfeasibleError):
        bidflow.emd2(a, 1.1 * b, torch.ones(3, 7))


def drawn(seed):
    rng = np.random.default_rng(seed)
    return rng.dirichlet(np.ones(5)), rng.dirichlet(np.ones(7)), rng.random((5, 7))


def torch_gradients(emd2, inputs):
    torch = pytest.importorskip("torch")
    tensors = [torch.tensor(values, requires_grad=True) for values in inputs]
    return [gradient.numpy() / 3 for gradient in torch.autograd.grad(3 * emd2(*tensors), tensors)]


def jax_gradients(emd2, inputs):
    jax = pytest.importorskip("jax")
    with jax.enable_x64():
        found = jax.grad(lambda *arrays: 3 * emd2(*arrays), (0, 1, 2))(*map(jax.numpy.asarray, inputs))
        return [np.asarray(gradient) / 3 for gradient in found]


@pytest.mark.parametrize("gradients", [torch_gradients, jax_gradients])
def test_gradients_are_pots_and_agree_with_finite_differences(gradients):
    for seed in range(5):
        inputs, rng, step = drawn(seed), np.random.default_rng(seed), 1e-7
        found = gradients(bidflow.emd2, inputs)
        for ours, theirs in zip(found, torch_gradients(ot.emd2, inputs), strict=True):
            np.testing.assert_allclose(ours, theirs, atol=1e-12)
        for place, gradient in enumerate(found):
            # A histogram keeps its total.
            direction = rng.normal(size=gradient.shape)
            direction -= direction.mean()
            moved = [values + step * direction if other == place else values for other, values in enumerate(inputs)]
            slope = (bidflow.emd2(*moved) - bidflow.emd2(*inputs)) / step
            assert slope == pytest.approx((gradient * direction).sum(), abs=1e-6)


def test_forbidden_pairs_and_sparse_costs_have_gradients():
    torch = pytest.importorskip("torch")
    a, b, costs = drawn(1)
    costs[a.argmin(), b.argmin()] = np.inf
    plan = bidflow.emd(a, b, costs)
    np.testing.assert_allclose(torch_gradients(bidflow.emd2, (a, b, costs))[2], plan)
    stored = sparse.coo_array(np.where(np.isinf(costs), 0, costs))
    values = torch.tensor(stored.data, requires_grad=True)
    matrix = torch.sparse_coo_tensor(np.stack(stored.coords), values, stored.shape, check_invariants=True)
    bidflow.emd2(a, b, matrix).backward()
    np.testing.assert_allclose(values.grad, plan[stored.coords])
    np.testing.assert_allclose(bidflow.emd(a, b, matrix).to_dense(), plan)
    assert bidflow.Assignment(matrix).solve().objective == bidflow.Assignment(costs).solve().objective


def test_each_column_of_a_tensor_is_a_histogram_with_a_gradient():
    torch = pytest.importorskip("torch")
    a, b, costs = drawn(2)
    both = torch.tensor(np.column_stack([b, b[::-1]]), requires_grad=True)
    bidflow.emd2(a, both, costs)[0].backward()
    np.testing.assert_allclose(both.grad[:, 0], torch_gradients(bidflow.emd2, (a, b, costs))[1])
    assert not both.grad[:, 1].any()


def test_matching_works_inside_a_gradient_of_jax():
    jax = pytest.importorskip("jax")
    gradient = jax.grad(lambda costs: costs[bidflow.linear_sum_assignment(costs)].sum())(jax.numpy.array(COSTS))
    assert gradient.tolist() == [[0, 1, 0], [1, 0, 0], [0, 0, 1]]
