"""Two numbers around a slash that are no fraction: a pressure, a score, a count or a date."""

from functools import partial

from tts_torch.text.iberian.context import (
    LETTER,
    SPACE,
    WORD_END,
    Match,
    agreement,
    ahead,
    behind,
    counted_noun,
    is_cued,
    label_before,
    words_after,
    words_before,
)
from tts_torch.text.iberian.dates import spoken_date
from tts_torch.text.iberian.quantities import spoken_number
from tts_torch.text.iberian.wording import Wording
from tts_torch.text.tokens import Rule

_SAYINGS = ("24/7", "50/50")  # said without the slash
_SCALES = (5, 10, 20, 100)  # that marks are given on
_LAST_KITCHEN_FRACTION = 4


def _has_unit(wording: Wording, match: Match) -> bool:
    found = ahead(match, rf"{SPACE}?({wording.unit}|%){WORD_END}")
    return bool(found and found[1] not in wording.lists["not_nouns"] and found[1] not in wording.lists["unsure_units"])


def _is_part(wording: Wording, match: Match) -> bool:
    """Whether what follows is the thing divided: "3/4 kg", "1/2 taza", "2/3 de los votos"."""
    following = words_after(match)[0] if ahead(match, SPACE + LETTER) else ""
    is_of = following in ("de", "del", "dels", "d") and not ahead(match, rf"{SPACE}\w+{SPACE}[0-9]")
    is_listed = any(following in wording.lists[kind] for kind in ("portions", "parts", "shares"))
    return is_of or is_listed or _has_unit(wording, match)


def _pressure(wording: Wording, match: Match) -> str | None:
    high, low = int(match[1]), int(match[2])
    if high <= low or low < 4:
        return None
    has_unit = ahead(match, f"{SPACE}?mm ?Hg")
    is_named = is_cued(wording, match, "pressures") and not _has_unit(wording, match) and label_before(match) != "el"
    is_usual = 90 <= high < 200 and 50 <= low <= 110 and not ahead(match, f"{SPACE}?R") and not _is_part(wording, match)
    if not (has_unit or is_named or is_usual) or match[0] in _SAYINGS:
        return None
    return f"{wording.number(match[1])} {wording.phrases['over']} {wording.number(match[2])}"


def _score(wording: Wording, match: Match) -> str | None:
    """A mark is "ocho sobre diez", and a count "tres de diez"."""
    got, most, lists = float(match[1].replace(",", ".")), int(match[2]), wording.lists
    if got > most:
        return None
    noun, before = counted_noun(wording, match, is_plural=True), label_before(match)
    is_whole = match[1].isdecimal()
    if noun not in lists["scored"] and is_whole and _is_part(wording, match) and before not in lists["counted"]:
        return None
    is_dated = before in lists["before_dates"] or _is_day(wording, before)
    counts_noun = noun in lists["scored"] or (noun and most > _LAST_KITCHEN_FRACTION and not is_dated)
    form = agreement(wording, noun)
    first = wording.number(str(int(got))) if is_whole else spoken_number(wording, match[1])
    second = wording.cardinal(most, form)
    if counts_noun or before in lists["counted"]:
        first = wording.cardinal(int(got), form) if is_whole and got != 1 else first
        return f"{first} {wording.of(second)}"
    is_marked = most in _SCALES and (before == "un" or is_cued(wording, match, "marks"))
    return f"{first} {wording.phrases['over']} {second}" if not is_whole or (is_marked and not is_dated) else None


def _is_day(wording: Wording, word: str) -> bool:
    return word in wording.lists["days"] or word in wording.weekdays


def _date(wording: Wording, match: Match) -> str | None:
    """Without a year, "3/12" is a date only by the words around it, or with a leading zero."""
    first, second, before = int(match[1]), int(match[2]), label_before(match)
    # "al" leads to a date only from another: "del 3 al 5/2", but "reduce al 1/2".
    has_article = before in wording.lists["before_dates"] and (before != "al" or behind(match, "[0-9] (?:\\w+ )?al "))
    is_expiry = any(word in wording.lists["expiries"] for word in words_before(match)[-3:])
    if is_expiry and not has_article and 1 <= first <= 12 < second and len(match[1]) == 2:
        return spoken_date(wording, "", match[1], match[2])
    day, month = (second, first) if second > 12 else (first, second)
    if not (1 <= day <= 31 and 1 <= month <= 12) or _has_unit(wording, match):
        return None
    is_padded = "0" in (match[1][0], match[2][0]) or (first > 12 and len(match[2]) == 2)
    has_time = ahead(match, rf",?{SPACE}(?:a l[ae]s? [0-9]|[0-9]{{1,2}}:[0-9]{{2}})")
    ends_range = behind(match, "(?:0[0-9]|[12][0-9]|3[01])/[0-9]{1,2} ?[-–] ?")
    is_day = _is_day(wording, before)
    halves = match[0] == "1/2" and counted_noun(wording, match, is_plural=False) and (not is_day or behind(match, ": "))
    is_likely = is_day or has_article or is_expiry or has_time or ends_range
    is_date = is_padded or (is_likely and not halves and not _is_part(wording, match))
    return spoken_date(wording, str(day), str(month), "") if is_date else None


def _saying(wording: Wording, match: Match) -> str:
    return " ".join(map(wording.number, match[0].split("/")))


def rules(wording: Wording) -> tuple[Rule, ...]:
    start, end = "(?<![0-9]/)", "(?![0-9]|[/.,:][0-9])"
    score = "([0-9]{1,4}(?:[.,][0-9]{1,2})?) ?/ ?([0-9]{1,3}|1000)"
    return (
        Rule("[1-9]", f"{start}([1-9][0-9]{{1,2}})/([1-9][0-9]{{0,2}}){end}", partial(_pressure, wording)),
        Rule("[0-9]", start + score + end, partial(_score, wording)),
        Rule("[0-9]", f"{start}([0-9]{{1,2}})/([0-9]{{1,2}}){end}", partial(_date, wording)),
        Rule("[25]", f"{start}(?:{'|'.join(_SAYINGS)}){end}", partial(_saying, wording)),
    )
