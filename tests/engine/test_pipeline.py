import signal
import threading
import time

import pytest

from nlc2index import engine
from nlc2index.core.errors import SetupError
from nlc2index.engine.pipeline import in_order

PATIENCE = 30  # seconds after which a wait that should end at once counts as a hang


def test_results_keep_their_order_when_later_items_finish_first():
    second_done = threading.Event()

    def work(item, interrupted):
        if item == 0:
            assert second_done.wait(PATIENCE)
        second_done.set()
        return -item

    assert list(in_order(work, range(50), 2)) == [-item for item in range(50)]


@pytest.mark.parametrize("jobs", [1, 3])
def test_a_result_does_not_wait_for_more_input(jobs):
    answered = threading.Event()

    def items():
        yield 1
        assert answered.wait(PATIENCE)
        raise ValueError("after the first result")

    results = in_order(lambda item, _: item, items(), jobs)
    assert next(results) == 1
    answered.set()
    with pytest.raises(ValueError, match="after the first result"):
        next(results)


def test_closing_interrupts_the_work_and_little_was_read_ahead():
    read, started, stopped = [], threading.Event(), threading.Event()

    def items():
        for item in range(10**6):
            read.append(item)
            yield item

    def work(item, interrupted):
        if item == 1:
            started.set()
            while not interrupted():
                stopped.wait(0.001)
            stopped.set()

    results = in_order(work, items(), 2)
    next(results)
    assert started.wait(PATIENCE)
    results.close()
    assert stopped.is_set()
    assert len(read) < 20


@pytest.mark.parametrize("waiting_for", ["input", "a result"])
def test_ctrl_c_that_goes_to_another_thread_ends_the_wait(waiting_for):
    noticed, in_time = threading.Event(), []

    def stall(until):
        time.sleep(0.05)  # lets the main thread fall asleep
        signal.pthread_kill(threading.get_ident(), signal.SIGINT)
        deadline = time.monotonic() + PATIENCE
        while not until() and time.monotonic() < deadline:
            time.sleep(0.01)
        in_time.append(until())

    def items():
        if waiting_for == "input":
            stall(noticed.is_set)
        yield 1

    with pytest.raises(KeyboardInterrupt):
        next(in_order(lambda _, interrupted: stall(interrupted), items(), 2))
    noticed.set()
    assert False not in in_time


def test_one_thread_rests_while_the_cores_are_crowded():
    crowded, both, threads = threading.Event(), threading.Barrier(2, timeout=PATIENCE), []
    crowded.set()

    def work(item, interrupted):
        threads.append(threading.get_ident())
        if item == 40:
            crowded.clear()
        if item in (0, 1, 40, 41):
            both.wait()

    assert len(list(in_order(work, range(42), 2, crowded.is_set))) == 42
    assert [len(set(some)) for some in (threads[:2], threads[2:40], threads[40:])] == [2, 1, 2]


def test_the_environment_chooses_the_engine(monkeypatch):
    monkeypatch.setenv("NLC2INDEX_ENGINE", "python")
    assert engine.current().NAME == "python"
    monkeypatch.setenv("NLC2INDEX_ENGINE", "fast")
    with pytest.raises(SetupError, match="python or kernel, not 'fast'"):
        engine.current()
