"""Gives recordings ids that are file names on any system, and cells in any table."""

import re
import unicodedata
from collections.abc import Iterable
from itertools import chain, count

from train.corpus.originals import by_original
from train.corpus.records import Recording

LONGEST_NAME = 80
_DEVICE = re.compile(r"con|prn|aux|nul|(com|lpt)\d", re.IGNORECASE)  # Windows allows no file these names


def _plain(name: str) -> str:
    letters = "".join(each for each in unicodedata.normalize("NFKD", name) if not unicodedata.combining(each))
    return re.sub(r"[^A-Za-z0-9_-]+", "_", letters)


def _stem(name: str) -> str:
    stem = _plain(name)[-LONGEST_NAME:].strip("_-")
    return stem if stem and not _DEVICE.fullmatch(stem) else f"recording_{stem}".rstrip("_")


def _claim(name: str, taken: set[str]) -> str:
    """Numbered if it is taken. Case and leading zeros do not tell two names apart everywhere."""
    for candidate in chain([name], (f"{name}_{number}" for number in count(2))):
        if (key := candidate.lower().lstrip("0")) not in taken:
            taken.add(key)
            break
    return candidate


def flat_ids(recordings: Iterable[Recording]) -> dict[str, str]:
    """By recording id. The sentences of one recording share a stem, and an id that is plain already comes first."""
    stems: set[str] = set()
    taken: set[str] = set()
    ids: dict[str, str] = {}
    for original, own in sorted(by_original(recordings).items(), key=lambda item: _stem(item[0]) != item[0]):
        stem = _claim(_stem(original), stems)
        ids |= {each.id: _claim(stem + _plain(each.id.removeprefix(original)), taken) for each in own}
    return ids
