"""Reading phone labels, and the way to Praat and back."""

import re
from itertools import pairwise
from pathlib import Path

import numpy as np
import pytest

from train.alignment.result import spoken_symbols
from train.corpus import read_corpus
from train.corpus.audio import file_seconds
from train.corpus.silences import TrimMap
from train.labels.converting import from_labels
from train.labels.exporting import export_labels
from train.labels.files import find_label_files
from train.labels.formats import read_phones, read_tiers
from train.support.fingerprints import fingerprint
from tts_torch.errors import TTSError
from tts_torch.io.textgrid import textgrid
from tts_torch.text import load_language

SLT = Path(__file__).parents[4] / "shared" / "corpora" / "arctic-slt"
PHONES = [(0.0, 0.1, "sil"), (0.1, 0.25, "n"), (0.25, 0.5, "ow")]
LONG = textgrid({"words": [(0.1, 0.5, 'say "no" [1] ! 2')], "phones": PHONES}, 0.5)
SHORT = """File type = "ooTextFile"
Object class = "TextGrid"

0 0.5 <exists> 2
"TextTier" "tones" 0 0.5 1 0.3 "H*"
"IntervalTier" "Anna - phones" 0 0.5 3 ! 3 of them
0 1e-1 "sil"
.1 0.25 "n"
0.25 0.5 "ow"
"""


def words_of(text):
    return [word for sentence in load_language("en").sentences(text) for word in sentence.words]


def convert(text, intervals, seconds=3):
    return from_labels(
        intervals, words_of(text), TrimMap(seconds, np.array([[0, seconds]])), int(200 * seconds) + 1, None
    )


def evenly(labels, seconds=0.1):
    return [(at * seconds, (at + 1) * seconds, label) for at, label in enumerate(labels.split())]


@pytest.mark.parametrize(
    "text",
    [
        LONG,
        SHORT,
        "separator ;\nnfields 1\n#\n 0.1 26 sil ; x\n 0.25 26 n\n 0.5 121 ow\n",
        "0.1 125 sil\n0.25 125 n\n0.5 125 ow\n",
        "0 1000000 x^x-sil+n=ow\n1000000 2500000 sil-n+ow\n2500000 5000000 ow\n",
        "0\t0.1\tsil\n0.1\t0.25\tn\n0.25\t0.5\tow",
    ],
)
def test_every_format_gives_the_same_phones(text):
    assert read_phones(text) == PHONES


@pytest.mark.parametrize(
    ("text", "message"),
    [(LONG[:-60], "cut short"), (LONG[:55], "cut short"), (LONG.replace("phones", "x"), "no tier of phones"),
     ("#\n0.5 1 a\n0.2 1 b\n", "backwards"), ("hello", "no timed phones")],
)  # fmt: skip
def test_a_bad_file_is_explained(text, message):
    with pytest.raises(TTSError, match=message):
        read_phones(text)


@pytest.mark.parametrize(
    "labels", ["pau dh ax k ae t pau s ae t pau", "sil DH AH0 K AE1 T sp S AE1 T", "_ ð ə k ˈæ t _ s æ t"]
)
def test_phones_may_be_named_in_any_common_way(labels):
    words, alignment = convert("The cat sat.", evenly(labels))
    assert " ".join(spoken_symbols(words, alignment)) == " DH AX K AE T  S AE T "
    assert alignment.states[:, 0].tolist() == list(range(0, 220, 20))


def test_the_labelled_phones_win_over_the_dictionary():
    words, alignment = convert("A family cat.", evenly("sil ax f ae m l ih k aa t s"))
    said = [word.pronunciations[choice] for word, choice in zip(words, alignment.choices, strict=True)]
    syllables = [(" ".join(syllable.phones), syllable.stress) for word in said[1:] for syllable in word]
    assert syllables == [("F AE M", 1), ("L IH", 0), ("K AA T S", 1)]


def test_phones_too_short_to_cut_are_widened():
    _, alignment = convert("Cats.", evenly("k ae t s", 0.002))
    assert (np.diff(alignment.states[1:-1]) > 0).all()


@pytest.mark.parametrize(
    ("intervals", "message"),
    [(evenly("dh ax k qq t"), "'qq' is not a phone"), (evenly("ow m ay g uh d n ax s"), "not the transcript's"),
     (evenly("dh ax k ae t", 1), "after the recording ends"), (evenly("sil sil"), "not the transcript's")],
)  # fmt: skip
def test_labels_of_something_else_are_refused(intervals, message):
    with pytest.raises(TTSError, match=message):
        convert("The cat.", intervals)


def test_label_files_are_found_by_id_and_transcripts_are_not_labels(tmp_path):
    (tmp_path / "digits").mkdir()
    for name in ("digits/1.TextGrid", "1.textgrid", "É.lab", "É.TextGrid", "deep.lab"):
        (tmp_path / name).write_text("#\n0.1 125 pau\n0.2 125 ow\n")
    (tmp_path / "words.lab").write_text("Just the words.")
    found = find_label_files(tmp_path, ["digits/1", "1", "é", "a/deep", "words"])
    names = {name: path.relative_to(tmp_path).as_posix() for name, path in found.items()}
    assert names == {"digits/1": "digits/1.TextGrid", "1": "1.textgrid", "é": "É.TextGrid", "a/deep": "deep.lab"}
    with pytest.raises(TTSError, match="no phone labels"):
        find_label_files(tmp_path, ["other"])


def test_exported_labels_give_the_same_voice_until_they_are_corrected(voices, run_module, prepare, tmp_path, capsys):
    folder = tmp_path / "per corregir, à"
    result = run_module("train.labels", "voice=small", f"out={folder}", voices=voices)
    assert result.returncode == 0, result.stderr
    aligned, (first, second, third, *_) = prepare(), sorted(folder.iterdir())
    second.unlink()
    third.write_text("damaged")
    assert fingerprint(prepare(f"voice.labels={folder}").corpus) == fingerprint(aligned.corpus)
    assert re.search(rf"Aligned 1 instead .*\n  {third.name}", capsys.readouterr().err)

    tiers = read_tiers(first.read_text())
    (start, end, before), (_, after_end, after) = tiers["phones"][2:4]
    moved = end + 0.005 * (1 if after_end - end > end - start else -1)
    tiers["phones"][2:4] = [(start, moved, before), (moved, after_end, after)]
    first.write_text(textgrid(tiers, tiers["phones"][-1][1]), encoding="utf-16")
    corrected = prepare(f"voice.labels={folder}")
    changes = (corrected.corpus.bounds - aligned.corpus.bounds)[:, [0, 2]].abs()
    assert fingerprint(corrected.corpus) != fingerprint(aligned.corpus) and changes.sum() == 2
    assert export_labels(aligned.text, aligned.audio, aligned.alignments, folder) == (1, len(aligned.alignments) - 1)
    assert third.read_text() == "damaged"


@pytest.mark.skipif(not SLT.is_dir(), reason="needs ../shared/corpora/arctic-slt")
def test_arctics_reference_labels_fit_their_own_transcripts_and_no_others():
    recordings = read_corpus(SLT).recordings[::20]
    for recording, other in pairwise(recordings):
        intervals = read_phones((SLT / "reference-labels" / f"{recording.id}.lab").read_text())
        symbols = spoken_symbols(*convert(recording.text, intervals, file_seconds(recording.path)))
        assert [each.lower() for each in symbols if each] == [name for *_, name in intervals if name != "pau"]
        with pytest.raises(TTSError):
            convert(other.text, intervals, 10)
