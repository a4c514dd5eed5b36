"""Fractions, and the dates, scores and pressures that are written like them."""

import re
from math import gcd

from tts_torch.text.en.dates import MONTHS, month_and_day
from tts_torch.text.en.measures import unit_names
from tts_torch.text.en.numbers import cardinal, decimal, fraction, two_digits
from tts_torch.text.en.surroundings import (
    END,
    TOPICS,
    Match,
    comes_after,
    cue_before,
    follows,
    is_about,
    is_attributive,
    precedes,
    precedes_content_word,
    precedes_plural,
    text_after,
    text_before,
    word_after,
    word_before,
)
from tts_torch.text.tokens import Rule
from tts_torch.text.typography import FRACTION, FRACTION_SIGN, SUPERSCRIPT_DIGIT, fraction_parts

_WRITTEN_UNITS = frozenset({"inch", "foot", "yard", "mile", "acre", "ounce", "pound", "hour", "second"})
_USUAL_DENOMINATORS = (2, 3, 4, 5, 8, 16, 32, 64)
_SYSTOLIC, _DIASTOLIC = range(90, 221), range(50, 121)
_PAIR = "([0-9]{1,2})/([0-9]{1,2})"
_RANGE_LINK = "(?: ?[-–] ?| (?:to|and|or|through) |, )"
_AT_A_TIME = re.compile(r",? (?:at |@ ?)(?:[0-9]{1,2}(?:\b(?![°%])| ?[ap]m)|noon)")
_START = "(?<![/.])"
_ALONE = rf"{END}(?![/.][0-9]|,[0-9]{{3}})"


def _of_a(unit: str) -> str:
    """What joins a fraction to a unit that is written out, as in "3/4 inch"."""
    if unit not in _WRITTEN_UNITS:
        return ""
    return " of an" if unit[0] in "aeio" or unit == "hour" else " of a"


def _fraction(whole: str | None, numerator: str, denominator: str, unit: str) -> str:
    part = fraction(numerator, denominator)
    if not whole:
        joined = part + _of_a(unit) if int(numerator) < int(denominator) else part
        return joined.replace("one half of", "half")
    return f"{cardinal(whole)} and {'a ' + part[4:] if numerator == '1' and denominator != '8' else part}"


def _written_fraction(match: Match) -> str | None:
    whole, top, bottom = match.groups()
    if whole and len(top) > 1 and (int(top) >= int(bottom) or top[0] == "0"):
        return None  # the number before is a number of its own
    return _fraction(whole, top, bottom, word_after(match))


def _is_usual_fraction(top: str, bottom: str) -> bool:
    is_proper = top[0] != "0" and bottom[0] != "0" and int(top) < int(bottom) and gcd(int(top), int(bottom)) == 1
    return is_proper and int(bottom) in _USUAL_DENOMINATORS


def _is_measured(match: Match) -> bool:
    """As in "1/2 cup" and "3/4 of"."""
    word = word_after(match)
    is_hyphenated = re.match('-[a-z]|["″]', text_after(match))
    return bool(precedes(match, "measure") or is_hyphenated or (word not in ("", "in", "A") and unit_names(word)))


def _is_calculated(match: Match) -> bool:
    has_operator = re.search("[+=×÷*−<>] ?$", text_before(match)) or re.match(" ?[+=×÷*−<>]", text_after(match))
    return bool(has_operator) or is_about(match, "arithmetic")


def _pressure(match: Match) -> str | None:
    top, bottom = int(match[1]), int(match[2])
    is_likely = top in _SYSTOLIC and bottom in _DIASTOLIC and top - bottom >= 25 and not is_about(match, "temperature")
    is_pressure = top > bottom and (is_about(match, "blood pressure") or (is_likely and not _is_measured(match)))
    return f"{cardinal(match[1])} over {cardinal(match[2])}" if is_pressure else None


def _as_two_numbers(match: Match) -> str:
    return f"{cardinal(match[1])} {cardinal(match[2])}"


def _name(match: Match) -> str | None:
    """One of the pairs that are names, such as "9/11", unless it is plainly a score or a day."""
    is_day = match[0] == "9/11" and (follows(match, "weekday") or is_about(match, "event"))
    return None if is_day or follows(match, "score") or precedes(match, "scored") else _as_two_numbers(match)


def _idiom(match: Match) -> str | None:
    """As in "a 60/40 split", "20/40 vision" and "6/8 time"."""
    top, bottom, noun = int(match[1]), int(match[2]), word_after(match)
    is_split = top + bottom == 100 and top % 5 == 0 and min(top, bottom) > 5
    is_meter = noun == "time" and top > 1 and bottom in (2, 4, 8)
    return _as_two_numbers(match) if is_split or is_meter or noun == "vision" else None


def _follows_date_cue(match: Match) -> bool:
    return follows(match, "on a date") or follows(match, "weekday")


def _is_score(match: Match) -> bool:
    top, bottom = match.groups()
    is_given = comes_after(match, "leads to score")
    if _is_usual_fraction(top, bottom):  # "scored 3/4", "give it 4/5" and "4/5 dentists", but not "gave 1/3 away"
        if precedes_content_word(match):
            return bottom == "5" and precedes_plural(match)
        return comes_after(match, "score") or (is_given and word_before(match) in ("it", "a"))
    is_no_fraction = top in (bottom, "0") or (len(bottom) == 3 and int(top) > 10)
    is_rating = bottom == "10" and is_attributive(match)  # "a 9/10 film"
    return is_given or is_no_fraction or is_rating or comes_after(match, "score") or precedes_plural(match)


def _score(match: Match) -> str | None:
    top, bottom = match.groups()
    if float(top) > int(bottom) or re.match("0[0-9]", top):
        return None
    words = f"{decimal(top)} out of {cardinal(bottom)}"
    if precedes(match, "scored") or ("." in top and bottom in ("5", "10", "100")):
        return words
    if "." in top or _is_measured(match) or _is_calculated(match) or _follows_date_cue(match):
        return None
    if follows(match, "position"):
        return words.replace(" out of ", " of ")
    may_be_date = follows(match, "leads to date") or is_about(match, "event")
    if (may_be_date and month_and_day(top, bottom) and not follows(match, "score")) or word_after(match) == "time":
        return None
    return words if _is_score(match) else None


def _is_in_range_of_dates(match: Match) -> bool:
    """As in "3/14-3/16", but not "1/4-1/2"."""
    other = re.search(f"{_PAIR}{_RANGE_LINK}$", text_before(match)) or re.match(_RANGE_LINK + _PAIR, text_after(match))
    if not other or not month_and_day(*other.groups()):
        return False
    pairs = [(match[1], match[2]), (other[1], other[2])]
    is_unlike_fraction = [int(day) > 12 or int(month) >= int(day) for month, day in pairs]
    return any(is_unlike_fraction) and not all(_is_usual_fraction(*pair) for pair in pairs)


def _is_date(match: Match) -> bool:
    top, bottom = match.groups()
    is_usual = _is_usual_fraction(top, bottom)
    is_part = is_usual and (precedes_content_word(match) or _is_measured(match))
    if _follows_date_cue(match):
        return not is_part
    if _is_measured(match) or _is_calculated(match):
        return False
    if "0" in (top[0], bottom[0]) or _AT_A_TIME.match(text_after(match)) or _is_in_range_of_dates(match):
        return True
    if is_usual:
        return not word_after(match) and cue_before(match, ("is", "by", "for", "to")) in TOPICS["event"]
    is_unlike_fraction = 1 < int(top) <= 12 < int(bottom)
    return is_unlike_fraction or is_about(match, "event") or (follows(match, "leads to date") and match[0] != "1/10")


def _date(match: Match) -> str | None:
    top, bottom = match.groups()
    if len(top) == 2 and 1 <= int(top) <= 12 and int(bottom) > 20 and comes_after(match, "card"):
        return f"{MONTHS[int(top) - 1]} {two_digits(bottom)}"  # a card's month and year
    return month_and_day(top, bottom) if _is_date(match) else None


def _unrelated(match: Match) -> str | None:
    """Two values, such as a day's high and low, which as a fraction would be "seventy five fifty eighths"."""
    is_pair = int(match[1]) > int(match[2]) > 16 or text_after(match).startswith("°")
    return (
        f"{cardinal(match[1])} {'over' if _is_calculated(match) else 'slash'} {cardinal(match[2])}" if is_pair else None
    )


RULES = (
    Rule("2", rf"24[/x]7([/x]365)?{_ALONE}", lambda match: "twenty four seven" + " three sixty five" * bool(match[1])),
    Rule("[259]", rf"{_START}(?=9/11|20/20|50/50){_PAIR}{_ALONE}", _name),
    Rule("[0-9]", rf"{_START}([0-9]{{2,3}})/([0-9]{{2,3}})(?=mmHg|{_ALONE})", _pressure),
    Rule("[0-9]", rf"{_START}([0-9]{{1,4}}(?:\.[0-9]+)?)/([1-9][0-9]{{0,3}}){_ALONE}", _score),
    Rule("[0-9]", rf"{_START}{_PAIR}{_ALONE}", _date),
    Rule("[0-9]", rf"{_START}([1-9][0-9]?)/([1-9][0-9]{{0,2}}){_ALONE}", _idiom),
    Rule("[0-9]", rf"{_START}([0-9]{{1,3}})/([1-9][0-9]{{0,2}}){_ALONE}", _unrelated),
    Rule(
        "[0-9]",
        rf"(?<!/)(?:([0-9]{{1,3}})[ -])?([0-9]{{1,3}})/([1-9][0-9]{{0,3}})(?i:ths?|rds?)?{_ALONE}",
        _written_fraction,
    ),
    Rule(
        f"[0-9]|{FRACTION_SIGN}|{SUPERSCRIPT_DIGIT}",
        rf"(?:([0-9]+) ?)?({FRACTION})",
        lambda match: _fraction(match[1], *fraction_parts(match[2]), word_after(match)),
    ),
)
