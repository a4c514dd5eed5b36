import io
import json
import sys
from itertools import pairwise

import pytest
import soundfile
import torch

from tts_torch import Voice
from tts_torch.cli import main


def imported(result):
    return {line.rpartition("|")[2].strip().partition(".")[0] for line in result.stderr.splitlines()}


def test_say_reads_an_argument_a_file_or_standard_input(cli, tmp_path, monkeypatch):
    (tmp_path / "text.txt").write_text("Hello there.\r\n", encoding="utf-16")
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(b"Hello there.")))
    for name, source in (("a", ["Hello there."]), ("b", ["-f", tmp_path / "text.txt"]), ("c", [])):
        assert cli("say", *source, "-v", "small", "-o", tmp_path / f"{name}.wav")[0] == 0
    assert len({(tmp_path / f"{name}.wav").read_bytes() for name in "abc"}) == 1
    assert 0.5 < soundfile.info(tmp_path / "a.wav").duration < 2


def test_lines_are_numbered_without_the_empty_ones(cli, tmp_path):
    assert cli("say", "One.\n\nTwo, and three. Four!\n", "-v", "small", "--lines", "-o", tmp_path / "out")[0] == 0
    assert sorted(path.name for path in (tmp_path / "out").iterdir()) == ["000001.wav", "000002.wav"]


def test_text_keeps_one_line_for_each_line(cli):
    assert cli("text", "It costs $2.\n\nDr. Hale")[1] == "it costs two dollars\n\ndoctor hale\n"
    assert cli("text", "in May\n7 of\n5\nkm or [more](a/b)")[1].startswith("in may\nseven of\nfive\nk")
    assert cli("text", '<speak>A <sub\nalias="cat">dog</sub></speak>')[1] == "a\ncat\n"


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("a.md", "Press one\n===\n\n    code\n\n[Thank](x) you."),
        ("a.HTML", "<h1>Press one</h1><style>b {}</style>Thank you."),
        ("a.srt", "1\n00:00:01,000 --> 00:00:03,000\nPress one.\n\n2\n00:00:03,000 --> 00:00:05,000\nThank you."),
        ("a.vtt", "00:01.000 --> 00:05.000\nPress one. Thank you."),
    ],
)
def test_files_go_by_suffix_and_text_shows_what_say_says(cli, tmp_path, name, content):
    (tmp_path / name).write_text(content, encoding="utf-16")
    assert cli("text", "-f", tmp_path / name, "--to", "sentences")[1] == "press one.\nthank you.\n"
    for markup in ("auto", "text"):
        source = ["-f", tmp_path / name, "--markup", markup]
        times = json.loads(cli("say", *source, "-o", tmp_path / "a.wav", "--timings", "-")[1])
        assert [word["text"] for word in times["words"]] == cli("text", *source)[1].split()


def test_a_word_gap_is_added_to_every_pause(cli, tmp_path):
    def gaps(*options):
        printed = cli("say", "Please press one, then hold. Bye.", "-o", tmp_path / "a.wav", "--timings", "-", *options)
        return [after["start"] - before["end"] for before, after in pairwise(json.loads(printed[1])["words"])]

    assert gaps("--word-gap", "0.25") == pytest.approx([each + 0.25 for each in gaps()], abs=0.01)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["Hi", "-v", "nobody"], "small"),
        ([" "], "empty"),
        (["?!"], "no words"),
        (["-f", "absent.txt"], "absent.txt"),
        (["Hi", "--pitch", "9"], "out of range"),
        (["Hi", "--word-gap", "-1"], "out of range"),
        (["Hi", "--device", "abacus"], "Unknown device"),
        (["<speak>Hi"], "line 1, column 1"),
        (["Hi", "--format", "aiff"], "wav, flac"),
        (["Hi", "--format", "g722", "--sample-rate", "8000"], "16000"),
        (["Hi", "--timings", "times.doc"], "json, srt"),
        (["Hi", "--explain", "units.pdf"], ".svg"),
        (["Hi", "--explain", "a.json", "--timings", "a.json"], "named twice"),
        (["Hi", "--lexicon", "absent.txt"], "absent.txt"),
        (["Hi", "--resume"], "--lines"),
        pytest.param(
            ["Hi", "--device", "cuda"],
            "no CUDA",
            marks=pytest.mark.skipif(torch.cuda.is_available(), reason="has a GPU"),
        ),
    ],
)
def test_bad_input_gets_one_message_and_loses_nothing(cli, tmp_path, arguments, cause):
    output = tmp_path / "kept.wav"
    output.write_bytes(b"earlier")
    code, _, errors = cli("say", "-v", "small", "-o", output, *arguments)
    assert code == 1 and cause in errors and errors.count("\n") == 1
    assert list(tmp_path.iterdir()) == [output] and output.read_bytes() == b"earlier"


def test_an_unwritable_output_is_named(cli, tmp_path):
    (tmp_path / "file").touch()
    code, _, errors = cli("say", "Hi", "-v", "small", "-o", tmp_path / "file" / "out.wav")
    assert code == 1 and "Cannot write" in errors


@pytest.mark.parametrize(("arguments", "shown"), [(["--help"], "say"), (["voices"], "small"), (["text", "3"], "three")])
def test_light_commands_import_no_torch(run_module, voice_folder, arguments, shown):
    result = run_module("tts_torch", *arguments, env={"PYTHONPROFILEIMPORTTIME": "1"})
    assert shown in result.stdout and "torch" not in imported(result)


def test_speaking_imports_nothing_of_training(run_module, voice_folder):
    result = run_module("tts_torch", "say", "Hi", "-v", "small", "-o", "hi.wav", env={"PYTHONPROFILEIMPORTTIME": "1"})
    assert result.returncode == 0 and "torch" in imported(result)
    assert not imported(result) & {"train", "sklearn", "tensorboard", "hydra"}
    assert not imported(result) & {"scipy", "soundfile", "soxr", "torchaudio", "PIL", "fastapi"}


def test_say_writes_the_format_rate_and_timings_asked_for(cli, tmp_path):
    timings = ["--timings", "srt", "--timings", tmp_path / "t.TextGrid", "--timings", "-"]
    code, printed, _ = cli(
        "say", "One.<break/>Two.", "--markup", "ssml", "-o", tmp_path / "a.flac", "--sample-rate", 8000, *timings
    )
    info, times = soundfile.info(tmp_path / "a.flac"), json.loads(printed)
    assert (code, info.format, info.samplerate) == (0, "FLAC", 8000)
    assert info.duration == pytest.approx(times["duration"], abs=2e-4) and len(times["words"]) == 2
    assert "Two." in (tmp_path / "a.srt").read_text() and '"two"' in (tmp_path / "t.TextGrid").read_text()


def test_standard_output_gets_only_the_sound(voice, voice_folder, capsysbinary):
    assert main(["say", "One. Two.", "-v", str(voice_folder), "-o", "-", "--explain"]) == 0
    sound, table = capsysbinary.readouterr()
    assert sound == voice.synthesize("One. Two.").encode("pcm") and b"sub-costs" in table


def test_lines_take_a_format_and_timings_and_resume_notices_a_new_rate(cli, tmp_path):
    command = ["say", "One.\nTwo.", "--lines", "-o", tmp_path, "--format", "flac", "--timings", "vtt", "--resume"]
    assert cli(*command)[0] == 0 and "Two." in (tmp_path / "000002.vtt").read_text()
    written = (tmp_path / "000001.flac").stat().st_ino
    assert cli(*command)[0] == 0 and (tmp_path / "000001.flac").stat().st_ino == written
    assert cli(*command, "--sample-rate", 8000)[0] == 0 and soundfile.info(tmp_path / "000001.flac").samplerate == 8000


def test_a_book_is_written_while_it_is_spoken(cli, tmp_path, monkeypatch):
    speak, sizes = Voice.speak, []

    def watched(self, sentences):
        sizes.append(sum(path.stat().st_size for path in tmp_path.iterdir()))
        return speak(self, sentences)

    monkeypatch.setattr(Voice, "speak", watched)
    assert cli("say", "One. " * 8, "-o", tmp_path / "book.wav")[0] == 0
    assert len(sizes) == 3 and sizes[0] < sizes[1] < sizes[2]


def test_a_lexicon_changes_the_phones(cli, tmp_path):
    (tmp_path / "words.txt").write_text("nginx EH1 N JH IH0 N EH1 K S\n", encoding="utf-16")
    printed = cli("say", "nginx", "--lexicon", tmp_path / "words.txt", "-o", tmp_path / "a.wav", "--timings", "-")[1]
    assert " ".join(phone["text"] for phone in json.loads(printed)["phones"]) == "EH N JH IH N EH K S"


@pytest.fixture
def install_player(tmp_path, monkeypatch):
    """Only these scripts can be found, so nothing is really played."""
    monkeypatch.setenv("PATH", str(tmp_path))

    def install(name, body):
        (tmp_path / name).write_text(f"#!/bin/sh\n{body}\n")
        (tmp_path / name).chmod(0o755)

    return install


def test_without_an_output_the_first_player_that_works_plays(cli, voice, install_player, tmp_path):
    install_player("paplay", "exit 1")
    install_player("aplay", f"/bin/cat > '{tmp_path}/heard'")
    assert cli("say", "One. Two.")[0] == 0
    assert (tmp_path / "heard").read_bytes() == voice.synthesize("One. Two.").encode("pcm")


@pytest.mark.skipif(sys.platform != "linux", reason="other systems always have a player")
@pytest.mark.parametrize("body", ["exit 1", 'test -e "$0.tried" && exit 1; : > "$0.tried"'])
def test_a_player_that_fails_leads_to_advice_on_saving(cli, install_player, body):
    install_player("aplay", body)
    code, _, errors = cli("say", "One. Two.")
    assert code == 1 and " -o " in errors
