"""Digits that are not quantities: telephone numbers, codes and parts of names."""

import re

from tts_torch.text.en.data import FOLDER
from tts_torch.text.en.numbers import cardinal, digits, in_pairs, is_year, plural
from tts_torch.text.en.surroundings import (
    END,
    TOPICS,
    Match,
    comes_after,
    cue_before,
    is_about,
    precedes_plural,
    text_after,
    text_before,
    word_before,
)
from tts_torch.text.tables import read_pairs
from tts_torch.text.tokens import Rule

CUES = read_pairs(FOLDER / "number_cues.tsv")
_LINKS = ("is", "was", "number", "no", "in", "with")  # may stand between a cue and its number
_WHOLE = rf"{END}(?![.,][0-9]|%)"


def _digit_groups(match: Match) -> str:
    groups = re.findall("[0-9]+", match[0])
    spoken = ["eight hundred" if group == "800" else digits(group) for group in groups]
    return ("plus " if match[0].startswith("+") else "") + " , ".join(spoken)


def _local_telephone(match: Match) -> str | None:
    is_range = match[1].endswith("0") and match[2].endswith(("00", "50"))
    return None if is_range else _digit_groups(match)


def _whole_telephone(match: Match) -> str | None:
    """Fewer digits are something else, such as "+1 2 3" or the "05 2020" of a date."""
    return _digit_groups(match) if sum(map(str.isdecimal, match[0])) > 6 else None


def _cued_telephone(match: Match) -> str | None:
    """Groups that only a word such as "call" shows to be a telephone number."""
    is_long = len(re.sub("[^0-9]", "", match[0])) > 5 and not match[0].endswith(" 000")
    is_range = re.fullmatch("[0-9]+0-[0-9]+0|[12][0-9]{3}-[12][0-9]{3}", match[0])
    is_telephone = is_long and not is_range and comes_after(match, "telephone") and not precedes_plural(match)
    return _digit_groups(match) if is_telephone else None


def _is_dated(match: Match) -> bool:
    """As in "I wrote code in 2019", but not "the card ending in 2019"."""
    return is_year(match[0]) and word_before(match) == "in" and cue_before(match, _LINKS) != "ending"


def _code(match: Match) -> str | None:
    """A code to type in, or the number of an order."""
    before, number = text_before(match), match[0]
    if re.match(r" is (?:your|the)\b| to (?:verify|log|sign|confirm)", text_after(match)):
        is_code = is_about(match, "secret")
    elif precedes_plural(match) and number.endswith("0"):  # "the code is 2000 lines long"
        is_code = False
    elif cue_before(match, _LINKS) in TOPICS["record"]:
        is_code = bool(re.search(r"(?i)(?:#|number|no\.)(?: is|:)? ?$", before)) or (
            len(number) > 4 and number.isdecimal() and not precedes_plural(match)
        )
    elif cue_before(match, _LINKS) in TOPICS["secret"]:
        is_code = not _is_dated(match)
    else:  # "your code for the door is 4821"
        cues = re.findall(r"(?i)\b([a-z]+)(?= (?:for|to|from|on|at|you)\b[^,.]*(?: is|:) $)", before)
        is_code = any(cue.lower() in TOPICS["secret"] for cue in cues) and not precedes_plural(match)
    return " , ".join(map(digits, re.split("[- ]", number))) if is_code else None


def _cued_number(match: Match) -> str | None:
    kind = CUES.get(cue_before(match, _LINKS), "")
    if word_before(match).lower() in ("ring", "text") and not precedes_plural(match):
        return digits(match[0])
    if _is_dated(match) or (kind == "digits" and precedes_plural(match) and match[0].endswith("00")):
        return None
    is_short = len(match[0]) <= 4 and match[0][0] != "0"
    if kind == "pairs" and is_short:
        return in_pairs(match[0])
    if kind in ("digits", "pairs"):
        return in_pairs(match[0]) if is_short and match[0].endswith("00") else digits(match[0])
    return None


def _part_of_name(match: Match) -> str:
    """The digits of "B747", "H.323" or "A320s"."""
    number = match[1]
    if number[0] == "0" or len(number) > 4:
        words = digits(number)
    else:
        words = in_pairs(number) if len(number) > 2 else cardinal(number)
    return plural(words) if match[2] == "s" else words + (match[2] or "")


RULES = (
    Rule(
        "[0-9(+]", rf"(?:\+?1[-. ]?)?(?:\([0-9]{{3}}\) ?|[0-9]{{3}}[-./ ])[0-9]{{3}}[-. ][0-9]{{4}}{END}", _digit_groups
    ),
    Rule(
        "[+]",
        rf"\+[0-9]{{1,3}}(?: ?\([0-9]{{1,4}}\) ?[0-9]{{1,8}}|[-. ][0-9]{{1,8}}(?=[-. ][0-9]))"
        rf"(?:[-. ][0-9]{{1,8}}){{0,4}}{END}",
        _whole_telephone,
    ),
    Rule("[+]", rf"\+(?:[0-9]{{8,15}}|[0-9]{{1,3}} [0-9]{{7,12}}){END}", _digit_groups),
    Rule(
        "[0-9]", rf"[0-9]+(?:-[0-9]+){{2,}}{END}|1-8[0-9]{{2}}(?=-)|[0-9]{{4}}(?: [0-9]{{4}}){{3}}{END}", _digit_groups
    ),
    Rule("4", r"40([13]) ?\(?([kKb])\b\)?", lambda match: f"four oh {digits(match[1])} {match[2].upper()}"),
    Rule(
        "[0(]", rf"(?:\(0[0-9]{{1,4}}\) ?|0[0-9]{{1,4}}[- ])[0-9]{{3,8}}(?: [0-9]{{2,6}}){{0,3}}{END}", _whole_telephone
    ),
    Rule("0", rf"0[0-9]([ .])[0-9]{{2}}(?:\1[0-9]{{2}}){{3}}{END}", _digit_groups),
    Rule("1", rf"1[389]00 [0-9]{{3}} [0-9]{{3}}{END}", _digit_groups),
    Rule("[0-9]", rf"(?:[0-9]{{3,4}}[- ][0-9]{{3,4}}|[0-9]{{4,10}}){_WHOLE}(?![- ][0-9])", _code),
    Rule("[0-9]", rf"([0-9]{{3}})-([0-9]{{4}}){END}", _local_telephone),
    Rule("[0-9]", rf"[0-9]{{2,}}+(?:[- ][0-9]{{2,}}+){{1,4}}{_WHOLE}(?![:/])", _cued_telephone),
    Rule("[0-9]", rf"[0-9]{{3,}}{_WHOLE}", _cued_number),
    Rule(
        "[0-9]",
        r"(?<![0-9]x)(?<![°º˚][CF]-)(?:(?<=[A-Za-z])|(?<=\b[A-Z][-.]))([0-9]++)(?!\.[0-9]| ?°)((?<=[0-9]{2})s\b|'s\b)?",
        _part_of_name,
    ),
    Rule("[0-9]", r"(?:(?<=[A-Za-z]-)|(?<=\w/))[0-9]{5,}|[0-9]{5,}(?=[A-Z]{2}[0-9])", lambda match: digits(match[0])),
)
