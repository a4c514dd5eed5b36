"""Corpora as users have them, through the stages that read them."""

import shutil

import numpy as np
import pytest
import soundfile
from scipy.signal import resample_poly

from train.alignment.result import spoken_symbols
from train.corpus import Fault
from train.corpus.faults import summarise
from train.corpus.records import NO_WORDS
from train.corpus.silences import TrimMap, kept_pieces
from train.corpus.transcripts import read_transcripts
from train.labels.exporting import export_labels
from train.support.fingerprints import fingerprint
from tts_torch.errors import TTSError
from tts_torch.features.acoustics import FRAME_RATE
from tts_torch.text.lexicon import lexicon_line

RATE = 16_000
LEAD_IN = 3  # seconds


def phone_ends(prepared):
    """By recording: the phones said, and where in the file each ends."""
    found = {}
    for number, alignment in prepared.alignments.items():
        name = prepared.audio.ids[number]
        symbols = np.array(spoken_symbols(prepared.text.words(name), alignment))
        ends = prepared.audio.trim_maps[number].in_file(alignment.states[:, -1] / FRAME_RATE)
        found[name] = symbols[symbols != ""].tolist(), ends[symbols != ""]
    return found


def write_messy_copy(corpus, folder):
    forms = [("wav", "PCM_24", 1), ("flac", "PCM_16", 1), ("wav", "FLOAT", 3), ("wav", "PCM_32", 1), ("mp3", None, 1)]
    (folder / "àudio net").mkdir(parents=True)
    rows, noise = ["Sessió 1", "", "file;text"], np.random.default_rng(0)
    for number, row in enumerate((corpus / "metadata.csv").read_text().splitlines()):
        name, text = row.split("|")
        suffix, subtype, factor = forms[number % len(forms)]
        samples = soundfile.read(corpus / "wavs" / f"{name}.wav")[0] * (0.1, 0.8)[number % 2]
        if number % 3 == 0:
            samples = np.concatenate([noise.normal(0, 2e-5, LEAD_IN * RATE), samples, np.zeros(5 * RATE)])
        samples = resample_poly(samples, factor, 1)
        samples += 0.02 + 0.005 * np.sin(2 * np.pi * 12 * np.arange(len(samples)) / RATE / factor)
        channels = np.column_stack([samples] * (1 + number % 2))
        soundfile.write(folder / "àudio net" / f"{name}.{suffix}", channels, RATE * factor, subtype)
        (folder / "àudio net" / f"._{name}.{suffix}").write_bytes(b"\0\5\26\7")
        rows.append(f"{name.upper()}.{suffix};{text}")
    (folder / "llista.csv").write_text("\r\n".join(rows), encoding="utf-16")


def test_a_messy_copy_gives_the_same_voice_and_its_labels_fit_its_files(small_corpus, prepare, tmp_path):
    folder = tmp_path / "José's corpus, (1)"
    write_messy_copy(small_corpus, folder)
    clean, messy = prepare(), prepare(f"voice.corpus={folder}")
    assert messy.audio.sample_rate == RATE and messy.faults == clean.faults
    ours, theirs, errors = phone_ends(clean), phone_ends(messy), []
    for name, (symbols, ends) in ours.items():
        if symbols == theirs[name][0]:
            errors += (theirs[name][1] - ends - LEAD_IN * (int(name[1:]) % 3 == 0)).tolist()
    assert len(errors) > 0.6 * sum(len(ends) for _, ends in ours.values())
    assert np.mean(np.abs(errors) < 0.021) > 0.85
    for first, second in zip(clean.audio.waves(), messy.audio.waves(), strict=True):
        assert len(second) <= len(first) + 2.1 * RATE  # of 8 s added; MP3 turns DC into a click at each end
        assert second.float().norm() / first.float().norm() == pytest.approx(1, abs=0.05)
    export_labels(messy.text, messy.audio, messy.alignments, tmp_path / "labels")
    labelled = prepare(f"voice.corpus={folder}", f"voice.labels={tmp_path / 'labels'}")
    assert fingerprint(labelled.corpus) == fingerprint(messy.corpus)


def test_faults_are_named_and_a_replaced_recording_is_analysed_again(few_prompts, prepare, capsys):
    good = (few_prompts / "p00.wav").read_bytes()
    samples = soundfile.read(few_prompts / "p01.wav")[0]
    (few_prompts / "p00.wav").write_bytes(good[:44] + bytes(len(good) - 44))
    (few_prompts / "cut.wav").write_bytes(good[: len(good) // 2])
    (few_prompts / "empty.wav").touch()
    (few_prompts / "textless.wav").write_bytes(good)
    soundfile.write(few_prompts / "loud.wav", (samples * 30).clip(-1, 1), RATE)
    soundfile.write(few_prompts / "chapter.wav", np.resize(samples, 121 * RATE), RATE)
    soundfile.write(few_prompts / "wrong.wav", samples[: RATE // 2], RATE)
    for name in ("cut", "empty", "loud", "chapter", "wrong"):
        (few_prompts / f"{name}.txt").write_text("The quick brown fox jumps over the lazy dog by the river bank.")
    causes = {"p00": "silent", "cut": "truncated", "empty": "empty", "textless": "transcript is missing"}
    causes |= {"loud": "clipped", "chapter": "no passage of the text", "wrong": "does not match"}

    first, printed = prepare(f"voice.corpus={few_prompts}"), capsys.readouterr().err
    reasons = {fault.id: fault.reason for fault in first.faults}
    for name, cause in causes.items():
        assert cause in reasons[name] and f"  {name}" in printed

    (few_prompts / "p00.wav").write_bytes(good)
    assert "p00" in phone_ends(prepare(f"voice.corpus={few_prompts}"))
    assert "reused" not in capsys.readouterr().err


def test_the_spoken_part_of_a_transcript_is_kept_and_named(few_prompts, prepare, capsys):
    said = (few_prompts / "p03.txt").read_text()
    (few_prompts / "p03.txt").write_text(f"{said} Zebras gallop joyfully through fresh, wild, yellow mushrooms.")
    prepared = prepare(f"voice.corpus={few_prompts}")
    assert prepared.text.spoken_parts == {"p03": said.rstrip(".")} and "p03" in phone_ends(prepared)
    assert "Kept the spoken part of 1 " in capsys.readouterr().err


@pytest.mark.parametrize(
    ("kept", "message"), [(None, "does not exist"), (0, "has no recordings"), (1, "at least 20 seconds")]
)
def test_a_missing_empty_or_tiny_corpus_stops_the_build(few_prompts, build, voices, contents, kept, message):
    before = contents(voices / "small")
    for path in sorted(few_prompts.iterdir())[2 * (kept or 0) :]:
        path.unlink()
    if kept is None:
        few_prompts.rmdir()
    with pytest.raises(TTSError, match=message):
        build(f"voice.corpus={few_prompts}")
    assert contents(voices / "small") == before


def test_a_silent_chapter_is_refused_before_it_is_decoded(tmp_path, build, voices):
    (tmp_path / "book").mkdir()
    soundfile.write(tmp_path / "book" / "one.flac", np.zeros(600 * 8000), 8000)
    (tmp_path / "book" / "one.txt").write_text("Once upon a time.")
    shutil.rmtree(voices / ".cache")
    with pytest.raises(TTSError, match=r"the audio is silent.*\n  one"):
        build(f"voice.corpus={tmp_path / 'book'}")
    assert not list(voices.glob(".cache/audio-*"))


def test_a_lexicon_is_used_and_kept_in_the_voice(configure, build, voices, tmp_path):
    lexicon = tmp_path / "el meu lèxic.txt"
    lexicon.write_text("please P L EY1 Z\n", encoding="utf-16")
    text = read_transcripts(configure(f"voice.lexicon={lexicon}").voice, "en")
    said = {lexicon_line(word) for name in text.sentences for word in text.words(name) if word.text == "please"}
    assert said == {"please P L EY1 Z"}
    lexicon.write_text("zorp Z AO1 R P\n")
    build(f"voice.lexicon={lexicon}")
    assert "zorp Z AO1 R P" in next((voices / "small").glob("speaker-*")).read_text()
    lexicon.write_text("zorp Z QQ P\n")
    with pytest.raises(TTSError, match=r"lèxic\.txt, line 1"):
        build(f"voice.lexicon={lexicon}")


@pytest.mark.parametrize("noise", [0, 0.003])
def test_long_silences_shrink_and_times_convert_both_ways(noise):
    samples = np.random.default_rng(0).normal(0, noise, 20 * RATE)
    for start in (4, 5.8, 15):
        samples[round(start * RATE) :][:RATE] += 0.3 * np.sin(np.arange(RATE) / 10)
    trim_map = TrimMap(20, np.array(kept_pieces(samples, RATE)) / RATE)
    assert trim_map.pieces == pytest.approx(np.array([[3.5, 7.3], [14.5, 16.5]]))
    assert trim_map.in_voice(np.array([0, 4, 10, 15])) == pytest.approx([0, 0.5, 3.8, 4.3])
    assert trim_map.in_file(np.array([0.5, 4.3])) == pytest.approx([4, 15])


def test_the_summary_is_short_for_tones_and_names_every_real_fault():
    faults = [Fault(f"tone{number}", NO_WORDS) for number in range(18)]
    faults += [Fault(f"take\x1b{number}", f"the audio is badly clipped ({number}% of samples)") for number in (2, 7)]
    lines = summarise(faults).splitlines()
    assert lines[1:] == [
        "  tone0, tone1, tone2 and 15 more",
        "Left out 2 where the audio is badly clipped:",
        "  take?2, take?7",
    ]
