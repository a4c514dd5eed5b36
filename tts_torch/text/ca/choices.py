"""What Catalan spelling leaves open: whether a stressed e or o is open, and whether a final r is silent.

`choices.tsv` answers for windows of letters around the doubtful one; the widest listed window counts.
"""

import re
from collections.abc import Iterator, Mapping
from functools import cache
from pathlib import Path

from tts_torch.text.iberian.spelling import unaccented
from tts_torch.text.tables import read_pairs, read_words

CHOICES_PATH = Path(__file__).parent / "choices.tsv"

# Letters to the left and to the right. Endings say most, so the right side grows first.
_WINDOWS = ((0, 0), (0, 1), (0, 2), (0, 3), (1, 3), (1, 4), (2, 4), (2, 6), (3, 6), (4, 8), (6, 8), (12, 12))


def windows(word: str, index: int) -> list[str]:
    """From narrow to wide, in capitals at `index`. A plural has the windows of its singular."""
    left = "^" + word[:index]
    right = re.sub("es$", "a", word[index + 1 :])
    if right != "s" or word[index] == "r":
        right = right.removesuffix("s")
    return [
        left[max(0, len(left) - before) :] + word[index].upper() + (right + "$")[:after] for before, after in _WINDOWS
    ]


def decide(table: Mapping[str, str], keys: list[str]) -> bool:
    return next((table[key] == "1" for key in reversed(keys) if key in table), False)


@cache
def learned_choices() -> dict[str, str]:
    return read_pairs(CHOICES_PATH)


def _listed_choices(entry: str) -> Iterator[tuple[str, str]]:
    """The widest windows of one of `frequent_words.txt`, and their answers."""
    written = entry.removesuffix("+")
    word = re.sub("[èéòó]", lambda vowel: unaccented(vowel[0]), written)
    for index, letter in enumerate(written):
        if letter in "èéòó" or written[index:] == "r":
            answer = "1" if letter in "èò" or entry[index:] == "r" else "0"
            yield from ((windows(form, index)[-1], answer) for form in (word, word + "s"))


@cache
def _all_choices() -> dict[str, str]:
    entries = sorted(read_words(CHOICES_PATH.with_name("frequent_words.txt")))
    return learned_choices() | dict(choice for entry in entries for choice in _listed_choices(entry))


def is_open_or_silent(word: str, index: int) -> bool:
    return decide(_all_choices(), windows(word, index))
