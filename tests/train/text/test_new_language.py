import itertools
import random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from train.text import merge_dictionaries, new_language
from tts_torch.errors import TTSError
from tts_torch.text import language_codes, load_language
from tts_torch.text.from_dictionary import language_from_folder
from tts_torch.text.ipa import phone_from_ipa
from tts_torch.text.lexicon import lexicon_line, with_lexicon

# An invented language, in which "c" is an affricate before "i".
SYLLABLES = {"ca": "k a", "ci": "t͡ʃ i", "ma": "m a", "mö": "m øː", "ti": "t i", "lan": "l a n", "su": "s u"}
WORDS = {"".join(parts): " ".join(map(SYLLABLES.get, parts)) for parts in itertools.product(SYLLABLES, repeat=3)}


def write(path, entries, encoding="utf-8"):
    path.write_text("".join(f"{word}\t{phones}\n" for word, phones in entries.items()), encoding=encoding)
    return str(path)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    root = tmp_path_factory.mktemp("languages")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("TTS_TORCH_LANGUAGES", str(root))
        entries = WORDS | {"Suma": "s u ˈm a", "two words": "?"}
        new_language.main(["toy", write(root / "words.tsv", entries, "utf-16"), "--stress", "first"])
        (root / "toy" / "readings.tsv").write_text("1\tma\n2\tti\n12\tlan su\nCm.\tcaci\n%\tsuma\n")
        yield root / "toy"
    load_language.cache_clear()


def test_a_language_from_a_dictionary_alone(folder):
    assert "toy" in language_codes()
    first, second = load_language("toy").sentences("Cacimö, súma! «Cilanticasu»")
    assert [(lexicon_line(word), word.punctuation, word.is_guessed) for word in first.words + second.words] == [
        ("cacimö k a1 t͡ʃ i0 m øː0", ",", False),
        ("suma s u0 m a1", "!", False),
        ("cilanticasu t͡ʃ i1 l a0 n t i0 k a0 s u0", ".", True),
    ]
    assert [syllable.phones for syllable in second.words[0].pronunciations[0]][1:3] == [("l", "a", "n"), ("t", "i")]


def test_readings_and_a_lexicon(folder):
    language = with_lexicon(load_language("toy"), "xyz s u1", "mine")
    (sentence,) = language.sentences("12 cm. 21% XYZ")
    assert " ".join(word.text for word in sentence.words) == "lan su caci ti ma suma xyz"


@settings(derandomize=True, database=None, deadline=None, max_examples=50)
@given(text=st.text() | st.text("cimaöÖ'.- 12٣%\u0301\n"))
def test_any_text_is_read(folder, text):
    language = load_language("toy")
    for word in (word for sentence in language.sentences(text) for word in sentence.words):
        assert {phone for syllable in word.pronunciations[0] for phone in syllable.phones} <= language.phones.keys()


@pytest.mark.parametrize("names_folder", [False, True])
def test_the_build_finds_the_language(folder, run_module, names_folder):
    flags = ["--config-dir", folder] if names_folder else []
    shown = run_module("train.build", "language=toy", "--cfg", "job", *flags)
    assert "language: toy" in shown.stdout, shown.stderr


@pytest.mark.parametrize(
    ("code", "phones", "cause"),
    [("toy", "a", "exists"), ("en", "a", "unused code"), ("../up", "a", "unused code"), ("new", "AA1", "--ipa")],
)
def test_refusals_leave_nothing_behind(folder, tmp_path, code, phones, cause):
    before = set(folder.parent.iterdir())
    with pytest.raises(SystemExit, match=cause):
        new_language.main([code, write(tmp_path / "words", {"a": phones})])
    assert set(folder.parent.iterdir()) == before


def test_other_symbols_and_a_damaged_table(folder, tmp_path):
    ipa = write(tmp_path / "ipa", {"M": "m", "AA": "ɑ", "2": "ø"})
    new_language.main(["other", write(tmp_path / "words", {"ma": "M AA1", "mo": "M 2"}), "--ipa", ipa])
    assert {symbol: phone.ipa for symbol, phone in load_language("other").phones.items()} == {
        "M": "m",
        "AA": "ɑ",
        "ø": "ø",
    }
    table = folder.parent / "other" / "phones.tsv"
    table.write_text(table.read_text(encoding="utf-8").replace("nasal", "nose"), encoding="utf-8")
    with pytest.raises(TTSError, match="line 3"):
        language_from_folder(table.parent)


@pytest.mark.parametrize("symbol", ["AY", "CH", "B", "SH", "NG", "W", "ER"])
def test_features_from_ipa_agree_with_the_english_table(symbol):
    listed = load_language("en").phones[symbol]
    derived = phone_from_ipa(listed.ipa)
    assert (derived.manner, derived.voiced, derived.rhotic) == (listed.manner, listed.voiced, listed.rhotic)
    assert derived.place == pytest.approx(listed.place, abs=0.05)


def test_a_second_dictionary_is_mapped_in_context(tmp_path, capsys):
    main = {word: phones.replace("n k", "ŋ k").replace("t͡ʃ", "t ʃ") for word, phones in WORDS.items()}
    missing = {*random.Random(0).sample(sorted(main), 20), "lancaci"}
    second = {word: phones.upper() for word, phones in WORDS.items()} | {"odd": "Q"}
    known = write(tmp_path / "main", {word: main[word] for word in main.keys() - missing})
    merge_dictionaries.main([write(tmp_path / "second", second), "--main", known, "--output", str(tmp_path / "new")])
    assert (tmp_path / "new").read_text(encoding="utf-8").splitlines() == [f"{w} {main[w]}" for w in sorted(missing)]
    report = capsys.readouterr().out
    assert "0.0% agree as written and 100.0% after" in report and "odd" in report
    with pytest.raises(SystemExit, match="another --output"):
        merge_dictionaries.main([known, "--output", known])
