"""When the writer commits, by a clock that the test moves."""

import time
from queue import SimpleQueue
from types import SimpleNamespace

import pytest

from nlc2index.index.ingest import writer

STEP = 0.002
"""The clock's seconds between pieces: a fifth of the writer's patience."""


@pytest.fixture
def feed(monkeypatch):
    """Puts the numbers up to 20, each of this weight, and then falls silent. Returns the first commit."""
    clock = SimpleNamespace(now=0.0, monotonic=lambda: clock.now)
    monkeypatch.setattr(writer, "time", clock)
    monkeypatch.setattr(writer, "PATIENCE", 5 * STEP)

    def first_commit(weight, until=lambda number, commits: time.sleep(STEP)):
        commits = SimpleQueue()
        with writer.Writer(lambda run, _: commits.put(run)) as running:
            for number in range(20):
                running.put(number, weight)
                clock.now += STEP
                until(number, commits)
            clock.now += writer.PATIENCE
            return commits.get(timeout=60)

    return first_commit


def test_brisk_input_makes_one_transaction_once_it_pauses(feed):
    assert feed(weight=1 << 20) == list(range(20))


def test_a_trickle_is_committed_while_it_goes_on(feed):
    def await_commit(number, commits):
        deadline = time.monotonic() + 60
        while number == 10 and commits.empty() and time.monotonic() < deadline:
            time.sleep(STEP)

    assert len(feed(weight=100, until=await_commit)) <= 11
