"""The one place where the bytes of a user's text file become text."""

import codecs
import re
import unicodedata
from contextlib import suppress
from pathlib import Path

from tts_torch.errors import TTSError

# UTF-32 comes first: its little-endian mark starts with UTF-16's.
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_LINE_END = re.compile("\r*\n|[\r\x85\u2028\u2029]")
_NON_ASCII_RUN = re.compile(r"[^\x00-\x7f]+")
_WESTERN_PUNCTUATION = "\xa0‘’“”„«»–—…•¡¿€£°"
_DECLARATION = re.compile(rb"""(?i)<(?:meta\s[^<>]*charset|\?xml\s[^<>]*encoding)\s*=\s*["']?([\w-]{1,30})""")
_SUPERSETS = {"iso8859-1": "cp1252", "ascii": "cp1252", "gb2312": "gb18030", "gbk": "gb18030", "shift_jis": "cp932"}
_MOST_ODD_SHARE = 0.5
_FIX = "Save it as UTF-8 text."


def decode_text(data: bytes) -> str:
    """Decode UTF-8, UTF-16, UTF-32, Windows-1252 or GB18030, or else the encoding that a web page names.

    The result has no byte-order mark and `\\n` line ends.
    """
    encoding = _marked_encoding(data) or _unmarked_utf16(data)
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        legacy = None if encoding else _decode_declared(data) or _decode_legacy(data)
        if legacy is None:
            line = data[: error.start].decode(encoding or "utf-8", "replace").count("\n") + 1
            raise TTSError(f"The text is damaged or in an unknown encoding at line {line}. {_FIX}") from None
        text = legacy
    text = text.rstrip("\0\x1a")  # padding, and the end-of-file mark of DOS tools
    if "\0" in text:
        raise TTSError(f"This is binary data, not text. {_FIX}")
    return _LINE_END.sub("\n", text.replace("\ufeff", ""))  # joined files have marks in the middle too


def read_text(path: str | Path) -> str:
    """Read a user's text file with `decode_text`."""
    try:
        return decode_text(Path(path).read_bytes())
    except OSError as error:
        raise TTSError(f"Cannot read {path}: {error.strerror}. Give the path of a readable text file.") from None
    except TTSError as error:
        raise TTSError(f"Cannot read {path}. {error}") from None


def _marked_encoding(data: bytes) -> str | None:
    return next((encoding for mark, encoding in _BYTE_ORDER_MARKS if data.startswith(mark)), None)


def _unmarked_utf16(data: bytes) -> str | None:
    """UTF-16 shows by the zero bytes of its ASCII characters, which all fall on one side."""
    even, odd = data[0::2].count(0), data[1::2].count(0)
    if len(data) % 2 or max(even, odd) < len(data) / 20 or min(even, odd) * 4 >= max(even, odd):
        return None
    return "utf-16-le" if odd > even else "utf-16-be"


def _decode_declared(data: bytes) -> str | None:
    """By the encoding that a page of HTML or XML names. As in a browser, Latin-1 means Windows-1252."""
    if found := _DECLARATION.search(data, 0, 2048):
        with suppress(LookupError, UnicodeError):
            name = codecs.lookup(found[1].decode().removeprefix("x-")).name
            if not name.startswith("utf"):
                return data.decode(_SUPERSETS.get(name, name))
    return None


def _decode_legacy(data: bytes) -> str | None:
    """The more plausible of Windows-1252 and GB18030. Most bytes are valid in both, so validity cannot decide."""
    if _is_damaged_utf8(data):
        return None
    readings = []
    for encoding, is_odd in (("cp1252", _is_odd_western), ("gb18030", _is_odd_chinese)):
        try:
            text = data.decode(encoding)
        except UnicodeDecodeError:
            continue
        runs = list(_NON_ASCII_RUN.finditer(text))
        odd_share = sum(len(run[0]) for run in runs if is_odd(run)) / sum(len(run[0]) for run in runs)
        if odd_share <= _MOST_ODD_SHARE:
            readings.append((odd_share, text))
    return min(readings, key=lambda reading: reading[0])[1] if readings else None


def _is_damaged_utf8(data: bytes) -> bool:
    text = data.decode("utf-8", "replace")
    broken = text.count("\ufffd")
    return sum(map(len, _NON_ASCII_RUN.findall(text))) - broken > 2 * broken


def _touches_latin_letter(run: re.Match[str]) -> bool:
    return run.string[run.start() - 1 : run.start()].isalpha() or run.string[run.end() : run.end() + 1].isalpha()


def _is_odd_western(run: re.Match[str]) -> bool:
    """Western text has its accented letters one or two at a time, inside words."""
    inner = run[0].strip(_WESTERN_PUNCTUATION)
    if len(inner) <= 1:
        return False
    return len(inner) > 3 or not (inner.replace("’", "").isalpha() and _touches_latin_letter(run))


def _is_odd_chinese(run: re.Match[str]) -> bool:
    """Western text read as GB18030 has lone or unassigned characters inside Latin words."""
    if any(unicodedata.category(character) in ("Co", "Cn") for character in run[0]):
        return True
    return len(run[0]) == 1 and run[0] >= "\u3400" and run[0].isalpha() and _touches_latin_letter(run)
