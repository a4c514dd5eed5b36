"""The abbreviations of `abbreviations.tsv`, each where its kind allows."""

import re
from functools import partial

from tts_torch.text.iberian.context import CAPITAL, SPACE, WORD_END, Match, ahead, behind, is_in_address, previous_word
from tts_torch.text.iberian.wording import Wording
from tts_torch.text.iberian.words import OPENING, opens_sentence
from tts_torch.text.tokens import Rule

_TEMPERATURE_AHEAD = r"(?: [a-zà-ÿ]+\.?)?:? ?[-–−+]?[0-9][0-9.,]* ?[°º]"


def _may_be_capitals(match: Match, kind: str) -> bool:
    """Capitals are mostly an acronym or an initial, but for "ETC", "SR." and the "D." that opens a name."""
    if len(match[1]) > 1:
        return kind == "word" or (kind == "title" and bool(match[2]))
    is_initial = behind(match, rf"{CAPITAL}\w*\.? ") or ahead(match, rf" ?{CAPITAL}\.")
    return kind in ("century", "street") or (kind == "name" and not is_initial)


def _opens_address(wording: Wording, match: Match) -> bool:
    """As in "en la C. Mayor, 5", but not "vitamina C. Además, 5"."""
    is_apart = behind(match, r"\A|[\n(]|[,:;] ") or previous_word(match).lower() in wording.function_words
    name = rf"(?:de l[ao]s? |del? |d')?{CAPITAL}[\w' ]+"
    return bool(is_apart and ahead(match, rf"{SPACE}{name}, (?:n\S+ )?[0-9]{{1,3}}\b(?![.,][0-9]| [a-z]{{3}})"))


def _abbreviation(wording: Wording, match: Match) -> str | None:
    kind, reading = wording.abbreviations[re.sub(r"\s", "", match[1]).lower().replace("°", "º")]
    has_period = bool(match[2])
    is_marked = has_period or not match[1].isalpha() or not re.search("(?i)[aeiouáéíóúàèò]", match[1])
    before_name = ahead(match, rf"{SPACE}?{CAPITAL}") and not opens_sentence(wording, match)
    if match[1].isupper() and match[1].isalpha() and not _may_be_capitals(match, kind):
        return None
    fits = {
        "title": is_marked or before_name,
        "name": is_marked and before_name and has_period and match[1][0].isupper(),
        "number": ahead(match, rf":?{SPACE}?(?:[-−]?[0-9]|[+(]|[IVX]+\b)") and (is_marked or len(match[1]) > 3),
        "label": has_period and match[1].istitle() and ahead(match, " ?[0-9]") and behind(match, r"\w,? "),
        "address": has_period and ahead(match, rf"{SPACE}?(?:[0-9]|{CAPITAL}\b)") and is_in_address(wording, match),
        "street": has_period and _opens_address(wording, match),
        "degrees": (has_period or match[1].islower() or ahead(match, ":")) and ahead(match, _TEMPERATURE_AHEAD),
        "century": has_period and ahead(match, rf"{SPACE}?(?i:[IVX]+)\b"),
        "era": behind(match, f"[0-9IVX]{SPACE}"),
        "link": is_marked,
        "period": is_marked,
        "word": True,
    }
    if not fits[kind]:
        return None
    ends = kind in ("period", "word") and has_period and ahead(match, OPENING + CAPITAL)
    return f"{reading} ." if ends else reading


def rule(wording: Wording) -> Rule:
    keys = sorted(wording.abbreviations, key=len, reverse=True)
    spellings = "|".join(re.escape(key).replace(r"\.", rf"\.{SPACE}?").replace("º", "[º°]") for key in keys)
    # ASCII case folding only, so that what matches is a key once it is in lower case.
    pattern = rf"(?<![0-9])((?ai:{spellings}))(?:(?<=[/º°])|{WORD_END})(\.(?!\.))?"
    return Rule("[A-Za-z]", pattern, partial(_abbreviation, wording))
