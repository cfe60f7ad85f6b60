"""Types, submodules and representations."""

import dataclasses
import inspect
import re
import typing
from pathlib import Path

import bidflow
import numpy as np
import pytest
from bidflow import _algorithms, _types
from numpy.typing import ArrayLike

ARCS = [0, 1, 0], [1, 2, 2]
PROBLEMS = {
    bidflow.Assignment(np.ones((300, 300))): _algorithms.AssignmentAlgorithm,
    bidflow.Transport([[1]], [1], [1]): _algorithms.TransportAlgorithm,
    bidflow.MultiAssignment([[1]]): _algorithms.TransportAlgorithm,
    bidflow.MinCostFlow(*ARCS, [1, 0, -1], costs=1): _algorithms.FlowAlgorithm,
    bidflow.ConvexFlow(*ARCS, [1, 0, -1], quadratic=1): _algorithms.ConvexAlgorithm,
    bidflow.MaxFlow(*ARCS, 1, 0, 2): _algorithms.CutAlgorithm,
    bidflow.MaxFlow.from_grid([1, 0], [0, 1], 1, cut_only=True): _algorithms.CutAlgorithm,
    bidflow.GridCut([1, -1], 1): _algorithms.CutAlgorithm,
    bidflow.ShortestPaths(*ARCS, 1, 0): _algorithms.PathAlgorithm,
    bidflow.DisjointPaths(*ARCS, 1, 0, 2, 2): _algorithms.DisjointAlgorithm,
}


def annotated():
    """Each public class and function, and each public method."""
    for value in (getattr(bidflow, name) for name in bidflow.__all__):
        if inspect.isclass(value):
            yield value
            members = (part for name, part in inspect.getmembers(value) if name == "__init__" or name[0] != "_")
            yield from filter(
                inspect.isfunction, (getattr(part, "fget", getattr(part, "__func__", part)) for part in members)
            )
        elif inspect.isfunction(value):
            yield value


def has_any(hint):
    """NumPy's own aliases, and the shape of its arrays, do not count."""
    if typing.get_origin(hint) is np.ndarray:
        return has_any(typing.get_args(hint)[1])
    own = (ArrayLike, *typing.get_args(ArrayLike))
    parts = hint if isinstance(hint, list) else () if hint in own else typing.get_args(hint)
    return hint is typing.Any or any(map(has_any, parts))


def test_all_hints_resolve_and_none_is_any():
    checked = 0
    for value in annotated():
        hints = {name: hint for name, hint in typing.get_type_hints(value).items() if name[0] != "_"}
        assert not [name for name, hint in hints.items() if has_any(hint)], value
        checked += len(hints)
    assert checked > 500


@pytest.mark.parametrize(("problem", "names"), PROBLEMS.items())
def test_the_literals_are_the_solvers_names(problem, names):
    with pytest.raises(ValueError, match="choose one of") as caught:
        problem.solve(algorithm="?")
    assert set(str(caught.value).partition("one of ")[2].split(", ")) == set(typing.get_args(names))


def test_the_literal_metrics_and_balances_are_taken():
    for metric in typing.get_args(_types.Metric):
        assert bidflow.Assignment(bidflow.PointCosts([[3, 4]], [[3, 4]], metric)).solve().objective < 1e-12
    for balance in typing.get_args(_types.TransportBalance):
        assert bidflow.Transport([[-1]], 1, 1, balance=balance).solve().objective == -1
    for balance in typing.get_args(_types.FlowBalance):
        assert bidflow.MinCostFlow([0], [1], [1, -1], costs=1, balance=balance).solve().objective == 1


def test_every_result_has_its_fields_a_status_its_counts_and_a_short_repr():
    others = [
        bidflow.solve_batch(np.ones((2, 2, 2)))[0],
        bidflow.expand_labels([[0, 1]], [[0, 1], [1, 0]]),
        bidflow.denoise_tv(np.arange(500), 1),
        bidflow.MinCostFlow([0], [1], [5, -5], costs=2, capacities=3).repair("shortfall"),
    ]
    for result in [problem.solve() for problem in PROBLEMS] + others:
        assert result.status.endswith("optimal") and set(result.stats) == bidflow.Stats.__required_keys__
        assert re.fullmatch(rf"<{type(result).__name__}: .{{5,70}}>", repr(result))
        if dataclasses.is_dataclass(result):
            assert dataclasses.replace(result).stats == result.stats
    assert all(re.fullmatch(rf"<{type(problem).__name__}: .{{5,50}}>", repr(problem)) for problem in PROBLEMS)


def test_each_name_is_in_one_submodule():
    modules = [bidflow.scipy, bidflow.lap, bidflow.pot, bidflow.ortools, bidflow.native]
    assert sorted(name for module in modules for name in module.__all__) == sorted(bidflow.__all__)
    assert all(getattr(module, name) is getattr(bidflow, name) for module in modules for name in module.__all__)


def test_the_stub_has_the_compiled_modules_names():
    stub = (Path(bidflow.__file__).parent / "_core.pyi").read_text()
    declared = set(re.findall(r"^(?:def |class )?([A-Za-z]\w*)[(:]", stub, re.MULTILINE))
    assert declared == {name for name in vars(bidflow._core) if name[0] != "_"}
