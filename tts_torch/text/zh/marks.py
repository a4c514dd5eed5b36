"""Punctuation, and symbols that are said."""

import re
import unicodedata

from tts_torch.text.tables import read_pairs
from tts_torch.text.tokens import Rule
from tts_torch.text.typography import plain
from tts_torch.text.zh.data import FOLDER
from tts_torch.text.zh.numbers import cardinal
from tts_torch.text.zh.surroundings import CLAUSE_REACH, Match, text_after, text_before

SYMBOLS = read_pairs(FOLDER / "symbols.tsv")

_FULL_WIDTH = {code + 0xFEE0: code for code in range(0x21, 0x7F) if chr(code) != ","}  # ， parts no thousands
# Text from PDF files often has radicals and compatibility ideographs in place of characters.
_LOOKALIKES = {
    code: ord(unicodedata.normalize("NFKC", chr(code))) for code in (*range(0x2F00, 0x2FD6), *range(0xF900, 0xFADA))
}
_SMALL_FORMS = {code: ord(plain(chr(code))) for code in (*range(0xFE5F, 0xFE67), *range(0xFE69, 0xFE6C))}
_STYLED_DIGITS = {code: ord(plain(chr(code))) for code in range(0x1D7CE, 0x1D800)}
EQUIVALENTS = (
    _FULL_WIDTH
    | _LOOKALIKES
    | _SMALL_FORMS
    | _STYLED_DIGITS
    | str.maketrans("‘’‐‑‒―〜￥￡｡､﹐﹔﹕﹖﹗・•‧∶µΩ⁄", "''--–—~¥£。、，;:?!···:μΩ/")
    | str.maketrans("º˚ᵒ∼〰⁓∙✕✖⨉≦⩽≧⩾➕➖∕", "°°°~~~·×××≤≤≥≥+−/")
)

_SILENT = "[\"'`“”„«»‹›「」『』《》〈〉﹁﹂﹃﹄_^|\\\\<>*#®™~′″/·–−-]"


def _silent(match: Match) -> str:
    """A pause keeps two numbers apart, which would else be heard as one: 十 and 五."""
    return "," if re.search("[0-9] ?$", text_before(match)) and re.match(" ?[0-9]", text_after(match)) else ""


def _period(match: Match) -> str:
    is_list_number = re.search(r"(?:^|[\s。;:!?])[0-9]{1,2}$", text_before(match)) and text_after(match).strip()
    return "," if is_list_number else "."


def _number_sign(match: Match) -> str:
    """The sign of 3#楼, and not the one that closes a topic such as #高考2024#."""
    return "" if re.search(r"#[^\s#0-9][^\s#]*[^\s#0-9、,，和][0-9]+$", text_before(match, CLAUSE_REACH)) else "号"


RULES = (
    Rule("[.…⋯]", r"\.{2,}|[…⋯]+", lambda match: "," if text_after(match).strip() else "."),
    Rule("[.]", r"\.", _period),
    Rule("。", ".", lambda match: "."),
    Rule("[,;:?!]", ".", lambda match: match[0].replace(":", ";")),
    Rule(r"[)\]}】〕]", r".(?=\s*\Z)", lambda match: ""),
    Rule(r"[-，、()\[\]{}【】〔〕〖〗—─]", r"--+|[^-]", lambda match: ","),
    Rule("[*#]", ".(?=[号號]?[键鍵])[号號]?", lambda match: "星号" if match[0][0] == "*" else "井号"),
    Rule("#", "#([0-9]+)", lambda match: f"{cardinal(match[1])} 号"),
    Rule("#", "(?<=[0-9])#(?![0-9A-Za-z])", _number_sign),
    Rule("#", "(?<=[CF])#", lambda match: "sharp"),
    Rule("△", "△(?=[A-Z]{3})", lambda match: "三角形"),
    Rule("[=+]", r"([=+])\1{2,}", lambda match: ","),
    Rule(f"[{re.escape(''.join(SYMBOLS))}]", ".", lambda match: SYMBOLS[match[0]]),
    Rule(_SILENT, ".", _silent),
)
