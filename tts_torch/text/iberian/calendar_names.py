"""Weekdays and months outside a date: abbreviations, which may be ordinary words too, and ranges."""

from collections.abc import Mapping
from functools import partial

from tts_torch.text.iberian.context import CAPITAL, SPACE, WORD_END, Match, ahead, behind, previous_word
from tts_torch.text.iberian.wording import Wording, any_case, any_of
from tts_torch.text.tokens import Rule

_LINK = rf"\.?(?: ?[-–/] ?|,{SPACE}?|,?{SPACE}(?i:[aeiouy]|al|hasta|fins a){SPACE}|{SPACE})"
_TIME = r"[0-9]{1,2}(?::[0-9]{2}| ?h\b| ?[-–] ?[0-9]| ?[°º])"


def _is_in_series(wording: Wording, names: Mapping[str, str], spelled: str, match: Match) -> bool:
    """Two that could both be words, as in "mai o set", prove nothing unless a dash joins them."""
    words = wording.lists["also_words"]
    for found in (behind(match, rf"\b({spelled}){_LINK}"), ahead(match, rf"{_LINK}({spelled}){WORD_END}")):
        if not found or names.get(other := found[1].lower(), other) == other:
            continue
        if other not in words or match[1].lower() not in words or " " not in found[0]:
            return True
    return False


def _name(wording: Wording, names: Mapping[str, str], spelled: str, match: Match) -> str | None:
    written, has_period, is_range = match[1].lower(), bool(match[2]), bool(match[3])
    if written not in names:
        return None  # a foreign letter that only folds to a plain one
    if is_range:
        return f"{names[written]} {wording.phrases['to']}"
    if names[written] == written:
        return None
    is_weekday, is_word = names is wording.weekdays, written in wording.lists["also_words"]
    is_sure = _is_in_series(wording, names, spelled, match)
    if is_weekday:
        months = any_case(wording.months)
        is_sure = is_sure or bool(ahead(match, rf",?{SPACE}[0-9]{{1,2}}(?:/[0-9]|[ -](?:de |d')?{months}{WORD_END})"))
    if not is_sure and not match[1].isupper():
        is_noun = written in wording.weekdays and written in wording.months  # "mar"
        goes_on = has_period and not is_noun and ahead(match, r"[,;:)]| [a-zà-ÿ0-9]")
        has_time = is_weekday and ahead(match, rf"[:,]?{SPACE}(?:de )?{_TIME}")
        has_day = is_weekday and not is_noun and ahead(match, rf"{SPACE}[0-9]{{1,2}}\b")
        is_sea = is_noun and previous_word(match).lower() in wording.function_words
        is_sure = bool(goes_on or has_day or (has_time and not is_sea) or (is_weekday and not is_word))
    if not is_sure:
        return None
    is_row = not match[1].islower() and ahead(match, rf"\s+{spelled}{WORD_END}")  # "Lun. Mar. Mié."
    ends = has_period and not is_row and ahead(match, rf"\s+[¿¡]?{CAPITAL}")
    return names[written] + " ." * bool(ends)


def rules(wording: Wording) -> tuple[Rule, ...]:
    def rule(names: Mapping[str, str]) -> Rule:
        spelled = any_case(names)
        return Rule(
            "(?i)" + any_of({name[0] for name in names}),
            rf"({spelled}){WORD_END}(\.(?!\.))?( ?[-–] ?(?={spelled}{WORD_END}))?",
            partial(_name, wording, names, spelled),
        )

    return rule(wording.months), rule(wording.weekdays)
