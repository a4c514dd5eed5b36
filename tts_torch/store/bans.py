"""Stretches of the recordings that a voice must do without. Named by recording and time, they outlast a rebuild."""

import json
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from tts_torch.errors import TTSError
from tts_torch.io.atomic import atomic_write
from tts_torch.io.encodings import read_text

if TYPE_CHECKING:
    from filelock import BaseFileLock

    from tts_torch.store.provenance import Provenance

BANS_FILE = "banned.json"


class Ban(NamedTuple):
    recording: str  # as the user has it, before any cutting into sentences
    start: float = 0.0  # seconds of its file
    end: float | None = None  # None for the recording's end


def read_bans(folder: Path) -> list[Ban]:
    path = folder / BANS_FILE
    if not path.exists():
        return []
    try:
        bans = [Ban(**entry) for entry in json.loads(read_text(path))]
        return [Ban(str(name), float(start), None if end is None else float(end)) for name, start, end in bans]
    except (ValueError, TypeError, RecursionError, OverflowError) as error:
        raise TTSError(f"{path} is no list of recording, start and end ({error}). Correct or delete it.") from error


def bans_lock(folder: Path) -> "BaseFileLock":
    """To hold from reading the bans until they are written again."""
    from filelock import FileLock

    return FileLock(folder / f".{BANS_FILE}.lock")


def write_bans(folder: Path, bans: Sequence[Ban]) -> None:
    entries = ",".join(f"\n {json.dumps(ban._asdict())}" for ban in bans)
    with atomic_write(folder / BANS_FILE, durable=True) as file:
        file.write(f"[{entries}\n]\n".encode())


def banned_units(ban: Ban, provenance: "Provenance") -> np.ndarray:
    """The units whose middle lies in the ban, or that hold its middle. None if the voice has lost the recording."""
    units = provenance.units_of(ban.recording)
    start, end = provenance.seconds(units).T
    stop = np.inf if ban.end is None else ban.end
    middles, middle = (start + end) / 2, (ban.start + stop) / 2
    return units[((ban.start <= middles) & (middles <= stop)) | ((start <= middle) & (middle < end))]


def ban_mask(bans: Sequence[Ban], provenance: "Provenance") -> np.ndarray:
    """[U] bool"""
    mask = np.zeros(len(provenance.recording), bool)
    for ban in bans:
        mask[banned_units(ban, provenance)] = True
    return mask
