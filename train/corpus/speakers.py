"""Chooses one of the speakers that a corpus's tables name, or asks which."""

import shlex
import unicodedata
from collections.abc import Collection, Mapping
from pathlib import Path

from train.corpus.audio import file_seconds
from train.corpus.faults import printable
from tts_torch.errors import TTSError

EVERYONE = "all"
SPEAKERS_SHOWN = 10
LONG_NAME = 32  # Common Voice's have 128 characters
SHORTENED_NAME = 12


def speaker_key(name: str) -> str:
    return unicodedata.normalize("NFC", " ".join(name.split())).casefold()


def _short_name(name: str, others: Collection[str]) -> str:
    start = name[:SHORTENED_NAME]
    return start if len(_matching(start, others)) == 1 and len(name) >= LONG_NAME else name


def _matching(wanted: str, names: Collection[str]) -> list[str]:
    """A long name answers to its beginning."""
    key = speaker_key(wanted)
    exact = [name for name in names if speaker_key(name) == key]
    return exact or [name for name in names if len(name) >= LONG_NAME and speaker_key(name).startswith(key)]


def _amount(paths: Collection[Path]) -> str:
    minutes = sum(map(file_seconds, paths)) / 60
    return f"{len(paths)} recording{'s' * (len(paths) != 1)}, {minutes:.1f} min"


def _question(recordings: Mapping[str, Collection[Path]]) -> str:
    most = sorted(recordings, key=lambda name: -len(recordings[name]))[:SPEAKERS_SHOWN]
    shown = [printable(_short_name(name, recordings)) for name in most]
    listed = ", ".join(f"{short} ({_amount(recordings[name])})" for short, name in zip(shown, most, strict=True))
    more = f" and {len(recordings) - len(most)} more" if len(recordings) > len(most) else ""
    together = f", or voice.speaker={EVERYONE} if these are one person" * (len(recordings) > 1)
    return f"{listed}{more}. Say which to use, as in {shlex.quote(f'voice.speaker={shown[0]}')}{together}."


def choose_speaker(
    recordings: Mapping[str, Collection[Path]], wanted: str | None, folder: Path, must_be_named: bool
) -> str | None:
    """`recordings` are by speaker. Returns the key of the one to use, or None for all of the corpus."""
    if not recordings or wanted == EVERYONE or (len(recordings) < 2 and not (wanted and must_be_named)):
        return None
    if wanted and len(found := _matching(wanted, recordings)) == 1:
        return speaker_key(found[0]) if len(recordings) > 1 else None
    problem = f"do not single out the speaker {wanted!r}. They name" if wanted else f"have {len(recordings)} speakers:"
    raise TTSError(f"The transcripts in {folder} {problem} {_question(recordings)}")
