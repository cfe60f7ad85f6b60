"""Times one Python package's solver on a file that `cargo xtask bench` wrote.

Prints `ready`, then the seconds and the objective of each run. Each function converts the problem to the package's own
input, which is not timed, and returns the solve, which is.
"""

import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

Array = np.ndarray[Any, Any]
Solve = Callable[[], float]


class Dimacs:
    """A DIMACS file's arcs by column, with nodes counted from zero."""

    def __init__(self, path: Path, dtype: type = np.int64) -> None:
        lines = path.read_text().splitlines()
        self.nodes = int(lines[0].split()[2])
        self.marks = [line.split()[1:] for line in lines if line[0] == "n"]
        columns: Array = np.loadtxt([line[2:] for line in lines if line[0] == "a"], dtype, ndmin=2).T.copy()
        self.tails, self.heads = (columns[:2] - 1).astype(np.int32)
        self.numbers = columns[2:]
        self.supplies: Array = np.zeros(self.nodes, dtype)
        if path.suffix == ".min":
            for node, supply in self.marks:
                self.supplies[int(node) - 1] = dtype(supply)


def masses(path: Path, costs: Array) -> list[Array]:
    files = [path.with_suffix(f".{side}.csv") for side in ("supply", "demand")]
    return [np.loadtxt(file) if file.exists() else np.ones(len(costs)) for file in files]


def pairs(path: Path) -> tuple[Array, Array, Array]:
    if path.suffix == ".asn":
        graph = Dimacs(path)
        return graph.tails, graph.heads - len(graph.marks), graph.numbers[0]
    costs = np.load(path)
    rows, cols = np.indices(costs.shape, np.int32)
    return rows.ravel(), cols.ravel(), costs.ravel()


def scipy_dense(path: Path) -> Solve:
    from scipy.optimize import linear_sum_assignment

    costs = np.load(path).astype(float)
    return lambda: costs[linear_sum_assignment(costs)].sum()


def scipy_sparse(path: Path) -> Solve:
    from scipy.sparse import csgraph, csr_array

    rows, cols, values = pairs(path)
    costs = csr_array((values.astype(float), (rows, cols)))
    return lambda: costs[csgraph.min_weight_full_bipartite_matching(costs)].sum()


def scipy_dijkstra(path: Path) -> Solve:
    from scipy.sparse import csgraph, csr_array

    graph = Dimacs(path)
    # Built from its three arrays, the matrix keeps parallel arcs instead of adding them up.
    order = np.argsort(graph.tails, kind="stable")
    starts = np.searchsorted(graph.tails[order], np.arange(graph.nodes + 1)).astype(np.int32)
    lengths = csr_array((graph.numbers[0][order].astype(float), graph.heads[order], starts), (graph.nodes,) * 2)

    def solve() -> float:
        distances, _ = csgraph.dijkstra(lengths, indices=0, return_predecessors=True)
        return float(distances[np.isfinite(distances)].sum())

    return solve


def lap(path: Path) -> Solve:
    from lap import lapjv

    costs = np.load(path).astype(float)
    return lambda: lapjv(costs, extend_cost=costs.shape[0] != costs.shape[1])[0]


def laprust(path: Path) -> Solve:
    from laprust import lapjv

    costs = np.load(path).astype(float)
    return lambda: lapjv(costs, extend_cost=True)[0]


def sparse_ot(path: Path) -> Solve:
    from sparse_ot import emd2

    costs = np.load(path).astype(float)
    supply, demand = masses(path, costs)
    total = supply.sum()
    return lambda: total * emd2(supply / total, demand / total, costs, numItermax=2**31 - 1)


def pot(path: Path) -> Solve:
    from ot import emd2

    costs = np.load(path).astype(float)
    supply, demand = masses(path, costs)
    return lambda: emd2(supply, demand, costs, numItermax=2**62)


def ortools_assignment(path: Path) -> Solve:
    from ortools.graph.python.linear_sum_assignment import SimpleLinearSumAssignment

    arcs = pairs(path)

    def solve() -> float:
        solver = SimpleLinearSumAssignment()
        solver.add_arcs_with_cost(*arcs)
        solver.solve()
        return float(solver.optimal_cost())

    return solve


def ortools_least_cost(arcs: tuple[Array, ...], supplies: Array, offset: float = 0) -> Solve:
    from ortools.graph.python.min_cost_flow import SimpleMinCostFlow

    nodes = np.arange(len(supplies), dtype=np.int32)

    def solve() -> float:
        solver = SimpleMinCostFlow()
        solver.add_arcs_with_capacity_and_unit_cost(*arcs)
        solver.set_nodes_supplies(nodes, supplies)
        solver.solve()
        return float(solver.optimal_cost()) + offset

    return solve


def ortools_transport(path: Path) -> Solve:
    rows, cols, costs = pairs(path)
    supply, demand = (side.astype(np.int64) for side in masses(path, costs))
    arcs = (rows, cols + len(supply), np.minimum(supply[rows], demand[cols]), costs)
    return ortools_least_cost(arcs, np.concatenate([supply, -demand]))


def ortools_flow(path: Path) -> Solve:
    graph = Dimacs(path)
    lower, upper, costs = graph.numbers
    np.subtract.at(graph.supplies, graph.tails, lower)
    np.add.at(graph.supplies, graph.heads, lower)
    return ortools_least_cost((graph.tails, graph.heads, upper - lower, costs), graph.supplies, float(lower @ costs))


def ortools_cut(path: Path) -> Solve:
    from ortools.graph.python.max_flow import SimpleMaxFlow

    graph = Dimacs(path)
    ends = {role: int(node) - 1 for node, role in graph.marks}

    def solve() -> float:
        solver = SimpleMaxFlow()
        solver.add_arcs_with_capacity(graph.tails, graph.heads, graph.numbers[0])
        solver.solve(ends["s"], ends["t"])
        return float(solver.optimal_flow())

    return solve


def pymaxflow(path: Path) -> Solve:
    """Its arcs come in opposite pairs, and those of the terminals are amounts at the nodes."""
    from maxflow import GraphFloat
    from scipy import sparse

    graph = Dimacs(path)
    source, sink = (next(int(node) - 1 for node, role in graph.marks if role == end) for end in "st")
    arcs = sparse.csr_array((graph.numbers[0].astype(float), (graph.tails, graph.heads)), (graph.nodes,) * 2)
    fed, drained = arcs[[source]].toarray().ravel(), arcs[:, [sink]].toarray().ravel()
    direct, nodes = fed[sink], np.arange(graph.nodes)
    fed[[source, sink]] = drained[[source, sink]] = 0
    edges = sparse.triu(arcs + arcs.T, 1).tocoo()
    inner = ~np.isin(edges.row, (source, sink)) & ~np.isin(edges.col, (source, sink))
    ones, others = edges.row[inner], edges.col[inner]
    forth, back = arcs[ones, others], arcs[others, ones]

    def solve() -> float:
        solver = GraphFloat(graph.nodes, len(ones))
        solver.add_nodes(graph.nodes)
        solver.add_edges(ones, others, forth, back)
        solver.add_grid_tedges(nodes, fed, drained)
        return float(solver.maxflow() + direct)

    return solve


def incidence(graph: Dimacs) -> Any:
    from scipy import sparse

    count, ends = len(graph.tails), np.concatenate([graph.tails, graph.heads])
    return sparse.csc_matrix((np.repeat([1.0, -1.0], count), (ends, np.tile(np.arange(count), 2))))


def piqp(path: Path) -> Solve:
    from piqp import SparseSolver
    from scipy import sparse

    graph = Dimacs(path, float)
    lower, upper, costs, curvatures = graph.numbers
    hessian, rows = sparse.csc_matrix(sparse.diags(curvatures)), incidence(graph)

    def solve() -> float:
        solver = SparseSolver()
        solver.setup(hessian, costs, rows, graph.supplies, x_l=lower, x_u=upper)
        solver.solve()
        return float(solver.result.info.primal_obj)

    return solve


def clarabel(path: Path) -> Solve:
    from clarabel import DefaultSettings, DefaultSolver, NonnegativeConeT, ZeroConeT
    from scipy import sparse

    graph = Dimacs(path, float)
    lower, upper, costs, curvatures = graph.numbers
    count = len(costs)
    rows = sparse.vstack([incidence(graph), sparse.identity(count), -sparse.identity(count)], "csc")
    limits = np.concatenate([graph.supplies, upper, -lower])
    hessian, cones = sparse.diags(curvatures, format="csc"), [ZeroConeT(graph.nodes), NonnegativeConeT(2 * count)]
    settings = DefaultSettings()
    settings.verbose, settings.max_threads = False, 1
    return lambda: DefaultSolver(hessian, costs, rows, limits, cones, settings).solve().obj_val


PEERS = [
    *(scipy_dense, scipy_sparse, scipy_dijkstra, lap, laprust, pot, sparse_ot, pymaxflow, piqp, clarabel),
    *(ortools_assignment, ortools_transport, ortools_flow, ortools_cut),
]


def main() -> None:
    prepare = {peer.__name__.replace("_", "-"): peer for peer in PEERS}[sys.argv[1]]
    try:
        solve = prepare(Path(sys.argv[2]))
    except ImportError:
        print("missing")
        return
    print("ready", flush=True)
    began = time.perf_counter()
    for _ in range(5):
        start = time.perf_counter()
        objective = float(solve())
        print(time.perf_counter() - start, objective, flush=True)
        if time.perf_counter() - began > 1:
            break


if __name__ == "__main__":
    main()
