import pytest

from tts_torch.cli import main
from tts_torch.errors import TTSError
from tts_torch.text import load_language
from tts_torch.text.lexicon import lexicon_line, with_lexicon
from tts_torch.text.notation import Notation
from tts_torch.text.records import Syllable
from tts_torch.text.vocabulary import Vocabulary

ENGLISH = load_language("en")


def words(text, lexicon=""):
    language = with_lexicon(ENGLISH, lexicon, "my.dict")
    return [word for sentence in language.sentences(text) for word in sentence.words]


@pytest.mark.parametrize(
    ("entry", "text", "expected"),
    [
        ("tomato", "A Tomato.", "a * ."),
        ("SQL", "Use SQL, or sql", "use * , or * ."),
        ("Dr.", "Ask Dr. Hale", "ask * hale ."),
        ("etc", "Figs etc. Then tea", "figs * . then tea ."),
        ("e.g.", "Fruit e.g. figs", "fruit * figs ."),
        ("km", "5 km or 6km", "five * or six * ."),
        ("C++", "C++ and C", "* and c ."),
        ("C#", "In C# now", "in * now ."),
        ("AT&T", "At AT&T", "at * ."),
        ("R2D2", "R2D2 beeps", "* beeps ."),
        ("Yahoo!", "Yahoo! is old", "* is old ."),
        ("node.js", "A node in Node.js", "a node in * ."),
        ("O’Neil", "O'Neil and O’Neil", "* and * ."),
        ("may", "On May 5", "on * fifth ."),
        ("911", "911 or 911.5", "* or nine hundred eleven point five ."),
        ("read", "I have read it", "i have * it ."),
        ("don", "Don't, Don", "don't , * ."),
        ("z", "XYZ", "x y * ."),
        ("a", "a DNA test", "* d n a test ."),
        ("café", "cafe\u0301", "* ."),
        ("🙂", "Hi 🙂", "hi * ."),
    ],
)
def test_an_entry_overrides_any_kind_of_word(entry, text, expected):
    shown = [
        f"{'*' if word.pronunciations == ((Syllable(('ZH', 'OY'), 1),),) else word.text} {word.punctuation}"
        for word in words(text, f"{entry} ZH OY1")
    ]
    assert " ".join(shown).split() == expected.split()


def test_forms_of_an_entry_follow_it():
    found = words("SQL's tomatoes bed", "sql S IY1 K W AH0 L\ntomato T AH0 M AA1 T OW0\nbe B EY1")
    assert list(map(lexicon_line, found)) == ["sql's S IY1 K W AX0 L Z", "tomatoes T AX0 M AA1 T OW0 Z", "bed B EH1 D"]


def test_layout_is_forgiven_and_variants_keep_their_order():
    (word,) = words("gif", "\ufeff;;; mine\r\n\r\n  GIF\tjh ih1 f  # so he says\r\n# note\ngif(2)  G IH1 F\n")
    assert [form[0].phones[0] for form in word.pronunciations] == ["JH", "G"] and not word.is_guessed


@pytest.mark.parametrize(
    ("line", "cause"), [("gif", "no phones"), ("gif G QQ F", "'QQ'"), ("gif .", "no phones"), ("gif G IH11", "stress")]
)
def test_errors_name_the_file_and_line(line, cause):
    with pytest.raises(TTSError, match=f"my.dict, line 2: .*{cause}"):
        words("gif", f"# mine\n{line}")


def test_a_printed_line_reads_back_the_same():
    for word in words("Extraordinary splonks hmm atlas"):
        assert words(word.text, lexicon_line(word))[0].pronunciations[0] == word.pronunciations[0]


def test_tones_and_unusual_syllables_are_written_out():
    notation = Notation(ENGLISH.phones, ENGLISH.pronouncer.syllabify)
    for written in ("N IY 3 HH AW 3", "N AY1 T . R EY2 T"):
        assert notation.write(notation.read(tuple(written.split()))) == written


def test_the_text_command(tmp_path, capsys):
    (tmp_path / "my.dict").write_text("gif JH IH1 F\n", encoding="utf-16")
    assert not main(["text", "GIF", "--to", "phones", "--lexicon", str(tmp_path / "my.dict")])
    assert capsys.readouterr().out == "ˈJH IH F\n"
    assert main(["text", "hello", "--to", "pinyin"]) and "-l zh" in capsys.readouterr().err


def test_an_entry_does_not_match_before_a_vowel_sign():
    assert Vocabulary(["कम"]).at("कमी", 0) is None and Vocabulary(["कम"]).at("कम है", 0) == ("कम", 2)
