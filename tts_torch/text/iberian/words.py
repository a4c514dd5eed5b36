"""Abbreviations, acronyms, single letters and ordinary words."""

import re
import unicodedata
from functools import partial

from tts_torch.text.iberian.context import CAPITAL, SPACE, WORD_END, Match, ahead, behind
from tts_torch.text.iberian.spelling import unaccented
from tts_torch.text.iberian.wording import Wording
from tts_torch.text.tokens import Rule

_LATIN = "A-Za-zÀ-ÖØ-öø-ɏḀ-ỿﬀ-ﬆ"
_IN_WORD = f"[{_LATIN}\u0300-\u036f\u00ad]"  # with combining accents and the soft hyphen
_OPENING = r"""["')]*\s+["'(¿¡]*"""


def spell(wording: Wording, letters: str) -> str:
    return " ".join(letter.upper() for letter in wording.spelling.native(letters.lower()) if letter.isalpha())


def is_sayable(wording: Wording, word: str) -> bool:
    """Whether lower-case letters make syllables of the language, as "otan" does and "dni" does not."""
    return word.upper() not in wording.lists["spelled"] and bool(
        re.fullmatch(wording.acronym_pattern, unaccented(word))
    )


def _opens_sentence(wording: Wording, match: Match) -> bool:
    """Whether the next word has a capital and is no name."""
    following = ahead(match, rf"{_OPENING}({CAPITAL}[^\W\d]*)(?!\.)")
    word = following[1].lower() if following else ""
    return word in wording.function_words or word in wording.lists["not_nouns"]


def _may_be_capitals(match: Match, kind: str) -> bool:
    """Capitals are mostly an acronym or an initial, but for "ETC", "SR." and the "D." that opens a name."""
    if len(match[1]) > 1:
        return kind == "word" or (kind == "title" and bool(match[2]))
    is_initial = behind(match, rf"{CAPITAL}\w*\.? ") or ahead(match, rf" ?{CAPITAL}\.")
    return kind == "century" or (kind == "name" and not is_initial)


def _abbreviation(wording: Wording, match: Match) -> str | None:
    kind, reading = wording.abbreviations[re.sub(r"\s", "", match[1]).lower().replace("°", "º")]
    has_period = bool(match[2])
    is_marked = has_period or not match[1].isalpha() or not re.search("(?i)[aeiouáéíóúàèò]", match[1])
    before_name = ahead(match, rf"{SPACE}?{CAPITAL}") and not _opens_sentence(wording, match)
    if match[1].isupper() and match[1].isalpha() and not _may_be_capitals(match, kind):
        return None
    fits = {
        "title": is_marked or before_name,
        "name": is_marked and before_name and has_period and match[1][0].isupper(),
        "number": ahead(match, rf":?{SPACE}?(?:[0-9+(]|[IVX]+\b)") and (is_marked or len(match[1]) > 3),
        "century": has_period and ahead(match, rf"{SPACE}?(?i:[IVX]+)\b"),
        "era": behind(match, f"[0-9IVX]{SPACE}"),
        "link": is_marked,
        "period": is_marked,
        "word": True,
    }
    if not fits[kind]:
        return None
    ends = kind in ("period", "word") and has_period and ahead(match, _OPENING + CAPITAL)
    return f"{reading} ." if ends else reading


def _dotted_letters(wording: Wording, match: Match) -> str:
    """Both "O.N.U." and the initials of "J. R. Jiménez"."""
    return spell(wording, match[0]) + (" ." if match[0].endswith(".") and _opens_sentence(wording, match) else "")


def _initial(wording: Wording, match: Match) -> str | None:
    is_initial = ahead(match, rf"{SPACE}?(?:{CAPITAL}|de\b)") and not _opens_sentence(wording, match)
    return spell(wording, match[0]) if is_initial else None


def _letter(wording: Wording, match: Match) -> str | None:
    letter = unicodedata.normalize("NFC", match[0]).lower()
    if letter in wording.function_words and not behind(match, "[0-9]") and ahead(match, r"""[,.…]*\s+\S"""):
        is_capital_inside = match[0].isupper() and behind(match, r"[a-zß-ÿ] ") and not ahead(match, f" {CAPITAL}")
        is_named = behind(match, r"\b(?:letra|lletra) ") or (match[0].isupper() and ahead(match, "[.]"))
        if not is_capital_inside and not is_named:
            return letter
    return spell(wording, letter) or None


def _is_shouted(match: Match) -> bool:
    return bool(behind(match, rf"\b{CAPITAL}{{2,}},? ") or ahead(match, rf",? {CAPITAL}{{2,}}\b"))


def _read_capitals(wording: Wording, written: str, is_shouted: bool) -> str:
    word = written.lower()
    is_common = word in wording.function_words or word in wording.lists["not_nouns"]
    if word in wording.spelling.respellings or (is_common and (is_shouted or written not in wording.lists["spelled"])):
        return word
    is_long = len(word) > 5 and len(re.findall("[aeiou]", unaccented(word))) > 1
    is_word = (
        is_long or not word.isascii() or "'" in word or (is_sayable(wording, word) and (len(word) > 2 or is_shouted))
    )
    return word if is_word else spell(wording, word)


def _read_part(wording: Wording, written: str, is_shouted: bool) -> str:
    word = written.lower().replace("\u0307", "")
    if not re.search("[aeiouy']", unaccented(word)) or len(word) == 1:
        return spell(wording, word)
    return _read_capitals(wording, written, is_shouted) if written.isupper() else word


def _word(wording: Wording, match: Match) -> str | None:
    written = unicodedata.normalize("NFKC", match[0]).replace("\u00ad", "")
    written = re.sub(r"(?<=[lL])[.•](?=[lL])", "·", written)
    if written.lower() in wording.spelling.respellings:
        return written.lower()
    if re.fullmatch(f"{CAPITAL}{{2,}}'?s", written):  # "ONGs" is said as its singular
        written = written.removesuffix("s").removesuffix("'")
    parts = re.split(f"(?<=[a-z]{{2}})(?={CAPITAL})|(?<=^[dlDL]')(?={CAPITAL}{{2}})|-(?={CAPITAL})", written)
    speakable = [part for part in parts if re.search("[a-z]", unaccented(part.lower()))]
    return " ".join(_read_part(wording, part, _is_shouted(match)) for part in speakable) or None


def abbreviation_rule(wording: Wording) -> Rule:
    keys = sorted(wording.abbreviations, key=len, reverse=True)
    spellings = "|".join(re.escape(key).replace(r"\.", rf"\.{SPACE}?").replace("º", "[º°]") for key in keys)
    # ASCII case folding only, so that what matches is a key once it is in lower case.
    pattern = rf"(?<![0-9])((?ai:{spellings}))(?:(?<=[/º°])|{WORD_END})(\.(?!\.))?"
    return Rule("[A-Za-z]", pattern, partial(_abbreviation, wording))


def rules(wording: Wording) -> tuple[Rule, ...]:
    return (
        Rule("[A-Za-z]", r"[A-Za-z](?:\.[A-Za-z]\b)+\.?", partial(_dotted_letters, wording)),
        Rule(CAPITAL, rf"{CAPITAL}\.", partial(_initial, wording)),
        Rule(f"[{_LATIN}]", rf"[{_LATIN}][\u0300-\u036f]?(?!{_IN_WORD}|'[\w\x22])", partial(_letter, wording)),
        Rule(f"[{_LATIN}]", wording.word_pattern.replace("{letter}", _IN_WORD), partial(_word, wording)),
    )
