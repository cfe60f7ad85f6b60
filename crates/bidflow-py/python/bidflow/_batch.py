"""Many problems in one call."""

from collections.abc import Iterable, Iterator, Sequence, Sized
from dataclasses import dataclass
from itertools import chain, groupby, islice
from math import prod
from typing import Any, overload

import numpy as np

from . import _core
from ._base import Problem, Result
from ._errors import InfeasibleError, UnboundedError, blame
from ._matrices import Assignment, Costs
from ._options import Options, Request
from ._results import AssignmentResult
from ._stored import snapshot
from ._tensors import untensored
from ._types import Numbers, Unpack
from ._workers import run_all, task_size

# Problems that are held at once, so that a generator's problems need not all fit in memory.
_WINDOW = 2048
# The same without threads, which would wait for each other at a window's end. On 8 x 8 costs it saves a tenth of the
# time, since the next window reuses the memory.
_WINDOW_OF_ONE_THREAD = 256
# The entries of one call, during which no signal is heard. The hardest small matrices take 0.1 s for so many.
_ENTRIES_A_TASK = 1 << 19
_BAD_INPUT = (ValueError, TypeError, OverflowError)
_BORROWED = frozenset(map(np.dtype, (np.float64, np.float32, np.int64, np.int32)))

# Neighbours in a batch. An array holds plain matrices.
_Window = list[Any] | Numbers


@dataclass(frozen=True)
class _Task:
    """Neighbours in the batch that go to the solver in one call."""

    first: int
    problems: _Window


def _is_plain(array: Any, axes: int) -> bool:
    """Whether the solver can take an array as it is. A small one is solved sooner than it is posed."""
    # An empty one is posed as integers, whatever its type.
    is_filled = type(array) is np.ndarray and array.ndim == axes and array.size > 0
    return is_filled and array.dtype in _BORROWED and array.flags.aligned


def _posed(problems: Iterable[Any]) -> Iterator[Any]:
    """Each as a problem, or as a plain matrix."""
    # Any other iterable may write its next problem into the arrays of the last.
    is_settled = isinstance(problems, list | tuple | np.ndarray)
    for number, given in enumerate(problems):
        try:
            problem = given if _is_plain(given, 2) or isinstance(given, Problem) else Assignment(given)
        except _BAD_INPUT as error:
            blame(error, number)
            raise
        yield problem if is_settled else snapshot(problem)


def _shared_type(problem: Any) -> str:
    """The number type of an assignment problem that can share a call with others of it, and otherwise nothing."""
    is_shared = type(problem) is np.ndarray or (isinstance(problem, Assignment) and problem._labels is None)
    return str(problem.dtype.char) if is_shared else ""


def _windows(problems: Any, size: int) -> Iterator[_Window]:
    if _is_plain(problems, 3):
        yield from (problems[start : start + size] for start in range(0, len(problems), size))
        return
    posed = _posed(problems)
    while window := list(islice(posed, size)):
        yield window


def _runs(window: _Window) -> Iterator[tuple[_Window, int]]:
    """Neighbours that are alike, with the most that can share a call."""
    if isinstance(window, np.ndarray):
        yield window, _ENTRIES_A_TASK // (window[0].size + 1) + 1
        return
    for shared_type, run in groupby(window, _shared_type):
        alike = list(run)
        if shared_type:
            entries = max(prod(getattr(problem, "costs", problem).shape) for problem in alike)
            yield alike, _ENTRIES_A_TASK // (entries + 1) + 1
        else:
            yield alike, 1


def _tasks(window: _Window, first: int, size: int) -> list[_Task]:
    """Assignment problems of one number type go to the solver together, since they can take less time than a call."""
    tasks = []
    for alike, most in _runs(window):
        step = min(size, most)
        tasks += [_Task(first + start, alike[start : start + step]) for start in range(0, len(alike), step)]
        first += len(alike)
    return tasks


def _solve_alone(problem: Any, number: int, request: Request) -> Any:
    try:
        return (problem if isinstance(problem, Problem) else Assignment(problem))._solve(request)
    except (InfeasibleError, UnboundedError) as error:
        return error
    except _BAD_INPUT as error:
        blame(error, number)
        raise


def _solve(task: _Task, request: Request) -> list[Any]:
    if _shared_type(task.problems[0]):
        try:
            if isinstance(task.problems, np.ndarray):
                return _core.assignment_block(np.ascontiguousarray(task.problems), request)
            return _core.assignment_batch(task.problems, request)
        except _BAD_INPUT:
            pass  # One by one, the problem at fault shows.
    return [_solve_alone(problem, number, request) for number, problem in enumerate(task.problems, task.first)]


@overload
def solve_batch(
    problems: Iterable[Problem[Result]], **options: Unpack[Options]
) -> list[Result | InfeasibleError | UnboundedError]: ...
@overload
def solve_batch(problems: Iterable[Costs], **options: Unpack[Options]) -> list[AssignmentResult | InfeasibleError]: ...
@overload
def solve_batch(problems: Iterable[object], **options: Unpack[Options]) -> list[object]: ...
def solve_batch(problems: Iterable[object], **options: Unpack[Options]) -> Sequence[object]:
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
    problems = untensored(problems)

    def report(done: int) -> None:
        if request.watcher:
            total = len(problems) if isinstance(problems, Sized) else len(results) + len(window)
            request.watcher.count(len(results) + sum(len(task.problems) for task in tasks[:done]), total)

    with Request(**options) as request:
        for window in _windows(problems, _WINDOW_OF_ONE_THREAD if request.threads == 1 else _WINDOW):
            tasks = _tasks(window, len(results), task_size(len(window), request))
            results += chain.from_iterable(run_all(_solve, tasks, request, report))
    return results
