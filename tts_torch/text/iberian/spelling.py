"""Letters to phones, for languages whose spelling says nearly all."""

import re
import unicodedata
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path

from tts_torch.text.dictionary import Phones
from tts_torch.text.tables import read_pairs
from tts_torch.text.tokens import LETTER

_UNDECOMPOSED = str.maketrans(
    {"ß": "ss", "æ": "e", "œ": "e", "ø": "o", "ł": "l", "đ": "d", "ð": "d", "þ": "t", "ı": "i"}
)
_SILENT = "-"
_STRETCH = re.compile(r"([a-z])\1{2,}")


def unaccented(text: str) -> str:
    """Lower-case text in the letters a to z, as far as it can be."""
    return re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", text.translate(_UNDECOMPOSED)))


@cache
def _sounds() -> dict[str, str]:
    return read_pairs(Path(__file__).with_name("sounds.tsv"))


def sound_of(word: str) -> Phones:
    """The phones of an interjection such as "psst"; none for any other word."""
    return next((tuple(phones.split()) for pattern, phones in _sounds().items() if re.fullmatch(pattern, word)), ())


def unstretched(word: str) -> str:
    """Letters typed three times or more count once, and keep any accent: "holaaa", "siiií"."""
    bare = unaccented(word)
    if len(bare) != len(word):
        return word
    for run in reversed(list(_STRETCH.finditer(bare))):
        start, end = run.span()
        is_digraph = run[1] in "rl" and re.fullmatch("[aeiou]?[rl]+[aeiou]", bare[max(0, start - 1) : end + 1])
        word = word[:start] + max(word[start:end]) * (2 if is_digraph else 1) + word[end:]
    return word


@dataclass(frozen=True)
class Spelling:
    """A language's `spelling.tsv`, `letters.tsv` and `respellings.tsv`."""

    folder: Path
    own_letters: str  # those beyond a to z
    classes: Mapping[str, str]  # the letters that a capital stands for in a pattern

    @cached_property
    def letter_names(self) -> dict[str, str]:
        return read_pairs(self.folder / "letters.tsv")

    @cached_property
    def respellings(self) -> dict[str, str]:
        return read_pairs(self.folder / "respellings.tsv")

    @cached_property
    def _rules(self) -> tuple[re.Pattern[str], list[list[str]]]:
        table = read_pairs(self.folder / "spelling.tsv")
        patterns = "|".join(f"({pattern})" for pattern in table).translate(str.maketrans(dict(self.classes)))
        return re.compile(patterns), [[] if phones == _SILENT else phones.split() for phones in table.values()]

    def native(self, word: str) -> str:
        """The word in the language's own alphabet."""
        folded = "".join(letter if letter in self.own_letters else unaccented(letter) for letter in word)
        return re.sub(f"[^a-z{re.escape(self.own_letters)}]", "", folded)

    def sounds(self, word: str) -> list[tuple[str, int]]:
        """Each phone, and the index of the letter that it comes from. At each letter the first rule that fits wins."""
        regex, outputs = self._rules
        return [
            (phone, match.start()) for match in regex.finditer(word) for phone in outputs[(match.lastindex or 0) - 1]
        ]

    def pronounce(self, word: str, tag: str, by_rule: Callable[[str], list[Phones]]) -> list[Phones]:
        """Puts a letter's name or a respelling in the word's place. `by_rule` gets one word at a time."""
        word = self.native(word)
        is_word = tag != LETTER and re.search("[aeiouy']", unaccented(word))
        if is_word:
            word = unstretched(word)
        elif tag != LETTER and (sound := sound_of(word)):
            return [sound]
        found = _each_reading(self.respellings.get(word, word), by_rule) if is_word else []
        names = (self.letter_names.get(letter) or self.letter_names.get(unaccented(letter), "") for letter in word)
        if not found and len(word) > 1:
            return _each_reading(" ".join(name.partition("|")[0] for name in names), by_rule)
        return found or _each_reading("".join(names), by_rule)


def _each_reading(written: str, by_rule: Callable[[str], list[Phones]]) -> list[Phones]:
    found: list[Phones] = []
    for alternative in written.split("|"):
        parts = [by_rule(part) for part in alternative.split()]
        found += parts[0] if len(parts) == 1 else [tuple(phone for part in parts for phone in part[0])]
    return [phones for phones in found if phones]
