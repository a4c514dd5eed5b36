import os
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest
import soundfile

from train.corpus import AudioFault, Recording, blocks, corpus_sample_rate, load_audio, read_corpus
from train.corpus.audio import file_seconds, probe_audio
from train.corpus.formats.ffmpeg import has_ffmpeg
from train.corpus.voice_audio import AudioFile, decode_audio
from tts_torch.errors import TTSError

pytestmark = pytest.mark.skipif(not has_ffmpeg(), reason="ffmpeg, which makes and reads these files, is not installed")

RATE, SECONDS, CLICK = 16_000, 4, 2.5
PICTURE = "-f lavfi -i color=s=32x32:r=2:d=6"
KEY = "0123456789abcdef" * 2
RECIPES = {
    "a.m4a": "-i a.wav -movflags faststart",
    "a.aac": "-i a.wav",
    "a.wma": "-i a.wav",
    "a.mp4": f"{PICTURE} -i a.wav -c:v mpeg4",
    "a.mkv": f"{PICTURE} -i a.wav -c:v mpeg4 -c:a flac",
    "live.webm": "-i a.wav -live 1",
    "cover.m4b": f"{PICTURE}:r=1/6 -i a.wav -map 0 -map 1 -c:v mjpeg -disposition:v attached_pic",
    "late.mov": f"{PICTURE} -itsoffset 1 -i a.wav -c:v mpeg4",
    "dropout.mka": "-i a.wav -af aselect='not(between(t,1,2))' -c:a pcm_s16le",
    "tracks.mka": "-f lavfi -i sine=d=1 -i a.wav -map 0 -map 1 -c:a flac -disposition:0 0 -disposition:1 default",
    "mute.mp4": f"{PICTURE} -c:v mpeg4",
    "locked.m4a": f"-i a.wav -encryption_scheme cenc-aes-ctr -encryption_key {KEY} -encryption_kid {KEY}",
}


@pytest.fixture(scope="module")
def media(tmp_path_factory):
    """Gives a file by name. Each holds a tone with a click in it."""
    folder, time = tmp_path_factory.mktemp("media"), np.arange(SECONDS * RATE) / RATE
    soundfile.write(folder / "a.wav", 0.05 * np.sin(2_000 * time) + 0.7 * np.exp(-(((time - CLICK) / 4e-4) ** 2)), RATE)

    def make(name):
        if not (folder / name).exists():
            subprocess.run(["ffmpeg", "-nostdin", "-v", "error", *RECIPES[name].split(), name], cwd=folder, check=True)
        return folder / name

    return make


@pytest.fixture
def hide_ffmpeg(monkeypatch, tmp_path):
    return lambda: monkeypatch.setenv("PATH", str(tmp_path / "nowhere"))


@pytest.fixture
def children(monkeypatch):
    started = []

    class Watched(subprocess.Popen):
        def __init__(self, *arguments, **options):
            super().__init__(*arguments, **options)
            started.append(self)

    monkeypatch.setattr(subprocess, "Popen", Watched)
    return started


def corpus_of(folder, files, ids):
    for name, source in files.items():
        shutil.copy(source, folder / name)
    (folder / "metadata.csv").write_text("".join(f"{name}|Some words.\n" for name in ids))
    return read_corpus(folder)


@pytest.mark.parametrize(
    ("name", "delay", "tolerance"),
    [
        *((name, 0, 0.001) for name in ("a.m4a", "a.mp4", "a.mkv", "live.webm", "cover.m4b", "dropout.mka")),
        ("late.mov", 1, 0.002),
        ("a.aac", 0, 0.07),  # these do not record their encoder's delay
        ("a.wma", 0, 0.07),
    ],
)
def test_length_level_and_timing_are_kept(media, name, delay, tolerance, capfd):
    samples = load_audio(media(name), RATE)
    assert samples.argmax() / RATE == pytest.approx(CLICK + delay, abs=tolerance)
    assert (file_seconds(media(name)), len(samples) / RATE) == pytest.approx([SECONDS + delay] * 2, abs=0.1)
    assert samples[-RATE : -RATE // 2].std() == pytest.approx(0.05 / 2**0.5, rel=0.1)
    assert capfd.readouterr().err == ""


def test_the_default_sound_track_is_read_and_named(media, capsys):
    assert np.concatenate(list(blocks.mono_blocks(media("tracks.mka"), RATE))).argmax() == CLICK * RATE
    assert "of its 2 sound tracks, number 2 is read" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("source", "name"),
    [("a.m4a", "-y %d 'é'.M4A"), ("a.m4a", "concat:b.m4a"), ("a.m4a", "b.wav"), ("a.aac", "b.mp3"), ("a.wav", "b.m4a")],
)
def test_odd_and_wrong_names(media, tmp_path, monkeypatch, source, name):
    shutil.copy(media(source), tmp_path / name)
    monkeypatch.chdir(tmp_path)
    np.testing.assert_array_equal(load_audio(Path(name), RATE), load_audio(media(source), RATE))


def test_a_wav_whose_recorder_never_wrote_its_length(media, tmp_path):
    data = media("a.wav").read_bytes()
    (tmp_path / "a.wav").write_bytes(data[:4] + bytes(4) + data[8:40] + bytes(4) + data[44:])
    np.testing.assert_array_equal(load_audio(tmp_path / "a.wav", RATE), load_audio(media("a.wav"), RATE))


@pytest.mark.parametrize(
    ("name", "change", "reason"),
    [
        ("mute.mp4", bytes, "no sound track"),
        ("locked.m4a", bytes, "copy-protected"),
        ("a.m4a", lambda data: data.replace(b"mp4a", b"drms"), "copy-protected"),
        ("a.m4a", lambda data: data.replace(b"mp4a", b"zzzz").replace(b"esds", b"free"), "no decoder"),
        ("a.mp4", lambda data: data[: len(data) // 2], "damaged"),  # its index was at the end
    ],
)
def test_files_that_cannot_be_used_say_why(media, tmp_path, name, change, reason):
    (path := tmp_path / name).write_bytes(change(media(name).read_bytes()))
    assert probe_audio(path) == (0, 0)
    with pytest.raises(AudioFault, match=f"{reason}.*; "):
        next(blocks.read_blocks(path))


def test_a_playlist_under_another_name_is_not_followed(media, tmp_path):
    shutil.copy(media("a.m4a"), tmp_path)
    (tmp_path / "list.mp4").write_text("ffconcat version 1.0\nfile a.m4a\n")
    with pytest.raises(AudioFault, match="unreadable"):
        load_audio(tmp_path / "list.mp4", RATE)


@pytest.mark.parametrize("name", ["a.m4a", "a.mkv"])
def test_a_truncated_file_is_no_clip_but_serves_as_a_long_recording(media, tmp_path, name, capsys):
    data = media(name).read_bytes()
    (path := tmp_path / name).write_bytes(data[: len(data) * 3 // 4])
    with pytest.raises(AudioFault, match="truncated"):
        load_audio(path, RATE)
    assert 2 * RATE < sum(map(len, blocks.read_blocks(path))) < 3.5 * RATE and "Going on" in capsys.readouterr().err


def test_a_file_is_probed_once_until_it_changes(media, tmp_path, children):
    path, other = Path(shutil.copy(media("a.m4a"), tmp_path)), media("mute.mp4")
    children.clear()
    assert [file_seconds(path) for _ in range(3)] == [SECONDS] * 3 and len(children) == 1
    shutil.copy(other, path)
    assert [file_seconds(path) for _ in range(3)] == [0] * 3 and len(children) == 2


def test_ffmpeg_ends_when_the_reader_stops(media, children, monkeypatch):
    monkeypatch.setattr(blocks, "BLOCK_SECONDS", 1)
    reader = blocks.mono_blocks(media("live.webm"), RATE)
    next(reader)
    assert children[-1].poll() is None
    reader.close()
    assert children[-1].returncode < 0


def test_a_killed_ffmpeg_is_not_taken_for_the_end_of_the_file(media, children, monkeypatch):
    monkeypatch.setattr(blocks, "BLOCK_SECONDS", 1)
    reader = blocks.read_blocks(media("live.webm"))
    next(reader)
    children[-1].kill()
    with pytest.raises(AudioFault, match="ffmpeg does not work"):
        list(reader)


@pytest.mark.parametrize(
    ("program", "script", "reason"),
    [("ffprobe", "exit 127", "ffprobe does not work"), ("ffmpeg", "printf %300000s >&2; exit 1", "unreadable")],
)
def test_a_program_that_fails_or_floods_standard_error(media, tmp_path, monkeypatch, program, script, reason):
    path = Path(shutil.copy(media("a.m4a"), tmp_path))
    (tmp_path / program).write_text(f"#!/bin/sh\n{script}\n")
    (tmp_path / program).chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path), prepend=os.pathsep)
    with pytest.raises(AudioFault, match=reason):
        load_audio(path, RATE)


def test_ids_find_their_files_with_or_without_the_extension(media, tmp_path):
    m4a, wav = media("a.m4a"), media("a.wav")
    files = {"a.m4a": m4a, "b.M4A": m4a, "c.m4a.wav": wav, "d.m4a": m4a, "d.m4a.wav": wav, "e.wav": wav}
    corpus = corpus_of(tmp_path, files, ["a.m4a", "b", "c.m4a", "d", "e.m4a"])
    assert [each.path.name for each in corpus.recordings] == ["a.m4a", "b.M4A", "c.m4a.wav", "d.m4a.wav", "e.wav"]
    assert corpus.faults == []


def test_of_two_copies_ffmpeg_reads_only_one_with_a_higher_rate(media, tmp_path, hide_ffmpeg):
    files = {"a.mp4": media("a.mp4"), "a.wav": media("a.wav"), "b.webm": media("live.webm"), "b.wav": media("a.wav")}
    assert [each.path.name for each in corpus_of(tmp_path, files, "ab").recordings] == ["a.wav", "b.webm"]
    hide_ffmpeg()
    assert [each.path.name for each in read_corpus(tmp_path).recordings] == ["a.wav", "b.wav"]


def test_without_ffmpeg_the_files_are_named_and_installing_it_decodes_again(media, tmp_path, hide_ffmpeg):
    files = {"a.wav": media("a.wav"), "b.m4a": media("a.m4a"), "c.mp3": media("a.aac")}
    with_it = AudioFile.of_all(corpus_of(tmp_path, files, "abc").recordings)
    hide_ffmpeg()
    without = AudioFile.of_all(read_corpus(tmp_path).recordings)
    assert [one == other for one, other in zip(with_it, without, strict=True)] == [True, False, False]
    faults = decode_audio(without, None, tmp_path).faults
    assert list(faults) == ["b", "c"] and all("apt install ffmpeg" in reason for reason in faults.values())


def test_without_ffmpeg_a_folder_of_such_files_is_an_error_that_names_them(media, tmp_path, hide_ffmpeg):
    files = {"one.m4a": media("a.m4a"), "two.mp4": media("a.mp4")}
    hide_ffmpeg()
    with pytest.raises(TTSError, match=r"brew install ffmpeg.*convert.*\n  one.m4a, two.mp4"):
        corpus_of(tmp_path, files, [])
    with pytest.raises(TTSError, match=r"brew install ffmpeg.*\n  one"):
        corpus_sample_rate([Recording("one", tmp_path / "one.m4a", "Some words.")])
