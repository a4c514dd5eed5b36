"""Jobs on several threads."""

import threading

import pytest
import torch

from tts_torch.compute.devices import CPU
from tts_torch.compute.workers import allowed_threads, map_on_cores, one_thread_per_job, usable_cores

PATIENCE = 30  # seconds, after which a test fails that would otherwise hang


@pytest.fixture(params=["waiting", "joining in"])
def caller(request, two_threads):
    if request.param == "waiting":
        yield
    else:
        with one_thread_per_job():
            yield


def test_jobs_run_side_by_side_on_one_thread_each_and_in_the_callers_gradient_mode(caller):
    both = threading.Barrier(2, timeout=PATIENCE)

    def work(job):
        both.wait()
        return job, torch.get_num_threads(), torch.is_grad_enabled()

    with torch.no_grad():
        assert list(map_on_cores(work, range(2))) == [(0, 1, False), (1, 1, False)]


def test_a_job_may_hand_out_jobs(caller):
    def row(number):
        return usable_cores(CPU), list(map_on_cores(lambda column: number * column, range(3)))

    assert list(map_on_cores(row, range(20))) == [(1, [0, number, 2 * number]) for number in range(20)]


def test_the_first_fault_is_raised_after_the_results_before_it_and_few_more_jobs_start(caller):
    started, results = [], []

    def work(job):
        started.append(job)
        if job >= 3:
            raise ValueError(job)
        return job

    with pytest.raises(ValueError, match=r"^3$"):
        results.extend(map_on_cores(work, range(1000)))
    assert results == [0, 1, 2] and len(started) < 12


def test_operations_keep_to_one_thread_only_inside_the_block(two_threads):
    with pytest.raises(KeyError), one_thread_per_job(), one_thread_per_job():
        assert (torch.get_num_threads(), allowed_threads(), usable_cores(CPU)) == (1, 2, 2)
        raise KeyError
    assert torch.get_num_threads() == 2
