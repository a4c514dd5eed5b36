"""Digits that name something and are no quantity: telephone numbers, serial numbers and versions."""

import re

from tts_torch.text.tokens import Rule
from tts_torch.text.zh.numbers import cardinal, digits
from tts_torch.text.zh.quantities import counts_something
from tts_torch.text.zh.surroundings import Match, text_after, text_before

_COUNTRY = r"(?:\+[0-9]{1,3}[- ]?)"
_TELEPHONES = (
    "1[3-9][0-9][- ]?[0-9]{4}[- ]?[0-9]{4}",
    r"(?:0[0-9]{2,3}[- ]?|\(0[0-9]{1,3}\) ?)[0-9]{3,4}[- ]?[0-9]{4}",
    "[48]00[- ][0-9]{3,4}[- ][0-9]{3,4}",
    "[0-9]{3}-[0-9]{3,4}-[0-9]{4}",
)
_LINK = r"(?:号码|号)?(?:是|为|[:.] ?)?$"
_DIALLED = re.compile(rf"(?i:电话|手机|热线|拨打|拨|致电|传真|分机|号码|报警|请打|tel|fax|qq){_LINK}")
_NAMED = re.compile(f"(?:邮编|编码|[证密条]码|[编账帐卡单证学工型尾代房]号|房间|车牌|航班|代码){_LINK}")
_NAMED_AFTER = re.compile("房间|室(?!内|外)|次(?:列车|航班)|航班|工程|高校|热线")


def _telephone(match: Match) -> str:
    groups = " ".join(digits(group, one="幺") for group in re.findall("[0-9]+", match[0]))
    return f"加 {groups}" if match[0].startswith("+") else groups


def _telephone_by_shape(match: Match) -> str | None:
    return None if match[0].isdigit() and counts_something(text_after(match)) else _telephone(match)


def _code_by_context(match: Match) -> str | None:
    before, after = text_before(match), text_after(match)
    if _NAMED_AFTER.match(after):
        return _telephone(match)
    if counts_something(after) and not after.startswith(("号", "转")):
        return None
    if _DIALLED.search(before) or (match[0] in ("110", "119", "120") and re.search("[打叫]$", before)):
        return _telephone(match)
    is_serial = _NAMED.search(before) or re.search("[A-Za-z]-?$", before)
    return " ".join(map(digits, re.findall("[0-9]+", match[0]))) if is_serial else None


def _dotted(match: Match) -> str:
    parts = match[0].split(".")
    return " 点 ".join(cardinal(part) if len(parts) == 3 and part[0] != "0" else digits(part) for part in parts)


RULES = (
    Rule("[0-9+(]", f"{_COUNTRY}?(?:{'|'.join(_TELEPHONES)})(?![0-9])", _telephone_by_shape),
    Rule("[+]", r"(?<![0-9])\+[0-9]{1,3}(?:[- ][0-9]{2,8}){2,4}", _telephone),
    Rule("[0-9]", r"[0-9]+(?:\.[0-9]+){2,}", _dotted),
    Rule("[0-9]", r"[0-9]{3,}+(?:[- ][0-9]{3,}+)*+(?![.,][0-9]|%)", _code_by_context),
    Rule("0", r"0[0-9]++(?!\.[0-9])", lambda match: digits(match[0])),
)
