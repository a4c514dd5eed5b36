"""Punctuation, and symbols that are said."""

from functools import partial

from tts_torch.text.iberian.context import CAPITAL, SPACE, Match, ahead, behind
from tts_torch.text.iberian.wording import Wording, any_of
from tts_torch.text.tokens import Rule

_LOOKALIKES = {
    "'": "‘’‚ʼ´`",
    '"': "“”„«»‹›",
    "-": "‐‑",
    "–": "‒−",
    "—": "―",
    "/": "⁄",
    "·": "‧∙",
    # Patterns that ignore case would take these for the plain letters.
    "s": "ſ",
    "i": "ı",
    "I": "İ",
    "K": "\u212a",
    " ": "\u00a0\u2009\u202f\t",
}
EQUIVALENTS = {ord(other): ord(plain) for plain, others in _LOOKALIKES.items() for other in others}

_UNSPOKEN = r"""[-–'"¡¿_^~|\\<>*#®™†‡ºª\u00ad\u200b-\u200f\u2060\ufeff]"""
_AFTER_NUMBER = r"(?:(?<=[0-9])|(?<=[0-9] ))"


def _dash(wording: Wording, match: Match) -> str | None:
    """Before a number: a range, a subtraction or a sign."""
    is_spaced = match[0].endswith(" ")
    if behind(match, r"[^\W\d]-[0-9]+") or ahead(match, r"[0-9]+-\w"):
        return None  # inside a serial number
    if behind(match, "[0-9] ?[%€hº°ª]? " if is_spaced else "[0-9] ?[%€hº°ª]|[0-9]"):
        if ahead(match, "[0-9.,]+ ?="):
            return wording.phrases["minus"]
        is_between = behind(match, rf"(?i:\bentre){SPACE}[0-9.,: %€]+")
        return wording.phrases["and" if is_between else "to"]
    is_sign = not is_spaced and (not behind(match, r"[^\s(\[=:]") or behind(match, r"\b(?i:gmt|utc)"))
    return wording.phrases["minus"] if is_sign else None


def _period(match: Match) -> str:
    """One that a comma or a small letter follows belongs to an abbreviation that is not listed."""
    is_short = behind(match, r"(?:\b|[0-9])[^\W\d]{1,4}") and ahead(match, r" [a-zà-ÿ]+\b(?![.@])")
    return "" if is_short or ahead(match, "[,;:]") else "."


def rules(wording: Wording) -> tuple[Rule, ...]:
    def says(first: str, pattern: str, phrase: str) -> Rule:
        return Rule(first, pattern, lambda match: wording.phrases[phrase])

    return (
        Rule("[.…]", r"…|\.(?: ?\.)+", lambda match: "." if ahead(match, rf"""["')]*\s+["¿¡]*{CAPITAL}""") else ","),
        says("[.]", r"(?<=[0-9])\.(?=[0-9])", "."),
        Rule("[.]", r"\.", _period),
        Rule("[-–]", r"[-–] ?(?=[$£€]?[0-9¼-¾])", partial(_dash, wording)),
        Rule("[-–]", r"(?<=[IVX])[-–](?=[IVX]+\b)", lambda match: wording.phrases["to"]),
        Rule("[-–]", r"-{2,}|(?<!\S)[-–]|–(?=\s)", lambda match: ","),
        says(":", r"(?<=[0-9]):(?=[0-9])", "to"),
        Rule("[,;:?!]", ".", lambda match: match[0].replace(":", ";")),
        Rule("[(/]", r"(?<=[a-z]{2})(?:\((?:e?s|as?)\)|/[ae]s?\b)", lambda match: ""),  # "alumno(s)", "niño/a"
        Rule("/", r"(?<=\b[yi])/(?=o\b)", lambda match: ""),
        Rule(r"[)\]}]", r".(?=\s*\Z)", lambda match: ""),
        Rule(r"[()\[\]{}—•·]", ".", lambda match: ","),
        says("[x*]", rf"{_AFTER_NUMBER}[x*](?= ?[0-9])", "times"),
        says(r"\^", r"(?<=\w)\^(?=-?\w)", "power"),
        says("#", r"(?<![\w#])#(?=[0-9])", "number"),
        says("#", r"(?<![\w#])#(?=[^\W\d])", "hashtag"),
        Rule("[*#>]", r"(?m)^[*#>]+(?= +\w)", lambda match: ","),  # a heading or a list
        Rule("[*#]", r"(?<![^\s(])[*#](?![^\W\d]|[*#])", lambda match: wording.phrases[match[0]]),
        Rule("[<>]", r"[<>]=|(?<= )[<>](?= )|[<>](?=[0-9])", lambda match: wording.phrases[match[0]]),
        says("~", r"~(?= ?[$£€]?[0-9])", "about"),
        Rule("[=+/]", r"([=+/])\1{2,}", lambda match: ","),
        Rule(any_of(wording.symbols), ".", lambda match: wording.symbols[match[0]]),
        Rule(_UNSPOKEN, ".", lambda match: ""),
    )
