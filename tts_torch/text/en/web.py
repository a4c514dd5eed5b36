"""Web and e-mail addresses, and file names."""

import re

from tts_torch.text.en.data import FOLDER, FUNCTION_WORDS
from tts_torch.text.en.lexicon import listed
from tts_torch.text.en.morphology import is_ordinary
from tts_torch.text.en.numbers import cardinal, digits
from tts_torch.text.en.surroundings import Match
from tts_torch.text.en.words import SPELLED, SYMBOLS, is_pronounceable, spell, split_at_capitals
from tts_torch.text.tables import read_words
from tts_torch.text.tokens import Rule

ENDINGS = read_words(FOLDER / "address_endings.txt")
_SEPARATORS = SYMBOLS | {".": "dot", "-": "dash", "_": "underscore", ":": "colon", "?": "question mark", "#": "hash"}
_SEPARATORS["&"] = "ampersand"
_SHORT_WORDS = frozenset({"co", "my", "to", "of", "in", "on", "me", "go", "is", "at", "by", "up", "we"})
_LINKS = _SHORT_WORDS | {word for word in FUNCTION_WORDS if len(word) > 2}
_LONGEST_WORD = 15
_PATH = r"[\w/?=&%#~+.:@-]*[\w/]"


def _run_together(letters: str) -> list[str] | None:
    """The fewest ordinary words that spell "ourdailynews"."""
    best: dict[int, list[str]] = {0: []}
    for end in range(2, len(letters) + 1):
        options = [
            [*best[start], part]
            for start in range(max(0, end - _LONGEST_WORD), end - 1)
            if start in best
            and ((part := letters[start:end]) in _LINKS or (len(part) > 2 and is_ordinary(part, listed)))
        ]
        if options:
            best[end] = min(options, key=len)
    parts = best.get(len(letters))
    return parts if parts and len(letters) >= 3.5 * len(parts) else None  # short parts match by chance


def _read_piece(piece: str) -> str:
    if piece.isdecimal():
        return cardinal(piece) if len(piece) == 2 and piece[0] != "0" else digits(piece)
    if not piece.isalpha():
        return _SEPARATORS.get(piece, "")
    word = piece.lower()
    if len(word) > 5 and not listed(word) and (parts := _run_together(word)):
        return " ".join(parts)
    is_word = word in _SHORT_WORDS if len(word) <= 2 else is_pronounceable(word) or (len(word) > 3 and listed(word))
    return word if is_word and word.upper() not in SPELLED else spell(word)


def _address(match: Match) -> str:
    pieces = re.findall("[A-Za-z]+|[0-9]+|.", match[0])
    return " ".join(_read_piece(part) for piece in pieces for part in split_at_capitals(piece))


def _bare_name(match: Match) -> str | None:
    """A known ending tells "example.org" from a missing space after a full stop."""
    labels = match[1].split(".")
    is_address = labels[0].lower() == "www" or any(label in ENDINGS for label in labels[1:])
    return _address(match) if is_address or (match[1].isupper() and labels[-1] in ("COM", "ORG", "NET")) else None


RULES = (
    Rule("[a-zA-Z]", rf"(?a)[a-zA-Z]{{3,8}}://{_PATH}", _address),
    Rule("[a-zA-Z0-9]", rf"(?a)[\w.+&-]++@[\w-]++(?:\.[\w-]++)+(?:/{_PATH})?", _address),
    Rule("[a-zA-Z0-9]", rf"(?a)([\w-]++(?:\.[\w-]++)+)(?:[/:](?:{_PATH})|/)?", _bare_name),
)
