"""Grids against their listed arcs, and kept solvers, nested cuts and labels against cold solves."""

import itertools
import pickle

import bidflow
import numpy as np
import pytest

SHAPES = [(1,), (7,), (1, 4), (5, 6), (3, 4, 3)]


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("unit", [1, 0.25, np.uint8(1), np.pi])
def test_a_grid_whose_arcs_are_not_listed_is_the_same_problem(shape, unit):
    rng = np.random.default_rng(0)
    fed, drained = rng.integers(0, 9, (2, *shape), np.uint8) * unit
    weights = [rng.integers(0, 5, np.diff(fed, axis=axis).shape) * unit if axis else 2 for axis in range(len(shape))]
    listed = bidflow.MaxFlow.from_grid(fed, drained, weights)
    unlisted = pickle.loads(pickle.dumps(bidflow.MaxFlow.from_grid(fed, drained, weights, cut_only=True)))
    result = pickle.loads(pickle.dumps(unlisted.solve()))
    assert "tails" not in vars(unlisted) and "flows" not in vars(result)
    assert result.objective == pytest.approx(listed.solve().objective, 1e-14)
    unlisted.verify(result)
    np.testing.assert_array_equal(unlisted.tails, listed.tails)
    unlisted.capacities.values[:] = 0
    assert unlisted.solve().objective == unlisted.solve(warm_start=result).objective == 0


def test_a_grid_takes_neighbourhoods_offsets_and_masks():
    terminals = np.array([[np.inf, 0, 0], [0, 0, 0], [0, 0, -np.inf]])
    for options, objective in [
        ({}, 2),
        ({"neighbours": 8}, 3),
        ({"neighbours": [(2, 2), (0, 1)]}, 1),
        ({"neighbours": [(-1, -1)], "weights_back": 5}, 5),
        ({"mask": [[1, 1, 1], [0, 0, 1], [1, 1, 1]]}, 1),
    ]:
        problem = bidflow.GridCut(terminals, 1, **options)
        result = problem.solve()
        problem.verify(result)
        assert (result.objective, result.source_side.shape, result.flows[0].shape) == (objective, (3, 3), (3, 3))
    result.flows[1][0, 0] = 0
    with pytest.raises(bidflow.VerificationError):
        problem.verify(result)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"weights": -1}, "zero or more"),
        ({"weights": [1]}, "weights for 2 directions"),
        ({"weights": np.ones((2, 2))}, r"the shape \(2, 3\)"),
        ({"weights": 1, "neighbours": 6}, "no neighbourhood has 6"),
        ({"weights": 1, "neighbours": [(1,)]}, "offsets with 2 integers"),
        ({"weights": 1, "neighbours": [(0, 0)]}, "must not be zero"),
        ({"weights": 1, "mask": [True]}, "mask must have the shape"),
    ],
)
def test_a_faulty_grid_is_refused(options, message):
    with pytest.raises(ValueError, match=message):
        bidflow.GridCut(np.zeros((2, 3)), **options).solve()


@pytest.mark.parametrize("unit", [1, 0.3])
def test_a_kept_grid_follows_strokes(unit):
    rng = np.random.default_rng(1)
    terminals, weights = rng.integers(-9, 10, (12, 14)) * unit, rng.integers(0, 6, (2, 12, 14)) * unit
    kept = bidflow.GridCut(terminals, weights).kept()
    for cells in [(3, 4), np.s_[2:4, 5:9], terminals > 7 * unit, ([1, 2], [3, -1]), np.s_[:]]:
        terminals[cells], weights[1][cells] = rng.integers(-99, 99, terminals[cells].shape) * unit, 3 * unit
        kept.set_terminals(cells, terminals[cells])
        kept.set_weights(1, cells, 3 * unit)
        cold = bidflow.GridCut(terminals, weights)
        assert kept.solve() == pytest.approx(cold.solve().objective, 1e-13)
        cold.verify(kept.result())
    kept.set_terminals((0, [0, 1]), [np.inf, -np.inf])
    with pytest.raises(TimeoutError):
        kept.solve(time_limit=0)
    assert kept.source_side()[0, :2].tolist() == [True, False]


def test_a_kept_graph_follows_capacities():
    kept = bidflow.MaxFlow([0, 1, 0], [1, 2, 2], [9, 4, 1], 0, 2).kept()
    kept.set_capacities([1, 2], [np.inf, 3])
    assert (kept.solve(), kept.result().flows.tolist()) == (12, [9, 9, 3])
    with pytest.raises(ValueError, match="must be integers"):
        kept.set_capacities(0, 0.5)
    kept.set_capacities(0, np.inf)
    with pytest.raises(bidflow.UnboundedError):
        kept.solve()


def test_nested_cuts_are_those_of_each_value():
    rng = np.random.default_rng(2)
    terminals, slopes, values = rng.integers(-50, 50, (8, 9)), rng.random((8, 9)), np.linspace(-90, 90, 13)
    first = bidflow.GridCut(terminals, 4).nested_cuts(slopes, values)
    listed = bidflow.MaxFlow.from_grid(np.maximum(terminals, 0), np.maximum(-terminals, 0), 4)
    np.testing.assert_array_equal(listed.nested_cuts(np.append(slopes, [0, 0]), values)[:-2], first.ravel())
    for place, value in enumerate(values):
        np.testing.assert_array_equal(
            first <= place, bidflow.GridCut(terminals + slopes * value, 4).solve().source_side
        )


def test_two_labels_get_the_least_energy_on_a_grid_and_on_its_pairs():
    costs = np.random.default_rng(3).random((2, 3, 2))
    pairs = np.array([(0, 1), (1, 2), (3, 4), (4, 5), (0, 3), (1, 4), (2, 5)])

    def energy(labels):
        return costs.reshape(6, 2)[range(6), labels].sum() + 0.1 * np.ptp(np.take(labels, pairs), axis=1).sum()

    least = min(map(energy, itertools.product([0, 1], repeat=6)))
    for where in ({}, {"pairs": pairs}):
        found = bidflow.expand_labels(costs, 1 - np.eye(2), 0.1, **where)
        assert found.labels.shape == (2, 3) and [found.energy, energy(found.labels.ravel())] == pytest.approx(
            [least] * 2
        )
    with pytest.raises(ValueError, match="label 0 is 4 from label 2, but 2 by way of label 1"):
        bidflow.expand_labels(np.zeros((4, 3), int), np.subtract.outer(range(3), range(3)) ** 2)
