"""Times bidflow against SciPy and lap from Python, call overhead included, and prints a Markdown table."""

from collections.abc import Callable
from time import perf_counter
from typing import Any

import bidflow
import lap
import numpy as np
from scipy.optimize import linear_sum_assignment

SOLVERS: dict[str, Callable[[Any], Any]] = {
    "bidflow.linear_sum_assignment": lambda costs: bidflow.linear_sum_assignment(costs)[1],
    "SciPy": lambda costs: linear_sum_assignment(costs)[1],
    "bidflow.lapjv": lambda costs: bidflow.lapjv(costs)[1],
    "lap": lambda costs: lap.lapjv(costs)[1],
}


def main() -> None:
    print(f"| Size | {' | '.join(SOLVERS)} |\n|{'--:|' * (len(SOLVERS) + 1)}")
    for size in (10, 30, 100, 300, 1000):
        matrices = list(np.random.default_rng(size).random((max(2, 3000 // size), size, size)))
        best = dict.fromkeys(SOLVERS, np.inf)
        for _ in range(7):
            answers = []
            for name, solve in SOLVERS.items():
                start = perf_counter()
                answers.append([solve(costs) for costs in matrices])
                best[name] = min(best[name], (perf_counter() - start) / len(matrices))
            if any(not np.array_equal(answers[0], other) for other in answers):
                raise SystemExit(f"the solvers disagree at size {size}")
        print(f"| {size} | {' | '.join(f'{1e6 * seconds:,.1f} µs' for seconds in best.values())} |")


if __name__ == "__main__":
    main()
