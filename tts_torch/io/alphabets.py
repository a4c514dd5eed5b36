"""The letters of each language, and the legacy encodings that its text comes in."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cache, cached_property
from pathlib import Path

LATIN = re.compile("[\0-\u036f\u1e00-\u1eff]*")


@dataclass(frozen=True)
class Alphabet:
    languages: tuple[str, ...]
    usual: tuple[str, ...]  # encodings, the commonest first
    rare: tuple[str, ...]
    letters: frozenset[str]  # beyond ASCII, in both cases

    @cached_property
    def is_latin(self) -> bool:
        return bool(self.usual and LATIN.fullmatch("".join(self.letters)))


def _both_cases(letters: Iterable[str]) -> frozenset[str]:
    return frozenset(form for letter in letters for form in letter + letter.upper() if not form.isascii())


def _expanded(entry: str) -> str:
    if found := re.fullmatch(r"(\w+):(\w{4})-(\w{4})", entry):
        codes = range(int(found[2], 16), int(found[3], 16) + 1)
        return "".join(text for code in codes if len(text := code.to_bytes(2).decode(found[1], "replace")) == 1)
    return re.sub("(.)-(.)", lambda ends: "".join(map(chr, range(ord(ends[1]), ord(ends[2]) + 1))), entry)


@cache
def known_alphabets() -> list[Alphabet]:
    lines = Path(__file__).with_suffix(".tsv").read_text(encoding="utf-8").splitlines()
    rows = (
        [() if cell == "-" else tuple(cell.split()) for cell in line.split("\t")] for line in lines if line[0] != "#"
    )
    return [
        Alphabet(languages, usual, rare, _both_cases("".join(map(_expanded, letters))))
        for languages, usual, rare, letters in rows
    ]


def alphabets_of(code: str) -> list[Alphabet]:
    """A variant such as `pt-br` has those of its language."""
    language = re.split("[-_]", code.lower())[0]
    return [alphabet for alphabet in known_alphabets() if language in alphabet.languages]


def alphabets_shown_by(text: str) -> list[Alphabet]:
    """The known alphabets that lack the fewest of a language's letters, with those added."""
    letters = _both_cases(filter(str.isalpha, set(text.lower())))
    fewest = min(len(letters - known.letters) for known in known_alphabets())
    nearest = (known for known in known_alphabets() if len(letters - known.letters) == fewest < len(letters))
    return [replace(known, letters=known.letters | letters) for known in nearest]
