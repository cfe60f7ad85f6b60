"""Maps batches of assignment problems over a Dask cluster.

A batch to a task keeps the scheduler's cost, about a millisecond a task, small beside the solving.
"""

from collections.abc import Sequence
from typing import Any

import bidflow
import numpy as np
from distributed import Client, LocalCluster


def solve_on_cluster(client: Any, matrices: Sequence[Any], batch_size: int = 500) -> list[Any]:
    batches = [matrices[start : start + batch_size] for start in range(0, len(matrices), batch_size)]
    return [result for results in client.gather(client.map(bidflow.solve_batch, batches)) for result in results]


def main() -> None:
    matrices = list(np.random.default_rng(0).random((2000, 12, 12)))
    # For a real cluster, give `Client` its scheduler's address instead.
    cluster = LocalCluster(n_workers=2, threads_per_worker=1, processes=True, host="127.0.0.1", dashboard_address=None)
    with cluster, Client(cluster) as client:
        results = solve_on_cluster(client, matrices)
    for matrix, result in zip(matrices, results, strict=True):
        bidflow.Assignment(matrix).verify(result)
    print(f"{len(results)} assignments solved and verified")


if __name__ == "__main__":
    main()
