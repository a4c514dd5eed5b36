"""Web and e-mail addresses, and the names of files."""

import re
from functools import partial

from tts_torch.text.iberian.context import Match
from tts_torch.text.iberian.wording import Wording
from tts_torch.text.iberian.words import is_sayable, spell
from tts_torch.text.tokens import Rule

_TOP_DOMAINS = "com org net edu gov gob info io es cat eu mx ar co cl pe uy ad uk fr me ai app dev tv"
_FILE_TYPES = (
    "pdf txt doc docx xls xlsx csv html htm jpg png zip wav mp3 py md json yaml yml xml js css sh log gif mp4 exe"
)
_ENDINGS = frozenset(f"{_TOP_DOMAINS} {_FILE_TYPES}".split())
_PATH = r"[\w/?=&%#~+.:@|-]*[\w/]"


def _address(wording: Wording, match: Match) -> str:
    spoken = []
    for piece in re.findall(r"[A-Z]?[^\W\d_A-Z]+|[A-Z]+(?![a-z])|[0-9]+|.", match[0]):
        word = wording.spelling.native(piece.lower())
        if piece.isascii() and piece.isdecimal():
            spoken.append(wording.digits(piece))
        elif not piece.isalpha():
            spoken.append(wording.phrases.get(piece) or wording.symbols.get(piece, ""))
        else:
            is_long = len(word) > 4 and re.search("[aeiouy].*[aeiouy]|[aeiouy][^aeiouy]{0,2}$", word)
            is_word = is_long or word in wording.spelling.respellings or is_sayable(wording, word)
            spoken.append(word if is_word and len(word) > 1 else spell(wording, word))
    return " ".join(spoken)


def _bare_name(wording: Wording, match: Match) -> str | None:
    """A known ending tells "ejemplo.es" from a missing space after a full stop."""
    first, *labels = match[1].split(".")
    return _address(wording, match) if first.lower() == "www" or labels[-1] in _ENDINGS else None


def rules(wording: Wording) -> tuple[Rule, ...]:
    address = partial(_address, wording)
    return (
        Rule("[a-zA-Z]", rf"[a-zA-Z]{{3,8}}://{_PATH}", address),
        Rule("[a-zA-Z0-9]", r"[\w.+-]++@[\w-]++(?:\.[\w-]++)+", address),
        Rule("[a-zA-Z0-9]", rf"([\w-]++(?:\.[\w-]++)+)(?:[/:]{_PATH}|/)?", partial(_bare_name, wording)),
        Rule("@", r"(?<!\w)@\w++(?:\.\w++)*", address),
    )
