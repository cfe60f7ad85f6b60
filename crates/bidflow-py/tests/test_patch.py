"""This solver under all of POT."""

import subprocess
import sys

import bidflow
import numpy as np
import ot
import pytest


def users_of(function):
    modules = [module for name, module in sys.modules.items() if name.partition(".")[0] == "ot"]
    return {module.__name__ for module in modules if any(value is function for value in vars(module).values())}


def test_every_binding_is_replaced_and_put_back():
    original = ot.emd
    before = users_of(original)
    with bidflow.patch_pot():
        with bidflow.patch_pot():
            assert not users_of(original)
        assert users_of(bidflow.emd) == before > {"ot", "ot.optim"}
    assert users_of(original) == before and not users_of(bidflow.emd2)


def test_gromov_wasserstein_and_partial_transport_need_none_of_pots_solver(monkeypatch):
    rng = np.random.default_rng(1)
    (a, b), (x, y) = rng.dirichlet(np.ones(12), 2), rng.random((2, 12, 2))

    def run():
        gromov = ot.gromov.gromov_wasserstein2(ot.dist(x), ot.dist(y), a, b)
        return gromov, ot.partial.partial_wasserstein2(a, b, ot.dist(x, y), m=0.5), ot.solve(ot.dist(x, y), a, b).value

    expected = run()
    monkeypatch.setattr(ot.lp._network_simplex, "emd_c", None)
    patch = bidflow.patch_pot()
    try:
        assert run() == pytest.approx(expected)
    finally:
        patch.undo()


def test_no_optional_library_is_imported():
    code = "import bidflow, sys; bidflow.emd2([], [], [[1]]); print(*{name.partition('.')[0] for name in sys.modules})"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.split()
    assert not {"torch", "jax", "ot", "pandas", "scipy", "networkx", "dask"} & set(loaded)
