"""Dates and times of day."""

import re

from tts_torch.text.en.numbers import cardinal, decimal, duration, in_pairs, ordinal, two_digits
from tts_torch.text.en.surroundings import END, GAP, Match, follows, full_stop, text_after, text_before, word_before
from tts_torch.text.tokens import Rule

MONTHS = ["january", "february", "march", "april", "may", "june", "july", "august", "september", "october"]
MONTHS += ["november", "december"]
MONTH_SPELLINGS = {spelling: month for month in MONTHS for spelling in (month, month[:3])} | {"sept": "september"}
_ALSO_VERBS = ("may", "march", "mar")
_CLOCK_BEFORE = re.compile(r"(?i)(?:\b(?:at|by|until|since|from|is|now)|[0-9],?)[ T]$")

_MONTH = r"(?P<month>[A-Za-z]{3,9})\b(?P<period>\.)?"
_DAY = r"(?:3[01]|[12][0-9]|0?[1-9])"
_DAYS = rf"(?P<day>{_DAY})(?:st|nd|rd|th)?(?:[-–](?P<last_day>{_DAY})(?:st|nd|rd|th)?)?"
_YEAR = rf"(?:,?{GAP}(?P<year>[12][0-9]{{3}}){END})?"
_MERIDIEM = rf"{GAP}?(?P<meridiem>[AaPp])(?:\. ?[Mm]\b\.?|[Mm]\b)"


def _year(written: str | None) -> str:
    if not written:
        return ""
    if written == "00":
        return "two thousand"
    return two_digits(written) if len(written) == 2 else in_pairs(written)


def _days(match: Match) -> str:
    return " to ".join(ordinal(day) for day in match.group("day", "last_day") if day)


def _named_month(match: Match) -> str | None:
    is_verb = match["month"] in _ALSO_VERBS and not match["year"]
    return None if is_verb else MONTH_SPELLINGS.get(match["month"].lower())


def _month_first(match: Match) -> str | None:
    month = _named_month(match)
    if not month or (match["period"] and match["month"].lower() == month):
        return None
    return f"{month} {_days(match)} {_year(match['year'])}"


def _day_first(match: Match) -> str | None:
    if not (month := _named_month(match)):
        return None
    article = "" if word_before(match).lower() == "the" else "the"
    stop = " ." if match["period"] and match["month"].lower() == month else full_stop(match)
    return f"{article} {_days(match)} of {month} {_year(match['year'])}{stop}"


def _month_and_year(match: Match) -> str | None:
    month = MONTH_SPELLINGS.get(match["month"].lower())
    return month if month != match["month"].lower() else None


def month_and_day(month: str, day: str) -> str | None:
    """Month first, as in the US, unless that cannot be."""
    if int(month) > 12:
        month, day = day, month
    return f"{MONTHS[int(month) - 1]} {ordinal(day)}" if 1 <= int(month) <= 12 and 1 <= int(day) <= 31 else None


def _numeric_date(match: Match) -> str | None:
    date = month_and_day(match["month"], match["day"])
    return date and f"{date} {_year(match['year'])}"


def _cued_date(match: Match) -> str | None:
    """Without a cue, "6.12.24" is a version and "6-12-24" a code."""
    return (
        _numeric_date(match)
        if (follows(match, "on a date") or follows(match, "weekday")) and (match[2] == "-" or len(match[0]) == 8)
        else None
    )


def _time_zone(match: Match) -> str | None:
    """The end of "2024-03-05T14:30:00-05:00"."""
    if not re.search(r"-[0-9]{2}(?:T[0-9:.]+| [0-9]{2}:[0-9]{2}:[0-9.]+)$", text_before(match)):
        return None
    sign, hours, minutes = match.groups("0")
    if not int(hours + minutes):
        return "U T C"
    return f"U T C {'minus' if sign == '-' else 'plus'} {cardinal(hours)} {two_digits(minutes) if int(minutes) else ''}"


def _time(match: Match) -> str:
    hour, minute, second, meridiem = match.group("hour", "minute", "second", "meridiem")
    is_clock = (
        meridiem or _CLOCK_BEFORE.search(text_before(match)) or re.match(r" ?(?:[A-Z]{3}|Z)\b", text_after(match))
    )
    if second and not is_clock and int(hour) < 10:
        return duration([(hour, "hour"), (minute, "minute"), (second, "second")])
    if minute and minute != "00":
        words = f"{cardinal(hour)} {two_digits(minute)}"
    elif meridiem:
        words = cardinal(hour)
    else:
        words = cardinal(hour) + (" o'clock" if 1 <= int(hour) <= 12 else " hundred")
    if second and float(second):
        words += f" and {decimal(second)} {'second' if second == '01' else 'seconds'}"
    return f"{words} {meridiem.upper()} M{full_stop(match)}" if meridiem else words


def _numeric_month(match: Match) -> str | None:
    is_fraction = (
        match[1] == "1" and not follows(match, "on a date") and word_before(match).lower() not in ("in", "from")
    )
    return None if is_fraction else f"{MONTHS[int(match[1]) - 1]} {in_pairs(match[2])}"


def _season(match: Match) -> str | None:
    """As in 2020/21."""
    is_next = (int(match[1]) + 1) % 100 == int(match[2]) % 100
    return f"{in_pairs(match[1])} to {_year(match[2])}" if is_next else None


_SECONDS = r"(?::(?P<second>[0-5][0-9](?:\.[0-9]+)?))?"
RULES = (
    Rule("c", r"c\. ?(?=[0-9]{3,4}\b)", lambda match: "circa"),
    Rule("[ADFJMNOSadfjmnos]", rf"{_MONTH}(?:{GAP}|-){_DAYS}{END}(?![:.,][0-9]|%){_YEAR}", _month_first),
    Rule("[ADFJMNOS]", rf"{_MONTH}(?={GAP}[12][0-9]{{3}}{END})", _month_and_year),
    Rule(
        "[0-9]", rf"{_DAYS}(?:{GAP}(?:of{GAP})?|-){_MONTH}(?:(?:,?{GAP}|-)(?P<year>[12][0-9]{{3}}){END})?", _day_first
    ),
    Rule(
        "[12]",
        r"(?P<year>[0-9]{4})([-/.])(?P<month>[0-9]{1,2})\2(?P<day>[0-9]{1,2})(?![0-9])(?:T(?=[0-9]))?",
        _numeric_date,
    ),
    Rule(
        "[0-9]",
        rf"(?P<month>[0-9]{{1,2}})([-/.])(?P<day>[0-9]{{1,2}})\2(?P<year>[12][0-9]{{3}}|(?<=/)[0-9]{{2}}){END}",
        _numeric_date,
    ),
    Rule(
        "[0-9]",
        rf"(?<!/)(0?[1-9]|1[0-2])/((?:19|20)[0-9]{{2}}){END}(?!/)",
        _numeric_month,
    ),
    Rule("[12]", rf"([12][0-9]{{3}})/([0-9]{{2}}|[12][0-9]{{3}}){END}(?!/)", _season),
    Rule(
        "[0-9]",
        rf"(?P<month>[0-9]{{1,2}})([-.])(?P<day>[0-9]{{1,2}})\2(?P<year>[0-9]{{2}}){END}(?![-.][0-9])",
        _cued_date,
    ),
    Rule("[-+Z]", r"(?<=:[0-9]{2}|[0-9]{3})(?:Z\b|([-+])([01][0-9]):([0-5][0-9]))", _time_zone),
    Rule("'", rf"'([0-9]{{2}}){END}(?!')", lambda match: _year(match[1])),
    Rule("[0-9]", rf"(?P<hour>1[0-2]|0?[1-9])(?:[:.](?P<minute>[0-5][0-9]){_SECONDS})?{_MERIDIEM}", _time),
    Rule("[0-9]", rf"(?P<hour>2[0-4]|[01]?[0-9]):(?P<minute>[0-5][0-9]){_SECONDS}(?P<meridiem>)(?![0-9])", _time),
)
