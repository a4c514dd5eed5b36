"""Dates, years and times of day."""

import re

from tts_torch.text.tokens import Rule
from tts_torch.text.zh.numbers import cardinal, digits, number
from tts_torch.text.zh.surroundings import Match, is_score, text_after, text_before

_MONTH = "(?P<month>1[0-2]|0?[1-9])"
_DAY = "(?P<day>3[01]|[12][0-9]|0?[1-9])"
_END = r"(?![0-9]|[-/.][0-9])"
_YEAR = "(?:1[0-9]|20)[0-9]{2}"
_TO = " ?[-–—~] ?"
_ERA = r"(?i:(b\.?c\.?(?:e\.?)?)|a\.?d\.?)(?![A-Za-z])"

_SPAN_BEFORE = re.compile("(?:距今|长达|历时|历经|持续了?|延续了?|已有|有着|超过|将近|近|上下|过去的?|活了|过了)约?$")
_SPAN_AFTER = re.compile("年(?:的?(?:历史|时间|文明)|之久|以上|左右的历史)")


def _date(match: Match) -> str | None:
    if re.search("(?:[Vv]|版本[号是为]*|第)$", text_before(match)):
        return None
    day = match.groupdict().get("day")
    spoken = f"{digits(match['year'])} 年 {cardinal(match['month'])}月"
    return spoken + (f" {cardinal(day)}{'' if text_after(match)[:1] in ('日', '号') else '日'}" if day else "")


def _year(match: Match) -> str | None:
    """Before 年, a number names a year or counts years."""
    written, before, after = match[0], text_before(match), text_after(match)
    if before.endswith(("公元", "公元前")) or written[0] == "0":
        return digits(written)
    if re.match("年[0-9]{1,2}月", after) and len(written) > 1 and not before.endswith(("民国", "第")):
        return digits(written)
    is_span = written.endswith("0") and (_SPAN_BEFORE.search(before) or _SPAN_AFTER.match(after))
    return digits(written) if len(written) == 4 and written < "2200" and not is_span else None


def _years(match: Match) -> str | None:
    after = text_after(match)
    is_bare = not re.match(r"[\w%]", after) and match[1] < match[2] and not match[0].endswith("00")
    if is_bare or after.startswith(("年", "赛季", "学年", "财年")):
        return f"{digits(match[1])} {'至' if '至' in match[0] else '到'} {digits(match[2])}"
    return None


def _decade(match: Match) -> str | None:
    is_decade = "1900" <= match[1] <= "2030" and not re.search("[时待迟][约为是了:]*$", text_before(match))
    return f"{digits(match[1])} {'' if text_after(match).startswith('年代') else '年代'}" if is_decade else None


def _anniversary(match: Match) -> str:
    """A day that names an event: 3·15."""
    return f"{cardinal(match['month'])} {digits(match['day'])}"


def _era(match: Match) -> str:
    month = f" {cardinal(match[2])}月" if match[2] else ""
    return f"{'公元前' if match[3] else '公元'} {digits(match[1])} 年{month}"


def _part_of_hour(written: str, name: str) -> str:
    return f"{'零' if '01' <= written < '10' else ''}{number(written)} {name}"


def _time(match: Match) -> str | None:
    hour, minute, second, half = (match.groupdict().get(name) or "" for name in ("hour", "minute", "second", "half"))
    if not (second or half) and is_score(text_before(match), text_after(match)):
        return None
    spoken = [number(str(int(hour)), counts=True), "点"]
    if half and int(hour) <= 12 and not text_before(match).endswith(("午", "早上", "晚上", "凌晨")):
        halves = ("凌晨", "上午") if half in "Aa" else ("下午", "晚上")
        spoken.insert(0, halves[int(hour) % 12 >= 6])
    has_seconds = second not in ("", "00")
    if has_seconds or minute not in ("", "00"):
        spoken.append(_part_of_hour(minute, "分"))
    if has_seconds:
        spoken.append(_part_of_hour(second, "秒"))
    return " ".join(spoken)


_HOUR = "(?P<hour>2[0-4]|[01]?[0-9])"
_CLOCK = f"{_HOUR}:(?P<minute>[0-5][0-9])(?::(?P<second>[0-5][0-9](?:\\.[0-9]{{1,3}}(?![0-9.]))?))?"
_HALF = r" ?(?P<half>[AaPp])(?:\.[Mm]\.|[Mm])(?![A-Za-z])"

RULES = (
    Rule("[0-9]", rf"(?P<year>[12][0-9]{{3}})([-/.·]){_MONTH}\2{_DAY}(?![0-9]|\.[0-9])", _date),
    Rule("[0-9]", rf"(?P<year>[0-9]{{2}})([/.]){_MONTH}\2{_DAY}{_END}", _date),
    Rule("[0-9]", rf"{_MONTH}/{_DAY}/(?P<year>{_YEAR}){_END}", _date),
    Rule("[0-9]", rf"{_DAY}[/.]{_MONTH}[/.](?P<year>{_YEAR}){_END}", _date),
    Rule("[0-9]", rf"{_MONTH}/{_DAY}/(?P<year>0[0-9]|[3-9][0-9]|(?<=/[0-9]{{2}}/)[12][0-9]){_END}", _date),
    Rule("[12]", rf"({_YEAR})(?:{_TO}|[/到至])({_YEAR}|[0-9]{{2}}){_END}", _years),
    Rule("[12]", rf"(?P<year>{_YEAR})[-/](?P<month>1[0-2]|0[1-9]){_END}", _date),
    Rule("[0-9]", rf"([0-9]{{1,4}})(?:年(?:([0-9]{{1,2}})月)?)? ?{_ERA}", _era),
    Rule("[0-9]", "[0-9]{2,4}(?=年|[财財学學]年|[赛賽]季)", _year),
    Rule("[12]", f"{_YEAR}(?=[届屆版款]|[级級]|世界杯|[奥奧][运運])", lambda match: digits(match[0])),
    Rule("[12]", "((?:1[0-9]|20)[0-9]0)'?s(?![A-Za-z])", _decade),
    Rule("[0-9]", rf"{_MONTH}·{_DAY}(?![0-9·]| ?=)", _anniversary),
    Rule("[0-9]", "[05-9][05](?=[后後](?![面来]))", lambda match: digits(match[0])),
    Rule("0", "0[1-9](?=[月日号號时時点點])", lambda match: cardinal(match[0])),
    Rule("[0-9]", rf"{_CLOCK}(?![0-9]|:[0-9])(?:{_HALF}|分(?![钟鐘别別开開手]))?", _time),
    Rule("[0-9]", rf"{_HOUR}{_HALF}", _time),
)
