"""Abbreviated weekdays and months. Some are also words or names: "the sun sat low", "we wed", "Jan"."""

import re
from dataclasses import dataclass

from tts_torch.text.en.dates import MONTH_SPELLINGS
from tts_torch.text.en.surroundings import (
    Match,
    follows,
    full_stop,
    precedes,
    precedes_name,
    text_after,
    text_before,
    word_after,
    word_before,
)
from tts_torch.text.tokens import Rule

_DAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
WEEKDAY_SPELLINGS = {day[:length]: day for day in _DAYS for length in (3, len(day))}
WEEKDAY_SPELLINGS |= {"tues": "tuesday", "weds": "wednesday", "thur": "thursday", "thurs": "thursday"}
_ALL_SPELLINGS = WEEKDAY_SPELLINGS | MONTH_SPELLINGS

_LINK = r"\.?(?:,? (?:and|or|to|through|thru|&) | ?[-–/,&] ?| )"
_MONTH = "(?i:jan|feb|mar|apr|may|ju[nl]|aug|sep|oct|nov|dec)"
_DATE_OR_TIME = re.compile(
    rf",? (?:the )?(?:(?:[0-9]{{1,2}}\w* (?:of )?)?(?=[A-Z]){_MONTH}|[0-9]{{1,2}}(?:st|nd|rd|th)\b"
    r"|(?:at |from |@ ?)?-?[0-9]{1,4}(?:[-–/:.][0-9]|°| ?(?i:[ap]\.?m)\b))"
)


@dataclass(frozen=True)
class _Names:
    spellings: dict[str, str]
    also_words: frozenset[str]
    cue: str  # the topic of the words that lead to one

    def _neighbours(self, match: Match) -> list[str]:
        """The others in a list or range, such as "Mon, Wed and Fri", as written."""
        name = "|".join(self.spellings)
        before = re.search(rf"(?i)(?:\b(?:{name}){_LINK})+$", text_before(match))
        after = re.match(rf"(?i)(?:{_LINK}(?:{name})\b)+", text_after(match))
        return re.findall(rf"(?i)\b(?:{name})\b", " ".join(found[0] for found in (before, after) if found))

    def is_meant(self, match: Match) -> bool:
        written, has_period = match[1], match[0].endswith(".")
        others, is_word = self._neighbours(match), written.lower() in self.also_words
        if is_word and not has_period and precedes_name(match) and word_after(match).lower() not in _ALL_SPELLINGS:
            return False  # "Sun Tzu"
        if is_word and word_before(match).lower() == "the" and (written.lower() == "sun" or not others):
            return False
        certain = [other for other in others if other.lower() not in self.also_words]
        if any(other.islower() or not (is_word and written.islower()) for other in certain):  # not "on Friday sat"
            return True
        if written.islower():
            return not is_word and (has_period or bool(others) or follows(match, self.cue))
        are_people = self is _MONTHS and len(others) == 1 and "and" in (word_before(match), word_after(match))
        is_listed = any(not other.islower() for other in others) and not are_people  # "Jan and May"
        if is_listed or (self is _WEEKDAYS and _DATE_OR_TIME.match(text_after(match))):
            return True
        if written.isupper():
            return False
        if not is_word:
            return has_period or not precedes_name(match)
        is_inside_sentence = has_period and re.match(r",| [a-z0-9]", text_after(match))
        is_label = self is _WEEKDAYS and (text_after(match).startswith(":") or precedes(match, "time of day"))
        is_cued = follows(match, self.cue) and word_before(match).isalpha()
        # Unlike "Sun" and "Jan", these are no names, so a capital inside a sentence gives them away.
        is_noun = written in ("Mon", "Wed", "Weds", "Sat") and (
            re.search("[a-z]:? $", text_before(match)) or word_after(match) in ("is", "was", "works")
        )
        return bool(is_inside_sentence or is_label or is_cued or is_noun)


_WEEKDAYS = _Names(WEEKDAY_SPELLINGS, frozenset({"mon", "wed", "weds", "sat", "sun"}), "on a day")
_MONTHS = _Names(MONTH_SPELLINGS, frozenset({"jan", "mar", "may", "march", "jun"}), "in a month")


def _abbreviation(match: Match) -> str | None:
    word = match[1].lower()
    names = _WEEKDAYS if word in WEEKDAY_SPELLINGS else _MONTHS
    if names.spellings.get(word, word) == word or not names.is_meant(match):
        return None
    goes_on = word_after(match).lower() in _ALL_SPELLINGS
    return names.spellings[word] + ("" if goes_on else full_stop(match, before_any_capital=True))


def _link(match: Match) -> str | None:
    """The dash of "Mon-Fri" and the slash of "Sat/Sun"."""
    found = re.search(r"([A-Za-z]+)\.? ?$", text_before(match))
    first, second = found[1] if found else "", word_after(match)
    are_alike = any({first.lower(), second.lower()} <= names.spellings.keys() for names in (_WEEKDAYS, _MONTHS))
    is_between = are_alike and first.islower() == second.islower()  # not "Monday - sun and cloud"
    return ("," if match[0] == "/" else "to") if is_between else None


RULES = (
    Rule("(?i)[adfjmnostw]", r"(?<![\w'])([A-Za-z]{3,5})(?![\w'])(?:\.(?![.\w]))?", _abbreviation),
    Rule("[-–/~]", r".(?= ?[A-Za-z]{3})", _link),
)
