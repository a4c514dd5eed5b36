"""The folder that takes are recorded into: an ordinary corpus, with the page's own files where no build looks."""

import json
import os
import re
import secrets
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from itertools import count
from pathlib import Path

from filelock import FileLock, Timeout

from train.corpus.audio import AUDIO_SUFFIXES
from train.corpus.reading import list_files
from tts_torch.errors import TTSError
from tts_torch.io.atomic import PARTIAL_SUFFIX
from tts_torch.io.records import BadValue, read_record, record_values

HIDDEN, SCRIPT, EARLIER = ".tts-torch-recording", "script.json", "earlier"
_TAG = re.compile("[0-9a-f]{6}")


@dataclass(frozen=True)
class Prompt:
    text: str
    is_phrase: bool = False  # added on the page


@dataclass(frozen=True)
class Script:
    """Prompts are only ever appended, since a take is named by its prompt's place."""

    language: str
    # In every name, so that no row of a user's table and no file of theirs can mean one of the takes.
    tag: str = field(default_factory=lambda: secrets.token_hex(3))
    prompts: list[Prompt] = field(default_factory=list)
    sources: list[str] = field(default_factory=list)  # digests of what the prompts were taken from
    newest: int = 0  # the first prompt of the last of those


def read_script(root: Path) -> Script | None:
    path = root / HIDDEN / SCRIPT
    if not path.exists():
        return None
    try:
        script = read_record(Script, json.loads(path.read_bytes()))
        if not _TAG.fullmatch(script.tag) or not script.prompts:
            raise BadValue("it lacks its tag or its prompts")
    except (ValueError, BadValue) as error:
        raise TTSError(
            f"{path} is damaged ({error}). Restore it, or delete it to begin the script again: the takes stay."
        ) from error
    return script


def _own_folder(path: Path) -> Path:
    if path.is_symlink() or (path.exists() and not path.is_dir()):
        raise TTSError(f"{path} is a link or a file, where recording needs a folder of its own. Move it away.")
    if not path.exists():
        path.mkdir(exist_ok=True)
        _sync(path.parent)
    return path


def _sync(folder: Path) -> None:
    """Makes its new names outlast a power cut, on the systems that can."""
    with suppress(OSError):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)


def _holds(path: Path, content: bytes) -> bool:
    return path.is_file() and path.read_bytes() == content


@contextmanager
def locked(root: Path) -> Iterator[None]:
    """Makes the folder. The system releases the lock if the process is killed."""
    if root.exists() and not root.is_dir():
        raise TTSError(f"{root} is a file. Set voice.corpus to a folder to record into.")
    root.mkdir(parents=True, exist_ok=True)
    hidden = _own_folder(root / HIDDEN)
    try:
        lock = FileLock(hidden / "lock").acquire(timeout=0)
    except Timeout:
        raise TTSError(
            f"Another train.record is recording into {root}. Use its page, or stop it with Ctrl+C first."
        ) from None
    with lock:
        for abandoned in hidden.glob(f"*{PARTIAL_SUFFIX}"):
            abandoned.unlink()
        yield


class Folder:
    """A take is a WAV file with its text beside it. Files get there by renaming, which follows no link."""

    def __init__(self, root: Path, script: Script) -> None:
        self.root, self.script = root, script
        self._takes = root / f"takes-{script.tag}"

    def take(self, number: int) -> Path:
        return self._takes / f"{number + 1:04}-{self.script.tag}.wav"

    def transcript(self, number: int) -> Path:
        return self.take(number).with_suffix(".txt")

    def recorded(self) -> list[int]:
        """The oldest take first."""
        numbers = [number for number in range(len(self.script.prompts)) if self.take(number).is_file()]
        return sorted(numbers, key=lambda number: self.take(number).stat().st_mtime_ns)

    def count_other_recordings(self) -> int:
        return sum(
            file.suffix.lower() in AUDIO_SUFFIXES for file in list_files(self.root) if file.parent != self._takes
        )

    def save_script(self, script: Script) -> None:
        with self._staged(json.dumps(script, default=record_values, indent=1).encode()) as staged:
            staged.replace(self.root / HIDDEN / SCRIPT)
        _sync(self.root / HIDDEN)
        self.script = script

    def save_take(self, number: int, wav: bytes) -> None:
        """Both files are whole on the disk before either is in the corpus, so a full disk changes nothing."""
        text = self._text(number)
        with self._staged(wav) as staged_wav, self._staged(text) as staged_text:
            _own_folder(self._takes)
            for staged, path, content in (
                (staged_wav, self.take(number), wav),
                (staged_text, self.transcript(number), text),
            ):
                if not _holds(path, content):  # as it does when a page sends again what a killed server had saved
                    self._keep_aside(path)
                    staged.replace(path)
        _sync(self._takes)

    def remove_take(self, number: int) -> None:
        _own_folder(self._takes)
        for path in (self.transcript(number), self.take(number)):
            self._keep_aside(path)
            path.unlink(missing_ok=True)
        _sync(self._takes)

    def restore_transcripts(self) -> None:
        """For a server that was killed between a take's two files."""
        for number in self.recorded():
            if not os.path.lexists(self.transcript(number)):
                with self._staged(self._text(number)) as staged:
                    staged.replace(_own_folder(self._takes) / self.transcript(number).name)

    def _text(self, number: int) -> bytes:
        return f"{self.script.prompts[number].text}\n".encode()

    @contextmanager
    def _staged(self, content: bytes) -> Iterator[Path]:
        path = _own_folder(self.root / HIDDEN) / f"{secrets.token_hex(8)}{PARTIAL_SUFFIX}"
        try:
            with path.open("xb") as file:
                file.write(content)
                file.flush()
                os.fsync(file.fileno())
            yield path
        finally:
            path.unlink(missing_ok=True)

    def _keep_aside(self, path: Path) -> None:
        """Under a second name where the disk allows it, so that the corpus is never without the file."""
        if not os.path.lexists(path):
            return
        earlier = _own_folder(self.root / HIDDEN / EARLIER)
        names = (earlier / f"{path.stem}.{number}{path.suffix}" for number in count(1))
        aside = next(name for name in names if not os.path.lexists(name))
        try:
            os.link(path, aside, follow_symlinks=False)
        except (OSError, NotImplementedError):
            path.rename(aside)
        _sync(earlier)
