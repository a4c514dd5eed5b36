"""The voices on offer: found by name only, loaded on first use, and kept."""

import logging
import re
import threading
from collections.abc import Container, Mapping
from pathlib import Path
from typing import NamedTuple

from tts_torch.errors import TTSError
from tts_torch.server.language_tags import base_language, language_tags, standard_tag
from tts_torch.server.limits import Refusal
from tts_torch.store.catalogue import voice_names, voices_folder
from tts_torch.store.manifest import read_manifest
from tts_torch.voice import Voice, load_voice

log = logging.getLogger(__name__)


class Listing(NamedTuple):
    name: str
    languages: list[str]
    median_pitch: float
    credit: str


def without_spaces(name: str) -> str:
    """A second name for protocols whose lists are separated by spaces."""
    return re.sub(r"\s", "_", name)


class Voices:
    def __init__(self, default: Path, device: str, aliases: Mapping[str, str] | None = None) -> None:
        """`aliases` gives voices further names, in lower case."""
        self._default, self._device, self._aliases = default.resolve(), device, aliases or {}
        self._check_aliases()
        self._loaded = {self._default: (self._default.stat().st_mtime_ns, load_voice(self._default, device))}
        self._loading = threading.Lock()

    def _folders(self) -> dict[str, Path]:
        """The default comes first. Looked up afresh, so a new voice needs no restart."""
        others = {name: voices_folder() / name for name in voice_names() if name != self._default.name}
        return {self._default.name: self._default} | others

    def _folders_by_any_name(self) -> dict[str, Path]:
        folders = self._folders()
        return {without_spaces(each): folder for each, folder in folders.items()} | folders

    def _check_aliases(self) -> None:
        known = self._folders_by_any_name()
        for alias, name in self._aliases.items():
            if name not in known:
                raise TTSError(f"--alias {alias}={name} names no voice. Use one of: {', '.join(self._folders())}.")
            if alias in map(str.lower, known):
                raise TTSError(f"--alias {alias}={name} takes the name of a voice. Write --alias NEW_NAME=VOICE.")
            read_manifest(known[name])

    def listings(self) -> list[Listing]:
        found = []
        for name, folder in self._folders().items():
            try:
                manifest = read_manifest(folder)
                found.append(Listing(name, manifest.languages, manifest.median_pitch, manifest.credit))
            except TTSError as error:
                log.warning("Not listing the voice %s: %s", name, error)
        return found

    def choose(self, name: str | None, language: str | None = None, stock: Container[str] = ()) -> Voice:
        """The name decides; the language counts only without one. A `stock` name with no alias is the default."""
        if not name and language:
            name = self._speaker_of(language)
        known = self._folders_by_any_name()
        if name and name not in known:
            name = self._aliases.get(name.lower(), name)
        if name in known:
            return self._load(known[name])
        if not name or name == "default" or name.lower() in stock:
            return self._load(self._default)
        raise Refusal(f"There is no voice {name[:80]!r}. Use one of: {', '.join(self._folders())}.", parameter="voice")

    def _speaker_of(self, language: str) -> str:
        listings, base = self.listings(), base_language(language)
        speakers = [each for each in listings if base in map(base_language, each.languages)]
        if not speakers:
            offer = ", ".join(f"{each.name} ({'+'.join(each.languages)})" for each in listings)
            raise Refusal(f"No voice speaks {language[:80]!r}. Use one of: {offer}.", parameter="voice")

        def fit(speaker: Listing) -> tuple[bool, bool]:
            tags = language_tags(speaker.languages[0])
            return base in tags, standard_tag(language) in tags

        return max(speakers, key=fit).name

    def _load(self, folder: Path) -> Voice:
        try:
            stamp = folder.stat().st_mtime_ns  # moves when a rebuild or a ban replaces a file
            if self._is_stale(folder, stamp):
                with self._loading:
                    if self._is_stale(folder, stamp):
                        self._loaded[folder] = stamp, load_voice(folder.resolve(), self._device)
        except (TTSError, OSError) as error:
            log.warning("%s", error)
            if folder not in self._loaded:
                raise Refusal(f"The voice {folder.name!r} cannot be loaded. The server's log says why.", 503) from error
        return self._loaded[folder][1]

    def _is_stale(self, folder: Path, stamp: int) -> bool:
        return folder not in self._loaded or self._loaded[folder][0] != stamp
