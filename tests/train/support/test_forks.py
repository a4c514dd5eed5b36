"""Jobs in copies of the process, and what happens when a copy or its caller is lost."""

import os
import signal
import subprocess
import sys

import pytest
import torch
from filelock import FileLock

from train.support.forks import Copies, map_in_copies, shared_with_copies
from tts_torch.compute.workers import one_thread_per_job

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="other systems use threads")

CALLER = os.getpid()


@pytest.fixture(autouse=True)
def as_in_a_build(two_threads):
    with one_thread_per_job():
        yield


def is_gone(process):
    return not os.path.exists(f"/proc/{process}")


def refuse_to_fork():
    raise BlockingIOError


def test_the_same_two_copies_do_every_round_in_order_and_then_end():
    table = torch.arange(60.0).view(30, 2)
    with Copies(lambda row: (os.getpid(), table[row])) as copies:
        processes, rows = zip(*copies.map(range(10)), *copies.map(range(10, 30)), strict=True)
    assert torch.equal(torch.stack(rows), table)
    assert len(set(processes) - {CALLER}) == 2 and all(map(is_gone, processes))


def test_a_caller_that_stops_early_has_had_few_jobs_done_and_leaves_no_copy():
    is_done = shared_with_copies(torch.zeros(1000))
    results = map_in_copies(lambda job: is_done[job].fill_(1) and os.getpid(), range(1000))
    process = next(results)
    results.close()
    assert is_gone(process) and is_done.sum() < 12


def test_a_fault_is_raised_by_the_caller_in_its_turn():
    results = []
    with pytest.raises(ZeroDivisionError):
        results.extend(map_in_copies(lambda job: 6 // job, [3, 2, 1, 0, 6]))
    assert results == [2, 3, 6]


@pytest.mark.parametrize("loss", ["killed", "never made"])
def test_the_caller_does_the_jobs_of_a_lost_copy(loss, monkeypatch):
    squares = shared_with_copies(torch.zeros(8))

    def square(job):
        if job == 3 and os.getpid() != CALLER:
            os.kill(os.getpid(), signal.SIGKILL)
        squares[job] = job**2
        return job**2

    if loss == "never made":
        monkeypatch.setattr(os, "fork", refuse_to_fork)
    with Copies(square) as copies:
        for first in range(0, 8, 2):
            copies.side_by_side([first, first + 1])
    assert squares.tolist() == list(map_in_copies(square, range(8), together=3)) == [job**2 for job in range(8)]


def test_shared_tensors_carry_changes_both_ways():
    given, seen = shared_with_copies(torch.zeros(())), shared_with_copies(torch.zeros(2, 2, dtype=torch.long))

    def look(row):
        seen[row] = torch.tensor([int(given), os.getpid() == CALLER])

    with Copies(look) as copies:
        for value in (4, 5):
            given.fill_(value)
            copies.side_by_side([0, 1])
            assert seen.tolist() == [[value, True], [value, False]]


def test_a_killed_caller_takes_its_copies_and_their_locks_along(tmp_path):
    script = """
import os, sys, time, torch, filelock
from train.support.forks import map_in_copies
from tts_torch.compute.workers import one_thread_per_job
torch.set_num_threads(2)
with filelock.FileLock(sys.argv[1]), one_thread_per_job():
    list(map_in_copies(lambda _: (os.write(1, b"."), time.sleep(60)), range(2)))
"""
    with subprocess.Popen([sys.executable, "-c", script, tmp_path / "lock"], stdout=subprocess.PIPE) as caller:
        try:
            assert caller.stdout.read(2) == b".."
        finally:
            caller.kill()
    with FileLock(tmp_path / "lock", timeout=20) as lock:
        assert lock.is_locked
