import tracemalloc

import numpy as np
import pytest
import soundfile
from G722 import G722

from train.corpus import AudioFault, blocks, load_audio
from train.corpus.audio import clean_audio, probe_audio
from train.corpus.blocks import mono_blocks, read_blocks
from train.corpus.excerpts import with_slices
from train.corpus.records import Excerpt, Recording

RATE = 16_000


@pytest.fixture(autouse=True)
def short_blocks(monkeypatch):
    monkeypatch.setattr(blocks, "BLOCK_SECONDS", 1)


def noise(seconds, level=0.1, seed=0, rate=RATE):
    return np.random.default_rng(seed).normal(0, level, round(seconds * rate))


def written(path, samples, rate=RATE, subtype=None):
    if path.suffix == ".g722":
        path.write_bytes(G722(RATE, 64_000).encode((samples * 32767).astype(np.int16)))
    else:
        soundfile.write(path, samples, rate, subtype)
    return path


def mono(path, rate=RATE):
    return np.concatenate(list(mono_blocks(path, rate)))


@pytest.mark.parametrize("suffix", ["wav", "flac", "aiff", "ogg", "mp3", "g722"])
def test_blocks_hold_the_samples_that_a_clip_has(tmp_path, suffix, capfd):
    path = written(tmp_path / f"a.{suffix}", noise(4.5))
    read = list(read_blocks(path))
    assert [block.shape for block in read] == [(RATE, 1)] * 4 + [(RATE // 2, 1)]
    assert probe_audio(path) == (RATE, 4.5 * RATE)
    np.testing.assert_array_equal(clean_audio(path, np.concatenate(read), RATE, RATE), load_audio(path, RATE))
    assert capfd.readouterr().err == ""


def test_g722_carries_its_state_from_block_to_block(tmp_path):
    path = written(tmp_path / "a.g722", noise(5))
    np.testing.assert_array_equal(mono(path) * 32768, G722(RATE, 64_000).decode(path.read_bytes()))


@pytest.mark.parametrize("suffix", ["wav", "flac", "ogg", "mp3"])
def test_a_truncated_file_yields_what_it_has_and_says_so_once(tmp_path, suffix, capfd):
    path = written(tmp_path / f"a.{suffix}", noise(20))
    whole = mono(path)
    path.write_bytes(path.read_bytes()[: path.stat().st_size * 9 // 10])
    for left in (mono(path), mono(path)):
        assert 15.5 * RATE < len(left) < 18.1 * RATE
        np.testing.assert_array_equal(left, whole[: len(left)])
    [message] = capfd.readouterr().err.splitlines()
    assert str(path) in message and "truncated" in message and f"0 min {round(len(left) / RATE)} s" in message


def test_a_flac_that_does_not_state_its_length(tmp_path):
    path = written(tmp_path / "a.flac", noise(3))
    data = path.read_bytes()
    path.write_bytes(data[:22] + bytes(4) + data[26:])
    assert probe_audio(path) == (RATE, 3 * RATE) and len(load_audio(path, RATE)) == 3 * RATE


@pytest.mark.parametrize("name", ["a.wav", "a.mp3"])
@pytest.mark.parametrize(("content", "reason"), [(None, "missing"), (b"", "empty"), (b"words " * 999, "unreadable")])
def test_a_file_without_audio_is_a_fault_and_no_decoder_chatters(tmp_path, name, content, reason, capfd):
    if content is not None:
        (tmp_path / name).write_bytes(content)
    for reader in (read_blocks(tmp_path / name), mono_blocks(tmp_path / name, RATE)):
        with pytest.raises(AudioFault, match=f"{reason}; "):
            next(reader)
    assert capfd.readouterr().err == ""


def test_a_header_with_no_samples_is_a_fault(tmp_path):
    with pytest.raises(AudioFault, match="empty; "):
        mono(written(tmp_path / "a.wav", np.zeros(0)))


def test_samples_that_are_not_numbers_spoil_only_their_own_excerpt(tmp_path, capsys):
    samples = noise(3)
    samples[[100, 200, 300]] = np.nan, np.inf, 1e38
    path = written(tmp_path / "a.wav", samples, subtype="FLOAT")
    assert np.abs(mono(path, 8_000)).max() < 1 and "not numbers" in capsys.readouterr().err
    (_, spoilt), (_, sound) = with_slices([Recording("a", path, "", Excerpt("a", n, n + 1)) for n in (0, 1)])
    assert len(clean_audio(path, sound.channels, RATE, RATE)) == RATE
    with pytest.raises(AudioFault, match="not numbers"):
        clean_audio(path, spoilt.channels, RATE, RATE)


@pytest.mark.parametrize(("suffix", "rate"), [("wav", 44_100), ("mp3", 44_100), ("ogg", 22_050), ("flac", 8_000)])
def test_mono_blocks_and_excerpts_agree_on_time(tmp_path, suffix, rate):
    click = 0.8 * np.exp(-(((np.arange(8 * rate) / rate - 7.3) / 0.0005) ** 2)) + noise(8, 0.002, rate=rate)
    path = written(tmp_path / f"a.{suffix}", np.stack([click, click], axis=1), rate)
    [(_, part)] = with_slices([Recording("a", path, "", Excerpt("a", 6.95, 7.6))])
    in_excerpt = part.start + clean_audio(path, part.channels, part.rate, RATE).argmax() / RATE
    assert (mono(path).argmax() / RATE, in_excerpt) == pytest.approx((7.3, 7.3), abs=0.0002)
    assert len(mono(path)) == 8 * RATE


def stereo(tmp_path, left, right):
    return mono(written(tmp_path / "a.wav", np.stack([np.hstack(left), np.hstack(right)], axis=1), subtype="FLOAT"))


def test_the_live_channel_is_kept_through_a_silence_in_which_the_dead_one_hums(tmp_path):
    left = [noise(1), noise(3, 0.0002), noise(1)]
    np.testing.assert_allclose(stereo(tmp_path, left, [noise(5, 0.002, seed=1)]), np.hstack(left), atol=1e-6)


def test_the_mean_is_kept_through_a_silence_in_which_one_channel_hums(tmp_path):
    left, right = [noise(1), noise(2, 0.0002), noise(1)], [0.8 * noise(1), noise(2, 0.002, seed=1), 0.8 * noise(1)]
    np.testing.assert_allclose(stereo(tmp_path, left, right), (np.hstack(left) + np.hstack(right)) / 2, atol=1e-6)


def test_channels_that_cancel_do_not_take_turns(tmp_path):
    left = noise(4)
    right = -left * np.repeat([0.99, 1.01, 0.99, 1.01], RATE)
    np.testing.assert_allclose(stereo(tmp_path, [left], [right]), left, atol=1e-6)


def test_quiet_speech_on_the_other_channel_is_followed(tmp_path):
    speech = noise(2, 0.005) * (np.arange(2 * RATE) % 4_000 < 2_000)
    mixed = stereo(tmp_path, [noise(1), np.zeros(2 * RATE)], [np.zeros(RATE), speech])
    np.testing.assert_allclose(mixed[RATE + 320 :], speech[320:], atol=1e-6)
    assert abs(mixed[RATE]) < 1e-6 < abs(speech[0])  # it fades in


def test_memory_does_not_grow_with_the_file(tmp_path):
    path = written(tmp_path / "a.wav", np.tile(noise(1), 200))
    tracemalloc.start()
    try:
        parts = with_slices([Recording("a", path, "", Excerpt("a", start, start + 2)) for start in (0, 100, 197)])
        assert [len(part.channels) for _, part in parts] == [2 * RATE] * 3
        assert sum(map(len, mono_blocks(path, 8_000))) == 200 * 8_000
        assert tracemalloc.get_traced_memory()[1] < path.stat().st_size / 4
    finally:
        tracemalloc.stop()
