"""Lengths of time in shorthand, and what looks like them: "5m" may be meters, and "30s" a decade."""

import re

from tts_torch.text.en.numbers import AMOUNT, amount, bare_number, cardinal, duration, in_pairs, is_year, plural
from tts_torch.text.en.surroundings import (
    END,
    TOPICS,
    Match,
    comes_after,
    cue_before,
    follows,
    follows_name,
    is_attributive,
    precedes,
    precedes_content_word,
    text_after,
    text_before,
    word_after,
    word_before,
)
from tts_torch.text.tokens import Rule

_SPELLINGS = {
    "year": "y(?:rs?)?",
    "month": "mo",
    "week": "w(?:ks?)?",
    "day": "d",
    "hour": "h(?:rs?)?",
    "minute": "m(?:ins?)?",
    "second": "s(?:ecs?)?",
    "millisecond": "ms",
}
_NAMES = {"y": "year", "w": "week", "d": "day", "m": "minute", "s": "second"}
_FALLING_UNITS = "".join(
    rf"(?:(?:,? )?(?P<{name}>[0-9]{{1,4}}(?:\.[0-9]+)?) ?{spelling}(?![A-Za-z]))?"
    for name, spelling in _SPELLINGS.items()
)
_LINKS = ("of", "is", "was", "for", "about", "around", "only", "just", "me", "us", "set", "time")
_MOST_MINUTES = 90  # more than this of "m" are likelier meters


def _several_units(match: Match) -> str | None:
    """As in "1h30m" or "2d 4h 10m"."""
    parts = [(count, name) for name, count in match.groupdict().items() if count]
    is_sprint = re.match("[0-9]+00 ?m|[0-9]+ ?m,", match[0])  # "100m 10s"
    is_shorthand = re.search(r"[0-9 ][a-z](?![a-z])", match[0])
    return duration(parts) if len(parts) > 1 and is_shorthand and not is_sprint else None


def _is_time(match: Match) -> bool:
    unit, size = match["unit"], float(re.sub("[, ]", "", match["amount"]))
    is_counted = precedes(match, "timed") or (precedes(match, "elapsed") and not follows(match, "era"))
    if is_counted and not (is_year(match["amount"]) and follows(match, "era")):
        return True
    if precedes_content_word(match) or word_after(match) == "of" or follows(match, "era"):
        return False
    if cue_before(match, _LINKS) in TOPICS["takes time"] or cue_before(match, (*_LINKS, "to")) in TOPICS["timed"]:
        return True
    if unit == "s":
        is_decade = comes_after(match, "temperature") or comes_after(match, "history")
        return follows(match, "leads to time") and size < 1000 and not is_decade
    is_soon = word_before(match).lower() == "in" and size <= _MOST_MINUTES and unit == "m"
    return is_soon and not word_after(match) and not comes_after(match, "directions")


def _one_unit(match: Match) -> str | None:
    if not _is_time(match):
        return None
    is_singular = (match["amount"] == "1" and not match["upper"]) or precedes(match, "timed") or is_attributive(match)
    return f"{amount(match)} {_NAMES[match['unit']]}{'s' * (not is_singular)}"


def _plural_number(match: Match) -> str | None:
    """Decades, "100s of", "two 737s" and "1s and 0s". What is left is seconds."""
    number = match[1]
    if re.fullmatch("10+|1(?:,000)+", number):
        return plural(cardinal(number)).removeprefix("one ")
    if not number.isdecimal():
        return None
    if word_before(match) == "iPhone":
        return f"{cardinal(number)} S"
    is_model = len(number) == 3 and (follows_name(match) or follows(match, "several") or re.fullmatch("7.7", number))
    if is_model:
        return plural(in_pairs(number))
    is_decade = re.fullmatch("[1-9][0-9]{0,2}0", number) and (len(number) != 3 or follows(match, "era"))
    is_binary = re.search(r"\b[01]s and [01]s", text_before(match)[-7:] + match[0] + text_after(match)[:7])
    is_plural = is_decade or is_binary or follows(match, "several") or text_before(match).endswith("pair of ")
    return plural(bare_number(number)).removeprefix("one " * (len(number) > 2)) if is_plural else None


RULES = (
    Rule(
        "[0-9]",
        rf"(?<!:)([0-9]{{1,2}}):([0-5][0-9]\.[0-9]+){END}",
        lambda match: duration([(match[1], "minute"), (match[2], "second")]),
    ),
    Rule("[0-9]", rf"(?<![A-Za-z]){_FALLING_UNITS}{END}(?!/)", _several_units),
    Rule("[0-9]", rf"(?<![A-Za-z]){AMOUNT}(?P<unit>[ywdms]){END}(?!/)", _one_unit),
    Rule(
        "[0-9]",
        rf"([0-9]{{1,2}})h([0-5][0-9]){END}",
        lambda match: duration([(match[1], "hour"), (match[2], "minute")]),
    ),
)

PLURAL_RULES = (Rule("['0-9]", rf"'?([0-9]{{1,10}}(?:,000)*)(?:(?<=0)')?s{END}", _plural_number),)
