"""What token rules may ask about the text around a match. Every look is bounded, to keep the time linear."""

import re
from collections.abc import Collection

from tts_torch.text.en.data import FOLDER, FUNCTION_WORDS
from tts_torch.text.tables import read_table, read_words

Match = re.Match[str]

GAP = r"(?:\r\n|\s)"  # one space, or the end of a hard-wrapped line
END = r"(?![^\W_])"  # no letter or digit follows

_REACH = 40
_SENTENCE_OPENERS = FUNCTION_WORDS | read_words(FOLDER / "sentence_openers.txt")
_NEXT_WORD = re.compile(r"\s*([\w']*)")
_NEXT_CAPITALISED = re.compile(r"""["')\]]*\s+["'(\[]*([A-Z][a-z']+\b|[AI](?=\s))""")
_SENTENCE_END = re.compile(r"(?<=\w{4})[.?!] (?=[A-Z])|\n")  # a shorter word may be an abbreviation
_OPENING = re.compile(r"""(?:\A|[\n\r]|[.?!]["')]* )[\s"'(#*]*\Z""")
_IRREGULAR_PLURALS = ("people", "men", "women", "children", "feet")

TOPICS: dict[str, set[str]] = {}
for _topic, _words in read_table(FOLDER / "topics.tsv"):
    TOPICS.setdefault(_topic, set()).update(_words.split())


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


def follows(match: Match, topic: str) -> bool:
    """Whether a word of the topic comes just before, as in "seat 6", "Due: 6" and "Tue, 6"."""
    return word_before(match).rstrip(":,.").lower() in TOPICS[topic]


def precedes(match: Match, topic: str) -> bool:
    return word_after(match).lower() in TOPICS[topic]


def cue_before(match: Match, links: Collection[str]) -> str:
    """The last word before the match, in lower case, that is none of the links: "code", in "the code is 12"."""
    words = re.findall("[a-z]+", text_before(match).lower())
    cue = next((word for word in reversed(words) if word not in links), "")
    return "" if word_before(match).endswith((",", ";")) else cue


def comes_after(match: Match, topic: str) -> bool:
    """Whether a word of the topic is among the last few of the sentence so far."""
    return _mentions(_SENTENCE_END.split(text_before(match))[-1], topic)


def is_about(match: Match, topic: str) -> bool:
    """Whether a word of the topic is near, on either side."""
    return comes_after(match, topic) or _mentions(re.split(r"[.?!] (?=[A-Z])|\n", text_after(match))[0], topic)


def _mentions(text: str, topic: str) -> bool:
    return not TOPICS[topic].isdisjoint(re.findall("[a-z]+", text.lower()))


def opens_sentence(match: Match) -> bool:
    return bool(_OPENING.search(text_before(match)))


def precedes_content_word(match: Match) -> bool:
    word = word_after(match)
    return word.isalpha() and word.islower() and word not in _SENTENCE_OPENERS


def precedes_plural(match: Match) -> bool:
    noun = word_after(match)
    return precedes_content_word(match) and (noun.endswith("s") or noun in _IRREGULAR_PLURALS)


def is_attributive(match: Match) -> bool:
    """As in "a five dollar bill"."""
    noun = word_after(match)
    return word_before(match).lower() in ("a", "an") and noun.isalpha() and noun not in FUNCTION_WORDS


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
