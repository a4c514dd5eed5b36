"""What a word's letters are, and how each may sound where a language does not say."""

import re
import unicodedata
from functools import cache
from pathlib import Path

from tts_torch.text.dictionary import Phones
from tts_torch.text.tables import read_table

SILENT = "-"
# Marks that make another letter of the one that bears them. Other marks, such as vowel signs, are letters themselves.
ACCENTS = "\u0300-\u036f\u0483-\u0487\u093c\u09bc\u0a3c\u0abc\u0b3c\u0cbc\u1ab0-\u1aff\u1dc0-\u1dff"

_LETTER = re.compile(f"(?s).[{ACCENTS}]*")
_COMPOUND = re.compile("[^ªº°ʰ-˿ᴬ-ᶿ⁰-₟´]+")  # raised letters are not their plain selves
_HANGUL = re.compile("[가-힣]+")
_SYLLABARY = re.compile("SYLLAB|HIRAGANA|KATAKANA|CHEROKEE")
_SOUNDLESS = re.compile("IDEOGRAPH|HIEROGLYPH|ORDINAL|TATWEEL|ITERATION|REPETITION|PROLONGED|AVAGRAHA|^$")
_VOWEL_SIGN = re.compile("VOWEL|SARA ")
_VIRAMA = 9  # the combining class of the marks that take away a consonant's vowel


def letters_of(text: str) -> list[str]:
    """In lower case, each with its accents. Ligatures and Korean syllables are taken apart."""
    text = _COMPOUND.sub(lambda run: unicodedata.normalize("NFKC", run[0]), text).lower()
    text = _HANGUL.sub(lambda run: unicodedata.normalize("NFD", run[0]), unicodedata.normalize("NFC", text))
    return _LETTER.findall(text)


def without_accents(letter: str) -> str:
    return taken_apart(letter)[0]


def taken_apart(letter: str) -> str:
    """The bare letter, followed by its accents."""
    parts = unicodedata.normalize("NFD", letter)
    return parts if _LETTER.fullmatch(parts) else letter


def replaces_inherent_vowel(letter: str) -> bool:
    """Whether it is a vowel sign, a virama or a joined consonant, as the scripts of India have."""
    name = unicodedata.name(letter[0], "")
    return unicodedata.combining(letter[0]) == _VIRAMA or "VOWEL SIGN" in name or "SUBJOINED" in name


def _phones(written: str) -> Phones:
    return () if written == SILENT else tuple(written.split())


@cache
def usual_sounds() -> dict[str, Phones]:
    """Of the Latin, Cyrillic and Greek letters."""
    rows = read_table(Path(__file__).with_name("usual_letters.tsv"))
    return {letter: _phones(phones) for phones, letters in rows for letter in letters.split()}


@cache
def _name_parts() -> dict[str, Phones]:
    plain = {letter.upper(): phones for letter, phones in usual_sounds().items() if letter.isascii()}
    return plain | {part: _phones(phones) for part, phones in read_table(Path(__file__).with_name("letter_names.tsv"))}


def _first_sound(spelled: str) -> Phones:
    parts = _name_parts()
    return next((parts[spelled[:length]] for length in (3, 2, 1) if spelled[:length] in parts), ())


def is_syllable(letter: str) -> bool:
    return bool(_SYLLABARY.search(unicodedata.name(letter[0], "")))


def sounds_by_name(letter: str) -> Phones | None:
    """A guess from its name in Unicode, which mostly starts with its sound. None if it is no letter of a sound."""
    name, kind = unicodedata.name(letter[0], ""), unicodedata.category(letter[0])[0]
    if kind not in "LM" or _SOUNDLESS.search(name):
        return None
    name = name.partition(" WITH ")[0]
    for part, phones in _name_parts().items():
        if len(part) > 2 and f" {part} " in f"{name} ":
            return phones
    if kind == "M" and not re.search("VOWEL|SARA |CONSONANT|LETTER", name):
        return ()
    consonants, vowels = re.findall("([^AEIOU]*)([AEIOU]*)", _telling_word(name))[0]
    if "VOCALIC" in name:
        return (_first_sound(consonants[:1])[0] + "\u0329",)
    if _VOWEL_SIGN.search(name) and vowels:
        return _first_sound(vowels)
    has_vowel = is_syllable(letter) or "JUNGSEONG" in name or not consonants
    return _first_sound(consonants) + (_first_sound(vowels) if has_vowel else ())


def _telling_word(name: str) -> str:
    """Mostly the last. Not so in THAI CHARACTER KO KAI, SINHALA VOWEL SIGN DIGA IS-PILLA or TIFINAGH LETTER YAB."""
    script, *words = re.findall("[A-Z]+", name)
    if _VOWEL_SIGN.search(name):
        return next((word for word in words if word[0] in "AEIOU"), words[-1])
    if script == "TIFINAGH":
        return re.sub("^Y(A(?=.))?", "", words[-1])
    return (words[1] if words[:1] == ["CHARACTER"] else [script, *words][-1]).removeprefix("SSANG")
