"""Writes a voice's folder so that it is always either the old voice or the new one."""

import json
import re
import zlib
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from torch import Tensor

from train.support.tensor_files import to_bytes
from tts_torch.config import StoredFile
from tts_torch.errors import TTSError
from tts_torch.io.atomic import PARTIAL_SUFFIX, atomic_write
from tts_torch.io.records import record_values
from tts_torch.store.manifest import MANIFEST, checksum, manifest_bytes, read_manifest
from tts_torch.store.storage import VoiceData

_NAMED_BY_CONTENT = re.compile(
    r"(?:audio|units|models|weights|speaker|language)-([0-9a-f]{8})\.(?:pcm|safetensors|json|tsv|txt|npz)"
)
_ABANDONED = re.compile(rf"\..+\.[0-9a-f]{{8}}{re.escape(PARTIAL_SUFFIX)}")


def _is_intact(path: Path) -> bool:
    """Whether the file is named by its own checksum, as a user's `speaker-20240101.json` is not."""
    named = _NAMED_BY_CONTENT.fullmatch(path.name)
    return named is not None and path.is_file() and checksum(path) == named[1]


def _listed_files(folder: Path) -> set[str]:
    try:
        return {entry.name for entry in read_manifest(folder).files.values()}
    except TTSError:
        return set()


def check_place(folder: Path) -> None:
    """Refuse, before any work, a folder where the voice would replace something that is not a voice."""
    if folder.exists() and not folder.is_dir():
        raise TTSError(f"{folder} is a file, so the voice cannot go there. Move it, or choose another voice.name.")
    if (folder / MANIFEST).exists() and not _listed_files(folder) and not any(map(_is_intact, folder.iterdir())):
        raise TTSError(
            f"{folder / MANIFEST} is not a voice's and would be lost. Move it, or choose another voice.name."
        )


def _write_named_by_content(folder: Path, role: str, suffix: str, content: bytes | memoryview) -> StoredFile:
    crc32 = f"{zlib.crc32(content):08x}"
    path = folder / f"{role.partition('/')[0]}-{crc32}{suffix}"
    if not _is_intact(path):
        with atomic_write(path, durable=True) as file:
            file.write(content)
    return StoredFile(path.name, crc32)


def _sample_bytes(audio: Tensor) -> memoryview:
    return audio.numpy().data.cast("B")


def _remove_unlisted(folder: Path, listed_before: set[str]) -> None:
    """Clear away the voice that was replaced, and what an interrupted build left."""
    current = _listed_files(folder)
    for path in folder.iterdir():
        is_old = bool(current) and path.name not in current and (path.name in listed_before or _is_intact(path))
        if is_old or _ABANDONED.fullmatch(path.name):
            path.unlink(missing_ok=True)


def publish(data: VoiceData, folder: Path) -> Path:
    """New files get new names, and replacing the manifest switches to all of them at once."""
    contents: dict[str, tuple[str, bytes | memoryview]] = {
        "audio": (".pcm", _sample_bytes(data.audio)),
        "units": (".safetensors", to_bytes(data.inventory.to_arrays())),
        "models": (".safetensors", to_bytes(data.models)),
        "weights": (".safetensors", to_bytes(data.weights)),
        "speaker": (".json", json.dumps(data.speaker, default=record_values).encode()),
        **{role: (Path(role).suffix, content) for role, content in data.language_files.items()},
    }
    listed_before = _listed_files(folder)
    try:
        files = {role: _write_named_by_content(folder, role, *entry) for role, entry in contents.items()}
        with atomic_write(folder / MANIFEST, durable=True) as file:
            file.write(manifest_bytes(replace(data.manifest, files=files)))
    finally:
        with suppress(OSError):
            _remove_unlisted(folder, listed_before)
    return folder
