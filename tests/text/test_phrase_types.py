import pytest

from tts_torch.errors import TTSError
from tts_torch.text import load_language
from tts_torch.text.cue_words import CueWords, read_cue_words
from tts_torch.text.phrase_types import phrase_types

LETTERS = {"declarative": ".", "question": "?", "wh_question": "w", "exclamation": "!", "open": ","}


def types(code, text, pause_after=""):
    words = [word for sentence in load_language(code).sentences(text) for word in sentence.words]
    pauses = [bool(word.punctuation) or word.text == pause_after for word in words]
    return "".join(LETTERS[name] for name in phrase_types(words, pauses))


@pytest.mark.parametrize(
    ("code", "text", "expected"),
    [
        ("en", "Are you home?", "???"),
        ("en", "Where are you?", "www"),
        ("en", "And to whom?", "www"),
        ("en", "What's that, Ann?", ",,w"),
        ("en", "If so, why wait?", ",,ww"),
        ("en", "Do you know who won?", "?????"),
        ("en", "When you leave will you call?", "??????"),
        ("en", "What, is it over?", ",???"),
        ("en", "It's late, isn't it?", ",,??"),
        ("en", "Is it tea or coffee?", "???.."),
        ("en", "Which one, red or blue?", ",,?ww"),
        ("en", "Who sings or plays?", "wwww"),
        ("en", "Any sons or daughters?", "????"),
        ("en", "Why not. Is it? Well, go!", "..??,!"),
        ("es", "¿Vienes mañana?", "??"),
        ("es", "¿De dónde vienes?", "www"),
        ("es", "¿Sabes dónde está?", "???"),
        ("es", "¿Que no vienes?", "???"),
        ("es-419", "¿Té o café?", "?.."),
        ("ca", "Que vindràs demà?", "???"),
        ("ca", "Per què plores?", "www"),
        ("ca", "Quan vindràs?", "ww"),
        ("ca", "Quan arribis, em trucaràs?", ",,??"),
        ("ca", "Vols pa o arròs?", "??.."),
    ],
)
def test_each_word_gets_its_phrases_pattern(code, text, expected):
    assert types(code, text) == expected


def test_a_pause_leaves_the_words_before_it_unfinished():
    assert types("en", "Did the dog come home?", pause_after="dog") == ",,,??"


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_cue_words_are_read_however_they_were_saved(tmp_path, encoding):
    path = tmp_path / "cue_words.tsv"
    assert read_cue_words(path) == CueWords()
    path.write_bytes('#note\r\nWH Mikä, kuinka  monta\r\n\r\nwh\t"missä"\t\r\nalternative\tvai'.encode(encoding))
    assert read_cue_words(path) == CueWords(wh={"mikä", "kuinka monta", "missä"}, alternative={"vai"})


@pytest.mark.parametrize(("line", "message"), [("who kuka", "unknown kind 'who'"), ("wh a b c d", "by commas")])
def test_a_bad_line_of_cues_is_explained(tmp_path, line, message):
    (tmp_path / "cue_words.tsv").write_text(line)
    with pytest.raises(TTSError, match=message):
        read_cue_words(tmp_path / "cue_words.tsv")
