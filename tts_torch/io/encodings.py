"""The one place where the bytes of a user's text file become text."""

import codecs
import re
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

from tts_torch.errors import TTSError
from tts_torch.io.alphabets import Alphabet, alphabets_of, alphabets_shown_by
from tts_torch.io.code_pages import Reading, candidates, faults, samples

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
_DECLARATION = re.compile(rb"""(?i)<(?:meta\s[^<>]*charset|\?xml\s[^<>]*encoding)\s*=\s*["']?([\w-]{1,30})""")
_ISO_2022 = ((rb"\x1b\$[@B]", "iso2022_jp_ext"), (rb"\x1b\$\)C", "iso2022_kr"))
_CONTROL = re.compile(rb"[\0-\x08\x0e-\x19\x1b]")
_SUPERSETS = {
    "iso8859-1": "cp1252", "ascii": "cp1252", "iso8859-9": "cp1254", "tis-620": "cp874", "iso8859-11": "cp874",
    "gb2312": "gb18030", "gbk": "gb18030", "shift_jis": "cp932", "euc_kr": "cp949", "big5": "cp950",
}  # fmt: skip
_NOT_FOR_FILES = ("charmap", "idna", "punycode", "raw-unicode-escape", "undefined", "unicode-escape")
_FIX = "Save it as UTF-8 text"
_BEYOND_CHANCE = 8  # characters of UTF-8; a short text in another encoding can form fewer by accident
_SHORT_FILE = 1000  # bytes; a longer one need not lean on the files beside it


class UnsureEncoding(TTSError):
    """Several encodings give a text that could be real."""

    def __init__(self, message: str, likeliest: str = "") -> None:
        super().__init__(message)
        self.likeliest = likeliest


@dataclass(frozen=True)
class EncodingHints:
    """What is known of a text that turns out not to be Unicode."""

    languages: tuple[str, ...] = ()  # their codes
    encoding: str | None = None  # as the user named it
    option: str = ""  # how the user names one, as in `--encoding `
    letters: Callable[[], str] = str  # gives words of an added language
    shared: tuple[Reading, ...] = ()  # the candidates for all the files of its kind together

    def __post_init__(self) -> None:
        if self.encoding is not None and not _codec(self.encoding):
            raise TTSError(
                f"{self.option}{self.encoding[:40]!r} is not a text encoding. "
                "Name one such as cp1251, koi8-r, iso8859-2, shift_jis, euc-kr or big5."
            )

    def alphabets(self) -> list[Alphabet]:
        return [*alphabets_shown_by(self.letters()), *(each for code in self.languages for each in alphabets_of(code))]

    def among(self, files: Iterable[Path]) -> "EncodingHints":
        """For each of several files that are too short to judge singly, and likely to have one encoding."""
        legacy = []
        for file in files:
            with suppress(OSError):  # named when the file is read
                data = file.read_bytes()
                if not (_unicode_form(data) or b"\0" in data or _is_damaged_utf8(data, _BEYOND_CHANCE)):
                    legacy.append(data)
        if len(legacy) < 2 or _is_damaged_utf8(whole := b"\n".join(legacy)):
            return self
        return replace(self, shared=tuple(candidates(whole, self.alphabets())))


NO_HINTS = EncodingHints()


def decode_text(data: bytes, hints: EncodingHints = NO_HINTS) -> str:
    """Decode UTF-8, UTF-16 or UTF-32; or else by the encoding that the user or a web page names, or that is detected.

    The result has no byte-order mark and `\\n` line ends.
    """
    encoding = _encoding(data, hints)
    try:
        text = data.decode(encoding)
    except UnicodeError as error:
        line = data[: getattr(error, "start", 0)].decode(encoding, "replace").count("\n") + 1
        other = f"not in {hints.encoding}" if encoding == _codec(hints.encoding or "") else "in an unknown encoding"
        way = f", or name its encoding with {hints.option}NAME" * bool(hints.option and not _marked_encoding(data))
        raise TTSError(f"The text is damaged or {other} at line {line}. {_FIX}{way}.") from None
    text = text.rstrip("\0\x1a")  # padding, and the end-of-file mark of DOS tools
    if "\0" in text:
        raise TTSError(f"This is binary data, not text. {_FIX}.")
    return _LINE_END.sub("\n", text.replace("\ufeff", ""))  # joined files have marks in the middle too


def read_text(path: str | Path, hints: EncodingHints = NO_HINTS) -> str:
    """Read a user's text file with `decode_text`."""
    try:
        return decode_text(Path(path).read_bytes(), hints)
    except OSError as error:
        raise TTSError(f"Cannot read {path}: {error.strerror}. Give the path of a readable text file.") from None
    except TTSError as error:
        error.args = (f"Cannot read {path}. {error}",)
        raise


def _codec(name: str) -> str | None:
    """As in a browser, a name means the widest encoding that goes by it: Latin-1 is Windows-1252."""
    for spelling in (name, re.sub("^x-", "", name.lower()).replace("windows-", "cp").replace("cp-", "cp")):
        with suppress(LookupError, ValueError):
            "a".encode(codec := codecs.lookup(spelling).name)  # refuses base64, rot13 and their like
            return None if codec in _NOT_FOR_FILES else _SUPERSETS.get(codec, codec)
    return None


def _decodes(data: bytes, encoding: str) -> bool:
    try:
        data.decode(encoding)
    except UnicodeError:
        return False
    return True


def _encoding(data: bytes, hints: EncodingHints) -> str:
    named = _codec(hints.encoding) if hints.encoding else None
    form = _unicode_form(data)
    if form == "utf-8" and not _marked_encoding(data):
        if data.isascii() and _CONTROL.search(data):  # as ISO 2022 is, and Russian in UTF-16
            escaped = (encoding for escape, encoding in _ISO_2022 if re.search(escape, data))
            wide = [named] if named and named.startswith(("utf-16", "utf-32")) and b"\x1b[" not in data else []
            return next((each for each in (*escaped, *wide) if _decodes(data, each)), form)
        return _mistaken_for_utf8(data, hints.shared, named) or form
    if form:
        return form
    if named:
        return "utf-8" if _is_damaged_utf8(data, _BEYOND_CHANCE) else named
    if b"\0" in data.rstrip(b"\0\x1a"):
        return "latin-1"  # which decodes anything, and so lets it be named as binary
    return _declared_encoding(data) or _detected_encoding(data, hints) or "utf-8"


def _unicode_form(data: bytes) -> str | None:
    return _marked_encoding(data) or _unmarked_utf16(data) or ("utf-8" if _decodes(data, "utf-8") else None)


def _marked_encoding(data: bytes) -> str | None:
    return next((encoding for mark, encoding in _BYTE_ORDER_MARKS if data.startswith(mark)), None)


def _unmarked_utf16(data: bytes) -> str | None:
    """UTF-16 shows by the zero bytes of its ASCII characters, which all fall on one side."""
    even, odd = data[0::2].count(0), data[1::2].count(0)
    if len(data) % 2 or max(even, odd) < len(data) / 20 or min(even, odd) * 4 >= max(even, odd):
        return None
    return "utf-16-le" if odd > even else "utf-16-be"


def _mistaken_for_utf8(data: bytes, shared: tuple[Reading, ...], named: str | None) -> str | None:
    """A word or two in the encoding of the files beside it can happen to be UTF-8, of nonsense."""
    if len(shared) != 1 or sum(not character.isascii() for character in data.decode()) not in range(1, _BEYOND_CHANCE):
        return None
    encoding, alphabet = named or shared[0].encoding, shared[0].alphabet
    return encoding if faults(data, encoding, alphabet) < 1 <= faults(data, "utf-8", alphabet) else None


def _declared_encoding(data: bytes) -> str | None:
    """The one that a page of HTML or XML names."""
    found = _DECLARATION.search(data, 0, 2048)
    encoding = found and _codec(found[1].decode())
    return encoding if encoding and not encoding.startswith("utf") and _decodes(data, encoding) else None


def _detected_encoding(data: bytes, hints: EncodingHints) -> str | None:
    found = list(hints.shared) if len(data) < _SHORT_FILE else []
    if _is_damaged_utf8(data, _BEYOND_CHANCE if found else 0):
        return None
    if not found or faults(data, found[0].encoding, found[0].alphabet) >= 1:
        found = candidates(data, hints.alphabets(), expected=hints.shared[0].encoding if hints.shared else None)
    if len({data.decode(each.encoding, "replace") for each in found}) > 1:
        way = f"Name the right one, as in {hints.option}{found[0].encoding}, or save" if hints.option else "Save"
        raise UnsureEncoding(
            f"The text is in an unknown encoding. It may be {samples(found)}. {way} it as UTF-8 text.",
            likeliest=found[0].encoding,
        )
    return found[0].encoding if found else None


def _is_damaged_utf8(data: bytes, fewest_intact: int = 0) -> bool:
    text = data.decode("utf-8", "replace")
    broken = text.count("\ufffd")
    intact = sum(map(len, _NON_ASCII_RUN.findall(text))) - broken
    return intact > 2 * broken and intact >= fewest_intact
