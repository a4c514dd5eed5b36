"""Finding the audio file that a transcript's id means."""

import unicodedata
from collections import defaultdict
from collections.abc import Iterable
from pathlib import Path

from train.corpus.audio import AUDIO_SUFFIXES, none_usable, probe_audio
from train.corpus.formats.ffmpeg import NEEDS_FFMPEG
from train.corpus.formats.opening import BUILT_IN_SUFFIXES, FFMPEG_SUFFIXES, awaits_ffmpeg
from train.support.progress import progress_bar
from tts_torch.compute.workers import map_on_cores

_USUAL_FOLDERS = ("wav", "wavs")
_MANY_FILES = 20

_Key = tuple[str, ...]


def _key(name: str, suffixes: tuple[str, ...] = AUDIO_SUFFIXES) -> _Key:
    """The parts of a path, without what varies between systems and typists: slashes, case, accents' form, suffix."""
    folded = unicodedata.normalize("NFC", name).strip().casefold().replace("\\", "/")
    stem, dot, suffix = folded.rpartition(".")
    if dot + suffix in suffixes:
        folded = stem
    # Spreadsheets drop the leading zeros of a number.
    return tuple(part.lstrip("0") if part.isdecimal() else part for part in folded.split("/") if part not in ("", "."))


class AudioIndex:
    """The recordings of a corpus, one file each, by every ending of their paths."""

    def __init__(self, files: Iterable[Path]) -> None:
        copies: dict[Path, list[Path]] = defaultdict(list)
        for file in files:
            if file.suffix.lower() in AUDIO_SUFFIXES:
                copies[file.with_suffix("")].append(file)
        for stem in list(copies):  # converters often make clip.m4a.wav of clip.m4a
            if stem.suffix.lower() in FFMPEG_SUFFIXES and stem in copies.get(stem.with_suffix(""), ()):
                copies[stem.with_suffix("")] += copies.pop(stem)
        self.paths = [_best_copy(paths) for paths in copies.values()]
        self.folders = {path.parent for path in self.paths}
        self._by_ending: dict[_Key, list[Path]] = defaultdict(list)
        for path, alike in zip(self.paths, copies.values(), strict=True):
            for key in {_key(copy.as_posix()) for copy in alike}:
                for start in range(len(key)):
                    self._by_ending[key[start:]].append(path)
        _prepare_for_ffmpeg(self.paths)

    def __contains__(self, name: object) -> bool:
        return isinstance(name, str) and self._key(name)[-1:] in self._by_ending

    def _key(self, name: str) -> _Key:
        """The id clip.m4a means clip.m4a.wav, if there is one."""
        whole = _key(name, BUILT_IN_SUFFIXES)
        return whole if whole[-1:] in self._by_ending else _key(name)

    def find(self, name: str, near: Path, within: str = "") -> list[Path]:
        """The files that `name`, written in folder `near`, fits best. More than one means that it is ambiguous.

        Those under a folder called `within` come first.
        """
        key = self._key(name)
        # A table made on another machine has folders in front that do not exist here.
        endings = (key[start:] for start in range(len(key)))
        paths = next((self._by_ending[ending] for ending in endings if ending in self._by_ending), [])
        if len(paths) < 2:
            return paths
        base_name = name.replace("\\", "/").rpartition("/")[2]
        ranks = [
            (
                not set(_key(within)).intersection(_key(path.as_posix())[:-1]),
                -len(set(near.parents).union([near]).intersection(path.parents)),
                path.parent.name.lower() not in _USUAL_FOLDERS,
                len(path.parts),
                base_name not in (path.stem, path.name),
            )
            for path in paths
        ]
        return [path for path, rank in zip(paths, ranks, strict=True) if rank == min(ranks)]


def _prepare_for_ffmpeg(paths: list[Path]) -> None:
    """Stops if nothing can be read without it. Its slow look at each file is remembered, so all cores do that now."""
    if paths and all(map(awaits_ffmpeg, paths)):
        raise none_usable({path.name: NEEDS_FFMPEG for path in paths})
    slow = [path for path in paths if path.suffix.lower() in FFMPEG_SUFFIXES]
    if len(slow) > _MANY_FILES:
        with progress_bar("Opening audio", len(slow)) as bar:
            for _ in map_on_cores(probe_audio, slow):
                bar.update()


def _best_copy(paths: list[Path]) -> Path:
    if len(paths) == 1:
        return paths[0]
    return min(paths, key=lambda path: (-probe_audio(path)[0], AUDIO_SUFFIXES.index(path.suffix.lower())))
