from pathlib import Path

import pytest

from train.text import homographs, tagger
from train.text.command import read_blocks
from tts_torch.errors import TTSError
from tts_torch.text import load_language
from tts_torch.text.en.homographs import READINGS
from tts_torch.text.en.tagger import Tagger, load_tagger
from tts_torch.text.lexicon import lexicon_line
from tts_torch.text.linear import LinearModel

ENGLISH = load_language("en")
SHARED = Path(__file__).parents[3] / "shared" / "text"
needs_shared = pytest.mark.skipif(not SHARED.is_dir(), reason="needs the reference texts in ../shared/text")


def test_spoken_words_get_one_tag_each():
    (sentence,) = ENGLISH.sentences("She doesn't care, but the old dogs bark.")
    assert " ".join(ENGLISH.parts_of_speech(sentence.words)) == "PRON AUX VERB CCONJ DET ADJ NOUN VERB"


@pytest.mark.parametrize(
    ("text", "line"),
    [
        ("I've read the book.", "read R EH1 D"),
        ("I will read it.", "read R IY1 D"),
        ("Close the door.", "close K L OW1 Z"),
        ("It was a close call.", "close K L OW1 S"),
        ("The Polish army won.", "polish P OW1 L IH0 SH"),
        ("Nail polish is red.", "polish P AA1 L IH0 SH"),
        ("He caught a bass in the lake.", "bass B AE1 S"),
        ("We house the poor.", "house HH AW1 Z"),
        ("The records are old.", "records R EH1 K ER0 D Z"),
    ],
)
def test_the_chosen_reading_is_first_and_the_other_is_offered(text, line):
    (sentence,) = ENGLISH.sentences(text)
    (word,) = (word for word in sentence.words if word.text in READINGS)
    assert lexicon_line(word) == line and len(word.pronunciations) > 1


def test_the_readings_of_a_homograph_all_differ():
    for readings in READINGS.values():
        assert len({ENGLISH.pronouncer.syllabify(each.phones) for each in readings}) == len(readings) > 1


def test_the_tagger_learns_from_context(tmp_path, capsys):
    (tmp_path / "tags").write_text("we\tPRON\tPRP\nfish\tVERB\tVBP\n\nthe\tDET\tDT\nfish\tNOUN\tNN\n\n" * 30)
    tagger.main([str(tmp_path / "tags"), str(tmp_path / "tags"), "--output", str(tmp_path / "model")])
    assert Tagger(LinearModel.load(tmp_path / "model")).tag(["we", "fish"]) == ["PRON PRP", "VERB VBP"]
    assert "100.0%" in capsys.readouterr().out


def test_the_homograph_model_learns_from_context(tmp_path):
    rows = [f"row\trow_{1 + n % 2}\tA row about {('oars', 'cash')[n % 2]} {n}\t2" for n in range(60)]
    (tmp_path / "rows").write_text("\n".join(["homograph\twordid\tsentence\tstart", *rows]))
    seen, held_out = homographs.wikipedia_examples(tmp_path / "rows")
    homographs.train(seen).save(tmp_path / "model")
    assert homographs.accuracy(held_out, LinearModel.load(tmp_path / "model")) == 1


def test_a_damaged_model_names_the_fix(tmp_path):
    (tmp_path / "model").write_text("no")
    with pytest.raises(TTSError, match="Reinstall"):
        LinearModel.load(tmp_path / "model")


@needs_shared
def test_tagger_accuracy():
    assert min(tagger.accuracies(load_tagger(), read_blocks(SHARED / "pos" / "ewt-dev.tsv", 3))) >= 0.93


@needs_shared
def test_homograph_accuracy():
    assert homographs.accuracy(homographs.wikipedia_examples(SHARED / "homographs" / "train.tsv")[1]) >= 0.93
