"""Punctuation, and symbols that are said."""

import re
import unicodedata

from tts_torch.text.tables import read_pairs
from tts_torch.text.tokens import Rule
from tts_torch.text.zh.data import FOLDER, HAN
from tts_torch.text.zh.numbers import cardinal
from tts_torch.text.zh.surroundings import Match, text_after, text_before

SYMBOLS = read_pairs(FOLDER / "symbols.tsv")

_FULL_WIDTH = {code + 0xFEE0: code for code in range(0x21, 0x7F) if chr(code) != ","}  # ， parts no thousands
# Text from PDF files often has radicals and compatibility ideographs in place of characters.
_LOOKALIKES = {
    code: ord(unicodedata.normalize("NFKC", chr(code))) for code in (*range(0x2F00, 0x2FD6), *range(0xF900, 0xFADA))
}
EQUIVALENTS = (
    _FULL_WIDTH | _LOOKALIKES | str.maketrans("‘’‐‑‒―〜￥￡｡､﹐﹔﹕﹖﹗・•‧∶µΩ⁄", "''--–—~¥£。、，;:?!···:μΩ/")
)

_SILENT = "[\"'`“”„«»‹›「」『』《》〈〉﹁﹂﹃﹄_^|\\\\<>*#®™~′″/·–−-]"
_ENDS_QUANTITY = re.compile(rf"[0-9](?:[{HAN}]{{0,2}}|[%°℃]|°C| ?[A-Za-z]{{1,3}}) ?$|(?:周|星期)[一二三四五六]$")


def _dash(match: Match) -> str | None:
    before, after = text_before(match), text_after(match)
    if not (_ENDS_QUANTITY.search(before) and re.match(" ?(?:[-¥$]?[0-9]|周|星期)", after)):
        return "约" if match[0] == "~" and after[:1].isdigit() else None
    if re.match(r"[-+0-9. ]*=", after):
        return "减"
    is_serial = re.search("[0-9]-[0-9]+$", before) or re.match("[0-9]+-[0-9]", after)
    return "杠" if is_serial and match[0] == "-" else "到"


def _period(match: Match) -> str:
    is_list_number = re.search(r"(?:^|[\s。;:!?])[0-9]{1,2}$", text_before(match)) and text_after(match).strip()
    return "," if is_list_number else "."


def _numeral(match: Match) -> str:
    return cardinal(str(int(unicodedata.numeric(match[0]))))


def _between_numbers(sign: str) -> str:
    return rf"(?:(?<=[0-9)])|(?<=[0-9)] )){sign}(?= ?[0-9(])"


RULES = (
    Rule("[-–—~−]", ".", _dash),
    Rule("[.…⋯]", r"\.{2,}|[…⋯]+", lambda match: "," if text_after(match).strip() else "."),
    Rule("[.]", r"\.", _period),
    Rule("。", ".", lambda match: "."),
    Rule("[,;:?!]", ".", lambda match: match[0].replace(":", ";")),
    Rule(r"[)\]}】〕]", r".(?=\s*\Z)", lambda match: ""),
    Rule(r"[-，、()\[\]{}【】〔〕〖〗—─]", r"--+|[^-]", lambda match: ","),
    Rule("[x*]", _between_numbers("."), lambda match: "乘"),
    Rule(r"\^", r"(?<=\w)\^([0-9]+)", lambda match: f"的 {cardinal(match[1])} 次方"),
    Rule(
        "[<>]",
        r"[<>]=?(?= ?-?[0-9])",
        lambda match: ("小于" if "<" in match[0] else "大于") + "等于" * ("=" in match[0]),
    ),
    Rule("[*#]", ".(?=[号號]?[键鍵])[号號]?", lambda match: "星号" if match[0][0] == "*" else "井号"),
    Rule("#", "#([0-9]+)", lambda match: f"{cardinal(match[1])} 号"),
    Rule("/", _between_numbers("/"), lambda match: "斜杠"),
    Rule("[=+]", r"([=+])\1{2,}", lambda match: ","),
    Rule("[Ⅰ-Ⅻⅰ-ⅻ]", ".", _numeral),
    Rule("[①-⒛㈠-㈩]", ".", lambda match: f"{_numeral(match)} ,"),
    Rule(f"[{re.escape(''.join(SYMBOLS))}]", ".", lambda match: SYMBOLS[match[0]]),
    Rule(_SILENT, ".", lambda match: ""),
)
