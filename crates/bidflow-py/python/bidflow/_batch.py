"""Many problems in one call."""

from collections.abc import Iterable, Iterator, Sized
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import groupby, islice
from typing import TYPE_CHECKING, Any

import numpy as np

from . import _core
from ._base import InfeasibleError, Options, Problem, Request, UnboundedError
from ._matrices import Assignment
from ._results import AssignmentResult, Shortage
from ._stored import snapshot
from ._workers import run_all, thread_count

if TYPE_CHECKING:
    from typing_extensions import Unpack

# Problems that are held at once, so that a generator's problems need not all fit in memory.
_WINDOW = 2048
# More tasks even out the threads' loads, and each costs a call.
_TASKS_A_THREAD = 8
_BAD_INPUT = (ValueError, TypeError, OverflowError)


@dataclass(frozen=True)
class _Task:
    """Neighbours in the batch that go to the solver in one call."""

    first: int
    problems: list[Any]


@contextmanager
def _blaming(number: int) -> Iterator[None]:
    """Says which problem of the batch bad input is in."""
    try:
        yield
    except _BAD_INPUT as error:
        error.args = (f"problem {number}: {error}",)
        raise


def _posed(problems: Iterable[Any]) -> Iterator[Problem[Any]]:
    # Any other iterable may write its next problem into the arrays of the last.
    is_settled = isinstance(problems, list | tuple | np.ndarray)
    for number, given in enumerate(problems):
        try:
            problem = given if isinstance(given, Problem) else Assignment(given)
        except _BAD_INPUT:
            with _blaming(number):
                raise
        yield problem if is_settled else snapshot(problem)


def _tasks(problems: list[Problem[Any]], first: int, threads: int) -> list[_Task]:
    """Assignment problems of one number type go to the solver together, since they can take less time than a call."""
    size = -(-len(problems) // (threads * _TASKS_A_THREAD))
    tasks = []
    for dtype, run in groupby(problems, lambda problem: problem.dtype.char if isinstance(problem, Assignment) else ""):
        alike, step = list(run), size if dtype else 1
        tasks += [_Task(first + start, alike[start : start + step]) for start in range(0, len(alike), step)]
        first += len(alike)
    return tasks


def _solve_alone(problem: Problem[Any], number: int, request: Request) -> Any:
    with _blaming(number):
        try:
            return problem._solve(request)
        except (InfeasibleError, UnboundedError) as error:
            return error


def _solve(task: _Task, request: Request) -> list[Any]:
    if len(task.problems) > 1:
        try:
            return [
                AssignmentResult(**fields) if tag == "solution" else InfeasibleError(message, Shortage(**fields))
                for tag, fields, message in _core.assignment_batch(task.problems, request)
            ]
        except _BAD_INPUT:
            pass  # One by one, the problem at fault shows.
    return [_solve_alone(problem, number, request) for number, problem in enumerate(task.problems, task.first)]


def solve_batch(problems: Iterable[Any], **options: "Unpack[Options]") -> list[Any]:
    """Solve many problems of any kinds, on ``threads`` threads. The time limit holds for each.

    A cost matrix stands for its `Assignment`, so a 3-dimensional array is a batch. An infeasible or unbounded problem
    gives its exception in place of a result, so that it does not cost the others theirs. A generator's problems are
    copied as they come, so it may reuse its arrays.

    >>> from bidflow import MaxFlow
    >>> [result.objective for result in solve_batch([[[5, 2]], MaxFlow([0], [1], [7], 0, 1)], threads=2)]
    [2, 7]
    """
    if options.get("trace") is not None:
        raise ValueError("a trace is of one problem, and not of a batch")
    results: list[Any] = []
    tasks: list[_Task] = []
    posed = _posed(problems)

    def report(done: int) -> None:
        if request.watcher:
            total = len(problems) if isinstance(problems, Sized) else len(results) + len(window)
            request.watcher.count(len(results) + sum(len(task.problems) for task in tasks[:done]), total)

    with Request(**options) as request:
        while window := list(islice(posed, _WINDOW)):
            tasks = _tasks(window, len(results), thread_count(request))
            results += (result for part in run_all(_solve, tasks, request, report) for result in part)
    return results
