"""Counts what real text seldom has, and text that was decoded wrongly often does."""

import re
import unicodedata
from functools import cache

_PUNCTUATION = {
    "-": "–—\xad\xa0\u200c\u200d\u200e\u200f",  # anywhere
    "c": "־׳״،؛؟・",  # in other scripts
    "'": "’´…·",  # inside a word or after it
    "(": "¿¡„µ",  # before a word
    ")": "®™€£©²³ºª½¼§×†",  # after a word, or apart
    "*": "“”‘«»‹›•°№",  # on either side
}
_SHARP_S_IN_CAPITALS = re.compile("(?<=[A-ZÄÖÜ]{2})ß")
_MISPLACED_LETTER = re.compile(r"(?<=\w)[ςךםןףץ](?=\w)|\b[ðÐ]")  # final forms, and one that never begins a word
_SCRIPTS = {
    "LATIN": "l",
    "CJK": "h",
    "HIRAGANA": "h",
    "KATAKANA": "h",
    "HANGUL": "k",
    "FULLWIDTH": "h",
    "HALFWIDTH": "o",
}
# Patterns over the classes of `_class_of`, with the cost of each match.
_ODD = [
    (re.compile(pattern), cost)
    for pattern, cost in (
        ("!", 3.0),
        (r"\$", 0.5),
        (r"\$(?=\$)", 0.5),
        (r"(?<=[aAlLoO])\$|\$(?=[aAlLoO])", 1.0),
        ("(?<=[aAlLoO])[()*](?=[aAlLoO])", 2.0),
        ("(?<![aAlLoO])[')](?=[aAlLoO])|(?<=[AL])'(?=[AL]{2})", 1.0),
        (r"(?<=[aAlLoO])\(", 0.5),
        ("[()*'](?=[()*'])", 0.5),
        ("[-()*']", 0.1),
        ("[alo](?=[LO])|[lo](?=A)", 1.5),  # a capital after a small letter
        ("[AL](?=L[al])|L(?=A[al])|O(?=Oo)|(?<=[AL][AL])l|(?<=OO)o", 1.0),  # and a small letter after capitals
        ("^(?=[^o]*$).*?OO", 0.3),
        ("(?<![oO])[oO](?![oO])", 0.7),
        ("[aAlL](?=[oO])|[oO](?=[aAlL])", 1.5),  # two scripts in a word
        ("(?<=[aA])[hk](?![hk])|(?<![hk])h(?=[aA])", 1.0),
        ("(?<=[aA])[hkc](?=[aA])", 0.7),
        ("(?<=[aA])c", 0.4),
        ("(?<=[lL]{2})[lL]", 0.7),  # Latin text has its accented letters one or two at a time
        ("(?<![aAlL])[lL]{2,}(?![aAlL])", 1.0),
        ("(?<![aAlL])[LO]0", 1.0),
        ("(?<![aAlLoO])m|^[^m]*m", 1.5),
    )
]


@cache
def _class_of(character: str) -> str:
    """Letters are a for ASCII, l for other Latin ones, h for Chinese and Japanese, k for Korean and o for others.

    Capitals stay capitals. m is a combining mark, $ a symbol, and ! no character at all.
    Digits are 0, and `_PUNCTUATION` has the rest.
    """
    category = unicodedata.category(character)
    if character.isascii():
        return ("A" if character.isupper() else "a") if character.isalpha() else "0" if character.isdigit() else " "
    for name, marks in _PUNCTUATION.items():
        if character in marks:
            return name
    if category in ("Cc", "Co", "Cn", "Cs") or character == "\ufffd":
        return "!"
    script = re.split("[ -]", unicodedata.name(character, ""))[0]
    if (script == "FULLWIDTH" and category[0] != "L") or "\u3000" <= character <= "\u301f":
        return "c"
    if category[0] == "M":
        return "o" if script != "COMBINING" else "m"
    if category[0] != "L" or script in ("MODIFIER", "CARON"):
        return "$"
    name = _SCRIPTS.get(script, "o")
    return name.upper() if character.isupper() and name in "lo" else name


def _classes(text: str) -> str:
    return "".join(map(_class_of, _SHARP_S_IN_CAPITALS.sub("S", text)))


def letters_beyond_ascii(text: str) -> list[str]:
    return [character for character in text if _class_of(character) in "lLoOhkm"]


def oddness(text: str) -> float:
    """About one for each character that is out of place, whatever the language."""
    classes = _classes(text)
    return len(_MISPLACED_LETTER.findall(text)) + sum(cost * len(pattern.findall(classes)) for pattern, cost in _ODD)
