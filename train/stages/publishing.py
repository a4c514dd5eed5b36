"""Writes a voice's folder so that it is always either the old voice or the new one."""

import json
import re
import zlib
from pathlib import Path

from torch import Tensor

from train.stages.arrays import to_bytes
from tts_torch.catalog import MANIFEST
from tts_torch.files import PARTIAL_SUFFIX, atomic_write
from tts_torch.storage import VoiceData

_OWN_FILE = re.compile(r"(audio|units|models|weights|speaker)-[0-9a-f]{8}\.(pcm|safetensors|json)")


def _write_named_by_content(folder: Path, role: str, suffix: str, content: bytes | memoryview) -> dict[str, str]:
    crc32 = f"{zlib.crc32(content):08x}"
    name = f"{role}-{crc32}{suffix}"
    with atomic_write(folder / name, durable=True) as file:
        file.write(content)
    return {"name": name, "crc32": crc32}


def _sample_bytes(audio: Tensor) -> memoryview:
    return audio.numpy().data.cast("B")


def publish(data: VoiceData, folder: Path) -> None:
    """New files get new names, and replacing the manifest switches to all of them at once."""
    contents: dict[str, tuple[str, bytes | memoryview]] = {
        "audio": (".pcm", _sample_bytes(data.audio)),
        "units": (".safetensors", to_bytes(data.inventory.to_arrays())),
        "models": (".safetensors", to_bytes(data.models)),
        "weights": (".safetensors", to_bytes(data.weights)),
        "speaker": (".json", json.dumps(data.speaker).encode()),
    }
    files = {role: _write_named_by_content(folder, role, *entry) for role, entry in contents.items()}
    with atomic_write(folder / MANIFEST, durable=True) as file:
        file.write(json.dumps(data.manifest | {"files": files}, indent=1).encode())
    current = {entry["name"] for entry in files.values()}
    for path in folder.iterdir():
        is_abandoned = path.name.startswith(".") and path.suffix == PARTIAL_SUFFIX
        if is_abandoned or (_OWN_FILE.fullmatch(path.name) and path.name not in current):
            path.unlink(missing_ok=True)
