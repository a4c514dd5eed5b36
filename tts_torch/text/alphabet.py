"""Tells the decoder of users' files which language to expect, without loading its front end."""

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from functools import cache
from pathlib import Path

from tts_torch.errors import TTSError
from tts_torch.io.encodings import EncodingHints, read_text
from tts_torch.text.language import languages_folder

_FIRST_ITEM = re.compile(r"^[^\s#,;]+", re.MULTILINE)


def _spellings(files: Mapping[str, Path]) -> str:
    """What the lines of an added language's dictionary and spelling table begin with. Phones come after that."""
    from tts_torch.text.from_dictionary import DICTIONARY, SPELLING

    found = []
    for name, file in files.items():
        if name.endswith((DICTIONARY, SPELLING)):
            with suppress(TTSError):  # loading the language names the fault
                found += _FIRST_ITEM.findall(read_text(file))
    return "".join(found)


def encoding_hints(
    codes: Sequence[str], encoding: str | None, option: str, carried: Mapping[str, Path] | None = None
) -> EncodingHints:
    """`carried` are a voice's own files of these languages, by role. They count before those of an added folder."""

    @cache
    def letters() -> str:
        added = {str(file): file for code in codes for file in (languages_folder() / code).glob("*")}
        return _spellings(carried or {}) or _spellings(added)

    return EncodingHints(tuple(map(str, codes)), encoding, option, letters)
