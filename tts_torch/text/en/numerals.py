"""Roman numerals, and numbers that are raised, lowered or enclosed."""

import re

from tts_torch.text import typography
from tts_torch.text.en.codes import CUES
from tts_torch.text.en.data import FUNCTION_WORDS
from tts_torch.text.en.lexicon import listed
from tts_torch.text.en.numbers import cardinal, in_pairs, is_year, ordinal
from tts_torch.text.en.surroundings import (
    END,
    TOPICS,
    Match,
    opens_sentence,
    text_after,
    text_before,
    word_after,
    word_before,
)
from tts_torch.text.en.words import spell
from tts_torch.text.roman import NUMERAL, roman_value
from tts_torch.text.tokens import Rule

SMALL_NUMERALS = ("ii", "iii", "iv", "vi", "vii", "viii", "ix", "xi", "xii")  # these look like plain words
_SMALL_NUMERAL = "(?:x{0,2}(?:i[xv]|v?i{1,3})|x{1,2}v)"
_RAISED_LETTER = "[ⁿⁱˣʸᵏᵗᵐ]"
_EXPONENT = f"(?:{typography.SUPERSCRIPT}{_RAISED_LETTER}*|⁻?{_RAISED_LETTER}+)"
_SIGNS = {"+": "plus", "-": "minus"}
_BASE = re.compile(r"(?:[0-9)\]₀-₉α-ω]|(?<![A-Za-z'])(?P<letters>[A-Za-z]{1,2}|sin|cos|tan|log))$")


def _roman(match: Match) -> str | None:
    numeral, cue, value = match[1], word_before(match), str(roman_value(match[1]))
    kind, possessive = CUES.get(cue.lower()), match[2] or ""
    if numeral == "I":
        # "Henry I" and "Part I" against "the part I like" and "Henry I know".
        is_titled = CUES.get("".join(text_before(match).lower().split()[-2:-1])) == "title"
        is_clear = not word_after(match).islower() or kind == "count" or is_titled
        if not (cue[:1].isupper() and is_clear):
            return None
    if kind == "count" and (len(numeral) > 1 or numeral in "IVX"):
        return cardinal(value) + possessive
    if len(numeral) > 3 and numeral.startswith(("MC", "MM", "MDC")) and is_year(value):
        return in_pairs(value)
    if set(numeral) <= set("IVX"):
        given_name = "".join(text_before(match).split()[-2:-1])
        if numeral in ("II", "III", "IV") and cue.istitle() and CUES.get(given_name.lower()) == "ruler":
            kind = "ruler"
        is_initial = len(numeral) == 1 and re.match(r"\. [A-Z][a-z]{3}", match.string[match.end() : match.end() + 6])
        if kind == "ruler" and not is_initial:
            return f"the {ordinal(value)}{possessive}"
        if len(numeral) > 1 and numeral not in ("XX", "XXX") and (numeral != "IV" or cue.istitle()):
            return cardinal(value) + possessive
    return None


def _counted_in_lower_case(match: Match) -> str | None:
    return cardinal(str(roman_value(match[0]))) if CUES.get(word_before(match).lower()) == "count" else None


def _heading(match: Match) -> str | None:
    """The "IV." of "IV. The Storm". One letter is more often an initial, unless no surname follows."""
    title = word_after(match).lower()
    is_title = title in TOPICS["heading"] or title.endswith(("tion", "tions", "ment", "ments"))
    if match[1] == "I":  # seldom an initial, so any word with a verb's forms will do
        is_title = is_title or (len(title) > 3 and bool(listed(re.sub("(?:e|ing|s)$", "", title) + "ed")))
    is_initial = len(match[1]) == 1 and (not is_title or text_after(match)[2:3] == ".")
    is_first = opens_sentence(match) and not re.search(r"\b[A-Z][a-z]{0,2}\. $", text_before(match))
    return f"{cardinal(str(roman_value(match[1])))} ," if is_first and not is_initial else None


def _alone_on_line(match: Match) -> str | None:
    """A chapter's number. One letter with nothing else is a key that a screen reader names."""
    is_letter = len(match[0]) == 1 and not text_after(match).strip(". \r\n")
    is_alone = re.search(r"(?:\A|[\r\n])\s*\Z", text_before(match)) and match[0] not in ("XL", "XX", "XXX")
    return cardinal(str(roman_value(match[0]))) if is_alone and not is_letter else None


def _roman_signs(match: Match) -> str:
    value = str(roman_value(typography.plain(match[1])))
    if CUES.get(word_before(match).lower()) == "ruler":
        return f"the {ordinal(value)}{match[2] or ''}"
    return (in_pairs(value) if is_year(value) else cardinal(value)) + (match[2] or "")


def _enclosed(match: Match) -> str:
    return cardinal(str(typography.enclosed_value(match[0]))) + " ," * opens_sentence(match)


def _term(written: str) -> str:
    """An exponent or an index, such as "-3" or "n+1"."""
    pieces = re.findall("[0-9]+|.", written)
    return " ".join(cardinal(piece) if piece.isdecimal() else _SIGNS.get(piece, piece.upper()) for piece in pieces)


def _raised(match: Match) -> str:
    """A power after a number, variable or bracket; an isotope before a letter; otherwise a footnote's mark."""
    exponent, before = typography.plain(match[0]), text_before(match)
    words = _term(exponent)
    base = _BASE.search(before)
    if not base or (len(base["letters"] or "") == 2 and base["letters"].lower() in FUNCTION_WORDS):
        return words if not before[-1:].strip() else ""
    return {"2": "squared", "3": "cubed"}.get(exponent, f"to the power of {words}")


def _plain_term(match: Match) -> str:
    return _term(typography.plain(match[0]))


RULES = (
    Rule("W", rf"WW ?(II?|[12]){END}", lambda match: f"world war {'two' if match[1] in ('II', '2') else 'one'}"),
    Rule("[ivx]", rf"(?<=\(){_SMALL_NUMERAL}(?=\))", lambda match: cardinal(str(roman_value(match[0])))),
    Rule("[ivx]", rf"(?=\w\w){_SMALL_NUMERAL}{END}", _counted_in_lower_case),
    Rule("[ivx]", rf"(?=\w\w)({_SMALL_NUMERAL})[.)](?= \w)", _heading),
    Rule("[IVXL]", rf"""(?=[IVXL]+\b)({NUMERAL})(?:[.)]|(?<=\w\w)(?<!XL)(?::| [-–—]))(?= ["']?[A-Z])""", _heading),
    Rule("[IVXL]", rf"(?=[IVX]|L[IVX]){NUMERAL}(?=\.? *(?:[\r\n]|\Z))", _alone_on_line),
    Rule("[IVXLCM]", rf"({NUMERAL})('s)?(?![\w'])", _roman),
    Rule(typography.ROMAN_SIGN, rf"({typography.ROMAN_SIGN}{{1,12}})('s\b)?", _roman_signs),
    Rule(typography.ENCLOSED_NUMBER, ".", _enclosed),
    # The elements of a formula, so that "NO₂" has no "no".
    Rule(
        "[A-Z]",
        r"(?:[A-Z][a-z]?){1,4}(?=[₀-₉]|[²³]?[⁺⁻](?![⁰¹²³⁴-⁹]))|(?<=[₀-₉])(?:[A-Z][a-z]?){1,4}\b|[NS]O(?=[23]\b)",
        lambda match: spell(match[0]),
    ),
    Rule(
        typography.SUPERSCRIPT_START,
        rf"{typography.SUPERSCRIPT_DIGIT}?[⁺⁻](?!{typography.SUPERSCRIPT_DIGIT}|{_RAISED_LETTER})",
        _plain_term,
    ),
    Rule(f"{typography.SUPERSCRIPT_START}|{_RAISED_LETTER}", f"{_EXPONENT}(?:[⁺⁻]{_EXPONENT})*", _raised),
    Rule(f"{typography.SUBSCRIPT_START}|[ₐ-ₜᵢⱼ]", f"{typography.SUBSCRIPT}|[ₐₑₒₓₕ-ₜᵢⱼ]+", _plain_term),
)
