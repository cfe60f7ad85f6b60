"""Times many small calls against the originals, with all overhead, and prints a Markdown table."""

from collections.abc import Callable, Iterator
from functools import partial
from timeit import repeat
from typing import Any

import bidflow
import numpy as np
import ot
from ortools.graph.python import linear_sum_assignment as ortools_assignment
from ortools.graph.python import max_flow, min_cost_flow
from scipy.optimize import linear_sum_assignment

# Its name, and bidflow's call and the original's. Both return the answer.
Task = tuple[str, Callable[[], Any], Callable[[], Any]]


def batches(rng: np.random.Generator) -> Iterator[Task]:
    costs = rng.random((4096, 8, 8))
    yield (
        "`assign_batch`, 4096 × 8 × 8, against a loop over SciPy",
        lambda: bidflow.assign_batch(costs),
        lambda: [linear_sum_assignment(matrix)[1] for matrix in costs],
    )


def plans(rng: np.random.Generator) -> Iterator[Task]:
    def each(emd: Any, problems: list[Any]) -> list[Any]:
        return [emd(*problem) for problem in problems]

    for size in (8, 30, 60, 100):
        problems = [(*rng.dirichlet(np.ones(size), 2), ot.dist(*rng.random((2, size, 2)))) for _ in range(100)]
        yield f"`emd`, {size} points", partial(each, bidflow.emd, problems), partial(each, ot.emd, problems)


def cheapest_flow(kind: Any, arcs: list[list[int]]) -> float:
    solver = kind()
    for tail, head, capacity, cost in arcs:
        solver.add_arc_with_capacity_and_unit_cost(tail, head, capacity, cost)
    solver.set_node_supply(0, 1)
    solver.set_node_supply(1, -1)
    solver.solve()
    return float(solver.optimal_cost())


def greatest_flow(kind: Any, arcs: list[list[int]]) -> float:
    solver = kind()
    for tail, head, capacity, _ in arcs:
        solver.add_arc_with_capacity(tail, head, capacity)
    solver.solve(0, 1)
    return float(solver.optimal_flow())


def cheapest_pairs(kind: Any, arcs: list[list[int]]) -> float:
    solver = kind()
    for tail, head, _, cost in arcs:
        solver.add_arc_with_cost(tail, head, cost)
    solver.solve()
    return float(solver.optimal_cost())


def arc_by_arc(rng: np.random.Generator) -> Iterator[Task]:
    for nodes in (8, 50):
        pairs = np.indices((nodes, nodes)).reshape(2, -1)
        arcs = np.vstack([pairs, rng.integers(1, 100, pairs.shape)]).T.tolist()
        for solve, original in [
            (cheapest_flow, min_cost_flow.SimpleMinCostFlow),
            (greatest_flow, max_flow.SimpleMaxFlow),
            (cheapest_pairs, ortools_assignment.SimpleLinearSumAssignment),
        ]:
            ours = partial(solve, getattr(bidflow, original.__name__), arcs)
            yield f"`{original.__name__}`, {len(arcs)} arcs one by one", ours, partial(solve, original, arcs)


def main() -> None:
    rng = np.random.default_rng(1)
    print("| Call | Speed-up |\n|---|--:|")
    for tasks in (batches, plans, arc_by_arc):
        for name, ours, theirs in tasks(rng):
            if not np.allclose(ours(), theirs()):
                raise SystemExit(f"the answers differ: {name}")
            seconds = [min(repeat(call, number=3, repeat=9)) for call in (ours, theirs)]
            print(f"| {name} | {seconds[1] / seconds[0]:.1f}× |")


if __name__ == "__main__":
    main()
