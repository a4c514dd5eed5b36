"""Progress bars and notes, on standard error."""

import os
import sys

from tqdm import tqdm

WATCHED = "TTS_TORCH_WATCHED"  # set by a parent process that shows the progress


def progress_bar(title: str, total: float) -> tqdm:
    """A log file gets few updates, a terminal many."""
    layout = "{desc:<22}{percentage:3.0f}%|{bar:30}| {elapsed}"
    is_watched = sys.stderr.isatty() or WATCHED in os.environ
    return tqdm(desc=title, total=total, bar_format=layout, mininterval=0.2 if is_watched else 10)


def note(message: str) -> None:
    tqdm.write(message, file=sys.stderr)
