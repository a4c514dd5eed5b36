"""Whatever goes wrong, the voice that was there and the user's files stay."""

import resource
import shutil
import signal
import time
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

import pytest
import soundfile

import tts_torch
from train.corpus import read_corpus
from train.voice.publishing import publish
from tts_torch.errors import TTSError
from tts_torch.store.storage import read_voice

STAGES = ("Audio", "Analysis", "Alignment", "Equalising", "Realignment", "Classifier", "Prosody", "Network", "Weights")


def reused(output):
    return {line.split()[0] for line in output.splitlines() if line.endswith("reused")}


@contextmanager
def disk_that_takes(size):
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, limits[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)


def another_voice(folder):
    data = read_voice(folder)
    return replace(data, audio=data.audio // 2, speaker=replace(data.speaker, lexicon="new N UW1"))


def test_a_voice_named_by_its_name_alone_reuses_every_stage_and_speaks(voices, run_module, contents):
    before = contents(voices / "small")
    result = run_module("train.weights", "voice=custom", "voice.name=small", voices=voices)
    assert result.returncode == 0, result.stderr
    assert reused(result.stderr) >= set(STAGES) - {"Weights"}
    assert contents(voices / "small").keys() == before.keys()
    assert result.stdout.splitlines()[-1].endswith(str(voices / "small" / "check.wav"))
    samples, rate = soundfile.read(voices / "small" / "check.wav")
    assert len(samples) > rate and samples.std() > 0.01


def test_an_unchanged_build_reuses_every_stage_and_repairs_a_damaged_voice(voices, build):
    units = next((voices / "small").glob("units-*"))
    units.write_bytes(units.read_bytes()[:-9])
    with pytest.raises(TTSError, match=units.name):
        tts_torch.load_voice("small")
    (voices / "small" / "manifest.json").write_text('{"form')
    output = build()
    assert reused(output) == set(STAGES) and "%|" not in output


def test_a_second_build_is_refused_and_a_killed_one_resumes(voices, run_module, small_overrides, build, contents):
    def finished():
        return {path for path in (voices / ".cache").glob("prosody-*") if not path.suffix}

    before, stages = contents(voices / "small"), finished()
    change = ["seed=1", "network.epochs=2", "weights.steps=5", "weights.tuning_steps=0"]
    with run_module("train.build", *small_overrides, *change, voices=voices, wait=False) as process:
        try:
            while finished() == stages:
                assert process.poll() is None, process.stderr.read()
                time.sleep(0.01)
            process.send_signal(signal.SIGSTOP)
            with pytest.raises(TTSError, match="Another command is building the voice small"):
                build()
        finally:
            process.kill()
    assert contents(voices / "small") == before
    assert reused(build(*change)) >= {"Audio", "Analysis", "Alignment", "Prosody"}
    assert contents(voices / "small") != before
    assert not list(voices.rglob("*.partial"))


def test_a_full_disk_leaves_the_voice_as_it_was(voices, build, contents):
    folder, before = voices / "small", contents(voices / "small")
    with disk_that_takes(100_000):
        with pytest.raises(OSError, match="too large"):
            build("voice.sample_rate=8000")
        with pytest.raises(TTSError, match="enough room"):
            publish(another_voice(folder), folder)
    assert contents(folder) == before and not list(voices.rglob("*.partial"))


@pytest.mark.parametrize("role", ["audio", "speaker", "manifest"])
def test_publishing_that_stops_at_any_file_leaves_the_old_voice(voices, monkeypatch, contents, role):
    folder, before, rename = voices / "small", contents(voices / "small"), Path.replace

    def interrupted(path, target):
        if target.name.startswith(role):
            raise KeyboardInterrupt
        return rename(path, target)

    monkeypatch.setattr(Path, "replace", interrupted)
    with pytest.raises(KeyboardInterrupt):
        publish(another_voice(folder), folder)
    assert contents(folder) == before


def test_a_voice_built_in_its_own_corpus_takes_nothing_of_the_users(voices, small_corpus, build, contents):
    folder = shutil.copytree(small_corpus, voices / "mía")
    for name in ("report.html", "speaker-20240101.json", "audio-00000001.pcm", ".notes.partial"):
        (folder / name).write_text("mine")
    before = contents(folder)
    for _ in range(2):
        build("voice.name=mía", f"voice.corpus={folder}")
    assert contents(folder).items() >= before.items()
    assert sorted(path.name for path in folder.glob("*.html")) == ["report-2.html", "report.html"]
    assert not read_corpus(folder).faults


def test_somebody_elses_manifest_is_not_replaced(voices, build):
    (voices / "nemo").mkdir()
    (voices / "nemo" / "manifest.json").write_text('{"audio_filepath": "a.wav"}')
    with pytest.raises(TTSError, match="would be lost"):
        build("voice.name=nemo")
    assert "a.wav" in (voices / "nemo" / "manifest.json").read_text()


def test_a_voice_speaks_from_a_copy_of_its_folder(voice, voice_folder, tmp_path):
    copy = tts_torch.load_voice(shutil.copytree(voice_folder, tmp_path / "una còpia"), device="cpu")
    assert (copy.synthesize("Please hold.").samples == voice.synthesize("Please hold.").samples).all()
