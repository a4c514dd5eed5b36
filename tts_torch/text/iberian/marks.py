"""Punctuation, and symbols that are said."""

from tts_torch.text.iberian.context import CAPITAL, Match, ahead, behind
from tts_torch.text.iberian.wording import Wording, any_of
from tts_torch.text.tokens import Rule
from tts_torch.text.typography import SUPERSCRIPT_START

_LOOKALIKES = {
    "'": "‘’‚ʼ´`",
    '"': "“”„«»‹›",
    "-": "‐‑",
    "–": "‒",
    "−": "➖﹣",
    "~": "∼〜",
    "°": "˚",
    "º": "ᵒ",
    "µ": "μ",
    "Ω": "\u2126",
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
EQUIVALENTS |= {code + 0xFEE0: code for code in range(ord("!"), ord("~") + 1)}  # the full-width forms

_UNSPOKEN = r"""[-–'"¡¿_^~|\\<>*#®™†‡ºª\u00ad\u200b-\u200f\u2060\ufeff]"""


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
        Rule("[-–]", r"-{2,}(?![0-9])|-+(?=-)|(?<!\S)[-–]|–(?=\s)", lambda match: ","),
        says(":", r"(?<=[0-9]):(?=[0-9])", "to"),
        Rule("[,;:?!]", ".", lambda match: match[0].replace(":", ";")),
        Rule("[(/]", r"(?<=[a-z]{2})(?:\((?:e?s|as?)\)|/[ae]s?\b)", lambda match: ""),  # "alumno(s)", "niño/a"
        Rule("/", r"(?<=\b[yi])/(?=o\b)", lambda match: ""),
        Rule(r"[)\]}]", rf".(?=\s*\Z|{SUPERSCRIPT_START}|\^)", lambda match: ""),
        Rule(r"[()\[\]{}—•·]", ".", lambda match: ","),
        Rule('[|"]', rf'(?<=\w )(?:\|(?= \w)|"(?= {CAPITAL}))', lambda match: ","),  # "Inicio » Noticias"
        says("#", r"(?<![\w#])#(?=[0-9])|(?<=[0-9] )#(?= [0-9])|(?<=[0-9])#(?=[0-9])", "number"),
        says("#", r"(?<=\b[A-G])#(?![\w#])", "sharp"),
        says("#", r"(?<![\w#])#(?=[^\W\d])", "hashtag"),
        Rule("[*#>]", r"(?m)^[*#>]+(?= +\w)", lambda match: ","),  # a heading or a list
        Rule(
            "[*#]",
            r"(?<![^\s(])[*#](?![^\W\d]|[*#]|[0-9][^*#]{0,30}(?<=\S)\*(?!\w))|(?<=[0-9])#",
            lambda match: wording.phrases[match[0]],
        ),
        Rule("[=+/]", r"([=+/])\1{2,}", lambda match: ","),
        Rule(any_of(wording.symbols), ".", lambda match: wording.symbols[match[0]]),
        Rule(_UNSPOKEN, ".", lambda match: ""),
    )
