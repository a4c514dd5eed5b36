"""What a token rule sees on each side of its match, in simplified characters."""

import re
from collections.abc import Iterable

from tts_torch.text.zh.libraries import to_simplified

Match = re.Match[str]

_REACH = 12


def _readable(text: str) -> str:
    return to_simplified(re.sub("[\0\ud800-\udfff]", "\ufffd", text))  # the converter takes a C string


def text_before(match: Match) -> str:
    return _readable(match.string[max(0, match.start() - _REACH) : match.start()])


def text_after(match: Match) -> str:
    return _readable(match.string[match.end() : match.end() + _REACH])


def any_of(spellings: Iterable[str]) -> str:
    """A pattern that tries the longest first."""
    return "(?:" + "|".join(map(re.escape, sorted(spellings, key=len, reverse=True))) + ")"
