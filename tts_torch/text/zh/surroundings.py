"""What a token rule sees on each side of its match, in simplified characters."""

import re
from collections.abc import Iterable

from tts_torch.text.zh.libraries import to_simplified

Match = re.Match[str]

_REACH = 12
CLAUSE_REACH = 40

VARIABLE = "(?<![A-Za-z])[A-Za-zα-ω](?![A-Za-z])"
_FORMULA = re.compile(rf"(?:[-−0-9.() /=+×÷*^<>≤≥≠≈√²³]|{VARIABLE})*")
_SCORE_BEFORE = re.compile("(?:比分|比例|比率|比值|之比|战成|打成|以)[是为:]?$")
_SCORE_AFTER = re.compile("的?(?:比分|比例|战胜|击败|获胜|取胜|领先|落后|不敌|险胜|大胜|完胜|战平|负于|逆转|淘汰|惜败)")
_OPERATOR = re.compile("[=+×÷*^≤≥≠≈√²³]")


def _readable(text: str) -> str:
    return to_simplified(re.sub("[\0\ud800-\udfff]", "\ufffd", text))  # the converter takes a C string


def text_before(match: Match, reach: int = _REACH) -> str:
    return _readable(match.string[max(0, match.start() - reach) : match.start()])


def text_after(match: Match, reach: int = _REACH) -> str:
    return _readable(match.string[match.end() : match.end() + reach])


def is_in_formula(before: str, after: str) -> bool:
    """Whether the numbers and lone letters around a sign are joined by another sign of arithmetic."""
    left, right = _FORMULA.match(before[::-1]), _FORMULA.match(after)
    return bool(left and right and _OPERATOR.search(left[0] + right[0]))


def is_score(before: str, after: str) -> bool:
    """Whether the two numbers between these are a game's score or a ratio."""
    return bool(_SCORE_BEFORE.search(before) or _SCORE_AFTER.match(after))


def any_of(spellings: Iterable[str]) -> str:
    """A pattern that tries the longest first."""
    return "(?:" + "|".join(map(re.escape, sorted(spellings, key=len, reverse=True))) + ")"
