"""Matches two clouds of points through a matrix that no process holds, and reports what that took.

python dask_matrix.py [POINTS]. The default of 20,000 makes 3.2 GB of costs, for two workers of 1 GB each.
"""

import resource
import sys
from time import perf_counter

import bidflow
import dask.array as da
import numpy as np
from distributed import Client, LocalCluster

if __name__ == "__main__":
    count = int(sys.argv[1]) if len(sys.argv) > 1 else 20_000
    rng = np.random.default_rng(1)
    rows, cols = (da.from_array(rng.random((count, 2)), (2500, 2)) for _ in range(2))
    costs = (rows[:, None, 0] - cols[None, :, 0]) ** 2 + (rows[:, None, 1] - cols[None, :, 1]) ** 2

    cluster = LocalCluster(n_workers=2, threads_per_worker=1, memory_limit="1GB", dashboard_address=None)
    with cluster, Client(cluster) as client:
        started = perf_counter()
        result = bidflow.solve_distributed(costs, client=client, progress=True)
        seconds = perf_counter() - started

    stats = result.stats
    print(f"{result.status}: {result.objective:.6f}, in {stats['rounds']} rounds and {seconds:.1f} s")
    print(f"sent {stats['bytes_sent'] / 1e6:.1f} MB, received {stats['bytes_received'] / 1e6:.1f} MB")
    # Linux counts it in KiB, and macOS in bytes.
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    print(f"the driver's peak: {peak / 1e6:.0f} MB")
