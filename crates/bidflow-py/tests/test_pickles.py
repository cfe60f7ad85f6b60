"""Pickles of subclasses, and pickles whose arrays travel apart from them."""

import pickle
import subprocess
import sys

import bidflow
import numpy as np
import pytest
from scipy import sparse

HOURS = np.array([[5.0, 2.0], [3.0, 9.0]])


def shifted(value):
    """A copy whose arrays each start three bytes into their buffer."""
    buffers = []
    stream = pickle.dumps(value, protocol=5, buffer_callback=buffers.append)
    return pickle.loads(stream, buffers=[memoryview(bytearray(3) + buffer.raw())[3:] for buffer in buffers])


@pytest.mark.parametrize(
    "problem",
    [
        bidflow.Assignment(HOURS),
        bidflow.Assignment(sparse.coo_array(HOURS)),
        bidflow.Assignment(bidflow.PointCosts([[0], [9]], [[7], [3]])),
        bidflow.Transport(sparse.csc_array(HOURS), 1, 1, capacity=HOURS),
        bidflow.MinCostFlow([0], [1], [1, -1], costs=[5], capacities=[2]),
        bidflow.MaxFlow([0], [1], [5], 0, 1),
    ],
)
def test_problems_and_results_may_arrive_at_any_address(problem):
    result = shifted(shifted(problem).solve())
    problem.verify(result)
    assert problem.solve(warm_start=result).objective == 5


def test_a_sparse_matrix_may_lie_at_any_address():
    matrix = shifted(sparse.csr_array(HOURS))
    assert bidflow.min_weight_full_bipartite_matching(matrix)[1].tolist() == [1, 0]
    assert bidflow.dijkstra(matrix, indices=0).tolist() == [0, 2]


def test_a_subclass_with_the_packages_name_keeps_to_itself():
    class MaxFlow(bidflow.MaxFlow):
        pass

    for kind in (MaxFlow, bidflow.MaxFlow):
        assert type(pickle.loads(pickle.dumps(kind([0], [1], [5], 0, 1)))) is kind


def test_a_subclass_is_imported_when_its_pickle_is_read(tmp_path):
    (tmp_path / "shifts.py").write_text("import bidflow\nclass Shifts(bidflow.Assignment): ...\n")

    def run(script, given=None):
        command = [sys.executable, "-c", f"import pickle, sys; {script}"]
        return subprocess.run(command, input=given, cwd=tmp_path, capture_output=True, check=True).stdout

    stored = run("import shifts; pickle.dump(shifts.Shifts([[4]]), sys.stdout.buffer)")
    assert run("print(type(pickle.load(sys.stdin.buffer)).__name__)", stored).strip() == b"Shifts"


def test_a_stored_subclass_that_goes_by_its_bare_name_opens():
    class Roster(bidflow.Assignment):
        pass

    assert type(bidflow._base._restore(1, "Roster", vars(Roster(HOURS)))) is Roster


def test_a_result_has_a_route_even_if_its_pickle_has_none():
    result = bidflow.Assignment(HOURS).solve()
    assert [(turn["strategy"], turn["outcome"]) for turn in result.stats["route"]] == [("small", "solved")]
    assert result.stats["work"] > 0
    del result.stats["route"], result.stats["work"]
    stats = pickle.loads(pickle.dumps(result)).stats
    assert (stats["work"], stats["route"], stats["scans"]) == (0, [], result.stats["scans"])
