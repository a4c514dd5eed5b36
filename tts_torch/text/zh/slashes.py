"""Two numbers with a slash: a fraction, a date, a rating, a blood pressure, a page or a pair of values."""

import re

from tts_torch.text.tokens import Rule
from tts_torch.text.zh.dashes import is_minus_sign
from tts_torch.text.zh.numbers import cardinal, fraction, number
from tts_torch.text.zh.surroundings import Match, is_in_formula, is_score, text_after, text_before
from tts_torch.text.zh.units import TEMPERATURE, UNIT, unit_name, with_name

_VALUE = r"[0-9]++(?:\.[0-9]++)?+"
_PAIR = rf"(?<![0-9]/)({_VALUE})/({_VALUE})(?![/.][0-9])"
_MONTH_DAY = "(1[0-2]|0?[1-9])/(3[01]|[12][0-9]|0?[1-9])"
_WEEKDAY = "(?:周|星期|礼拜)[一二三四五六日天]|Mon|Tue|Wed|Thu|Fri|Sat|Sun"
_LINK = "[是为在到至于:(,， ]*$"

_DATE_BEFORE = re.compile(
    f"(?:{_WEEKDAY}|日期|截[止至]|生日|[定将已请]于|[今明昨后][天日]|[今明去]年|有效期|到期日?|推迟|延期|改期){_LINK}"
)
_DATE_AFTER = re.compile(
    rf" ?\(?(?:{_WEEKDAY})|\([一二三四五六日]\)| [0-9]{{1,2}}(?::[0-9]|[点时])|[日号]|[之以]?前(?![后面])|起(?![来到])"
    "|[当那][天日晚]|[上中下]午|[早晚]上|凌晨|截止|到期|放假|开[学幕会课售业]|上[线市映]|发[布货售]|出发|举[行办]|生效|见"
)
_FRACTION_BEFORE = re.compile(
    "(?:约|占|近|[等大小高低多少当]于|超过|不[到足]|[的之]|概率|比例|答案|分数|其中|只有|仅|[加减乘除]以?"
    "|[降升增减缩][低少长小]?[到至])[是为了:]?$"
)
_FRACTION_AFTER = re.compile("的|[杯勺匙个块份瓶碗片处圈拍倍]|英[寸里]|小时|左右|以[上下]|决赛")
_RATING_BEFORE = re.compile("(?:评分|得分|打分|总分|成绩|评级|评价|星级|满意度|推荐度|指数|考了|得了|打了)[是为:]?$")
_PRESSURE_BEFORE = re.compile("血压|[高低]压|(?<![A-Za-z])BP")


def _month_day(month: str, day: str, after: str = "") -> str:
    return f"{cardinal(month)}月 {cardinal(day)}{'' if after.startswith(('日', '号')) else '日'}"


def _is_date(month: str, day: str, before: str, after: str) -> bool:
    if is_in_formula(before, after) or re.match(f" ?{UNIT}", after):
        return False
    is_part = _FRACTION_AFTER.match(after)
    if _DATE_AFTER.match(after) or (_DATE_BEFORE.search(before) and not (is_part and int(month) < int(day) <= 10)):
        return not _FRACTION_BEFORE.search(before) or before.endswith("的")
    if is_part or _FRACTION_BEFORE.search(before) or _RATING_BEFORE.search(before) or re.search("第$|进度:?$", before):
        return False
    if re.search("(?:[在于到至从自]|时间[是为:]?)$", before) and int(day) > 12 and month != "1" and day != "16":
        return True
    # With no cue, only what would be an odd fraction.
    return "0" in (month[0], day[0]) or (len(month) == 2 and day not in (month, "12", "15", "16", "20"))


def _date(match: Match) -> str | None:
    after = text_after(match)
    return _month_day(match[1], match[2], after) if _is_date(match[1], match[2], text_before(match), after) else None


def _dates(match: Match) -> str | None:
    """A range of days, unless it could be one of fractions, as 1/3~1/2 is."""
    month, day, last_month, last_day = match.groups()
    before, after = text_before(match), text_after(match)
    is_one_month = month == last_month and int(day) < int(last_day) and not _FRACTION_AFTER.match(after)
    is_one_month &= month != "1" or int(last_day) > 10
    if not (is_one_month or _is_date(month, day, before, after) or _is_date(last_month, last_day, before, after)):
        return None
    return f"{_month_day(month, day)} 到 {_month_day(last_month, last_day, after)}"


def _rating(match: Match) -> str | None:
    mark, best, name = match.groups()
    is_rating = (
        (name and float(best) >= 5)
        or _RATING_BEFORE.search(text_before(match))
        or ("." in mark and best in ("5", "10"))
    )
    if not is_rating or float(mark) > float(best) or is_in_formula(text_before(match), text_after(match)):
        return None
    name = name or "分"
    return f"{number(mark, counts=True)} {name} , 满分 {number(best)} {name}"


def _page(match: Match) -> str | None:
    is_page = text_before(match).endswith("第") or (match[3] in "页頁" and float(match[1]) > 1)
    if not is_page or float(match[1]) > float(match[2]):
        return None
    return f"{number(match[1])} {match[3]} , 共 {number(match[2], counts=True)} {match[3]}"


def _two_values(match: Match) -> str | None:
    first, second, unit = match.groups()
    before, after = text_before(match), text_after(match)
    high, low, name = float(first), float(second), unit_name(unit) if unit else ""
    is_pressure = _PRESSURE_BEFORE.search(before) or (name or after).startswith("毫米汞柱")
    is_pressure = is_pressure or (not unit and 90 <= high <= 200 and 50 <= low <= high - 25 and low < 100)
    if is_in_formula(before, after):
        return None
    is_game = not unit and is_score(before, after) and not re.search("以$|比[例率值]|之比", before)
    if is_game or (is_pressure and high > low >= 5):
        return with_name(f"{number(first)} 比 {number(second)}", name)
    is_temperature = re.fullmatch(TEMPERATURE, unit or "") or re.match("摄氏度|度", after)
    if is_temperature or (unit and (high >= 10 or high >= low)):
        return f"{number(first)} , {with_name(number(second), name)}"
    return None


def _fraction(match: Match) -> str | None:
    sign, whole, above, below, unit = match.groups()
    if sign and not is_minus_sign(text_before(match), sign, match[0][1:]):
        return None
    if whole and (int(above) >= int(below) or _is_date(above, below, "", text_after(match))):
        return None
    spoken = f"{'负' if sign else ''} {fraction(above, below, whole or '')}"
    return with_name(spoken, unit_name(unit) if unit else "")


def _slash(match: Match) -> str | None:
    """Between two values that no other rule took as a pair."""
    before, after = text_before(match), text_after(match)
    is_quotient = is_in_formula(before, after) or re.search(
        "(?<![A-Za-z])[0-9xyn]_[xyn](?![A-Za-z])", f"{before}_{after}"
    )
    if is_quotient and re.search(r"[0-9A-Za-z)²³] ?$", before) and re.match(r" ?[-(0-9A-Za-z]", after):
        return "除以"
    if re.search("[0-9)] ?$", before) and re.match(" ?[0-9(]", after):
        return "斜杠"
    return "," if re.search(r"[0-9] ?\S{0,4} ?$", before) and re.match(" ?[-−+]?[0-9]", after) else None


RULES = (
    Rule("[0-9]", rf"(?<![0-9]/){_MONTH_DAY} ?[-–—~到至] ?{_MONTH_DAY}(?![0-9]|[/.][0-9])", _dates),
    Rule("2", r"24/7(?![0-9]|[/.][0-9]| ?=)(?:小[时時])?", lambda match: "七 乘 二十四 小时"),
    Rule("[0-9]", rf"{_PAIR}([页頁题題章集步张張条條])", _page),
    Rule("[0-9]", rf"{_PAIR}(分(?![钟鐘之贝貝])|[颗顆]?星(?!期))?", _rating),
    Rule("[0-9]", rf"{_PAIR}(?: ?({UNIT}))?", _two_values),
    Rule("[0-9]", rf"(?<![0-9]/){_MONTH_DAY}(?![0-9]|[/.][0-9])", _date),
    Rule(
        "[-−0-9]", rf"(?<![0-9]/)([-−])?(?:([0-9]{{1,3}}) )?([0-9]+)/([0-9]++)(?![/.][0-9])(?: ?({UNIT}))?", _fraction
    ),
    Rule("/", "/", _slash),
)
