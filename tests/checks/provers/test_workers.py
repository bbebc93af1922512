import multiprocessing
import os
import signal
import time

from checks.provers.workers import Lost, run_all


def act(task):
    if task == "hang":
        time.sleep(3600)
    if task == "crash":
        os.kill(os.getpid(), signal.SIGKILL)
    return 12 // task


def results(tasks, **options):
    found = dict(run_all(act, tasks, **options))
    assert not multiprocessing.active_children()
    return [found[place] for place in range(len(tasks))]


def test_each_result_comes_with_its_index():
    assert results([1, 2, 3, 4, 6], seconds=60, jobs=2) == [12, 6, 4, 3, 2]
    assert results([], seconds=60) == []


def test_a_crash_costs_one_task():
    assert results([1, "crash", 2], seconds=60, jobs=1) == [12, Lost("the solver crashed"), 6]


def test_a_hang_costs_one_task():
    assert results([1, "hang", 2], seconds=0.5, jobs=1) == [12, Lost("out of time"), 6]


def test_an_exception_costs_one_task_and_is_named():
    lost, found = results([0, 2], seconds=60, jobs=1)
    assert "ZeroDivisionError" in lost.reason and found == 6


def test_no_worker_outlives_an_abandoned_run():
    running = run_all(act, [1, "hang", "hang"], seconds=60, jobs=2)
    assert next(running) == (0, 12) and len(multiprocessing.active_children()) == 2
    running.close()
    assert not multiprocessing.active_children()
