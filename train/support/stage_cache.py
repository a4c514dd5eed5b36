"""Keeps each finished stage's folder under its key, whole or not at all."""

import shutil
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from filelock import FileLock, Timeout

from train.support.byproducts import CACHE, TRANSCRIPTS
from train.support.file_digests import file_digest
from train.support.fingerprints import fingerprint
from train.support.progress import note
from tts_torch.errors import TTSError
from tts_torch.io.atomic import PARTIAL_SUFFIX


class StageCache:
    """One folder shared by all voices. Each voice lists the entries it uses, and the rest are removed."""

    def __init__(self, root: Path, voice: str) -> None:
        self.root = root
        self._claims = root / f"{voice}.uses"
        self._used: list[str] = []
        self._guard = FileLock(root / "entries.guard")

    def entry(self, name: str, digest: str, make: Callable[[Path], object], redo: bool = False) -> Path:
        """The finished folder. If there is none, `make` fills the one that it is given."""
        key = f"{name}-{digest}"
        folder = self.root / key
        self._used.append(key)
        with self._guard, self._claims.open("a") as claims:
            claims.write(f"{key}\n")
        with FileLock(self.root / f"{key}.making"):
            if not redo and _is_whole(folder):
                note(f"{name.capitalize():<22}reused")
                return folder
            partial = folder.with_name(key + PARTIAL_SUFFIX)
            shutil.rmtree(partial, ignore_errors=True)
            partial.mkdir()
            try:
                make(partial)
                (partial / "seal").write_text(_seal(partial))
                shutil.rmtree(folder, ignore_errors=True)
                partial.rename(folder)
            finally:
                shutil.rmtree(partial, ignore_errors=True)
        return folder

    def release_unused(self) -> None:
        with self._guard:
            self._claims.write_text("".join(f"{key}\n" for key in self._used))
            claimed = {key for claims in self.root.glob("*.uses") for key in claims.read_text().split()}
            for entry in self.root.iterdir():
                if entry.name.partition(".")[0] in claimed or entry.suffix == TRANSCRIPTS:
                    continue
                if entry.is_dir():
                    shutil.rmtree(entry, ignore_errors=True)
                elif entry.suffix == ".making":
                    entry.unlink(missing_ok=True)


def _seal(folder: Path) -> str:
    return fingerprint({path.name: file_digest(path) for path in sorted(folder.iterdir()) if path.name != "seal"})


def _is_whole(folder: Path) -> bool:
    return (folder / "seal").is_file() and (folder / "seal").read_bytes() == _seal(folder).encode()


@contextmanager
def open_cache(voices: Path, voice: str) -> Iterator[StageCache]:
    """Holds the voice's lock, which the system releases if the process is killed."""
    root = voices / CACHE
    try:
        root.mkdir(parents=True, exist_ok=True)
        lock = FileLock(root / f"{voice}.building").acquire(timeout=0)
    except Timeout:
        raise TTSError(f"Another command is building the voice {voice}. Wait for it to finish.") from None
    except OSError as error:
        raise TTSError(
            f"Cannot write to {voices}: {error.strerror}. Set TTS_TORCH_VOICES to a writable folder."
        ) from error
    with lock:
        yield StageCache(root, voice)
