"""What the installed eSpeak NG's languages make of text."""

from concurrent.futures import ThreadPoolExecutor

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tts_torch import TTSError
from tts_torch.markup.requests import read_sentences
from tts_torch.text import load_language
from tts_torch.text.espeak.catalogue import catalogue
from tts_torch.text.espeak.reading import Reader, shared_out
from tts_torch.text.espeak.sounds import Sound, SoundReader
from tts_torch.text.ipa import IpaPhones
from tts_torch.text.lexicon import lexicon_line, with_lexicon
from tts_torch.text.records import phone_symbols


def words(code, text, markup="text"):
    language = load_language(code) if isinstance(code, str) else code
    return [word for sentence in read_sentences(text, language, markup=markup) for word in sentence.words]


def sounds(code, text, markup="text"):
    """By written word."""
    found = words(code, text, markup)
    return {text[slice(*word.span)]: " ".join(phone_symbols(word.pronunciations[0])) for word in found}


def stresses(word):
    return [syllable.stress for syllable in word.pronunciations[0]]


def test_words_are_read_in_their_clause_and_keep_their_spans():
    read = sounds("fr", "Les amis ont 71 livres. Qu'est-ce que c’est ?")
    assert list(read) == ["Les", "amis", "ont", "71", "livres", "Qu'est-ce", "que", "c’est"]
    assert read["Les"] == "l e z" and sounds("fr", "Les chats")["Les"] == "l e"
    assert read["71"].startswith("s w a s ɑ̃ t") and read["71"].endswith("ɔ̃ z")
    assert (read["livres"], read["Qu'est-ce"], read["que"]) == ("l i v ʁ", "k ɛ s", "k ə")


@pytest.mark.parametrize(
    ("code", "text", "marks"),
    [
        ("de", "Am 3. Mai kam Dr. Roth, z.B. mit 1.500 Euro. Gut?", ",.?"),
        ("fr", "J. Roy a 1 000 €… et 2,5 kg ! Oui", ",!."),
        ("hi", "यह घर है। वह नहीं", ".."),
        ("el", "Είσαι εδώ; Ναι", "?."),
        ("ar", "نعم، هل أنت هنا؟", ",?"),
    ],
)
def test_a_period_of_an_abbreviation_or_a_number_ends_no_sentence(code, text, marks):
    assert "".join(word.punctuation for word in words(code, text)) == marks


def test_an_ordinal_and_a_sign_are_said():
    assert sounds("de", "am 3. Mai")["3."] != sounds("de", "am 3 Mai")["3"]
    for code in ("fr", "de", "ru", "pt", "tr"):
        assert len(sounds(code, "-5")["-5"]) > len(sounds(code, "5")["5"]), code


def test_a_loan_word_has_no_trace_of_its_language():
    assert sounds("fr", "le week-end arrive")["week-end"] == "w i k ɛ n d"


@pytest.mark.parametrize(
    ("code", "text", "tones"),
    [
        ("vi", "ma mà má mả mã mạ", [1, 2, 3, 4, 5, 6]),
        ("yue", "詩史試時市事", [1, 2, 3, 4, 5, 6]),
        ("cmn", "妈麻马骂", [1, 2, 3, 4]),
        ("de", "Mutter", [0, 0]),
    ],
)
def test_tone_languages_get_their_tones(code, text, tones):
    found = words(code, text)
    assert [syllable.tone for word in found for syllable in word.pronunciations[0]] == tones
    relisted = with_lexicon(load_language(code), "\n".join(map(lexicon_line, found)), "lexicon")
    assert [word.pronunciations[0] for word in words(relisted, text)] == [word.pronunciations[0] for word in found]


@pytest.mark.parametrize(("first", "second"), [("за́мок", "замо́к"), ("з+амок", "зам+ок")])
def test_a_written_stress_counts_in_russian(first, second):
    castle, lock = words("ru", f"{first} {second}")
    assert (castle.text, stresses(castle), stresses(lock)) == ("замок", [1, 0], [0, 1])
    assert "o" not in phone_symbols(castle.pronunciations[0]) and "o" in phone_symbols(lock.pronunciations[0])


def test_a_lexicon_wins_also_after_an_apostrophe_or_a_number():
    language = with_lexicon(load_language("fr"), "eau a1\nkg k i l o1\nNice ɲ i1 ç", "lexicon")
    read = sounds(language, "De l'eau, 5kg à Nice-Est, nicer")
    assert (read["l'"], read["eau"], read["kg"], read["Nice"]) == ("l", "a", "k i l o", "ɲ i ç")
    assert "ɲ" not in read["nicer"] and [word.punctuation for word in words(language, "Nice-Est")] == ["", "."]


def test_markup_works_and_leaves_the_liaison():
    text = 'Les <emphasis>amis</emphasis> <break time="1s"/><phoneme ph="ʃɑ̃ˈtɔ̃">x</phoneme>'
    article, noun, told = words("fr", text, "ssml")
    assert phone_symbols(article.pronunciations[0])[-1] == "z" and noun.style.rate < 1 and noun.pause == 1
    assert phone_symbols(told.pronunciations[0]) == ["ʃ", "ɑ̃", "t", "ɔ̃"] and stresses(told) == [0, 1]


@pytest.mark.parametrize("text", ["[[p_|k_|t]] kat", "\x01200S kat", "--help kat", "<voice name='de'>kat</voice>"])
def test_text_is_only_data(text):
    assert sounds("nl", text)["kat"] == "k ɑ t"
    reader = Reader(catalogue().program, catalogue().voices["nl"])
    escaped, plain, after = reader.read(["[[kat]]\n", "kat", "pen"])
    assert escaped == plain != after


def test_a_word_without_a_sound_is_skipped_with_a_warning(caplog):
    assert list(sounds("ja", "日本 カタカナ")) == ["カタカナ"] and "日" in caplog.text


def test_sounds_are_shared_out_where_words_were_run_together():
    def read(*written):
        return [[Sound(symbol, "") for symbol in word] for word in written]

    shared = shared_out(read("inde", "tu", "tri", "kats"), [read("in"), read("di"), read("tu", "tri"), read("kats")])
    assert shared == read("in", "de", "tutri", "kats")


def test_every_listed_language_gives_phones_that_can_be_classified():
    latin = " ".join(
        consonant + vowel + consonant for consonant, vowel in zip("bcdfghjklmnprstvwxz", "aeiouy" * 4, strict=False)
    )
    scripts = {
        "ru": "съешь же ещё этих мягких булок",
        "hi": "बड़ा घर",
        "ar": "صباح الخير",
        "ko": "학교 닭",
        "de": "durch",
    }

    def faults(voice):
        reader = Reader(catalogue().program, voice)
        read = reader.read([" ".join(map(str, (*range(13), 40, 75, 1000))), latin, scripts.get(voice.code, "")])
        heard = {sound.symbol for text in read for word in text for sound in word}
        has_vowel = any(reader.phones[symbol].manner == "vowel" for symbol in heard)
        return reader.sounds.unclassified or (not has_vowel and "no vowel")

    voices = sorted(set(catalogue().voices.values()))
    with ThreadPoolExecutor(2) as pool:
        found = dict(zip((voice.code for voice in voices), pool.map(faults, voices), strict=True))
    assert len(found) > 90 and {code: fault for code, fault in found.items() if fault} == {}


@pytest.mark.parametrize(
    ("code", "written", "meant"),
    [
        ("ru", 'ɭʲ|u"|b|ˈy pʲ|ˈja|ɪ^', "lʲ u b ɨ pʲ a ɪ"),
        ("de", "d|??|ç", "d ʊ ɐ ç"),
        ("ky", "dZ|ˈo|l-|t[", "dʒ o l t̪"),
        ("ta", "k|ʲ|a|ss", "kʲ a sː"),
        ("it", "(en)|ɡ|ˈəʊ|əl|(it) ˈaɪ", "ɡ o w ə l aɪ"),
    ],
)
def test_its_ipa_is_cleaned(code, written, meant):
    reader = SoundReader(code, IpaPhones())
    assert " ".join(sound.symbol for word in reader.words(written) for sound in word) == meant


def test_a_symbol_that_is_no_phone_would_be_named():
    reader = SoundReader("xx", IpaPhones())
    assert len(reader.words("a|Q")[0]) == 1 and reader.unclassified == {"Q"}


PIECES = [
    "les",
    "Dr.",
    "3.",
    "1 000",
    "l'",
    "-",
    "+",
    "́",
    "о",
    "€",
    "<",
    "[[",
    ".",
    ",",
    "?",
    " ",
    "\n\n",
    "水",
    "🙂",
    "x" * 150,
]


@settings(max_examples=150, derandomize=True, deadline=None)
@given(
    st.lists(st.sampled_from(PIECES), max_size=10),
    st.sampled_from(["fr", "de", "ru"]),
    st.sampled_from(["text", "auto"]),
)
def test_any_mixture_is_read_in_order(pieces, code, markup):
    text = "".join(pieces)
    try:
        found = words(code, text, markup)
    except TTSError as error:
        assert "at least one word" in str(error)
        return
    spans = [word.span for word in found]
    assert spans == sorted(spans) and all(0 <= start < end <= len(text) for start, end in spans)
    assert all(syllable.phones for word in found for syllable in word.pronunciations[0]) and found[-1].punctuation


@pytest.mark.parametrize(
    ("code", "text", "word", "phones"),
    [
        ("ru", "Он уже идет", "уже", "u ʒ ɛ"),
        ("ru", "Мой ребенок спит", "ребенок", "rʲ ɪ bʲ ɵ n ʌ k"),
        ("ru", "Иди к друзьям", "к", "k"),
        ("ru", "Это день", "день", "dʲ e nʲ"),
        ("nl", "Hij heeft de hond", "heeft", "h eː f t"),
        ("nl", "Hij heeft de hond", "de", "d ə"),
        ("fr", "Voici M. Roy", "M.", "m ə s j ø"),
    ],
)
def test_the_shipped_tables_correct_espeak(code, text, word, phones):
    assert sounds(code, text)[word] == phones
