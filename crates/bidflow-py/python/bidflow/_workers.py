"""Solves on threads, while the calling thread stays free to answer Ctrl-C."""

import os
from collections import deque
from collections.abc import Callable, Sequence
from copy import copy
from threading import Thread
from typing import Any, TypeVar

from . import _core
from ._options import Request

Task = TypeVar("Task")

# Seconds between two looks at the workers, each of which may redraw the bar.
_POLL = 0.05
# More tasks even out the threads' loads, and each costs a call.
_TASKS_A_THREAD = 8


def thread_count(request: Request) -> int:
    return request.threads or os.cpu_count() or 1


def task_size(count: int, request: Request) -> int:
    """How many of ``count`` small problems make one task."""
    is_shared = thread_count(request) > 1 or request.watcher is not None
    return max(1, -(-count // (thread_count(request) * _TASKS_A_THREAD)) if is_shared else count)


def run_all(
    work: Callable[[Task, Request], Any],
    tasks: Sequence[Task],
    request: Request,
    report: Callable[[int], None] = lambda done: None,
) -> list[Any]:
    """Each task's result, from ``work`` with a request for one thread. ``report`` hears how many are done.

    The first exception, of a task or of a signal, stops the others.
    """
    if request.threads == 1 and request.watcher is None:
        return [work(task, request) for task in tasks]
    single = copy(request)
    single.threads, single.watcher, single.switch = 1, None, (switch := _core.Switch())
    waiting, results = deque(enumerate(tasks)), {}
    errors: list[BaseException] = []

    def stop(error: BaseException) -> None:
        errors.append(error)
        switch.cancel()

    def serve() -> None:
        while not errors:
            try:
                place, task = waiting.popleft()
            except IndexError:
                return
            try:
                results[place] = work(task, single)
            except BaseException as error:
                stop(error)

    workers = [Thread(target=serve, daemon=True) for _ in range(min(thread_count(request), len(tasks)))]
    try:
        for worker in workers:
            worker.start()
        for worker in workers:
            while worker.is_alive():
                worker.join(_POLL)
                report(len(results))
    except BaseException as error:
        stop(error)
        raise
    if errors:
        raise errors[0]
    return [results[place] for place in range(len(tasks))]
