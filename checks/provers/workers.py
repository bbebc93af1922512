"""Run tasks in processes that can be killed, so that a crash or a hang costs one task and not the run."""

import faulthandler
import gc
import math
import multiprocessing
import os
import signal
import sys
import time
from bisect import bisect_left
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from multiprocessing.connection import Connection, wait
from types import ModuleType
from typing import Any, TypeVar

from checks.provers.budget import BACKSTOP_SECONDS, UNTIMED

Task = TypeVar("Task")
Result = TypeVar("Result")
# A task watches its own clock. This much later, its process is killed.
GRACE_SECONDS = 0.5
START_SECONDS = 120
_READY = Ellipsis  # The same object in every process.
OUT_OF_TIME = "out of time"


@dataclass(frozen=True)
class Lost:
    """Stands for the result of a task that hung or crashed."""

    reason: str


@dataclass(frozen=True)
class Provisional:
    """What a task has so far. It stands as the result if the task then hangs or crashes."""

    result: Any


@dataclass
class _Worker:
    process: Any
    pipe: Connection
    task: int = -1
    deadline: float = math.inf
    so_far: Provisional | None = None

    def stop(self) -> None:
        self.process.kill()
        self.process.join()
        self.pipe.close()


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


_pipe_to_parent: list[Connection] = []


def provisionally(result: object) -> None:
    """Called by a task that is about to improve on a result. Outside a worker it does nothing."""
    for pipe in _pipe_to_parent:
        pipe.send(Provisional(result))


def _end_process_in(seconds: int) -> None:
    """Ends a hung worker even if the parent was killed. Neither way needs Python to run. 0 calls it off."""
    if hasattr(signal, "SIGALRM") and hasattr(signal, "alarm"):
        signal.signal(signal.SIGALRM, signal.SIG_DFL)
        signal.alarm(seconds)
    elif seconds:
        faulthandler.dump_traceback_later(seconds, exit=True, file=_nowhere())
    else:
        faulthandler.cancel_dump_traceback_later()


@cache
def _nowhere() -> int:
    return os.open(os.devnull, os.O_WRONLY)


def _start(process: Any, function: Callable[..., object]) -> None:
    """Also from inside a pool, and without running the caller's script again unless it holds the function."""
    caller, script = multiprocessing.current_process(), sys.modules["__main__"]
    is_pooled = caller.daemon
    try:
        if is_pooled:
            caller.daemon = False  # A worker watches its parent, so none is orphaned.
        if getattr(function, "func", function).__module__ != "__main__":
            sys.modules["__main__"] = ModuleType("__main__")
        process.start()
    finally:
        sys.modules["__main__"] = script
        if is_pooled:
            caller.daemon = True


def _serve(
    function: Callable[[Task], Result], tasks: Sequence[Task], pipe: Connection, seconds: float
) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C reaches the parent, which stops its workers.
    # What was inherited stays, and the provers make many small objects but few cycles.
    gc.freeze()
    gc.set_threshold(50_000)
    _pipe_to_parent[:] = [pipe]
    pipe.send(_READY)
    parent = multiprocessing.parent_process()
    assert parent is not None
    while parent.sentinel not in wait([pipe, parent.sentinel]):
        task = tasks[pipe.recv()]
        _end_process_in(min(math.ceil(seconds) + 5, 10**6))
        try:
            pipe.send(function(task))
        except Exception as error:
            pipe.send(Lost(f"internal error: {type(error).__name__}: {error}"))
        _end_process_in(0)


def run_all(
    function: Callable[[Task], Result], tasks: Sequence[Task], *, seconds: float, jobs: int | None = None
) -> Iterator[tuple[int, Result | Lost]]:
    """Yield each task's index and result as it ends. No worker outlives the iteration."""
    # Forking shares the tasks and the loaded solver. Only Linux forks safely.
    may_fork = sys.platform == "linux" and multiprocessing.get_start_method(allow_none=True) != "spawn"
    context: Any = multiprocessing.get_context("fork" if may_fork else "spawn")
    seconds = BACKSTOP_SECONDS if seconds == UNTIMED else seconds
    waiting = list(range(len(tasks)))
    workers: list[_Worker] = []

    def assign(worker: _Worker) -> None:
        # Neighbouring tasks share work that a process remembers, so each worker keeps to one stretch.
        place = bisect_left(waiting, worker.task + 1)
        follows = waiting[place : place + 1] == [worker.task + 1]
        worker.task = waiting.pop(place if follows else len(waiting) // 2)
        worker.deadline, worker.so_far = time.monotonic() + seconds + GRACE_SECONDS, None
        worker.pipe.send(worker.task)

    try:
        while waiting or workers:
            while waiting and len(workers) < (jobs or usable_cores()):
                ours, theirs = context.Pipe()
                process = context.Process(target=_serve, args=(function, tasks, theirs, seconds), daemon=True)
                _start(process, function)
                theirs.close()
                workers.append(_Worker(process, ours))
                assign(workers[-1])
                # Loading the solvers in a new interpreter is no part of the first task's time.
                workers[-1].deadline += START_SECONDS
            soonest = min(worker.deadline for worker in workers)
            wait([worker.pipe for worker in workers], min(60, max(0, soonest - time.monotonic())))
            for worker in [each for each in workers if each.pipe.poll() or time.monotonic() >= each.deadline]:
                task, result = worker.task, _collect(worker)
                if result is _READY:
                    worker.deadline = time.monotonic() + seconds + GRACE_SECONDS
                    continue
                if isinstance(result, Provisional):
                    worker.so_far = result
                    continue
                is_lost = isinstance(result, Lost)
                result = worker.so_far.result if is_lost and worker.so_far else result
                if waiting and not is_lost:
                    assign(worker)
                else:
                    worker.stop()
                    workers.remove(worker)
                yield task, result
    finally:
        for worker in workers:
            worker.stop()


def _collect(worker: _Worker) -> Any:
    try:
        return worker.pipe.recv() if worker.pipe.poll() else Lost(OUT_OF_TIME)
    except (EOFError, OSError):
        return Lost("the solver crashed")
