"""Times min-cost flow on 100,000 edges in NetworkX, with its own method and with the backend, conversion included."""

from time import perf_counter

import networkx as nx
import numpy as np

NODES, EDGES, TERMINALS = 10_000, 100_000, 100


def main() -> None:
    rng = np.random.default_rng(0)
    graph = nx.gnm_random_graph(NODES, EDGES, seed=0, directed=True)
    for _, _, data in graph.edges(data=True):
        data.update(weight=int(rng.integers(1, 1000)), capacity=int(rng.integers(50, 200)))
    ends = rng.choice(
        [node for node in graph if min(graph.in_degree(node), graph.out_degree(node)) > 3], 2 * TERMINALS, replace=False
    )
    nx.set_node_attributes(graph, dict(zip(ends.tolist(), [-150, 150] * TERMINALS, strict=True)), "demand")
    for backend in ("bidflow", "networkx"):
        start = perf_counter()
        flows = nx.min_cost_flow(graph, backend=backend)
        print(f"{backend}: {perf_counter() - start:.3f} s for a cost of {nx.cost_of_flow(graph, flows)}")


if __name__ == "__main__":
    main()
