"""Punctuation, and symbols that are said."""

import re
import unicodedata

from tts_torch.text.en.surroundings import END, Match, text_after, text_before
from tts_torch.text.en.words import SYMBOLS
from tts_torch.text.tokens import Rule

# Characters that the rules treat as another. The full-width forms are all of ASCII again.
EQUIVALENTS = str.maketrans("‘’‚ʼ“”„«»‐‑‒―⁄\u00a0\u2009\u202f\t。、", '\'\'\'\'"""""--–—/    .,') | {
    code + 0xFEE0: code for code in range(0x21, 0x7F)
}

_SILENT = r"""['"`´‹›_^~|\\<>*#®™†‡¡¿\u00ad\u200b-\u200f\u2060\ufeff\-]"""
_LOWER_CASE_WORD = re.compile(r"\s+[a-z]+\b(?![.@])")
_LETTER_OR_UNIT = re.compile(r"\b[A-Za-z]$|[0-9] ?[a-z]{1,4}$")
_ENDS_QUANTITY = re.compile(r"noon$|[0-9](?:s|%|st|nd|rd|th|[kKM]| ?[AaPp]\.?[Mm]\.?)? ?$")


def _dash_before_number(match: Match) -> str | None:
    before = text_before(match)
    if re.search(r"\w-\w+$", before) or re.match(r"\w+-\w", text_after(match)):
        return None  # inside a serial number
    if re.search(r"(?<![0-9])[0-9]{3}$", before) and re.match(r"[0-9](?![0-9.,])", text_after(match)):
        return "dash"  # no range falls that far
    if _ENDS_QUANTITY.search(before) and before.endswith(" ") == match[0].endswith(" "):
        return "minus" if re.match(r"[0-9.]+ ?=", text_after(match)) else "to"
    is_sign = not match[0].endswith(" ") and (not before or before[-1].isspace() or before[-1] in "([=?!,;:")
    return "minus" if is_sign else None


def _period(match: Match) -> str:
    """Before a word in lower case, it belongs to an abbreviation that is not listed, or follows a unit."""
    after = text_after(match)
    is_abbreviation = _LOWER_CASE_WORD.match(after) and _LETTER_OR_UNIT.search(text_before(match))
    return "" if is_abbreviation or after.startswith((",", ";", ":")) else "."


def _ellipsis(match: Match) -> str:
    return "." if re.match(r"""["')]*\s+["'(]*(?!I\b)[A-Z]""", text_after(match)) else ","


def _greek_letter(match: Match) -> str:
    """One by itself is a symbol, not Greek text."""
    return unicodedata.name(match[0], "").rpartition(" ")[2].lower().replace("lamda", "lambda")


def _between_numbers(sign: str) -> str:
    return rf"(?:(?<=[0-9])|(?<=[0-9] )){sign}(?= ?[0-9])"


# Tried before all others, so that ordinary prose never compiles the patterns for numbers.
STOP_RULES = (
    Rule("[.…]", r"\.(?: ?\.)+|…", _ellipsis),
    Rule("[.]", r"\.(?![0-9])", _period),
)

RULES = (
    Rule("[-–]", r"[-–] ?(?=[$£€]?\.?[0-9])", _dash_before_number),
    Rule("[-–]", r"-{2,}|(?<!\S)[-–]|[-–](?=\s)(?<!\w-)", lambda match: ","),
    Rule("[.]", r"\.", lambda match: "."),
    Rule(":", _between_numbers(":") + r"(?! )", lambda match: "to"),
    Rule(r"[:\\]", r"(?<=\b[A-Z]):(?=\\)|(?<=[\w:])\\(?=\w)", lambda m: "colon" if m[0] == ":" else "backslash"),
    Rule("[,;:?!]", ".", lambda match: match[0].replace(":", ";")),
    Rule("[(]", r"(?<=[a-z])\(s\)", lambda match: ""),
    Rule(r"[)\]}]", r".(?=\s*\Z)", lambda match: ""),
    Rule(r"[()\[\]{}—•·]", ".", lambda match: ","),
    Rule("x", _between_numbers("x"), lambda match: "by"),
    Rule("x", r"(?<=[0-9])x\b", lambda match: "times"),
    Rule("[*]", _between_numbers(r"\*"), lambda match: "times"),
    Rule("\\^", r"(?<=\w)\^(?=-?\w)", lambda match: "to the power of"),
    Rule("#", r"(?<=\b[A-G])#", lambda match: "sharp"),
    Rule("#", r"(?<![\w#])#(?=[0-9])", lambda match: "number"),
    Rule("#", r"(?<![\w#])#(?=[A-Za-z])", lambda match: "hashtag"),
    # At the start of a line they mark a heading or a list; against a word, emphasis.
    Rule("[*#>]", r"(?m)^[*#>]+(?= +\w)", lambda match: ","),
    Rule("[*#]", r"(?<![A-Za-z*#.,!?])[*#](?![A-Za-z*#])", lambda match: "star" if match[0] == "*" else "pound"),
    Rule("[</]", r"</(?=[A-Za-z])|/>", lambda match: ""),
    Rule(">", r"(?<=\S)>", lambda match: "" if re.search(r"<[A-Za-z][^<>]*$", text_before(match)) else None),
    Rule("/", r"(?<=\band)/(?=or\b)|(?<=\b[A-Z])/(?=[A-Z]\b)", lambda match: ""),
    Rule("[α-ωΑ-Ω]", r"(?<![Ͱ-Ͽἀ-῿])(?<![Ͱ-Ͽἀ-῿] ).(?! ?[Ͱ-Ͽἀ-῿])", _greek_letter),
    Rule("[<>]", r"[<>]=", lambda match: f"{'less' if match[0] == '<=' else 'greater'} than or equal to"),
    Rule("[<>]", r"(?<= )[<>](?= )|[<>](?=[0-9])", lambda match: f"{'less' if match[0] == '<' else 'greater'} than"),
    Rule("'", rf"(?<!\w)'(?i:em|til|tis|twas|cause|n){END}", lambda match: match[0].lower()),
    Rule("~", r"~(?= ?[$£€]?[0-9])", lambda match: "about"),
    Rule("[=+/]", r"([=+/])\1{2,}", lambda match: ","),
    Rule(f"[{re.escape(''.join(SYMBOLS))}]", ".", lambda match: SYMBOLS[match[0]]),
    Rule(f"{_SILENT}|–", ".", lambda match: ""),
)
