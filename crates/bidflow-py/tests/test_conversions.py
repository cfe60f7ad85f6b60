"""Input from SciPy, NetworkX and plain lists keeps its meaning."""

import pickle

import bidflow
import networkx as nx
import numpy as np
import pytest
from scipy import sparse


@pytest.mark.parametrize("kind", [nx.DiGraph, nx.MultiDiGraph, nx.Graph])
def test_weight_functions_are_called_as_networkx_calls_them(kind):
    graph = kind([(0, 2, {"toll": 9}), (0, 1, {"toll": 2}), (1, 2, {"toll": 4}), (0, 3, {}), (3, 2, {})])

    def toll(tail, head, data):
        return (data[0] if graph.is_multigraph() else data).get("toll")

    found = bidflow.ShortestPaths.from_networkx(graph, 0, 2, weight=toll).solve().objective
    assert found == nx.dijkstra_path_length(graph, 0, 2, weight=toll) == 6


def test_capacities_and_costs_may_be_functions():
    graph = nx.DiGraph([(0, 1)])
    graph.nodes[0]["demand"], graph.nodes[1]["demand"] = -3, np.uint64(3)
    assert bidflow.MaxFlow.from_networkx(graph, 0, 1, capacity=lambda *_: 7).solve().objective == 7
    assert bidflow.MinCostFlow.from_networkx(graph, weight=lambda *_: np.uint8(200)).solve().objective == 600
    with pytest.raises(ValueError, match="no node 5"):
        bidflow.MaxFlow.from_networkx(graph, 0, 5)


def test_entries_stored_twice_add_up_without_wrapping():
    twice = sparse.coo_array((np.int8([100, 100]), ([0, 0], [1, 1])), shape=(2, 2))
    assert bidflow.ShortestPaths.from_sparse(twice, 0, 1).solve().objective == 200
    assert bidflow.MaxFlow.from_sparse(twice, 0, 1).solve().objective == 200
    assert bidflow.Assignment(twice, partial=True).solve().objective == 200
    with pytest.raises(OverflowError):
        bidflow.Assignment(sparse.coo_array(([2**62] * 2, ([0, 0], [0, 0]))))


def test_the_padding_of_blocks_is_no_entry():
    blocks = sparse.bsr_array(np.array([[0, 3], [4, 0]]), blocksize=(2, 2))
    assert bidflow.Assignment(blocks).solve().objective == 7
    assert len(bidflow.ShortestPaths.from_sparse(blocks, 0).tails) == 2


def test_a_sparse_graph_has_the_nodes_of_its_shape():
    matrix = sparse.csr_array(([2.5], ([0], [1])), shape=(5, 5))
    assert len(bidflow.MaxFlow.from_sparse(matrix, 0, 1).solve().source_side) == 5
    assert bidflow.ShortestPaths.from_sparse(matrix, 0).solve().prices.tolist() == [0, 2.5] + [np.inf] * 3
    for graph, sink in [(matrix, 5), (matrix[:3], 1)]:
        with pytest.raises(ValueError):
            bidflow.MaxFlow.from_sparse(graph, 0, sink)


@pytest.mark.parametrize("length", [3, 2**62])
def test_an_unreachable_node_has_no_integer_price(length):
    problem = bidflow.ShortestPaths([0, 1, 2, 4], [1, 2, 3, 0], [length] * 4, 0)
    result = pickle.loads(pickle.dumps(problem.solve()))
    assert result.prices.tolist() == [0, length, 2 * length, 3 * length, None]
    assert result.distance(4) is None
    problem.verify(result)


def test_integers_in_lists_are_exact_or_refused():
    odd = 2**53 + 1
    assert bidflow.Assignment([[np.uint64(odd), odd + 2]]).solve().objective == odd
    assert bidflow.linear_sum_assignment(np.uint64([[odd, odd - 1]]))[1].tolist() == [1]
    for capacities in [[2**63, odd, 1], [2**63, odd, np.inf]]:
        with pytest.raises(OverflowError):
            bidflow.MaxFlow([0, 1, 2], [1, 2, 3], capacities, 0, 3)


def test_an_undirected_edge_that_pays_is_refused():
    with pytest.raises(ValueError, match="undirected"):
        bidflow.MinCostFlow.from_networkx(nx.Graph([(0, 1, {"weight": -1, "capacity": 4})]))


def test_lapjv_at_the_limit_and_without_a_finite_assignment():
    total, x, y = bidflow.lapjv(np.array([[2.0, 9.0], [9.0, 1.0]]), cost_limit=2)
    assert (total, x.tolist(), y.tolist()) == (3, [0, 1], [0, 1])
    total, x, _ = bidflow.lapjv(np.array([[1, np.inf], [2, np.inf]]))
    assert (total, x.tolist()) == (np.inf, [0, -1])
