"""The words to say for digits, numbers, symbols and abbreviations, from a language's `readings.tsv`."""

import unicodedata
from pathlib import Path

from tts_torch.errors import TTSError
from tts_torch.text.tables import read_table

READINGS = "readings.tsv"


def read_readings(path: Path, keep_case: bool = False) -> dict[str, str]:
    """Each written form with its words in lower case. The forms are in lower case too, unless `keep_case` is set.

    Then a form may also hold a space, as in "z. B.", if a tab follows it.
    """
    lines = (unicodedata.normalize("NFC", "\t".join(row)).strip() for row in read_table(path))
    rows = [line.split("\t" if keep_case and "\t" in line else None, 1) for line in lines if line]
    if bad := [row[0] for row in rows if len(row) == 1]:
        raise TTSError(f"{path} has no reading for {bad[0]!r}. Write its words after it.")
    return {row[0] if keep_case else row[0].lower(): " ".join(row[1].lower().split()) for row in rows}
