import re
import sys
from html import unescape
from types import SimpleNamespace

import pytest
import soundfile

from benchmarks.samples.__main__ import main
from benchmarks.samples.clips import SharedCorpus
from benchmarks.samples.page import check_folder, write_page
from benchmarks.samples.sentences import KINDS, TABLE, chosen_sentences
from benchmarks.samples.variants import Variant, _notes, choices, usual_choices
from train.config.arguments import CONF
from tts_torch.errors import TTSError
from tts_torch.text.tables import read_table

OWN = 'Is <b>this</b> "plain" & {{ safe }}?'


def clips_of(folder):
    return re.findall(r'<audio src="([^"]+)"', (folder / "index.html").read_text())


def voice_files(voices):
    return {path: path.stat().st_mtime_ns for path in voices.glob("[!.]*/*")}


def test_variants_of_a_built_voice_are_made_once_and_leave_it_alone(run_module, voice_folder, tmp_path):
    before = voice_files(voice_folder.parent)
    chosen = ("voice=small", "system=upc98", "--systems", "upc98", "--intonations", "rules,tree")
    result = run_module("benchmarks.samples", *chosen, "--text", OWN, "-o", tmp_path)
    assert result.returncode == 0, result.stderr
    upc98, rules, tree = (soundfile.read(tmp_path / name)[0].tolist() for name in clips_of(tmp_path))
    assert upc98 == rules != tree and max(tree) > 0.05
    page = (tmp_path / "index.html").read_text()
    assert OWN in unescape(page) and "<b>" not in page
    assert "<cite>The UPC Text-to-Speech System for Spanish and Catalan</cite>" in page
    assert len(re.findall("Clips +reused", result.stderr)) == 1  # upc98 has the rules already
    assert voice_files(voice_folder.parent) == before


def test_a_new_page_takes_away_only_the_clips_of_the_old(tmp_path):
    settings = SimpleNamespace(voice=SimpleNamespace(name="mine"), system="hybrid", language="en")
    corpus, variant = SharedCorpus(3, "Read by <me>", "CC0", ""), Variant("system", "ibm", settings, "", "")
    sentences = chosen_sentences(["Hello."], None, "en", None)
    write_page(tmp_path, settings, corpus, sentences, [(variant, [b"old"])])
    (tmp_path / "clips" / "mine.wav").write_bytes(b"mine")
    check_folder(tmp_path)
    page = write_page(tmp_path, settings, corpus, sentences, [(variant, [b"new"])]).read_text()
    assert {path.read_bytes() for path in (tmp_path / "clips").iterdir()} == {b"mine", b"new"}
    assert "Read by &lt;me&gt;" in page and "CC0" in page and "://" not in page


@pytest.mark.parametrize(("name", "cause"), [(".", "would be lost"), ("index.html/inside", "not a writable folder")])
def test_somebody_elses_page_is_not_replaced(tmp_path, name, cause):
    (tmp_path / "index.html").write_text("<p>My own")
    with pytest.raises(TTSError, match=cause):
        check_folder(tmp_path / name)


def test_every_choice_is_described_and_a_paper_has_the_title_that_its_system_gives():
    assert {group: list(notes) for group, notes in _notes().items()} == {
        group: choices(group) for group in ("system", "intonation")
    }
    assert set(choices("system")) - set(usual_choices("system")) == {"syllables"}
    for name, notes in _notes()["system"].items():
        cited = re.search('^# "(.+)"', (CONF / "system" / f"{name}.yaml").read_text(), re.MULTILINE)
        assert notes.get("paper") == (cited and cited[1])


def test_each_language_has_a_sentence_of_each_kind():
    for code in {language for language, _ in read_table(TABLE)} | {"es-419"}:
        texts = dict(chosen_sentences([], None, code, None))
        _, long, question, numbers = (texts[kind] for kind in KINDS)
        assert long == max(texts.values(), key=len) and question[-1] in "?？" and re.search("[0-9]", numbers)


def test_own_sentences_are_lines_and_must_have_words(tmp_path):
    (file := tmp_path / "lines.txt").write_bytes(b"Two.\r\n\r\n Three. \r\n")
    assert [text for _, text in chosen_sentences(["One."], file, "en", None)] == ["One.", "Two.", "Three."]
    file.write_text("\n")
    for texts, path, code, cause in (
        ([], file, "en", "is empty"),
        (["..."], None, "en", "has no words"),
        ([], None, "fi", "--text"),
    ):
        with pytest.raises(TTSError, match=cause):
            chosen_sentences(texts, path, code, None)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [("--systems ibm,marry", "'marry' is unknown"), ("--systems none --intonations none", "nothing")],
)
def test_a_bad_choice_is_refused(arguments, cause, monkeypatch, capsys):
    monkeypatch.setattr(sys, "argv", ["samples", *arguments.split()])
    with pytest.raises(SystemExit) as stop:
        main()
    assert stop.value.code == 2 and cause in capsys.readouterr().err
