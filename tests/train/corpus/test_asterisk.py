import re
from pathlib import Path

import pytest

from train.corpus import debian, fetch
from train.corpus.asterisk import parse_prompts, with_words_said
from train.corpus.records import NO_WORDS, Corpus, Fault, Recording
from train.corpus.sources import SOURCES


@pytest.mark.parametrize(
    ("language", "written", "spoken"),
    [
        ("fr", "Desole, la porte est vérouillée.", "Désolé, la porte est verrouillée."),
        ("fr", "Tapez * ou #, puis 7310 (lentement).", "Tapez étoile ou dièse, puis 7 3 1 0."),
        ("fr", "ve\u0301rouillez", "verrouillez"),
        ("fr", "Faites le 600.", "Faites le six cents."),
        ("fr", "Le poste 6001 et et le septième.", "Le poste 6 0 0 1 et le septième."),
        ("fr", "Vous vous trompez.", "Vous vous trompez."),
        ("it", "Non si pu? pi? uscire: ? tardi. Chi parla?", "Non si può più uscire: è tardi. Chi parla?"),
        ("it", "un suono di beep lungo", ""),
        ("ru", "Что бы выйти, нажмите 7 или решетку еще раз.", "Чтобы выйти, нажмите семь или решётку ещё раз."),
        ("ru", "Сорок минут, 17 секунд", "Со́рок минут, 17 секунд"),
    ],
)
def test_prompts_are_spelled_as_they_are_said(language, written, spoken):
    assert parse_prompts(f"a: {written}\n", language) == [("a", spoken)]


def test_a_row_loses_its_repeated_id_and_the_copy_of_another_row():
    table = "go-on: go-on: Go on.\nstop: Stop.go-on: Go on.\nask: Your e-mail: say it.\n"
    assert parse_prompts(table, "en") == [("go-on", "Go on."), ("stop", "Stop."), ("ask", "Your e-mail: say it.")]


def test_what_the_speaker_said_replaces_recovers_and_leaves_out():
    a, b, c, d, e = map(Path, "abcde")
    recordings = [Recording("b", b, "wrong"), Recording("c", c, "foreign"), Recording("d", d, "right")]
    faults = [Fault("a", NO_WORDS, a), Fault("e", NO_WORDS, e), Fault("gone", "no audio")]
    mended = with_words_said(Corpus(recordings, faults), {"a": "found", "b": "mended", "c": None, "gone": "words"})
    assert mended.recordings == [Recording("a", a, "found"), Recording("b", b, "mended"), Recording("d", d, "right")]
    assert [fault.id for fault in mended.faults] == ["c", "e", "gone"]


@pytest.mark.parametrize(
    ("name", "speaker", "licence", "letters"),
    [
        ("asterisk-fr", "June Wallack", "CC BY-SA 3.0", "a-zàâçéèêëîïôùû"),
        ("asterisk-it", "Carlo Flora", "CC BY 3.0", "a-zàèéìòù"),
        ("asterisk-ru", "Maxim Topal", "CC BY 3.0", "а-яё\u0301"),
    ],
)
def test_installed_prompts_are_whole_credited_and_in_their_own_alphabet(name, speaker, licence, letters):
    source = SOURCES[name]
    if not debian.installed_files(source.packages, source.paths):
        pytest.skip(f"needs the Debian packages {' and '.join(source.packages)}")
    corpus = fetch(name)
    assert speaker in corpus.credit and corpus.licence.startswith(licence)
    texts = {each.id: each.text for each in corpus.recordings}
    assert len(texts) > 500
    assert source.said.keys() <= texts.keys() | {fault.id for fault in corpus.faults if fault.path}
    assert not {"beep", "beeperr", "confbridge-join", "tt-monkeys", "silence/1"} & texts.keys()
    unreadable = re.compile(rf"[^{letters}0-9 .,;:?!…'’\"“”«»–-]|\d\d")
    assert [text for text in texts.values() if unreadable.search(text.lower())] == []
