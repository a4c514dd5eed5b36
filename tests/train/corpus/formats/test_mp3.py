import io
import threading

import numpy as np
import pytest
import soundfile

from train.corpus import AudioFault, load_audio
from train.corpus.audio import file_seconds, probe_audio
from train.corpus.blocks import read_blocks
from train.corpus.formats.opening import open_sound

RATE = 44_100


def mp3(seconds=3, rate=RATE, channels=1):
    """With a variable bit rate: loud at first, and then nearly silent."""
    samples = np.random.default_rng(0).normal(0, 0.1, (seconds * rate, channels))
    samples[rate:] = 0.01 * np.sin(np.arange(len(samples) - rate) * 2 * np.pi * 200 / rate)[:, None]
    soundfile.write(file := io.BytesIO(), samples, rate, format="MP3")
    return file.getvalue()


def without_length_tag(data):
    return data[data.index(data[:2], data.index(b"LAME") + 36) :]


def id3_tag(body):
    return b"ID3\3\0\0" + bytes(len(body) >> shift & 127 for shift in (21, 14, 7, 0)) + body


@pytest.fixture
def path(tmp_path):
    return tmp_path / "a.mp3"


def decoded(path, data):
    path.write_bytes(data)
    return np.concatenate(list(read_blocks(path)))


@pytest.mark.parametrize(("rate", "channels"), [(44_100, 1), (48_000, 2), (22_050, 2), (16_000, 1), (8_000, 1)])
def test_a_regular_file_is_decoded_as_libsndfile_would(path, rate, channels):
    samples = decoded(path, mp3(2, rate, channels))
    assert probe_audio(path) == (rate, 2 * rate)
    np.testing.assert_allclose(samples, soundfile.read(path, always_2d=True)[0], atol=1e-6)


def test_a_file_that_does_not_state_its_length_is_read_to_its_end(path):
    samples = decoded(path, without_length_tag(mp3(6)))
    assert soundfile.info(path).duration < 4  # the estimate, at which libsndfile stops
    assert len(samples) == probe_audio(path)[1] == len(load_audio(path, RATE)) == pytest.approx(6 * RATE, abs=2_500)


@pytest.mark.parametrize(("rate", "channels"), [(RATE, 1), (22_050, 1), (RATE, 2)])
def test_files_that_were_joined_are_all_read(path, rate, channels, capfd):
    samples = decoded(path, mp3(2, rate, channels) + id3_tag(bytes(5_000)) + mp3(3))
    assert probe_audio(path) == (RATE, len(samples)) and file_seconds(path) == pytest.approx(5, abs=0.1)
    loud = [samples[round(start * RATE) :][: RATE // 2].std() > 0.03 for start in (0.2, 1.2, 2.2, 3.2)]
    assert loud == [True, False, True, False] and capfd.readouterr().err == ""


def test_tags_are_passed_over_in_silence(path, capfd):
    empty_comment, picture = b"COMM\0\0\0\4\0\0\0eng", np.random.default_rng(0).bytes(100_000)
    samples = decoded(path, id3_tag(empty_comment + picture) + mp3() + b"APETAGEX" + picture + b"TAG" + bytes(125))
    np.testing.assert_array_equal(samples, decoded(path, mp3()))
    assert capfd.readouterr().err == ""


@pytest.mark.parametrize("prepare", [bytes, without_length_tag])
def test_a_long_file_is_read_beyond_damage_and_a_clip_is_refused(path, prepare, capsys):
    data = prepare(mp3(6))
    whole, samples = decoded(path, data), decoded(path, data[:4_000] + bytes(3_000) + data[7_000:])
    assert len(whole) - RATE // 2 < len(samples) < len(whole) and "damaged" in capsys.readouterr().err
    assert samples[-2 * RATE : -RATE].std() == pytest.approx(whole[-2 * RATE : -RATE].std(), rel=0.01)
    with pytest.raises(AudioFault, match="damaged"):
        load_audio(path, RATE)


def test_stopping_early_leaves_no_thread(path):
    path.write_bytes(mp3() * 30)
    before = set(threading.enumerate())
    pieces = open_sound(path).pieces()
    next(pieces)
    [feeder] = set(threading.enumerate()) - before
    pieces.close()
    feeder.join(30)
    assert not feeder.is_alive()
