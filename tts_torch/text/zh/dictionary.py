"""What the word lists say about the readings of simplified characters."""

from collections.abc import Iterator

from tts_torch.text.tables import read_pairs
from tts_torch.text.zh.data import FOLDER
from tts_torch.text.zh.libraries import (
    Phrases,
    cedict_phrases,
    character_readings,
    pypinyin_phrases,
    to_simplified,
)
from tts_torch.text.zh.pinyin import numbered

LONGEST_WORD = 8
ERHUA = "r5"  # the reading of a 儿 that only colours the syllable before it

PREFERRED = {word: readings.split() for word, readings in read_pairs(FOLDER / "preferred.tsv").items()}
_BEFORE_SANDHI = {("一", "yi2"): "yi1", ("一", "yi4"): "yi1", ("不", "bu2"): "bu4", ("儿", "er5"): ERHUA}


def is_listed(word: str) -> bool:
    return word in cedict_phrases() or word in pypinyin_phrases() or word in PREFERRED


def simplify(characters: str) -> str:
    """Also turns the traditional particle 著 into 着, which the converter leaves since 著名 is simplified too."""
    text = to_simplified(characters)
    if "著" not in text:
        return text
    return "".join(
        "着" if character == "著" and not any(_is_zhu(word) for word, _ in words_over(text, index)) else character
        for index, character in enumerate(text)
    )


def _is_zhu(word: str) -> bool:
    return "zhu4" in listed_readings(word, word.index("著"))


def words_over(text: str, index: int) -> Iterator[tuple[str, int]]:
    """The listed words of two to four characters that cover a place in the text, longest first, and their starts."""
    for size in (4, 3, 2):
        for start in range(max(0, index - size + 1), min(index, len(text) - size) + 1):
            if is_listed(word := text[start : start + size]):
                yield word, start


def split_listed(word: str) -> list[str]:
    """Listed words and single characters, by the longest match from the end."""
    pieces = []
    while word:
        size = next((size for size in range(min(len(word), LONGEST_WORD), 1, -1) if is_listed(word[-size:])), 1)
        word, piece = word[:-size], word[-size:]
        pieces.append(piece)
    return pieces[::-1]


def readings_in(phrases: Phrases, word: str, index: int) -> list[str]:
    entry = phrases.get(word)
    if entry is None or len(entry) != len(word):
        return []
    found = filter(None, map(numbered, entry[index]))
    return [_BEFORE_SANDHI.get((word[index], reading), reading) for reading in found]


def listed_readings(word: str, index: int) -> list[str]:
    """The readings of one character of a word, best first. Those of the character alone if the word is not listed."""
    if word in PREFERRED:
        return [PREFERRED[word][index]]
    cedict, other = readings_in(cedict_phrases(), word, index), readings_in(pypinyin_phrases(), word, index)
    # Where a word has two readings, the one that ends in a neutral tone is mostly the everyday one.
    ranked = sorted(cedict, key=lambda reading: (not (index and reading.endswith("5")), reading not in other))
    return ranked or other or list(character_readings(word[index]))
