"""The pronunciation of a token: characters, pinyin, a Latin letter or an English word."""

import re
from collections.abc import Iterator, Sequence

from tts_torch.text.dictionary import Phones
from tts_torch.text.tables import read_pairs
from tts_torch.text.tokens import Token
from tts_torch.text.zh.data import FOLDER, HAN_RUN
from tts_torch.text.zh.dictionary import ERHUA, listed_readings, simplify
from tts_torch.text.zh.libraries import character_readings
from tts_torch.text.zh.loans import loan_readings
from tts_torch.text.zh.names import name_readings
from tts_torch.text.zh.pinyin import parse_pinyin
from tts_torch.text.zh.polyphones import choose_reading, places, shipped_model

LATIN = read_pairs(FOLDER / "latin.tsv")

TONELESS = "toneless"  # the tag of pinyin that has no tone among some that has, and so is neutral

_PLAIN_LETTERS = re.compile("[a-z][a-z']*")
_READ = "pinyin:"  # opens a tag that holds the word's readings
_ASKING = frozenset("嗯啊哦噢欸诶誒咦哈")  # alone before a question mark, these rise


def _is_characters(text: str) -> bool:
    return bool(HAN_RUN.fullmatch(text)) and all(map(character_readings, text))


def clauses(tokens: Sequence[Token]) -> Iterator[list[Token]]:
    """The runs of words in characters that no punctuation or other script divides."""
    clause: list[Token] = []
    for token in tokens:
        is_characters = _is_characters(token.text)
        if is_characters:
            clause.append(token)
        if clause and (token.punctuation or not is_characters or token is tokens[-1]):
            yield clause
            clause = []


def _read_clause(words: Sequence[str]) -> list[list[str]]:
    model, simplified = shipped_model(), [simplify(word) for word in words]
    readings = []
    for written, place in zip("".join(words), places(simplified), strict=True):
        own = character_readings(written)
        # The simplified form of a rare character can be in no dictionary, though the traditional one is.
        is_known = character_readings(place.character) or listed_readings(place.piece, place.offset)
        reading = choose_reading(place, model) if is_known else own[0]
        # 髮 and 發 are both 发, but each has only one of its readings.
        is_ruled_out = written != place.character and reading not in own and not reading.endswith("5")
        readings.append(own[0] if is_ruled_out else reading)
    remaining = iter(readings)
    return [[next(remaining) for _ in word] for word in words]


def tag_readings(tokens: list[Token]) -> None:
    for clause in clauses(tokens):
        for token, readings in zip(clause, _read_clause([token.text for token in clause]), strict=True):
            if len(clause) == 1 and token.punctuation == "?" and token.text in _ASKING:
                readings = [readings[0][:-1] + "2"]
            token.tag = token.tag or _READ + " ".join(readings)


def _pronounceable(readings: Sequence[str]) -> Phones:
    """A 儿 with nothing to colour is a syllable after all."""
    before = ("er", *readings)
    return tuple(
        "er2" if reading == ERHUA and before[index].rstrip("12345") in ("er", "r") else reading
        for index, reading in enumerate(readings)
    )


def listed(word: str, tag: str) -> list[Phones]:
    if tag.startswith(_READ):
        return [_pronounceable(tag.removeprefix(_READ).split())]
    if _is_characters(word):
        return [_pronounceable(_read_clause([word])[0])]
    if tag != TONELESS:
        if word in LATIN:
            return [tuple(LATIN[word].split())]
        if _PLAIN_LETTERS.fullmatch(word):
            return [readings] if (readings := name_readings(word)) else []
    return [tuple(syllables)] if (syllables := parse_pinyin(word)) else []


def guess(word: str, tag: str) -> list[Phones]:
    """An English word as a loan word, and anything else by its characters."""
    return [loan_readings(word)] if _PLAIN_LETTERS.fullmatch(word) else spelled(word, tag)


def spelled(word: str, tag: str) -> list[Phones]:
    """For a word that the token rules did not make, as markup can."""
    names = [syllable for character in word for found in listed(character, "") for syllable in found]
    return [tuple(names)] if names else []
