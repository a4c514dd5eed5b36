"""Lengths of time, and what is written with the marks of minutes and seconds: angles, feet and inches."""

import re
from functools import partial
from itertools import pairwise

from tts_torch.text.iberian.context import SPACE, WORD_END, Match, ahead, behind, is_cued, previous_word, words_before
from tts_torch.text.iberian.quantities import NUMBER, spoken_count
from tts_torch.text.iberian.wording import Wording, any_of
from tts_torch.text.tokens import Rule

# Each spelling's row in `units.tsv`, from the longest unit to the shortest.
_TIME_UNITS = {
    "d": "d", "h": "h", "hs": "h", "hr": "h", "hrs": "h", "m": "min", "min": "min", "mins": "min", "'": "min",
    "s": "s", "seg": "s", "sec": "s", "ms": "ms",
}  # fmt: skip
_ORDER = list(dict.fromkeys(_TIME_UNITS.values()))
_PART = re.compile(rf"([0-9]{{1,3}}(?:[.,][0-9]{{1,3}})?) ?({any_of(_TIME_UNITS)})")
_MINUTE_MARK, _SECOND_MARK = "['′]", """(?:["″]|''|′′)"""
_TALLEST_FEET = 7


def _in_parts(wording: Wording, *parts: tuple[str | None, str]) -> str:
    """Each part is a number, or None if it is absent, and its unit."""
    *first, last = (spoken_count(wording, re.sub("^0+(?=[0-9])", "", number), unit) for number, unit in parts if number)
    return f"{' '.join(first)} {wording.phrases['and']} {last}" if first else last


def _duration(wording: Wording, match: Match) -> str | None:
    """Beside another unit of time, "m" is minutes; but "100 m 10 s" is a race."""
    written = _PART.findall(match[0])
    parts = [(number, _TIME_UNITS[unit]) for number, unit in written]
    is_ordered = all(_ORDER.index(left[1]) < _ORDER.index(right[1]) for left, right in pairwise(parts))
    is_distance = any(unit == "m" and not re.fullmatch("[0-5]?[0-9]", number) for number, unit in written)
    is_race = is_distance and (written[0][1] != "m" or written[0][0].endswith("0") or " m" in match[0])
    return _in_parts(wording, *parts) if is_ordered and not is_race else None


def _is_timed(wording: Wording, match: Match) -> bool:
    """By a word such as "tarda", with only "unos" or the like between."""
    words = [word for word in words_before(match) if word not in wording.lists["roughly"]]
    return bool(words) and words[-1] in wording.lists["timed"] and not behind(match, r"[0-9]\S* ")


def _lone_part(wording: Wording, match: Match) -> str | None:
    """Alone, "5m" and "2d" are times only after a word such as "tarda"."""
    is_length = ahead(match, rf"{SPACE}(?:de |d'|por |per |[x×] ?)") or (match[2] == "'" and behind(match, r"'[^']*"))
    is_time = _is_timed(wording, match) and not is_length
    return _in_parts(wording, (match[1].strip(), _TIME_UNITS[match[2]])) if is_time else None


def _hours_and_minutes(wording: Wording, match: Match) -> str | None:
    is_length = _is_timed(wording, match) and previous_word(match).lower() not in wording.lists["before_hours"]
    return _in_parts(wording, (match[1], "h"), (match[2].strip("0") and match[2], "min")) if is_length else None


def _minutes_and_seconds(wording: Wording, match: Match) -> str:
    return _in_parts(wording, (match[1], "min"), (match[2].strip("0") and match[2], "s"))


def _not_seconds(wording: Wording, match: Match) -> str | None:
    """The s of a decade or of a model: "los 80s", "iPhone 6s"."""
    is_decade = re.fullmatch("(?:19|20)[0-9]0", match[1]) or (
        re.fullmatch("[2-9]0", match[1])
        and previous_word(match).lower() in wording.lists["before_decades"]
        and not is_cued(wording, match, "timed")
    )
    if is_decade:
        return wording.number(match[1])
    is_model = behind(match, r"(?:[a-zà-ÿ,] [A-Z]|\b[a-z][A-Z])[a-z]+ ") and not _is_timed(wording, match)
    return f"{wording.number(match[1])} S" if is_model else None


def _angle(wording: Wording, match: Match) -> str:
    return _in_parts(wording, (match[1], "°"), (match[2], "min"), (match[3], "s"))


def _two_marks(wording: Wording, match: Match) -> str | None:
    if behind(match, r'(?<!\w)"\w[^"]*') and match[0].endswith('"'):
        return None  # a decimal that ends a quotation
    is_height = int(match[1]) <= _TALLEST_FEET and is_cued(wording, match, "heights")
    return _in_parts(wording, *zip(match.groups(), ("ft", "pulg") if is_height else ("min", "s"), strict=True))


def _inches(wording: Wording, match: Match) -> str | None:
    is_inches = match[0].endswith("″") or (is_cued(wording, match, "in_inches") and not behind(match, r'(?<!\w)"[^"]*'))
    return spoken_count(wording, match[1], "pulg") if is_inches else None


def rules(wording: Wording) -> tuple[Rule, ...]:
    part, seconds = _PART.pattern, r"([0-5]?[0-9](?:[.,][0-9]+)?)"
    angle = rf"([0-9]{{1,3}})[°º] ?{seconds}{_MINUTE_MARK}(?: ?{seconds}{_SECOND_MARK})?(?![0-9])"
    duration = rf"(?![0-9]+'[0-9]){part}(?:(?: [yi] |:| ?){part}){{1,4}}{WORD_END}(?!/)"
    return (
        Rule("[0-9]", angle, partial(_angle, wording)),
        Rule("[0-9]", rf"([0-9]{{1,3}}){_MINUTE_MARK} ?{seconds}{_SECOND_MARK}", partial(_two_marks, wording)),
        Rule("[0-9]", duration, partial(_duration, wording)),
        Rule("[0-9]", rf"([0-9]{{1,2}} ?|[0-9]{{3}})([md]|(?<! )'){WORD_END}(?!/)", partial(_lone_part, wording)),
        Rule("[0-9]", rf"([0-9]{{1,2}})h ?([0-5][0-9]){WORD_END}", partial(_hours_and_minutes, wording)),
        Rule(
            "[0-9]", rf"([0-9]{{1,2}}):([0-5][0-9]) ?min(?:s|uto?s)?{WORD_END}", partial(_minutes_and_seconds, wording)
        ),
        Rule("[0-9]", rf"(?<![0-9][.,])([0-9]{{1,4}})'?s{WORD_END}", partial(_not_seconds, wording)),
        Rule("[0-9]", rf"({NUMBER}){_SECOND_MARK}", partial(_inches, wording)),
    )
