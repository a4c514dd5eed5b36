"""Remembers what each file of a batch was made from, so that --resume can tell a finished file from an outdated one.

The note is an extended attribute, which no listing shows. Where there are none, it is a file in a hidden folder.
"""

import hashlib
import os
import sys
from contextlib import suppress
from pathlib import Path

ATTRIBUTE = "user.tts_torch.origin"
NOTES_FOLDER = ".origins"


def _note(path: Path) -> Path:
    return path.parent / NOTES_FOLDER / path.name.replace(".", "-")  # no audio suffix, for tools that search folders


def origin_hash(settings: str, text: str) -> str:
    return hashlib.sha256(f"{settings}{text.strip()}".encode(errors="surrogatepass")).hexdigest()[:32]


def write_origin(path: Path, origin: str) -> None:
    if sys.platform == "linux":
        with suppress(OSError):
            os.setxattr(path, ATTRIBUTE, origin.encode())
            return
    with suppress(OSError):  # the speech matters more than its note
        _note(path).parent.mkdir(exist_ok=True)
        _note(path).write_text(origin)


def read_origin(path: Path) -> str | None:
    if sys.platform == "linux":
        with suppress(OSError):
            return os.getxattr(path, ATTRIBUTE).decode(errors="replace")
    with suppress(OSError):
        return _note(path).read_text(errors="replace")
    return None


def is_outdated(path: Path, origin: str) -> bool:
    return read_origin(path) not in (None, origin)


def is_finished(path: Path, origin: str) -> bool:
    with suppress(OSError):
        return path.is_file() and path.stat().st_size > 0 and not is_outdated(path, origin)  # empty after a power cut
    return False
