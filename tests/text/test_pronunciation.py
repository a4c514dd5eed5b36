import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest

from tts_torch.errors import TTSError
from tts_torch.text import load_language
from tts_torch.text.dictionary import Dictionary
from tts_torch.text.syllables import Syllabifier

ENGLISH = load_language("en")


def words(text, language=ENGLISH):
    return [word for sentence in language.sentences(text) for word in sentence.words]


def show(pronunciation):
    return " . ".join(" ".join(syllable.phones) + f" {syllable.stress}" for syllable in pronunciation)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("extra", "EH K 1 . S T R AX 0"),
        ("singer", "S IH NG 1 . ER 0"),
        ("atlas", "AE T 1 . L AX S 0"),
        ("naïve", "N AY 2 . IY V 1"),
        ("sphinx's", "S F IH NG K 1 . S IH Z 0"),
        ("yachted", "Y AA 1 . T IH D 0"),
        ("blogged", "B L AO G D 1"),
        ("unzips", "AX N 0 . Z IH P S 1"),
        ("frogpond", "F R AA G 1 . P AA N D 2"),
    ],
)
def test_listed_and_derived_words(text, expected):
    (word,) = words(text)
    assert show(word.pronunciations[0]) == expected and not word.is_guessed


@pytest.mark.parametrize(
    ("text", "expected"),
    [("Psst", "P S T 0"), ("brrrr", "B ER 1"), ("tsk", "T IH S K 1"), ("SHHHH", "SH 0"), ("OLED", "OW 1 . L EH D 2")],
)
def test_interjections_and_acronyms_are_single_words(text, expected):
    (word,) = words(text)
    assert show(word.pronunciations[0]) == expected


@pytest.mark.parametrize(
    ("stretched", "usual"),
    [("Sooooo", "so"), ("tooo", "too"), ("goood", "good"), ("looove", "love"), ("yesss", "yes"), ("HEYYYY", "hey")],
)
def test_a_stretched_word_sounds_like_the_usual_one(stretched, usual):
    assert words(stretched)[0].pronunciations[0] == words(usual)[0].pronunciations[0]


def test_unknown_words_are_guessed():
    (word,) = words("splonk")
    assert word.is_guessed and show(word.pronunciations[0]) == "S P L AA NG K 1"


def test_the_letter_differs_from_the_article():
    _, letter, _, article, _ = words("Plan A is a plan")
    assert [show(form) for form in letter.pronunciations] == ["EY 1"] and not letter.is_function_word
    assert [show(form) for form in article.pronunciations] == ["AX 0", "EY 1"] and article.is_function_word


@pytest.mark.parametrize(
    ("text", "expected"),
    [("the pear", "DH AX 0"), ("the hour", "DH IY 0"), ("for me", "F ER 0"), ("for?", "F AO R 1")],
)
def test_weak_forms_follow_the_context(text, expected):
    word = words(text)[0]
    assert show(word.pronunciations[0]) == expected and len(word.pronunciations) > 1


def test_a_tagger_and_an_added_source_choose_a_pronunciation():
    def tag_past(tokens):
        tokens[-1].tag = "past"

    def past_of_read(word, tag):
        return [("R", "EH1", "D")] if (word, tag) == ("read", "past") else []

    language = replace(ENGLISH, taggers=[tag_past], pronouncer=ENGLISH.pronouncer.overridden_by(past_of_read))
    assert [show(word.pronunciations[0]) for word in words("read read", language)] == ["R IY D 1", "R EH D 1"]


def test_dictionary_keeps_variants_and_drops_comments():
    dictionary = Dictionary(["ab(2) B # rare", "ab's C", "# note", "", "abc D", "ab A"])
    assert dictionary.lookup("ab") == [("A",), ("B",)] and "a" not in dictionary
    assert len(list(dictionary.entries())) == 4


def test_dictionary_finds_variants_beyond_the_forms_that_sort_between_them():
    dictionary = Dictionary(["l(2) B", "l'eau C", "l'an D", "l! E", "l-a F", "m'as G"])
    assert [dictionary.lookup(word) for word in ("l", "l'an", "m", "z")] == [[("B",)], [("D",)], [], []]


def test_syllables_by_sonority_without_an_onset_list():
    syllabify = Syllabifier(ENGLISH.phones)
    assert show(syllabify(["AA1", "M", "P", "R", "AA", "L", "T", "AA"])) == "AA M 1 . P R AA L 0 . T AA 0"
    with pytest.raises(TTSError, match="'QQ'"):
        syllabify(["QQ"])


def test_known_words_load_no_heavy_module():
    script = (
        "import sys; from tts_torch.text import load_language; list(load_language('en').sentences('It is 5 km.'));"
        "print({'torch', 'numpy'} & set(sys.modules))"
    )
    result = subprocess.run([sys.executable, "-c", script], cwd=Path(__file__).parents[2], capture_output=True)
    assert result.stdout.strip() == b"set()"


@pytest.mark.parametrize(
    ("text", "index", "form", "is_offered"),
    [
        ("best night", 0, "B EH S 1", True),
        ("best hour", 0, "B EH S 1", False),
        ("best, night", 0, "B EH S 1", False),
        ("did you", 0, "D IH JH 1", True),
        ("it had gone", 1, "AX D 0", True),
        ("Had it gone", 0, "AX D 0", False),
        ("look at me", 1, "AX T 0", True),
    ],
)
def test_connected_forms_are_offered_after_the_careful_one(text, index, form, is_offered):
    assert (form in map(show, words(text)[index].pronunciations[1:])) == is_offered
