import io
import struct
import tracemalloc

import numpy as np
import pytest
import soundfile
from G722 import G722

from tts_torch import TTSError
from tts_torch.waveform.encoding import FORMATS, encode, encode_file, write_audio, write_stream

RATE = 22_050
TONE = (0.5 * np.sin(2 * np.pi * 440 * np.arange(3 * RATE) / RATE)).astype(np.float32)
CHUNKS = np.split(TONE, [0, 1, 1002, 20_001, 40_000])
HEADERLESS = {"pcm": ("PCM_16", RATE), "ulaw": ("ULAW", 8000), "alaw": ("ALAW", 8000)}
SLN_FRAME_BYTES = {"": 320, 12: 480, 16: 640, 24: 960, 32: 1280, 44: 1764, 48: 1920, 96: 3840, 192: 7680}  # in 20 ms
HEADERLESS |= {f"sln{name}": ("PCM_16", size // 2 * 50) for name, size in SLN_FRAME_BYTES.items()}


def decode(data, format):
    if format == "g722":
        return np.array(G722(16_000, 64_000).decode(data)) / 32768, 16_000
    if format in HEADERLESS:
        subtype, rate = HEADERLESS[format]
        return soundfile.read(io.BytesIO(data), samplerate=rate, channels=1, format="RAW", subtype=subtype)
    return soundfile.read(io.BytesIO(data))


def assert_is_the_tone(samples, rate, slack):
    assert len(samples) / rate == pytest.approx(3, abs=slack)
    assert np.abs(np.fft.rfft(samples)).argmax() * rate / len(samples) == pytest.approx(440, abs=1)
    assert samples.std() == pytest.approx(TONE.std(), rel=0.1)


@pytest.mark.parametrize("format", FORMATS)
def test_a_file_named_for_its_format_decodes_to_the_sound(format, tmp_path):
    path = tmp_path / f"tone{FORMATS[format].suffixes[0].upper()}"
    write_audio(path, CHUNKS, RATE)
    assert_is_the_tone(*decode(path.read_bytes(), format), slack=0.001)
    assert_is_the_tone(*decode(encode_file([TONE], RATE, format), format), slack=0.001)


@pytest.mark.parametrize("format", FORMATS)
def test_a_stream_starts_early_and_differs_from_the_file_only_in_its_header(format):
    chunks = iter(CHUNKS)
    stream = encode(chunks, RATE, format)
    first = next(stream)
    assert list(chunks)
    streamed = b"".join(encode(CHUNKS, RATE, format))
    if format == "flac":  # libsndfile cannot read one of unknown length
        assert streamed[42:] == encode_file(CHUNKS, RATE, format)[42:] and first.startswith(b"fLaC")
    else:
        assert_is_the_tone(*decode(streamed, format), slack=0.12 if format == "mp3" else 0.001)


@pytest.mark.parametrize("rate", [8000, 24_000, 44_101])
def test_resampling_has_no_seams_and_no_delay(rate):
    samples = np.frombuffer(b"".join(encode(CHUNKS, RATE, "pcm", rate)), "<i2") / 32768
    ideal = 0.5 * np.sin(2 * np.pi * 440 * np.arange(3 * rate) / rate)
    assert len(samples) == len(ideal) and np.abs(samples - ideal)[200:-200].max() < 1e-3


def test_what_a_lower_rate_cannot_hold_is_filtered_out():
    whistle = 0.5 * np.sin(2 * np.pi * 6000 * np.arange(RATE) / RATE)
    assert np.abs(decode(encode_file([whistle], RATE, "ulaw"), "ulaw")[0][200:-200]).max() < 1e-3


def test_telephone_codecs_can_go_inside_a_wav(tmp_path):
    write_audio(tmp_path / "tone.wav", CHUNKS, RATE, "alaw")
    info = soundfile.info(tmp_path / "tone.wav")
    assert (info.subtype, info.samplerate, info.frames) == ("ALAW", 8000, 24_000)


@pytest.mark.parametrize("is_streamed", [False, True])
def test_asterisk_accepts_the_header_of_wav16(is_streamed):
    data = b"".join(encode(CHUNKS, RATE, "wav16")) if is_streamed else encode_file(CHUNKS, RATE, "wav16")
    *layout, size = struct.unpack("<4s4x4s4sihhi4xh2x4si", data[:44])  # it reads every number as signed
    assert layout == [b"RIFF", b"WAVE", b"fmt ", 16, 1, 1, 16_000, 2, b"data"]
    assert size >= len(data) - 44 == 3 * 16_000 * 2


@pytest.mark.parametrize(("format", "suffix"), [("pcm", "sln"), ("pcm", "sln48"), ("wav", "wav16")])
def test_an_asterisk_suffix_fixes_the_rate_of_a_plain_format(format, suffix, tmp_path):
    path = tmp_path / f"tone.{suffix}"
    write_audio(path, CHUNKS, RATE, format)
    for arguments, told in [
        ((format, RATE), "no sample rate"),
        ((None, RATE), "no sample rate"),
        (["sln16"], ".sln16"),
    ]:
        with pytest.raises(TTSError, match=told):
            write_audio(path, CHUNKS, RATE, *arguments)
    assert path.read_bytes() == encode_file(CHUNKS, RATE, suffix)


def test_say_writes_asterisk_prompts(cli, voice, tmp_path):
    speech = voice.synthesize("Goodbye.")
    assert cli("say", "Goodbye.", "-o", tmp_path / "bye.sln")[0] == 0
    assert (tmp_path / "bye.sln").read_bytes() == speech.encode("pcm", 8000)
    assert cli("say", "Goodbye.", "--lines", "--format", "wav16", "-o", tmp_path)[0] == 0
    assert (tmp_path / "000001.wav16").read_bytes() == speech.encode("wav", 16_000)
    code, _, errors = cli("say", "Goodbye.", "-o", tmp_path / "bye.sln16", "--sample-rate", 8000)
    assert code == 1 and "Use 16000" in errors and not (tmp_path / "bye.sln16").exists()


def test_a_file_opened_for_appending_gets_no_stray_header(tmp_path):
    with (tmp_path / "tone.wav").open("ab") as file:
        write_stream(file, CHUNKS, RATE, "wav")
    assert len(soundfile.read(tmp_path / "tone.wav")[0]) == len(TONE)


@pytest.mark.parametrize("format", ["wav", "flac"])
def test_memory_does_not_grow_with_the_length(format, tmp_path):
    tracemalloc.start()
    write_audio(tmp_path / "long", (TONE for _ in range(100)), RATE, format, 16_000)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 2e6 and soundfile.info(tmp_path / "long").duration == 300


@pytest.mark.parametrize(
    ("format", "rate", "cause"),
    [("aiff", None, "wav, flac"), ("ulaw", 16_000, "Use 8000"), ("wav", 0, "out of range"), ("wav", 8e3, "whole")],
)
def test_a_bad_format_or_rate_is_refused_before_any_chunk(format, rate, cause):
    with pytest.raises(TTSError, match=cause):
        encode(CHUNKS, RATE, format, rate)
