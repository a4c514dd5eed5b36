"""Ordinals and Roman numerals."""

import re
import unicodedata
from functools import partial

from tts_torch.text.iberian.context import (
    CAPITAL,
    SPACE,
    WORD_END,
    Match,
    agreement,
    ahead,
    behind,
    counted_noun,
    is_cued,
    is_in_address,
    previous_word,
    words_after,
)
from tts_torch.text.iberian.wording import Form, Wording
from tts_torch.text.roman import NUMERAL, roman_value
from tts_torch.text.tokens import Rule
from tts_torch.text.typography import ROMAN_SIGN, plain

_WHOLE = r"([1-9][0-9]{0,2}[. ][0-9]{3}|[1-9][0-9]{0,5})"
_SMALL_NUMERAL = "(?=[IVX])X{0,3}(?:I[XV]|V?I{0,3})"
_LAST_ORDINAL = 10  # "Carlos quinto" but "Luis catorce"


def _is_rank(wording: Wording, match: Match, value: int) -> bool:
    """People type "º" for a degree sign, and "°" for an ordinal's."""
    lists, before = wording.lists, previous_word(match).lower()
    noun = counted_noun(wording, match, is_plural=False)
    if behind(match, r"(?<![0-9ºª°])[-–−+]") or (value > _LAST_ORDINAL and ahead(match, r" ?[NSEOW]\b")):
        return False
    is_warm = is_cued(wording, match, "degrees")
    if ahead(match, r" ?[CF]\b"):  # a door or a class, if not a scale
        is_door = before in lists["before_ranks"] or (behind(match, "[0-9],? ") and is_in_address(wording, match))
        return value <= _LAST_ORDINAL and bool(is_door) and not is_warm
    school_year = rf"{SPACE}(?:de (?:la )?|d'){wording.patterns['ranked']}\b"  # "3º de primaria"
    is_class = value <= _LAST_ORDINAL and ahead(match, rf" ?[A-DG-M]\b(?! [a-zà-ÿ])|{school_year}")
    is_ranked = noun in lists["ranked"] and (value <= _LAST_ORDINAL or not is_warm)
    if is_class or is_ranked or before in lists["before_ranks"]:
        return True
    if is_warm or behind(match, r"\b(?i:est[aáà]\w*|estem) a |[0-9]{2}[º°] ?(?:[-–/]|[aiy]) ?"):
        return False
    if match[2] == "°":
        return value <= _LAST_ORDINAL and is_in_address(wording, match)
    is_paired = ahead(match, " ?(?:[-–/]|[aiy]) ?(?:[0-9]{2}|[-–−][0-9]+)[º°]")
    return (value <= _LAST_ORDINAL and not is_paired) or bool(noun) or value >= 1000


def _suffixed(wording: Wording, match: Match) -> str | None:
    """The suffix is the end of the word, whatever the habit: "1.º", "1ro", "3er", "2n", "5è"."""
    value, suffix = int(re.sub("[. ]", "", match[1])), unicodedata.normalize("NFKC", match[2])
    if match[2] in ("º", "°") and not match[0].endswith(f".{match[2]}") and not _is_rank(wording, match, value):
        return None
    suffix = suffix.replace("°", "o")
    before_noun = agreement(wording, counted_noun(wording, match, is_plural=False))
    forms = [Form.ALONE, Form.FEMININE, Form.MASCULINE]
    for form, is_plural in [(form, is_plural) for is_plural in (False, True) for form in forms]:
        if wording.ordinal(value, form, is_plural).endswith(suffix) and suffix != "s":
            is_shortened = form is Form.ALONE and before_noun is Form.MASCULINE
            return wording.ordinal(value, Form.MASCULINE if is_shortened else form, is_plural)
    return wording.ordinal(value, Form.ALONE, False) if match[2] in ("º", "°", "è") else None


def _roman(wording: Wording, match: Match) -> str | None:
    numeral, lists, before = plain(match[0]), wording.lists, previous_word(match)
    value, cue = roman_value(numeral), before.lower()
    if ranged := behind(match, rf"\b([^\W\d]+)\.?{SPACE}(?i:[IVX]+)(?:[-–]|{SPACE}(?:[yieo]|al){SPACE})"):
        cue = ranged[1].lower() if ranged[1].lower() in lists["centuries"] | lists["numbered"] else cue
    if cue in lists["centuries"] and value <= 30:
        is_word = numeral == "i" and ahead(match, rf"{SPACE}[^\W\d]")  # the Catalan "and"
        return None if is_word else _rank(wording, value, Form.ALONE)
    if not numeral.isupper():
        return None
    is_small = set(numeral) <= set("IVX")
    if cue in lists["numbered"] and (is_small or (len(numeral) > 1 and numeral not in lists["spelled"])):
        return wording.cardinal(value, Form.ALONE)
    if is_small and before[:1].isupper() and cue in lists["kings"] | lists["queens"]:
        is_initial = len(numeral) == 1 and ahead(match, rf"\.{SPACE}{CAPITAL}") and _precedes_surname(wording, match)
        return None if is_initial else _rank(wording, value, Form.FEMININE if cue in lists["queens"] else Form.ALONE)
    is_clear = (len(numeral) > 1 and is_small) or len(numeral) > 3
    if numeral in lists["spelled"] or (behind(match, rf"{CAPITAL}{{2}} ") and numeral == "VI"):
        return None
    noun = counted_noun(wording, match, is_plural=False)
    is_event = noun in lists["ranked"] or (is_clear and noun and ahead(match, SPACE + CAPITAL))
    if (is_event and cue in lists["determiners"]) or (is_event and is_clear and not before[:1].isupper()):
        return wording.ordinal(value, wording.gender(noun), noun.endswith("s") and noun not in lists["ranked"])
    if is_clear and before.istitle() and cue not in wording.function_words:
        return _rank(wording, value, Form.ALONE)
    return wording.cardinal(value, Form.ALONE) if is_clear else None


def _roman_signs(wording: Wording, match: Match) -> str:
    """Unicode's own numerals, such as "Ⅳ", are never letters."""
    return _roman(wording, match) or wording.cardinal(abs(roman_value(plain(match[0]))), Form.ALONE)


def _opens_title(wording: Wording, match: Match) -> bool:
    """Whether what follows a single letter and its period is no surname, as it is in "V. Martínez"."""
    first, headings = "".join(words_after(match)[:1]), wording.lists["headings"]
    if first in headings or f"-{first[-4:]}" in headings or ahead(match, r"\s*[¿¡]"):
        return True
    if first in wording.function_words:
        return bool(ahead(match, rf"\s*{CAPITAL}(?!\.)"))
    line = ahead(match, rf" {CAPITAL}\w+ (?:\w+ )*[a-zà-ÿ]+ *")  # a short one that has no period
    return line is not None and match.string[line.end() : line.end() + 1] in ("", "\n")


def _heading(wording: Wording, match: Match) -> str | None:
    """A numeral that heads a title or an item: "V. Conclusiones", "II.- Hechos", "(iv)"."""
    numeral, mark = match[1], match[2]
    starts_line = behind(match, r"\A\s*|\n\s*")
    is_apart = starts_line or behind(match, r"(?:\w{3}[.!?]|:) ")
    if mark == ")" and numeral.islower():
        is_label = len(numeral) > 1 or bool(numeral == "i" and ahead(match, r".*\bii\)"))
    elif numeral.islower():
        is_label = bool(starts_line) and len(numeral) > 1
    else:
        is_label = bool(is_apart) and (len(numeral) > 1 or mark != "." or _opens_title(wording, match))
    return f"{wording.cardinal(roman_value(numeral), Form.ALONE)} ," if is_label else None


def _precedes_surname(wording: Wording, match: Match) -> bool:
    following = ahead(match, rf"\.{SPACE}([^\W\d]+)")
    word = following[1].lower() if following else ""
    return word not in wording.function_words and word not in wording.lists["not_nouns"] and match[0] != "I"


def _rank(wording: Wording, value: int, form: Form) -> str:
    return wording.ordinal(value, form, False) if value <= _LAST_ORDINAL else wording.cardinal(value, Form.ALONE)


def rules(wording: Wording) -> tuple[Rule, ...]:
    suffix_end = rf"(?:{WORD_END}|(?<=[ºª])(?=[A-Z]\b|[0-9]))"  # a floor may touch its door: "2ºB"
    label = rf"(?<!\w)(?!XXX)({_SMALL_NUMERAL}|{_SMALL_NUMERAL.lower()})(\.[-–]|[.)])"
    return (
        Rule("[1-9]", rf"{_WHOLE}\.?([ºª]s?|°|ᵉʳ|[a-zè]{{1,4}}){suffix_end}", partial(_suffixed, wording)),
        Rule(ROMAN_SIGN, f"{ROMAN_SIGN}{{1,8}}", partial(_roman_signs, wording)),
        Rule("[IVXivx]", rf"{label}(?= ?[¿¡]| ?{CAPITAL}|(?<=\)) )", partial(_heading, wording)),
        Rule(
            "[MDCLXVIxvi]",
            rf"(?<![0-9])(?:{NUMERAL}|(?=[xvi])x{{0,2}}(?:i[xv]|v?i{{0,3}})){WORD_END}",
            partial(_roman, wording),
        ),
    )
