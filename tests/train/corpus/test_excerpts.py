from dataclasses import replace

import numpy as np
import pytest
import soundfile

from train.corpus import blocks, excerpts, voice_audio
from train.corpus.audio import corpus_sample_rate, recording_seconds
from train.corpus.records import Excerpt, Recording
from train.corpus.voice_audio import AUDIO, AudioFile, decode_audio
from train.support.fingerprints import fingerprint

RATE = 22_050
TIMES = [(0.2, 1.4), (1.4, 5.6), (9.0, 9.8), (9.8, 12.0)]  # the second holds a long silence


@pytest.fixture(autouse=True)
def short_blocks(monkeypatch):
    monkeypatch.setattr(blocks, "BLOCK_SECONDS", 1)


def long_file(path):
    samples = np.random.default_rng(0).normal(0, 0.1, (12 * RATE, 1)) * [1, 0.8]
    samples[2 * RATE : 5 * RATE] = 0
    soundfile.write(path, samples, RATE)
    return path


def cut(path, times=TIMES):
    return [Recording(f"{path.stem}-{n}", path, "text", Excerpt(path.stem, *span)) for n, span in enumerate(times)]


def decoded(recordings, folder):
    folder.mkdir()
    AUDIO.save(decode_audio(AudioFile.of_all(recordings), 16_000, folder), folder)
    return AUDIO.load(folder)


@pytest.mark.parametrize("suffix", ["wav", "mp3"])
def test_an_excerpt_becomes_what_its_clip_would_in_the_times_of_its_file(tmp_path, suffix):
    recordings = cut(long_file(tmp_path / f"talk.{suffix}"))
    whole = soundfile.read(recordings[0].path)[0]
    clips = [Recording(each.id, tmp_path / f"{each.id}.wav", "text") for each in recordings]
    for clip, (start, end) in zip(clips, TIMES, strict=True):
        soundfile.write(clip.path, whole[round(start * RATE) : round(end * RATE)], RATE, "FLOAT")
    ours, theirs = decoded(recordings, tmp_path / "excerpts"), decoded(clips, tmp_path / "clips")
    assert (ours.ids, ours.spans) == (theirs.ids, theirs.spans)
    np.testing.assert_allclose(ours.samples, theirs.samples, atol=1)
    for own, clips_own, (start, _) in zip(ours.trim_maps, theirs.trim_maps, TIMES, strict=True):
        np.testing.assert_allclose(own.pieces, clips_own.pieces + start)
        assert (own.duration, own.removed) == pytest.approx((12, clips_own.removed), abs=1e-3)
    assert ours.trim_maps[1].removed == pytest.approx(2, abs=0.1)


def test_a_file_is_hashed_and_read_once_whatever_the_order(tmp_path, monkeypatch):
    uses = []
    for module, name in ((excerpts, "read_blocks"), (voice_audio, "file_digest")):
        real = getattr(module, name)
        monkeypatch.setattr(module, name, lambda path, real=real: uses.append(path.stem) or real(path))
    a, b = (cut(long_file(tmp_path / f"{name}.wav"), TIMES[:2]) for name in "ab")
    clip = Recording("clip", long_file(tmp_path / "clip.wav"), "text")
    assert decoded([a[1], b[0], clip, a[0], b[1]], tmp_path / "out").ids == ["a-0", "a-1", "b-0", "b-1", "clip"]
    assert sorted(uses) == ["a", "a", "b", "b", "clip"]


def test_a_faulty_excerpt_is_left_out_alone(tmp_path):
    audio = decoded(cut(long_file(tmp_path / "a.wav"), [(0, 1), (3, 4), (11, 12.02), (12.5, 14)]), tmp_path / "out")
    assert audio.ids == ["a-0", "a-2"]
    silent, beyond = audio.faults
    assert "silent" in silent.reason and "ends before" in beyond.reason


def test_other_times_are_decoded_again_and_other_words_are_not(tmp_path):
    [first] = cut(long_file(tmp_path / "a.wav"), [(0, 1)])
    same, moved = replace(first, text="other"), replace(first, excerpt=Excerpt("a", 0, 1.5))
    keys = [fingerprint(AudioFile.of_all([each])) for each in (first, same, moved)]
    assert keys[0] == keys[1] != keys[2]


def test_an_excerpt_counts_with_its_own_seconds(tmp_path):
    recordings = cut(long_file(tmp_path / "a.wav"), [(0, 1), (6, 7.5)])
    soundfile.write(tmp_path / "clip.wav", np.zeros(3 * 8_000), 8_000)
    recordings.append(Recording("clip", tmp_path / "clip.wav", "text"))
    assert [recording_seconds(each) for each in recordings] == [1, 1.5, 3]
    assert corpus_sample_rate(recordings) == 8_000
