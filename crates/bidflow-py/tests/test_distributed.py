"""solve_distributed, against the solvers that hold the whole matrix."""

import os
import time

import bidflow
import dask.array as da
import numpy as np
import pytest
from distributed import Client, LocalCluster


@pytest.fixture(scope="module")
def client():
    with (
        LocalCluster(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None) as cluster,
        Client(cluster, set_as_default=False) as connected,
    ):
        yield connected


def drawn(seed):
    """Costs, their chunks, and masses or none."""
    rng = np.random.default_rng(seed)
    rows = int(rng.integers(1, 150))
    cols = rows if seed % 3 == 0 else int(rng.integers(1, 150))
    costs = [
        rng.normal(size=(rows, cols)),
        rng.integers(0, 3, (rows, cols)),
        np.outer(rng.random(rows), rng.random(cols)).astype(np.float32),
        rng.integers(-(2**62), 2**62, (rows, cols)),
        np.where(rng.random((rows, cols)) < 0.96, np.inf, rng.integers(0, 9, (rows, cols))),
        np.where(np.tri(rows, cols), rng.random((rows, cols)), np.inf)[rng.permutation(rows)],
        np.where(np.outer(np.arange(rows) % 3 > 0, np.arange(cols) % 2), np.inf, 1.0),
    ][seed % 7]
    chunks = tuple(int(rng.integers(count // 4 + 1, count + 1)) for count in costs.shape)
    if seed % 2 == 0:
        return costs, chunks, ()
    supply = rng.integers(0, 5, rows) ** 3 + (np.arange(rows) == 0)
    demand = rng.multinomial(supply.sum(), rng.dirichlet(np.ones(cols)))
    return costs, chunks, (supply, demand) if seed % 4 == 1 else (supply / supply.sum(), demand / demand.sum())


def in_memory(costs, masses):
    return bidflow.Transport(costs, *masses) if masses else bidflow.Assignment(costs.astype(costs.dtype.kind + "8"))


def check(seed, client):
    costs, chunks, masses = drawn(seed)
    problem, blocks = in_memory(costs, masses), da.from_array(costs, chunks)
    try:
        expected = problem.solve().objective
    except bidflow.InfeasibleError:
        with pytest.raises(bidflow.InfeasibleError) as raised:
            bidflow.solve_distributed(blocks, *masses, client=client)
        problem.verify(raised.value)
        return "infeasible"
    result = bidflow.solve_distributed(blocks, *masses, client=client)
    problem.verify(result)
    assert result.objective == (expected if isinstance(expected, int) else pytest.approx(expected))
    return result.status


def test_drawn_problems_on_a_cluster(client):
    assert {check(seed, client) for seed in range(14)} == {"optimal", "infeasible"}


def test_drawn_problems_on_dasks_threads():
    assert {check(seed, None) for seed in range(14, 126)} == {"optimal", "infeasible"}


def products(count, chunk):
    rng = np.random.default_rng(1)
    return da.outer(da.from_array(rng.random(count), chunk), da.from_array(rng.random(count), chunk))


def test_a_worker_dies_in_the_middle(client, tmp_path):
    costs, marker = products(400, 200), tmp_path / "killed"

    def die_once(block):
        # By the fourth block the first round is nearly over. Each call signs before it counts, so none is missed.
        (tmp_path / f"{os.getpid()}-{time.monotonic_ns()}").touch()
        if len(list(tmp_path.iterdir())) >= 4 and not marker.exists():
            marker.touch()
            os._exit(1)
        return block

    result = bidflow.solve_distributed(costs.map_blocks(die_once, meta=np.zeros((0, 0))), client=client)
    assert marker.exists() and result.stats["rounds"] < 10
    bidflow.Assignment(costs.compute()).verify(result)
    client.wait_for_workers(2)


def test_nan_is_named_by_its_place_in_the_whole(client):
    costs = np.ones((30, 40))
    costs[23, 31] = np.nan
    with pytest.raises(ValueError, match="row 23.*column 31"):
        bidflow.solve_distributed(da.from_array(costs, 10), client=client)


@pytest.mark.parametrize("whole", [False, True])
def test_a_time_limit_leaves_a_plan_with_a_proved_gap(monkeypatch, whole):
    costs = (products(500, 250) * 1e6).astype(int) if whole else products(500, 250)
    with pytest.raises(TimeoutError):
        bidflow.solve_distributed(costs, time_limit=0)
    cluster = bidflow._distributed.cluster.Cluster
    run = cluster.run

    def late_in_the_third_round(self, asked):
        self.deadline = 0 if self.traffic.rounds == 2 else self.deadline
        return run(self, asked)

    monkeypatch.setattr(cluster, "run", late_in_the_third_round)
    result, problem = bidflow.solve_distributed(costs, time_limit=600), bidflow.Assignment(costs.compute())
    problem.verify(result)
    assert result.status == "stopped" and result.objective - result.gap <= problem.solve().objective


def test_the_bar_names_the_round(monkeypatch, capsys):
    monkeypatch.setattr(bidflow._progress, "_DELAY", 0)
    bidflow.solve_distributed(products(50, 25), progress=True)
    assert "in round 2" in capsys.readouterr().err


def test_bad_input():
    costs = da.ones((2, 2))
    with pytest.raises(TypeError, match="Dask array"):
        bidflow.solve_distributed(np.ones((2, 2)))
    with pytest.raises(ValueError, match="both supply and demand"):
        bidflow.solve_distributed(costs, [1, 1])
    with pytest.raises(ValueError, match="expected 2 demands"):
        bidflow.solve_distributed(costs, [1, 1], [2, 0, 0])
    with pytest.raises(bidflow.InfeasibleError, match="total supply"):
        bidflow.solve_distributed(costs, [1, 1], [2, 1])
    assert bidflow.solve_distributed(da.ones((0, 3))).objective == 0
