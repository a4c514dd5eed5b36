"""What token rules may ask about the text around a match. Every look is bounded, to keep the time linear."""

import re

from tts_torch.text.en.data import FOLDER, FUNCTION_WORDS
from tts_torch.text.tables import read_words

Match = re.Match[str]

GAP = r"(?:\r\n|\s)"  # one space, or the end of a hard-wrapped line
END = r"(?![^\W_])"  # no letter or digit follows

_REACH = 40
_SENTENCE_OPENERS = FUNCTION_WORDS | read_words(FOLDER / "sentence_openers.txt")
_NEXT_WORD = re.compile(r"\s*([\w']*)")
_NEXT_CAPITALISED = re.compile(r"""["')\]]*\s+["'(\[]*([A-Z][a-z']+\b|[AI](?=\s))""")


def text_before(match: Match) -> str:
    return match.string[max(0, match.start() - _REACH) : match.start()]


def text_after(match: Match) -> str:
    return match.string[match.end() : match.end() + _REACH]


def word_before(match: Match) -> str:
    """As written, with any punctuation after it."""
    words = text_before(match).rsplit(maxsplit=1)
    return words[-1].lstrip("\"'([") if words else ""


def word_after(match: Match) -> str:
    """Empty if punctuation comes first."""
    found = _NEXT_WORD.match(text_after(match))
    return found[1] if found else ""


def follows_name(match: Match) -> bool:
    word = word_before(match)
    return word[:1].isupper() and word[-1].isalpha() and word.lower() not in _SENTENCE_OPENERS


def precedes_name(match: Match) -> bool:
    word = word_after(match)
    return word[:1].isupper() and word.lower() not in _SENTENCE_OPENERS


def full_stop(match: Match, before_any_capital: bool = False) -> str:
    """A mark to add to the reading, if the abbreviation's period ends the sentence as well."""
    following = _NEXT_CAPITALISED.match(text_after(match)) if match[0].endswith(".") else None
    return " ." if following and (before_any_capital or following[1].lower() in _SENTENCE_OPENERS) else ""
