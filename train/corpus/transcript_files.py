"""The transcripts that the recogniser wrote: files for the user to correct, each tied to the audio that it is of."""

import json
import os
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from train.corpus.faults import list_names
from train.support.progress import note
from tts_torch.errors import TTSError
from tts_torch.io.atomic import atomic_write
from tts_torch.output.subtitles import Caption

CLIP_SUFFIX, CUES_SUFFIX = ".txt", ".srt"
_DIGEST_SUFFIX = ".audio"


def _digest_file(transcript: Path) -> Path:
    return transcript.with_name(f".{transcript.name}{_DIGEST_SUFFIX}")


def _digest_of(transcript: Path) -> str:
    """Of its audio. Empty for a transcript that the user put there."""
    try:
        return _digest_file(transcript).read_bytes().decode(errors="replace")
    except OSError:
        return ""


def _write(path: Path, content: bytes) -> None:
    with atomic_write(path, durable=True) as file:
        file.write(content)


class TranscriptFiles:
    """`digests` are those of the recordings' audio files, by id. No transcript is ever overwritten or deleted."""

    def __init__(self, folder: Path, digests: Mapping[str, str]) -> None:
        self._folder, self._digests = folder, digests

    def find(self, name: str) -> Path | None:
        paths = (self._folder / f"{name}{suffix}" for suffix in (CUES_SUFFIX, CLIP_SUFFIX))
        return next((path for path in paths if os.path.isfile(path)), None)

    def write(self, name: str, suffix: str, content: bytes) -> None:
        path = self._folder / f"{name}{suffix}"
        _write(_digest_file(path), self._digests[name].encode())
        if not path.exists():
            _write(path, content)
        with suppress(OSError):
            self._progress_file(name).unlink()

    def follow_audio(self) -> None:
        """Set aside the transcripts of audio that was replaced, and copy those of audio that has a new name."""
        try:
            if replaced := [name for name in self._digests if self._set_aside(name)]:
                note(
                    f"These recordings have changed since they were transcribed. Their old transcripts are kept in "
                    f"{self._folder}, with .replaced in their names:\n{list_names(replaced)}"
                )
            if missing := [name for name in self._digests if not self.find(name)]:
                known = self._by_digest()
                for name in missing:
                    if earlier := known.get(self._digests[name]):
                        self.write(name, earlier.suffix, earlier.read_bytes())
        except OSError as error:
            raise TTSError(f"Cannot use {error.filename}: {error.strerror}. Check its permissions.") from None

    def _set_aside(self, name: str) -> bool:
        moved = False
        while (path := self.find(name)) and (digest := _digest_of(path)) not in ("", self._digests[name]):
            aside = path.with_stem(f"{path.stem}.replaced")
            while aside.exists():
                aside = aside.with_stem(f"{aside.stem}+")
            _write(_digest_file(aside), digest.encode())
            path.rename(aside)
            _digest_file(path).unlink()
            moved = True
        if path and not _digest_of(path):
            _write(_digest_file(path), self._digests[name].encode())
        return moved

    def _by_digest(self) -> dict[str, Path]:
        """Of several transcripts of one recording, the one that was changed last."""
        paths = [path for suffix in (CUES_SUFFIX, CLIP_SUFFIX) for path in self._folder.rglob(f"*{suffix}")]
        return {_digest_of(path): path for path in sorted(paths, key=os.path.getmtime)}

    def _progress_file(self, name: str) -> Path:
        return self._folder / f".{self._digests[name][:16]}.unfinished"

    def progress(self, name: str) -> tuple[int, list[Caption]]:
        """The sample of a long recording at which an earlier build stopped, and the cues up to there."""
        try:
            sample, captions = json.loads(self._progress_file(name).read_bytes())
            return int(sample), [Caption(*each) for each in captions]
        except (OSError, ValueError, TypeError):
            return 0, []

    def save_progress(self, name: str, sample: int, captions: list[Caption]) -> None:
        _write(self._progress_file(name), json.dumps([sample, captions]).encode())
