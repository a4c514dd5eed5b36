"""Lengths of time in short form: 1h30m, 5m 20s and 5'20"."""

import re

from tts_torch.text.tokens import Rule
from tts_torch.text.zh.numbers import number
from tts_torch.text.zh.surroundings import Match, text_after, text_before

_VALUE = r"[0-9]++(?:\.[0-9]++)?+"
_PARTS = {"天": "d", "小时": "hrs?|[hH]", "分钟": "mins?|m", "秒": "secs?|s", "毫秒": "ms"}
_DURATION = "".join(rf"(?: ?({_VALUE}) ?(?:{letters})(?![A-Za-z]))?" for letters in _PARTS.values())
_SCREEN_AFTER = re.compile("的?(?:显示|[大全触]?屏|液晶|电视|笔记本|平板|硬盘|轮毂|行李箱)")


def _duration(match: Match) -> str | None:
    """Needs two parts, since 5m alone is a length. So is the first part of "100m 10s"."""
    parts = {name: value for name, value in zip(_PARTS, match.groups(), strict=True) if value}
    if len(parts) < 2 or text_after(match).startswith("/"):
        return None
    if next(iter(parts)) == "分钟" and float(parts["分钟"]) >= 100 and re.match("[0-9.]+ ?m ", match[0]):
        return None
    names = {"分钟": "分"} if "秒" in parts else {}
    return " ".join(f"{number(value, counts=True)} {names.get(name, name)}" for name, value in parts.items())


def _primes(match: Match) -> str:
    larger, smaller = ("英尺", "英寸") if re.search("身高|高度?[约为是:]?$", text_before(match)) else ("分", "秒")
    return f"{number(match[1], counts=True)} {larger} {number(match[2])} {smaller}"


def _inches(match: Match) -> str | None:
    return f"{number(match[1])} 英寸" if _SCREEN_AFTER.match(text_after(match)) else None


RULES = (
    Rule("[0-9]", _DURATION, _duration),
    Rule("[0-9]", rf"([0-9]++)['′] ?({_VALUE})(?:[\"″”]|'')", _primes),
    Rule("[0-9]", rf"({_VALUE})(?:[\"″”]|'')", _inches),
)
