"""The drop-ins for scipy.sparse.csgraph, against the originals, and the searcher and grids."""

import bidflow
import numpy as np
import pytest
from scipy import sparse
from scipy.sparse import csgraph


def graph(seed, nodes=40):
    rng = np.random.default_rng(seed)
    return sparse.csr_array(rng.random((nodes, nodes)) * (rng.random((nodes, nodes)) < 0.08))


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("directed", [True, False])
@pytest.mark.parametrize(
    "more", [{}, {"indices": -3}, {"indices": [[1, 2], [3, 1]], "limit": 0.7}, {"indices": [4, 9], "min_only": True}]
)
def test_dijkstra_returns_what_scipy_does(seed, directed, more):
    arguments = {"directed": directed, "return_predecessors": True, **more}
    for given in (graph(seed), graph(seed).toarray()):
        ours, theirs = bidflow.dijkstra(given, threads=2, **arguments), csgraph.dijkstra(given, **arguments)
        for found, expected in zip(ours, theirs, strict=True):
            np.testing.assert_allclose(found, expected, strict=True)


def test_negative_lengths_and_cycles():
    lengths = np.array([[0, 4, 2], [0, 0, -3], [0, 0, 0]])
    np.testing.assert_array_equal(bidflow.shortest_path(lengths), csgraph.bellman_ford(lengths))
    with pytest.raises(csgraph.NegativeCycleError):
        bidflow.bellman_ford(lengths, directed=False)


@pytest.mark.parametrize("seed", range(5))
def test_yen_and_maximum_flow(seed):
    ours, theirs = (module.yen(graph(seed), 0, 1, 4, return_predecessors=True) for module in (bidflow, csgraph))
    np.testing.assert_allclose(ours[0], theirs[0])
    np.testing.assert_array_equal(ours[1], theirs[1])
    capacities = (graph(seed) * 100).astype(np.int32)
    result = bidflow.maximum_flow(capacities, 0, 1)
    flow = result.flow.toarray()
    assert result.flow_value == csgraph.maximum_flow(capacities, 0, 1).flow_value == flow[0].sum()
    assert (flow == -flow.T).all() and (flow <= capacities.toarray()).all()


def test_a_searcher_follows_changes():
    problem = bidflow.ShortestPaths.from_sparse(graph(1), 0)
    searcher = problem.searcher()
    problem.verify(searcher.solve(0))
    for arc in np.flatnonzero(problem.tails == 0):
        searcher.set_length(arc, np.inf)
    with pytest.raises(bidflow.InfeasibleError):
        searcher.path(0, 1)


def test_a_grid_has_the_least_of_all_cuts():
    rng = np.random.default_rng(0)
    fed, drained, down, across = (rng.integers(0, 9, shape) for shape in [(3, 3), (3, 3), (2, 3), (3, 2)])

    def capacity(side):
        inner = (down * (side[1:] != side[:-1])).sum() + (across * (side[:, 1:] != side[:, :-1])).sum()
        return fed[~side].sum() + drained[side].sum() + inner

    result = bidflow.MaxFlow.from_grid(fed, drained, [down, across]).solve()
    least = min(capacity((bits >> np.arange(9) & 1 == 1).reshape(3, 3)) for bits in range(512))
    assert result.objective == least == capacity(result.source_side[:-2].reshape(3, 3))


def test_limits_and_overflow_are_scipys():
    greatest = np.finfo(float).max
    for lengths, limit in [([1.1, 2.2], 3.3), ([greatest, greatest], np.inf)]:
        chain = sparse.csr_array(np.diag(lengths, 1))
        distances = bidflow.dijkstra(chain, indices=0, limit=limit)
        assert distances.tolist() == csgraph.dijkstra(chain, indices=0, limit=limit).tolist() == [0, lengths[0], np.inf]


def test_a_grid_starts_from_the_flow_of_one_with_other_seeds():
    rng = np.random.default_rng(1)
    seeds = rng.integers(0, 9, (3, 2, 20, 20)) * (rng.random((3, 2, 20, 20)) < 0.5)
    earlier = bidflow.MaxFlow.from_grid(*seeds[0], weights=3).solve()
    for source, sink in seeds:
        problem = bidflow.MaxFlow.from_grid(source, sink, weights=3)
        result = problem.solve(warm_start=earlier)
        problem.verify(result)
        assert result.objective == problem.solve().objective
    assert bidflow.MaxFlow.from_grid(*seeds[0], weights=3).solve(warm_start=earlier).stats["augmentations"] == 0


@pytest.mark.parametrize("limit", [0, 0.7, 2, 99])
def test_short_searches_in_place_and_long_ones_agree_with_scipy(limit):
    rng = np.random.default_rng(5)
    graph = sparse.random_array((3000, 3000), density=0.001, format="csr", rng=rng)
    found, expected = (module.dijkstra(graph, True, [4, 9], True, limit=limit) for module in (bidflow, csgraph))
    np.testing.assert_array_equal(found[0], expected[0])
    np.testing.assert_array_equal(found[1], expected[1])
