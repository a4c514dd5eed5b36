"""Dates and times of day."""

import re
from functools import partial

from tts_torch.text.iberian.context import CAPITAL, SPACE, WORD_END, Match, ahead, behind, label_before, previous_word
from tts_torch.text.iberian.quantities import spoken_count
from tts_torch.text.iberian.wording import Form, Wording, any_of
from tts_torch.text.tokens import Rule

TIME_ZONES = ("cest", "cet", "edt", "est", "pdt", "pst", "utc")

_LAST_SHORT_YEAR = 29  # of this century; later ones are said as written: "del noventa y ocho"
_DAY = "(?P<day>3[01]|[12][0-9]|0?[1-9])"
_MONTH = "(?P<month>1[0-2]|0?[1-9])"
_YEAR = "(?P<year>[12][0-9]{3})"
_NO_MORE = r"(?![0-9]|[-/.,:][0-9])"
_HOUR = "(?P<hour>2[0-4]|[01]?[0-9])"
_HALF_OF_DAY = rf"(?P<half>[AaPp])(?:\. ?)?[Mm]{WORD_END}\.?"
_HOURS = rf"(?P<hours>h|hs|hrs?|hor[ae]s){WORD_END}"
# The hour before which each part of the day ends.
_PARTS_OF_DAY = (
    (1, "night"),
    (6, "small_hours"),
    (12, "morning"),
    (13, "noon"),
    (20, "afternoon"),
    (21, "evening"),
    (24, "night"),
)


def spoken_date(wording: Wording, day: str, month: str, year: str) -> str:
    """The day or the year may be empty. The month is a number or a name in lower case."""
    name = list(wording.lists["months"])[int(month) - 1] if month.isdecimal() else wording.months[month]
    if day:
        name = f"{wording.phrases['first_day'] if int(day) == 1 else wording.number(str(int(day)))} {wording.of(name)}"
    if len(year) == 2:
        if int(year) > _LAST_SHORT_YEAR:
            return f"{name} {wording.phrases['of_the']} {wording.number(year)}"
        year = f"20{year}"
    return f"{name} {wording.of(wording.number(year))}" if year else name


def _date(wording: Wording, match: Match) -> str | None:
    fields = match.groupdict("")
    day, month, year = fields.get("day", ""), fields["month"].lower(), fields.get("year", "")
    if fields.get("mark") == "." and len(year) == 2 and len(day + month) < 4:
        return None  # a version, such as 3.11.10
    return spoken_date(wording, day, month, year) + " ," * match[0].endswith("T")


def _day_and_short_month(wording: Wording, match: Match) -> str | None:
    """One that is also a word needs an article or a weekday before it, and no more of a phrase after it."""
    if match["month"].lower() in wording.lists["also_words"]:
        before = label_before(match)
        is_dated = before in wording.weekdays or before in wording.lists["before_dates"] | wording.lists["days"]
        if not is_dated or ahead(match, rf"{SPACE}(?!(?:al?|[yi])\b)[^\W\d]"):
            return None
    return _date(wording, match)


def _time(wording: Wording, match: Match) -> str | None:
    fields, phrases = match.groupdict(), wording.phrases
    hour, minute = (int(fields.get(name) or 0) for name in ("hour", "minute"))
    second = re.sub(r"^0(?=[0-9])|[.,]0+$", "", fields.get("second") or "0")
    second = re.sub("[.,]", "'", second)  # a decimal mark that never groups thousands
    if fields.get("mark") == "." and not (fields["half"] or fields["hours"] or _is_near_hours(wording, match)):
        return None
    words = [wording.cardinal(hour, Form.FEMININE)]
    if second != "0":
        words += [
            wording.units["h"][hour != 1],
            wording.cardinal(minute, Form.MASCULINE),
            wording.units["min"][minute != 1],
        ]
        words += [phrases["and"], spoken_count(wording, second, "s")]
    elif minute:
        named = {15: phrases["quarter"], 30: phrases["half_feminine"]} if 0 < hour <= 12 else {}
        words += [phrases["and"], named.get(minute) or wording.cardinal(minute, Form.ALONE)]
    elif not fields["half"] and (fields.get("hours") or hour > 12 or not hour):
        words.append(wording.units["h"][hour != 1])
    if fields["half"]:
        of_day = hour % 12 + 12 * (fields["half"] in "Pp") if hour <= 12 else hour % 24
        words.append(phrases[next(part for end, part in _PARTS_OF_DAY if of_day < end)])
    if match[0].endswith(".") and ahead(match, rf"\s+[¿¡]?{CAPITAL}(?!{CAPITAL})"):
        words.append(".")
    return " ".join(words)


def _follows_article(wording: Wording, match: Match) -> bool:
    return previous_word(match).lower() in wording.lists["before_hours"]


def _is_near_hours(wording: Wording, match: Match) -> bool:
    opens_range = ahead(match, rf"(?: ?[-–] ?| a ){_HOUR}\.[0-5][0-9] ?{_HOURS}")
    return bool(opens_range) or _follows_article(wording, match)


def _bare_hour(wording: Wording, match: Match) -> str | None:
    """Hours are feminine: "a la una", "a les dues"."""
    return wording.cardinal(int(match[0]), Form.FEMININE) if _follows_article(wording, match) else None


def _time_zone(match: Match) -> str | None:
    """In capitals it is spelled anyway."""
    return " ".join(match[0].upper()) if behind(match, rf"[:.][0-9]{{2}}(?: ?[ap]\.? ?m\.?| ?h)?{SPACE}") else None


def rules(wording: Wording) -> tuple[Rule, ...]:
    date, time = partial(_date, wording), partial(_time, wording)
    shorts = any_of(set(wording.months) - set(wording.lists["months"]))
    names = rf"(?P<month>(?i:{any_of(wording.lists['months'])}|(?P<short>{shorts}))){WORD_END}"
    month = rf"{names}(?(short)(?:\.(?=\s+[0-9a-z]))?)"  # a period before a capital is left to end the sentence
    certain = rf"(?=(?i:{any_of(wording.lists['months'])}\b|{shorts}(?:\.|,?{SPACE}(?:de{SPACE})?[0-9])))"
    of = rf"(?:de{SPACE}|d')?"
    first_letters = "(?i)" + any_of({name[0] for name in wording.months})
    seconds = r"(?::(?P<second>[0-5][0-9](?:[.,][0-9]{1,6})?))?"
    clock = rf"{_HOUR}(?P<mark>[:.]|h(?=[0-9]))(?P<minute>[0-5][0-9]){seconds}(?![0-9]|[.,:][0-9])"
    return (
        Rule(
            "[0-9]",
            rf"{_DAY}(?P<mark>[-/.]){_MONTH}(?P=mark)(?P<year>[12][0-9]{{3}}|[0-9]{{2}})(?![0-9]|(?P=mark)[0-9])",
            date,
        ),
        Rule("[0-9]", rf"(?<![0-9]/){_MONTH}/{_DAY}/(?P<year>[12][0-9]{{3}}|[0-9]{{2}}){_NO_MORE}", date),
        Rule("[12]", rf"{_YEAR}(?P<mark>[-/.]){_MONTH}(?P=mark){_DAY}(?![0-9])(?:T(?=[0-9]{{2}}:))?", date),
        Rule("[0-9]", rf"{_DAY}[-/]{month}(?:[-/](?P<year>[0-9]{{4}}|[0-9]{{2}}){_NO_MORE})?", date),
        Rule("[0-9]", rf"{_DAY}(?:\.?[º°])?{SPACE}{of}{certain}{month}(?:,?{SPACE}{_YEAR}{_NO_MORE})?", date),
        Rule(first_letters, rf"{month}{SPACE}{_DAY},?{SPACE}{_YEAR}{_NO_MORE}", date),
        Rule(first_letters, rf"{month}{SPACE}(?:de{SPACE})?{_YEAR}{_NO_MORE}", date),
        Rule("[01]", rf"(?=[0-9]{{2}}){_MONTH}/{_YEAR}{_NO_MORE}", partial(_month_and_year, wording)),
        Rule("[0-9]", rf"{_DAY}{SPACE}{of}{month}", partial(_day_and_short_month, wording)),
        Rule("[0-9]", rf"{clock}(?:{SPACE}?(?:{_HALF_OF_DAY}|{_HOURS}))?", time),
        Rule("[0-9]", rf"{_HOUR}{SPACE}?{_HALF_OF_DAY}", time),
        Rule("[cepu]", any_of(TIME_ZONES) + WORD_END, _time_zone),
        Rule("[12]", rf"(?:2[12]?|1){_NO_MORE}(?!\w|{SPACE}?[hº°]|\.[ºª°ᵉ])", partial(_bare_hour, wording)),
    )


def _month_and_year(wording: Wording, match: Match) -> str | None:
    """Takes "05/2020", but not "Ley 10/2020"."""
    return _date(wording, match) if match[0][0] == "0" else None
