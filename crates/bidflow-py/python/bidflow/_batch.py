"""Many problems in one call."""

from collections.abc import Iterable, Sized
from itertools import groupby, islice
from typing import TYPE_CHECKING, Any

from . import _core
from ._base import InfeasibleError, Options, Problem, Request, UnboundedError
from ._matrices import Assignment
from ._results import AssignmentResult, Shortage
from ._workers import run_all, thread_count

if TYPE_CHECKING:
    from typing_extensions import Unpack

# Problems that are held at once, so that a generator's problems need not all fit in memory.
_WINDOW = 2048
# More tasks even out the threads' loads, and each costs a call.
_TASKS_A_THREAD = 8


def _tasks(problems: list[Problem[Any]], threads: int) -> list[list[Any]]:
    """Assignment problems of one number type go to the solver together, since they can take less time than a call."""
    size = -(-len(problems) // (threads * _TASKS_A_THREAD))
    tasks = []
    for dtype, run in groupby(problems, lambda problem: problem.dtype.char if isinstance(problem, Assignment) else ""):
        alike, step = list(run), size if dtype else 1
        tasks += [alike[start : start + step] for start in range(0, len(alike), step)]
    return tasks


def _solve(task: list[Any], request: Request) -> list[Any]:
    if isinstance(task[0], Assignment):
        return [
            AssignmentResult(**fields) if tag == "solution" else InfeasibleError(message, Shortage(**fields))
            for tag, fields, message in _core.assignment_batch(task, request)
        ]
    try:
        return [task[0]._solve(request)]
    except (InfeasibleError, UnboundedError) as error:
        return [error]


def solve_batch(problems: Iterable[Any], **options: "Unpack[Options]") -> list[Any]:
    """Solve many problems of any kinds, on ``threads`` threads. The time limit holds for each.

    A cost matrix stands for its `Assignment`, so a 3-dimensional array is a batch. An infeasible or unbounded problem
    gives its exception in place of a result, so that it does not cost the others theirs.

    >>> from bidflow import MaxFlow
    >>> [result.objective for result in solve_batch([[[5, 2]], MaxFlow([0], [1], [7], 0, 1)], threads=2)]
    [2, 7]
    """
    results: list[Any] = []
    tasks: list[list[Any]] = []
    posed = (problem if isinstance(problem, Problem) else Assignment(problem) for problem in problems)

    def report(done: int) -> None:
        if request.watcher:
            total = len(problems) if isinstance(problems, Sized) else len(results) + len(window)
            request.watcher.count(len(results) + sum(map(len, tasks[:done])), total)

    with Request(**options) as request:
        while window := list(islice(posed, _WINDOW)):
            tasks = _tasks(window, thread_count(request))
            results += (result for part in run_all(_solve, tasks, request, report) for result in part)
    return results
