"""How often text in a legacy encoding is read rightly, refused, or misread: `python -m benchmarks.code_pages`."""

import argparse
import gettext
import random
import re
import unicodedata
import zlib
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from benchmarks.arguments import positive
from tts_torch.errors import TTSError
from tts_torch.io.encodings import EncodingHints, decode_text

# Locales, and the encodings that their files come in.
ENCODINGS = {
    "fr de es pt it nl ca sv da fi is": "cp1252",
    "fr de": "iso8859-15 cp850 mac-roman",
    "pl cs sk hu sl hr ro": "cp1250 iso8859-2",
    "pl cs": "cp852",
    "lt lv et": "cp1257 iso8859-13",
    "tr": "cp1254 cp857",
    "eo": "iso8859-3",
    "ru": "cp1251 koi8-r cp866 iso8859-5 mac-cyrillic",
    "uk": "cp1251 koi8-u",
    "bg be sr mk": "cp1251",
    "el": "cp1253 iso8859-7",
    "he": "cp1255 iso8859-8",
    "ar": "cp1256 iso8859-6",
    "th": "tis-620",
    "ja": "shift_jis euc_jp",
    "ko": "euc_kr",
    "zh_CN": "gb18030",
    "zh_TW": "big5",
}
# Rows in a sample, and the bytes that each may have.
LENGTHS = {"a word or two": (1, 3, 15), "a sentence": (1, 30, 120), "5 rows": (5, 30, 120), "50 rows": (50, 20, 200)}
_NOT_PROSE = re.compile(r"[%_<>/=\\|{}\[\]$@&*\x00-\x1f]|--")
OUTCOMES = ("right", "refused", "wrong")


class Sample(NamedTuple):
    language: str
    encoding: str
    length: str
    data: bytes


def messages(folder: Path, part: str) -> list[str]:
    """A catalogue belongs to one part, in every language. Those of ISO's names are not prose."""
    found: set[str] = set()
    for path in folder.glob("LC_MESSAGES/*.mo"):
        if not path.name.startswith("iso") and ("choose", "report")[zlib.crc32(path.name[:3].encode()) % 2] == part:
            with path.open("rb") as file, suppress(OSError, ValueError, IndexError):
                found.update(gettext.GNUTranslations(file)._catalog.values())  # type: ignore[attr-defined]
    return sorted({text.strip() for text in found if not _NOT_PROSE.search(text.strip())})


def _encodable(texts: list[str], encoding: str) -> Iterator[bytes]:
    for text in texts:
        with suppress(UnicodeEncodeError):
            yield text.encode(encoding)


def samples(root: Path, part: str, count: int) -> Iterator[Sample]:
    """Up to `count` for each locale, encoding and length. None is plain ASCII."""
    for locales, encodings in ENCODINGS.items():
        for locale in locales.split():
            texts = messages(root / locale, part)
            for encoding in encodings.split():
                lines, chance = list(_encodable(texts, encoding)), random.Random(f"{locale} {encoding}")
                for length, (rows, shortest, longest) in LENGTHS.items():
                    fitting = [line for line in lines if shortest <= len(line) <= longest]
                    if rows == 1:
                        fitting = [line for line in fitting if not line.isascii()]
                    chance.shuffle(fitting)
                    for start in range(0, min(len(fitting) // rows, count) * rows, rows):
                        table = (b"s%03d|%s\n" % row for row in enumerate(fitting[start : start + rows]))
                        data = b"".join(table) if rows > 1 else fitting[start]
                        if not data.isascii():
                            yield Sample(locale.partition("_")[0], encoding, length, data)


def outcome(sample: Sample, hints: EncodingHints) -> str:
    try:
        text = decode_text(sample.data, hints)
    except TTSError:
        return "refused"
    return "right" if _plain(text) == _plain(sample.data.decode(sample.encoding)) else "wrong"


def _plain(text: str) -> str:
    """Shift JIS and Big5 differ from Microsoft's extensions of them in the shape of a few marks."""
    return unicodedata.normalize("NFKC", text.translate(str.maketrans("〜−•", "～－‧")))


def main(arguments: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.code_pages", description=__doc__)
    parser.add_argument("--locales", type=Path, default=Path("/usr/share/locale"), help="gettext's catalogues")
    parser.add_argument("--part", choices=("choose", "report"), default="report", help="which half of them")
    parser.add_argument("--count", type=positive, default=15, help="samples for each language, encoding and length")
    options = parser.parse_args(arguments)
    counts: dict[tuple[str, str], Counter[str]] = defaultdict(Counter)
    for sample in samples(options.locales, options.part, options.count):
        counts[sample.length, "known"][outcome(sample, EncodingHints((sample.language,)))] += 1
        counts[sample.length, "unknown"][outcome(sample, EncodingHints())] += 1
    if not counts:
        parser.error(f"{options.locales} has no translations. Name a folder of gettext catalogues with --locales.")
    print("length", "language", "samples", *OUTCOMES, sep="\t")
    for key, found in counts.items():
        print(*key, found.total(), *(f"{found[name] / found.total():.1%}" for name in OUTCOMES), sep="\t")


if __name__ == "__main__":
    main()
