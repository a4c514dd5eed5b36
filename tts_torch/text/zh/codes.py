"""Digits that name something and are no quantity: telephone numbers, codes, serial numbers and versions."""

import re

from tts_torch.text.tokens import Rule
from tts_torch.text.zh.latin import by_character
from tts_torch.text.zh.numbers import cardinal, digits
from tts_torch.text.zh.surroundings import CLAUSE_REACH, Match, is_in_formula, text_after, text_before
from tts_torch.text.zh.units import counts_something

_COUNTRY = r"(?:\+[0-9]{1,3}[- ]?)"
_TELEPHONES = (
    "1[3-9][0-9][- ]?[0-9]{4}[- ]?[0-9]{4}",
    r"(?:0[0-9]{2,3}[- ]?|\(0[0-9]{1,3}\) ?)[0-9]{3,4}[- ]?[0-9]{4}",
    "[48]00[- ][0-9]{3,4}[- ][0-9]{3,4}",
    "[0-9]{3}-[0-9]{3,4}-[0-9]{4}",
)
_LINK = r"(?:号码|号)?(?:是|为|如下)?[:.]? ?[\[【(“\"「]?"
_EARLIER = "(?:[-0-9]{5,}[/、或])*"  # numbers that the same word introduced
_DIALLED = re.compile(
    f"(?i:电话|手机|座机|热线|专线|拨打|拨|致电|来电|回电|传真|分机|号码|报警|请打|联系方式|客服|tel|fax|qq){_LINK}{_EARLIER}$"
)
_SECRETS = "(?:验证|校验|动态|确认|授权|安全|激活|兑换|邀请|取件|取货|提货|取餐|提取|识别|随机|短信|(?i:pin|otp))码"
_SECRET = re.compile(f"(?:({_SECRETS})|密码|口令|(?i:pin|otp|code)){_LINK}$")
_SECRET_AFTER = re.compile(f"[\\]】)”]?(?:[,，]?[是为][^,，。]{{0,10}}|\\([^)]{{0,10}})(?:{_SECRETS}|密码)")
_NAMED = re.compile(
    f"(?:邮编|邮递区号|编码|[证条误态]码|[编账帐卡单证学工型尾代房区列水]号|房间|车牌|航班|代码|身份证|波音){_LINK}$"
)
_ADDRESS = re.compile("[省市].*[区县镇路街号][,，(]? ?$")
# Even after a word such as 验证码, a number before one of these is a quantity.
_SURELY_COUNTED = ("秒", "分钟", "小时", "天", "次", "条", "个", "位", "元", "万", "亿")
_NAMED_AFTER = re.compile("房间|室(?!内|外)|次(?:列车|航班)|航班|工程|高校|热线")


def _telephone(match: Match) -> str:
    groups = " ".join(digits(group, one="幺") for group in re.findall("[0-9]+", match[0]))
    return f"加 {groups}" if match[0].startswith("+") else groups


def _telephone_by_shape(match: Match) -> str | None:
    return None if match[0].isdigit() and counts_something(text_after(match)) else _telephone(match)


def _groups(match: Match) -> str:
    return " ".join(map(digits, re.findall("[0-9]+", match[0])))


def _secret(match: Match) -> str | None:
    """A verification code or a password, which is read one character at a time."""
    written, cue = match[0], _SECRET.search(text_before(match))
    if re.fullmatch("[- 0-9]+", written):
        after = text_after(match, CLAUSE_REACH)
        size = sum(map(str.isdigit, written))
        is_counted = after.startswith(_SURELY_COUNTED) if size > 3 else counts_something(after)
        if size < 3 or is_counted or not (cue or (size > 3 and _SECRET_AFTER.match(after))):
            return None
        return _groups(match) if re.fullmatch("[0-9]{3,}(?:[- ][0-9]{3,})*|[0-9 ]+", written) else by_character(written)
    return by_character(written) if cue and len(written) > 3 and (cue[1] or re.search("[0-9]", written)) else None


def _code_by_context(match: Match) -> str | None:
    before, after = text_before(match, CLAUSE_REACH), text_after(match)
    if _NAMED_AFTER.match(after):
        return _telephone(match)
    if re.search(f"尾号{_LINK}$", before) and not after.startswith(_SURELY_COUNTED):
        return _groups(match)
    if counts_something(after) and not after.startswith(("号", "转")):
        return None
    if _DIALLED.search(before) or (match[0] in ("110", "119", "120") and re.search("[打叫]$", before)):
        return _telephone(match)
    is_postcode = re.fullmatch("[0-9]{6}", match[0]) and _ADDRESS.search(before) and not after[:1].isalnum()
    is_serial = _NAMED.search(before) or (re.search("[A-Za-z]-?$", before) and not is_in_formula(before, after))
    return _groups(match) if is_postcode or is_serial else None


def _card(match: Match) -> str | None:
    """A bank card, unless it is a row of years or of round numbers."""
    is_row = all(re.fullmatch("(?:19|20)..|..00", group) for group in match[0].split())
    return None if is_row else _groups(match)


def _masked(match: Match) -> str:
    """A number with stars for its hidden digits."""
    one = "幺" if re.fullmatch(r"1[0-9]{2}\*{4}[0-9]{4}", match[0]) else "一"
    return f"{digits(match[1], one)} 星号 {digits(match[2], one)}"


def _dotted(match: Match) -> str:
    parts = match[0].split(".")
    return " 点 ".join(cardinal(part) if len(parts) == 3 and part[0] != "0" else digits(part) for part in parts)


RULES = (
    Rule("[0-9]", r"[0-9]++(?:[- ][0-9]++)*+(?![A-Za-z%]|[.,:/_@#*][0-9A-Za-z])", _secret),
    Rule("[0-9A-Za-z]", r"(?a)[\w@#$%&*+^~=!?.-]*[\w@#$%&*+^=]", _secret),
    Rule("[0-9]", "[1-9][0-9]{3}(?: [0-9]{4}){3}(?: [0-9]{1,3})?(?![0-9])", _card),
    Rule("[0-9]", r"([0-9]{3,}+)\*{3,}+([0-9]{2,}+)", _masked),
    Rule("[0-9]", "(?:360|480|720|1080|1440|2160)(?=[Pp](?![A-Za-z]))", _groups),
    Rule("[0-9+(]", f"{_COUNTRY}?(?:{'|'.join(_TELEPHONES)})(?![0-9])", _telephone_by_shape),
    Rule("[+]", r"(?<![0-9])\+[0-9]{1,3}(?:[- ][0-9]{2,8}){2,4}", _telephone),
    Rule("[0-9]", r"[0-9]+(?:\.[0-9]+){2,}", _dotted),
    Rule("[0-9]", r"[0-9]{3,}+(?:[- ][0-9]{3,}+)*+(?![.,][0-9]|%)", _code_by_context),
    Rule("0", r"0[0-9]++(?!\.[0-9])", lambda match: digits(match[0])),
)
