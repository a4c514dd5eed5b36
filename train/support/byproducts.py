"""Names the files that a build leaves beside a voice, without taking the place of a user's."""

from itertools import count
from pathlib import Path

MARK = "made by train.build"  # near the start of each such file
CHECK_SENTENCE = "check.wav"
REPORT = "report.html"
CACHE = ".cache"  # among the voices
TRANSCRIPTS = ".transcripts"  # in it, after a voice's name; no stage, and the user may have corrected them


def _is_marked(path: Path) -> bool:
    try:
        with path.open("rb") as file:
            return MARK.encode() in file.read(512)
    except OSError:
        return False


def byproduct_path(folder: Path, name: str) -> Path:
    """`name` in `folder`, numbered if that is somebody else's file."""
    first = folder / name
    paths = (first.with_stem(f"{first.stem}-{number}") if number > 1 else first for number in count(1))
    return next(path for path in paths if not path.exists() or _is_marked(path))


def is_byproduct(path: Path) -> bool:
    """A voice may be built inside its own corpus. Its speech is not a recording, and its report is not a text."""
    return path.name.startswith((Path(CHECK_SENTENCE).stem, Path(REPORT).stem)) and _is_marked(path)
