"""Finds what a reader passes over in running text: terminal codes, footnote marks, web addresses and ornaments."""

import re
from collections.abc import Iterator

from tts_torch.markup.rewriting import Span
from tts_torch.text.widths import is_unspaced

TERMINAL_CODE = re.compile(
    r"(?:\x1b\[|\x9b)[0-?]{0,60}[ -/]{0,4}[@-~]|\x1b\][^\a\x1b\n]{0,2000}(?:\a|\x1b\\)|\x1b[()][0-9A-Z]|\x1b[78=>c]"
)
_IN_ADDRESS = r"""[^\s<>"()\[\]“”‘’«»\u3000-\u303f\uff00-\uffef]"""
WEB_ADDRESS = re.compile(
    rf"(?<![A-Za-z0-9])(?:[a-z][a-z+]{{1,9}}://|www\.[\w.-]{{1,200}}/(?=\w))(?:{_IN_ADDRESS}|\({_IN_ADDRESS}*+\))+"
    r"(?<![.,;:!?'*_])",
    re.IGNORECASE,
)
BRACKETED_ADDRESS = re.compile(rf"[(\[（]{WEB_ADDRESS.pattern}[)\]）]", re.IGNORECASE)
ORNAMENT = re.compile(r"\s*(?:(?:[-*~=_#+•·◦○●◆◇■□▪★☆✦✧✱∗＊※§—–─━]\s*){3,}+|[⁂❦❧☙❖◆◇∗✱]\s*)")

_NUMBERS = r"[1-9][0-9]{0,2}(?:[,–-] ?[0-9]{1,3}){0,20}"
_NOTE = r"[a-z]|(?:note|nota|nb|n\.?|注) ?[0-9]{1,3}"
_RAISED = "[⁰¹²³⁴⁵⁶⁷⁸⁹]"
_CERTAIN_MARK = r"\[\^[^\s\]]{1,40}\]:?|\[(?:citation needed|cita requerida|cal citació|edit)\]|【[0-9:]+†[^】]{0,80}】"
FOOTNOTE_MARK = re.compile(
    rf"(?P<certain>{_CERTAIN_MARK})|(?:\[(?:{_NUMBERS}|{_NOTE})\]){{1,30}}|{_RAISED}{{1,3}}(?:[,˒⁻]{_RAISED}{{1,3}})*+"
)
_CLOSED_CLAUSE = re.compile(r"""[.,;:!?…"”’»。，、；：！？」』》）]\)?\Z""")
_LAST_WORD = re.compile(r"(?<![\w.])(?P<count>[0-9] ?)?(?P<word>[^\W\d_]+|[12][0-9]{3})[)']?\Z")
_COUNTED_WORD = re.compile(r"[0-9] ?[^\W\d_]+(?: [^\W\d_]+ [^\W\d_]+)?\Z")
_INDEXED = frozenset({"args", "argv", "array", "data", "items", "list", "lista", "nums", "parts", "result", "values"})
_ASSIGNED_OR_USED = re.compile(r" ?[=+*/<>]|\.[a-z]|\(")
_REACH = 40


def _is_note_in_brackets(mark: str, before: str, after: str) -> bool:
    """Not an index, as in `x[1]`, nor the number of a choice, as in `Press [1]`."""
    if _CLOSED_CLAUSE.search(before):
        return not is_unspaced(before[-1]) or before[-1] != "："
    found = _LAST_WORD.search(before)
    if not found or (mark[2] == "]" and mark[1].isalpha()) or _ASSIGNED_OR_USED.match(after):
        return False
    return is_unspaced(found["word"][-1]) or (len(found["word"]) > 3 and found["word"] not in _INDEXED)


def _is_raised_note(mark: str, before: str) -> bool:
    """Not a power, as in `10⁸`, `x²` or `5 metres²`."""
    if _CLOSED_CLAUSE.search(before):
        return True
    found = _LAST_WORD.search(before)
    if not found or before[-1] == ")" or found["word"].isdecimal():
        return False
    if mark in "²³":
        return len(found["word"]) > 3 and not (_COUNTED_WORD.search(before) or is_unspaced(found["word"][-1]))
    return len(found["word"]) > (1 if mark == "¹" else 3) or is_unspaced(found["word"][-1])


def footnote_marks(text: str) -> Iterator[Span]:
    for found in FOOTNOTE_MARK.finditer(text):
        start, end = found.span()
        before, after = text[max(start - _REACH, 0) : start], text[end : end + 3]
        is_bracketed = found[0].startswith("[")
        if found["certain"] or (
            _is_note_in_brackets(found[0], before, after) if is_bracketed else _is_raised_note(found[0], before)
        ):
            yield start, end
