"""All that the shared token rules need to know of one language: its grammar of numbers, and its tables."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from functools import cached_property
from pathlib import Path

from tts_torch.text.iberian.spelling import Spelling, unaccented
from tts_torch.text.tables import read_pairs, read_rows, read_words

MOST_DIGITS = 24  # of a number that has a name


class Form(Enum):
    """What a numeral agrees with: "veintiuno", "veintiún libros", "veintiuna sillas"."""

    ALONE = auto()
    MASCULINE = auto()
    FEMININE = auto()


def any_of(spellings: Iterable[str]) -> str:
    """A pattern without groups, longest first."""
    return "(?:" + "|".join(map(re.escape, sorted(spellings, key=lambda each: (-len(each), each)))) + ")"


def any_case(spellings: Iterable[str]) -> str:
    return f"(?i:{any_of(spellings)})"


@dataclass(frozen=True, eq=False)
class Wording:
    folder: Path
    spelling: Spelling
    cardinal: Callable[[int, Form], str]
    ordinal: Callable[[int, Form, bool], str]  # in the plural if true
    denominator: Callable[[int, bool], str | None]  # likewise; None where it has no everyday name
    of: Callable[[str], str]  # puts "de" before words
    singulars: Sequence[tuple[str, str]]  # each ending of a plural, without accents, and what it may stand for
    word_pattern: str  # with {letter} for a letter
    acronym_pattern: str  # what can be said as a word, in lower case without accents
    comma_groups_digits: bool = False  # whether "1,500" is a whole number

    @cached_property
    def phrases(self) -> dict[str, str]:
        phrases = read_pairs(self.folder / "phrases.tsv")
        return phrases | {"#": phrases["hash"]}  # a row that starts with the sign itself looks like a comment

    @cached_property
    def symbols(self) -> dict[str, str]:
        return read_pairs(self.folder / "symbols.tsv")

    @cached_property
    def abbreviations(self) -> dict[str, list[str]]:
        return read_rows(self.folder / "abbreviations.tsv")

    @cached_property
    def units(self) -> dict[str, list[str]]:
        return self._rows_by_spelling("units.tsv")

    @cached_property
    def currencies(self) -> dict[str, list[str]]:
        return self._rows_by_spelling("currencies.tsv")

    @cached_property
    def function_words(self) -> frozenset[str]:
        return read_words(self.folder / "function_words.txt")

    @cached_property
    def lists(self) -> dict[str, dict[str, int]]:
        """The classes of words in `lists.tsv`, each word with its place."""
        rows = read_rows(self.folder / "lists.tsv")
        return {name: {word: place for place, word in enumerate(" ".join(row).split())} for name, row in rows.items()}

    @cached_property
    def months(self) -> dict[str, str]:
        """The name for each spelling, whole or short."""
        return self._names_by_spelling("months")

    @cached_property
    def weekdays(self) -> dict[str, str]:
        return self._names_by_spelling("weekdays")

    @cached_property
    def unit(self) -> str:
        """A pattern for any unit or currency."""
        return any_of([*self.units, *self.currencies])

    @cached_property
    def patterns(self) -> dict[str, str]:
        """A pattern for each class of words in `lists`, in any case."""
        return {name: any_case(words) for name, words in self.lists.items()}

    def _names_by_spelling(self, kind: str) -> dict[str, str]:
        names = list(self.lists[kind])
        pairs = zip(self.lists[f"short_{kind}"], names, strict=True)
        return {name: name for name in names} | {short: name for shorts, name in pairs for short in shorts.split("/")}

    def _rows_by_spelling(self, name: str) -> dict[str, list[str]]:
        rows = read_rows(self.folder / name)
        return {spelling.replace("_", " "): row for key, row in rows.items() for spelling in key.split()}

    def digits(self, written: str) -> str:
        return " ".join(self.cardinal(int(digit), Form.ALONE) for digit in re.findall("[0-9]", written))

    def number(self, written: str, form: Form = Form.ALONE) -> str:
        """A run of digits: by name, unless it starts with a zero or is too long to have one."""
        if len(written) > MOST_DIGITS or (written[0] == "0" and len(written) > 1):
            return self.digits(written)
        return self.cardinal(int(written), form)

    def gender(self, noun: str) -> Form:
        """By the word if it is listed, else by its longest listed ending, else masculine."""
        word = unaccented(noun.lower().split()[0])
        stems = [word, *(word.removesuffix(old) + new for old, new in self.singulars if word.endswith(old))]
        endings = [f"-{stem[-size:]}" for size in range(7, 0, -1) for stem in stems if len(stem) >= size]
        for key in (*stems, *endings):
            if key in self.lists["masculine"]:
                return Form.MASCULINE
            if key in self.lists["feminine"]:
                return Form.FEMININE
        return Form.MASCULINE
