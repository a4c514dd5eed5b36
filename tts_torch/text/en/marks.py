"""Punctuation, and symbols that are said."""

import re
import unicodedata

from tts_torch.text.en.data import FUNCTION_WORDS
from tts_torch.text.en.numbers import cardinal
from tts_torch.text.en.surroundings import END, Match, text_after, text_before, word_after
from tts_torch.text.en.words import SYMBOLS
from tts_torch.text.tokens import Rule
from tts_torch.text.typography import plain

# Characters that the rules treat as another. The full-width forms are all of ASCII again.
EQUIVALENTS = (
    str.maketrans("‘’‚ʼ“”„«»‐‑‒―⁄\u00a0\u2009\u202f\t。、", '\'\'\'\'"""""--–—/    .,')
    | str.maketrans("﹣➖➕∼〜∕∗✕✖⩽≦⩾≧∆\u2126\u212a", "-−+~~/*××≤≤≥≥ΔΩK")
    | {code + 0xFEE0: code for code in range(0x21, 0x7F)}
    # The bold and italic alphabets of mathematics, which posts use for emphasis.
    | {code: ord(plain(chr(code))) for code in (*range(0x1D400, 0x1D6A4), *range(0x1D7CE, 0x1D800))}
)

_SILENT = r"""['"`´‹›_^~|\\<>*#®™†‡¡¿\u00ad\u200b-\u200f\u2060\ufeff\-]"""
_LOWER_CASE_WORD = re.compile(r"\s+[a-z]+\b(?![.@])")
_LETTER_OR_UNIT = re.compile(r"\b[A-Za-z]$|[0-9] ?[a-z]{1,4}$")


def _period(match: Match) -> str:
    """Before a word in lower case, it belongs to an abbreviation that is not listed, or follows a unit."""
    if not (after := text_after(match)):
        return "."
    before = text_before(match)
    if after[:1].islower() and re.search(r"(?:\A|[\w\s(*/`\"])\Z", before) and word_after(match) not in FUNCTION_WORDS:
        return "dot"  # "os.path", ".env"
    is_abbreviation = _LOWER_CASE_WORD.match(after) and _LETTER_OR_UNIT.search(before)
    return "" if is_abbreviation or after.startswith((",", ";", ":")) else "."


def _ellipsis(match: Match) -> str:
    return "." if re.match(r"""["')]*\s+["'(]*(?!I\b)[A-Z]""", text_after(match)) else ","


def _greek_letter(match: Match) -> str:
    """One by itself is a symbol, not Greek text."""
    return unicodedata.name(match[0], "").rpartition(" ")[2].lower().replace("lamda", "lambda")


def _stars(match: Match) -> str:
    """A rating: "★★★☆☆", or the sign of "4.5★"."""
    count = len(re.findall("[★⭐]", match[0]))
    if count > 1:
        return f"{cardinal(str(count))} stars"
    return "one star" if "☆" in match[0] else "stars"


# Tried before all others, so that ordinary prose never compiles the patterns for numbers.
STOP_RULES = (
    Rule("[.…]", r"\.(?: ?\.)+|…", _ellipsis),
    Rule("[.]", r"\.(?![0-9])", _period),
)

RULES = (
    Rule("[-–]", r"-{2,}|(?<!\S)[-–]|[-–](?=\s)(?<!\w-)", lambda match: ","),
    Rule("[.]", r"\.", lambda match: "."),
    Rule(r"[:\\]", r"(?<=\b[A-Z]):(?=\\)|(?<=[\w:])\\(?=\w)", lambda m: "colon" if m[0] == ":" else "backslash"),
    Rule("[:;]", r"(?<!\S)[:;]-?[DPp](?!\S)", lambda match: ","),
    Rule("[,;:?!]", ".", lambda match: match[0].replace(":", ";")),
    Rule("[(]", r"(?<=[a-z])\(s\)", lambda match: ""),
    Rule("[(©]", r"(?i)(?<=copyright )(?:\(c\)|©)", lambda match: ""),
    Rule("[|›▸▶►❯]", r"(?<= ).(?= )", lambda match: ","),
    Rule("[★⭐]", r"(?<![0-9★☆])(?:[★⭐]\ufe0f?){2,10}☆*|★☆+|(?:(?<=[0-9])|(?<=[0-9] ))[★⭐]\ufe0f?", _stars),
    Rule(r"[)\]}]", r".(?=\s*\Z)", lambda match: ""),
    Rule(r"[()\[\]{}—•·]", ".", lambda match: ","),
    Rule("#", r"(?<=\b[A-G])#", lambda match: "sharp"),
    Rule("#", r"(?<=[A-Za-z0-9])#(?=[A-Za-z0-9])|(?<=[A-Za-z])#(?!#)", lambda match: "pound"),
    Rule("#", r"(?<![\w#])#(?=[0-9])", lambda match: "number"),
    Rule("#", r"(?<![\w#])#(?=[A-Za-z])", lambda match: "hashtag"),
    # At the start of a line they mark a heading or a list; against a word, emphasis.
    Rule("[*#>]", r"(?m)^[*#>]+(?= +\w)", lambda match: ","),
    Rule("[*#]", r"(?<![A-Za-z*#.,!?])[*#](?![A-Za-z*#])", lambda match: "star" if match[0] == "*" else "pound"),
    Rule("[</]", r"</(?=[A-Za-z])|/>", lambda match: ""),
    Rule(">", r"(?<=\S)>", lambda match: "" if re.search(r"<[A-Za-z][^<>]*$", text_before(match)) else None),
    Rule("/", r"(?<=\band)/(?=or\b)|(?<=\b[A-Z])/(?=[A-Z]\b)", lambda match: ""),
    Rule("[α-ωΑ-Ω]", r"(?<![Ͱ-Ͽἀ-῿])(?<![Ͱ-Ͽἀ-῿] ).(?! ?[Ͱ-Ͽἀ-῿])", _greek_letter),
    Rule("'", rf"(?<!\w)'(?i:em|til|tis|twas|cause|n){END}", lambda match: match[0].lower()),
    Rule("[=+/]", r"([=+/])\1{2,}", lambda match: ","),
    Rule(f"[{re.escape(''.join(SYMBOLS))}]", ".", lambda match: SYMBOLS[match[0]]),
    Rule(f"{_SILENT}|–", ".", lambda match: ""),
)
