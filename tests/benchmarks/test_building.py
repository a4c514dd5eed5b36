"""The building benchmark's plan and arithmetic. The builds themselves are stood in for."""

import os

import pytest

from benchmarks import building
from benchmarks.building import Build


def test_each_row_has_the_best_of_its_own_builds(monkeypatch, tmp_path, capsys):
    walls, builds, busy = iter([80, 60, 100, 70, 110, 62, 100, 130, 104, 120]), [], []
    start_busy = building.busy_process

    def time_build(overrides, threads):
        builds.append((overrides[0], threads, len(busy)))
        return Build(3600, next(walls))

    monkeypatch.setattr(building, "time_build", time_build)
    monkeypatch.setattr(building, "_fetched", lambda voice: [voice])
    monkeypatch.setattr(building, "busy_process", lambda: busy.append(1) or start_busy())
    building.main(["--corpus", str(tmp_path), "--runs", "2"])
    quiet, loaded = ([("A", 1, load), ("A", 2, load)] * 2 for load in (0, 1))
    assert builds == [("voice=custom", 2, 0)] * 2 + quiet + loaded
    printed = capsys.readouterr().out
    for part in ("60.00 | at least 50 | yes", "0.62 | at most 0.65 | yes", "1.20 | at most 1.15 | no", "24% of"):
        assert part in printed


@pytest.mark.skipif(not hasattr(os, "sched_getaffinity"), reason="the system cannot keep a process to some cores")
def test_the_busy_process_shares_two_cores_and_nothing_outlasts_the_measurement():
    allowed = os.sched_getaffinity(0)
    with building.two_cores(), building.busy_process() as process:
        assert process.poll() is None and os.sched_getaffinity(process.pid) == set(sorted(allowed)[:2])
    assert process.returncode is not None and os.sched_getaffinity(0) == allowed


def test_a_missing_corpus_is_named_before_any_build(tmp_path):
    with pytest.raises(SystemExit, match="nowhere is not a folder"):
        building.main(["--corpus", str(tmp_path / "nowhere")])
