"""Finds listed words in written text, whatever their case and characters: "Dr", "C++", "AT&T", "银行"."""

import re
import unicodedata
from collections.abc import Iterable, Iterator

from tts_torch.text.widths import is_unspaced

_CLITIC = re.compile(r"'[A-Za-z]{1,2}\b")
_LETTERS = re.compile(r"[^\W\d_]+(?:'[^\W\d_]+)?")


def _are_joined(left: str, right: str) -> bool:
    are_letters = all(each.isalnum() or (each and unicodedata.category(each)[0] == "M") for each in (left, right))
    return are_letters and not any(each.isalpha() and is_unspaced(each) for each in (left, right))


class Vocabulary:
    def __init__(self, words: Iterable[str]) -> None:
        """`words` are in lower case."""
        self.words = frozenset(words)
        self._lengths = sorted({len(word) for word in self.words}, reverse=True)
        # The first word of "yahoo!" or "node.js" looks like an ordinary one.
        self.beginnings = frozenset(found[0] for word in self.words if (found := _LETTERS.match(word)))

    def at(self, text: str, start: int) -> tuple[str, int] | None:
        """The longest word that starts here, with any "'s" after it, and its end."""
        for length in self._lengths:
            end = start + length
            word = text[start:end].lower()
            if end > len(text) or word not in self.words or _are_joined(word[-1], text[end : end + 1]):
                continue
            if clitic := _CLITIC.match(text, end):
                if clitic[0].lower() != "'s":
                    continue
                return word + "'s", clitic.end()
            if not (word[-1].isdigit() and re.match(r"[.,:][0-9]", text[end : end + 2])):
                return word, end
        return None

    def inside(self, text: str, start: int, end: int) -> Iterator[tuple[int, str]]:
        """The words that begin within a longer stretch, and where. A number keeps its digits, a word its characters."""
        for index in range(start + 1, end):
            before, first = text[index - 1], text[index]
            is_parted = before.isspace() or before.isdigit() or (first.isalpha() and is_unspaced(first))
            can_begin = is_parted and not first.isdigit()
            if can_begin and (found := self.at(text, index)) and len(found[0]) > 1:
                yield index, found[0]
