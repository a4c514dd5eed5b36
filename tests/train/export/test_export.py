"""Exporting a voice's sentences as an LJSpeech folder."""

import csv
import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
import soundfile

from train.corpus import read_corpus
from train.corpus.records import Excerpt, Recording
from train.export.folder import check_free, whole_folder
from train.export.ljspeech import write_ljspeech
from train.export.names import flat_ids
from train.export.wording import as_spoken
from tts_torch.errors import TTSError
from tts_torch.text import load_language


def words_of(text, code="en"):
    return [word for sentence in load_language(code).sentences(text) for word in sentence.words]


def rows_of(folder):
    return [line.split("|") for line in (folder / "metadata.csv").read_text(encoding="utf-8").splitlines()]


def test_the_kept_sentences_are_the_originals_own_samples(from_chapters, chapters, tmp_path):
    prepared, corpus = from_chapters("prepared"), chapters.recordings[0].path.parent
    write_ljspeech(prepared, [corpus], tmp_path)
    with (tmp_path / "sources.csv").open(encoding="utf-8-sig", newline="") as file:
        sources = list(csv.DictReader(file))
    ids = [name for name, _, _ in rows_of(tmp_path)]
    assert ids == [each["id"] for each in sources] and len(ids) == len(prepared.alignments)
    assert {"clip", "Lea_part_1-0001", "two-0005"} <= set(ids) and "two-0004" not in ids
    assert {each["file"] for each in sources} == {"clip.wav", "'=Léa/part 1.flac", "two.flac"}
    for each in sources:
        path = tmp_path / "wavs" / f"{each['id']}.wav"
        sound, original = soundfile.read(path)[0], soundfile.read(corpus / each["file"].lstrip("'"))[0]
        start, end = (round(float(each[key]) * 16_000) for key in ("start", "end"))
        assert soundfile.info(path).subtype == "PCM_16" and abs(end - start - len(sound)) <= 16
        assert any(np.array_equal(original[at : at + len(sound)], sound) for at in range(start - 8, start + 9))


def test_sound_that_the_text_lacks_is_cut_off_or_muted(from_chapters, chapters, tmp_path):
    prepared = from_chapters("prepared")
    number = prepared.audio.ids.index("two-0001")
    alignment, trim_map = prepared.alignments[number], prepared.audio.trim_maps[number]
    spans = alignment.states[[0, 5, -1]][:, [0, -1]]  # a phone stands for a cough between two words
    assert np.diff(spans).min() > 4
    write_ljspeech(replace(prepared, alignments={number: replace(alignment, unwritten=spans)}), [], tmp_path)
    (_, first), (start, end), (last, _) = (trim_map.in_file(spans / 200) * 16_000).round().astype(int)
    assert (tmp_path / "sources.csv").read_text().endswith(f",{first / 16_000:.3f},{last / 16_000:.3f}\n")
    sound, original = (
        soundfile.read(tmp_path / "wavs" / "two-0001.wav")[0],
        soundfile.read(chapters.recordings[-1].path)[0],
    )
    assert np.array_equal(sound[end - first :], original[end:last]) and original[start:end].std() > 0.001
    assert not sound[start - first + 80 : end - first - 80].any()


def test_a_build_reads_the_folder_also_after_corrections(from_chapters, chapters, tmp_path):
    prepared, written = from_chapters("prepared"), 'He owes | "Dr. Li"\r\n$2.\u2028'
    text, first = prepared.text, replace(chapters.recordings[0], text=written)
    sentences = text.sentences | {"clip": list(load_language("en").sentences(written))}
    corpus = replace(chapters, recordings=[first, *chapters.recordings[1:]])
    text, audio = replace(text, corpus=corpus, sentences=sentences), replace(prepared.audio, sample_rate=22_050)
    write_ljspeech(replace(prepared, text=text, audio=audio), [], tmp_path)
    rows = rows_of(tmp_path)
    assert rows[0] == ["clip", 'He owes "Dr. Li" $2.', 'He owes "Doctor Li" two dollars.']
    exported = soundfile.info(tmp_path / "wavs" / "clip.wav")
    assert exported.samplerate == 22_050 and exported.duration == pytest.approx(
        soundfile.info(first.path).duration, 1e-4
    )
    read = read_corpus(tmp_path)
    assert {each.id: each.text for each in read.recordings} == {name: said for name, _, said in rows}
    assert (read.faults, read.credit, read.licence) == ([], chapters.credit, chapters.licence)
    (tmp_path / "metadata.csv").write_text("".join(f"{name}|Mended {said}\n" for name, _, said in rows[2:]))
    assert sum(each.text.startswith("Mended") for each in read_corpus(tmp_path).recordings) == len(rows) - 2


@pytest.mark.parametrize(
    ("code", "written", "said"),
    [
        ("en", "“Well-known,” said O’Neil of the FBI…", None),
        (
            "en",
            "12 men met Mr. Fox & Henry VIII (8%).",
            "Twelve men met Mister Fox and Henry the eighth (eight percent).",
        ),
        ("en", "Take #4, pens, etc. Then go.", "Take number four, pens, et cetera. Then go."),
        ("es", "¿Pagó el Sr. Ruiz 21 €?", "¿Pagó el Señor Ruiz veintiún euros?"),
        ("zh", "他有12个，占50%。", "他有十二个，占百分之五十。"),
    ],
)
def test_only_what_is_read_otherwise_is_rewritten(code, written, said):
    assert as_spoken(written, words_of(written, code)) == (said or written)


def test_a_half_spoken_transcript_gives_its_spoken_part():
    text = "Press Star, then 2 more keys."
    assert as_spoken(text, words_of(text)[1:4], is_part=True) == "Star, then two"


def test_ids_are_plain_and_differ_on_any_system():
    names = ["a/b", "a_b", "A_B", "07", "7", "../-x|y", "nul", "一", "二", "é" * 300, "Talk-0001"]
    recordings = [Recording(name, Path(), "") for name in names]
    recordings += [Recording(f"{name}-0001", Path(), "", Excerpt(name, 0, 1)) for name in ("talk", "глава", "часть")]
    ids = flat_ids(recordings)
    assert all(re.fullmatch(r"\w[\w-]{0,99}", each, re.ASCII) for each in ids.values())
    assert len({each.lower().lstrip("0") for each in ids.values()}) == len(recordings)
    assert (ids["a_b"], ids["07"], ids["nul"]) == ("a_b", "07", "recording_nul")


def test_a_folder_in_use_or_inside_the_corpus_is_refused(tmp_path, monkeypatch):
    for name in ("corpus", "elsewhere", "empty"):
        (tmp_path / name).mkdir()
    (tmp_path / "link").symlink_to("corpus")
    (tmp_path / "corpus" / "more").symlink_to("../elsewhere")
    (tmp_path / "file").touch()
    monkeypatch.chdir(tmp_path / "empty")
    causes = {"corpus": "inside", "link/a/b": "inside", "corpus/more/a": "inside", "file/a": "is a file"}
    for name, cause in (causes | {".": "has files", "empty": "working folder"}).items():
        with pytest.raises(TTSError, match=cause):
            check_free(tmp_path / name, [tmp_path / "corpus"])
    check_free(tmp_path / "corpus-2", [tmp_path / "corpus", Path("asterisk-es")])


def test_the_folder_is_whole_or_absent(tmp_path):
    out, voice = tmp_path / "out", Path("voice")
    killed = whole_folder(out, voice)
    (killed.__enter__() / "half").touch()
    assert not out.exists()
    with pytest.raises(TTSError, match="has files"), whole_folder(out, voice):
        out.mkdir()
        (out / "theirs").touch()
    assert [path.name for path in tmp_path.rglob("*")] == ["out", "theirs"]
    (out / "theirs").unlink()
    with whole_folder(out, voice) as partial:
        (partial / "whole").touch()
    assert [path.name for path in tmp_path.rglob("*")] == ["out", "whole"]


def test_the_command_needs_no_built_voice(voices, run_module, small_corpus, tmp_path):
    out = tmp_path / "per a l’entrenament, 2"
    result = run_module("train.export", "voice=new", f"voice.corpus={small_corpus}", f"out={out}", voices=voices)
    assert result.returncode == 0, result.stderr
    assert f"{len(rows_of(out))} sentences" in result.stdout and len(rows_of(out)) > 55
    assert not (voices / "new").exists()
