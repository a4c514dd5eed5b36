"""Acronyms, interjections, points of the compass, single letters and ordinary words."""

import re
import unicodedata
from functools import partial

from tts_torch.text.iberian.context import (
    CAPITAL,
    SPACE,
    WORD_END,
    Match,
    ahead,
    behind,
    is_cued,
    previous_word,
)
from tts_torch.text.iberian.spelling import sound_of, unaccented
from tts_torch.text.iberian.wording import Wording
from tts_torch.text.tokens import Rule

_LATIN = "A-Za-zÀ-ÖØ-öø-ɏḀ-ỿﬀ-ﬆ"
_IN_WORD = f"[{_LATIN}\u0300-\u036f\u00ad]"  # with combining accents and the soft hyphen
OPENING = r"""["')]*\s+["'(¿¡]*"""


def spell(wording: Wording, letters: str) -> str:
    return " ".join(letter.upper() for letter in wording.spelling.native(letters.lower()) if letter.isalpha())


def is_sayable(wording: Wording, word: str) -> bool:
    """Whether lower-case letters make syllables of the language, as "otan" does and "dni" does not."""
    return word.upper() not in wording.lists["spelled"] and bool(
        re.fullmatch(wording.acronym_pattern, unaccented(word))
    )


def opens_sentence(wording: Wording, match: Match) -> bool:
    """Whether the next word has a capital and is no name."""
    following = ahead(match, rf"{OPENING}({CAPITAL}[^\W\d]*)(?!\.)")
    word = following[1].lower() if following else ""
    return word in wording.function_words or word in wording.lists["not_nouns"]


def _dotted_letters(wording: Wording, match: Match) -> str:
    """Both "O.N.U." and the initials of "J. R. Jiménez"."""
    return spell(wording, match[0]) + (" ." if match[0].endswith(".") and opens_sentence(wording, match) else "")


def _initial(wording: Wording, match: Match) -> str | None:
    is_initial = ahead(match, rf"{SPACE}?(?:{CAPITAL}|de\b)") and not opens_sentence(wording, match)
    return spell(wording, match[0]) if is_initial else None


def _letter(wording: Wording, match: Match) -> str | None:
    letter = unicodedata.normalize("NFC", match[0]).lower()
    if (
        letter in wording.function_words
        and not behind(match, "[0-9][ºª]?|[<>=*^]")
        and ahead(match, r"[,.…]*\s+\S|/o\b")
    ):
        is_capital_inside = match[0].isupper() and behind(match, r"[a-zß-ÿ] ") and not ahead(match, f" {CAPITAL}")
        is_named = behind(match, r"\b(?:letra|lletra) ") or (match[0].isupper() and ahead(match, "[.]"))
        if not is_capital_inside and not is_named:
            return letter
    return spell(wording, letter) or None


def _interjection(match: Match) -> str | None:
    """Capitals are an acronym, and two letters a unit, unless they are exclaimed."""
    word = match[0].lower()
    is_exclaimed = ahead(match, r"[!…]|\.\.") or (match[0].istitle() and ahead(match, "[,.?]"))
    if word == "mm" and is_exclaimed and not behind(match, r"\w ?"):
        return "mmm"
    return word if sound_of(word) and (is_exclaimed or (len(word) > 2 and not match[0].isupper())) else None


def _compass_point(wording: Wording, match: Match) -> str | None:
    """After an angle, or as a wind's direction."""
    is_wind = is_cued(wording, match, "winds") and not ahead(match, rf" {CAPITAL}{{2}}|-[0-9]")
    is_angle = behind(match, r"""(?:[0-9]{2}|[.,][0-9]+)[°º] ?|[°º][0-9.,'′ ]+['′"″] ?""")
    if match[0].lower() in wording.function_words or match[0].lower() in wording.lists["not_nouns"]:
        following = ahead(match, " ([a-zà-ÿ]+)")  # else it is emphasis: "el viento NO para"
        is_noun = not following or following[1] in wording.lists["after_winds"] or previous_word(match) == "del"
        is_wind = is_wind and is_noun
    if not is_angle and not (is_wind and behind(match, r"(?:[a-zà-ÿ:,] |[(/]|l')")):
        return None
    points = match[0].replace("W", "O")
    return " ".join(wording.phrases[point] for point in ([points[0], points[1:]] if len(points) == 3 else [points]))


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
    is_formula = re.fullmatch("[A-Z]{2}", written) and ahead(match, "[0-9]")
    if is_formula or re.fullmatch("[AEIOU][a-z][A-Z]|[a-z][A-Z]{2}", written):
        return spell(wording, written)  # "NO2", "IoT", "iOS"
    parts = re.split(f"(?<=[a-z]{{2}})(?={CAPITAL})|(?<=^[dlDL]')(?={CAPITAL}{{2}})|-(?={CAPITAL})", written)
    speakable = [part for part in parts if re.search("[a-z]", unaccented(part.lower()))]
    return " ".join(_read_part(wording, part, _is_shouted(match)) for part in speakable) or None


def rules(wording: Wording) -> tuple[Rule, ...]:
    return (
        Rule("[A-Za-z]", r"[A-Za-z](?:\.[A-Za-z]\b)+\.?", partial(_dotted_letters, wording)),
        Rule(
            "[NSEOW]", rf"(?:N?N[EOW]|S?S[EOW]|E[NS]E|[OW][NS][OW]|[NSEOW]){WORD_END}", partial(_compass_point, wording)
        ),
        Rule("(?i)[bcfghmpstz]", rf"(?ai:[bcfghkmprstz]{{2,}}+){WORD_END}", _interjection),
        Rule(CAPITAL, rf"{CAPITAL}\.", partial(_initial, wording)),
        Rule(f"[{_LATIN}]", rf"[{_LATIN}][\u0300-\u036f]?(?!{_IN_WORD}|'-?[\w\x22])", partial(_letter, wording)),
        Rule(f"[{_LATIN}]", wording.word_pattern.replace("{letter}", _IN_WORD), partial(_word, wording)),
    )
