"""The voice that a folder's takes become: whose it is, how it sounds, and which takes served it worst."""

import threading
from pathlib import Path
from typing import NamedTuple

from train.config.arguments import quote_override
from train.recording.folder import Folder
from train.recording.wording import tidy
from train.support.byproducts import REPORT, byproduct_path
from tts_torch.errors import TTSError
from tts_torch.store.catalogue import voices_folder
from tts_torch.store.manifest import MANIFEST, read_manifest, read_speaker
from tts_torch.store.storage import read_voice
from tts_torch.voice import Voice, load_voice

WORST_SHOWN = 5
PRIOR_UNITS = 10  # typical ones, added to each take: one lively word should not outrank a misread sentence
LEFT_OUT = "The build left it out. The report says why."
PARTLY_HEARD = "Only a part of its text was heard."
POOR_FIT = "Its sound fits its text less well than most."


class Redo(NamedTuple):
    number: int
    reason: str


def _is_made_from(voice: Path, folder: Folder) -> bool:
    """By the names of its takes, since a folder can be moved. Or it was built from other recordings that lie there."""
    try:
        manifest = read_manifest(voice)
        if any(name.endswith(f"-{folder.script.tag}") for name in read_speaker(voice, manifest).recordings):
            return True
    except TTSError:
        return False
    places = {quote_override(f"voice.corpus={path}") for path in (folder.root, folder.root.resolve())}
    return not places.isdisjoint(manifest.overrides) and folder.count_other_recordings() > 0


def check_replaceable(name: str, folder: Folder) -> None:
    voice = voices_folder() / name
    if (voice / MANIFEST).exists() and not _is_made_from(voice, folder):
        raise TTSError(
            f"There is a voice {name} that was not built from the recordings in {folder.root}, and a build would "
            f"replace it. Give another voice.name, or move {voice} away."
        )


class BuiltVoice:
    def __init__(self, name: str, folder: Folder, device: str) -> None:
        self.name, self._folder, self._device, self._path = name, folder, device, voices_folder() / name
        self._loaded: tuple[int, Voice] | None = None
        self._lock = threading.Lock()

    @property
    def exists(self) -> bool:
        return (self._path / MANIFEST).is_file() and _is_made_from(self._path, self._folder)

    @property
    def report(self) -> Path:
        return byproduct_path(self._path, REPORT)

    def _built_at(self) -> int:
        return (self._path / MANIFEST).stat().st_mtime_ns

    def speak(self, text: str) -> bytes:
        """A WAV file. As in a transcript, nothing in the text is markup."""
        with self._lock:
            if not self._loaded or self._loaded[0] != self._built_at():
                self._loaded = self._built_at(), load_voice(self._path.absolute(), self._device)
            speech = self._loaded[1].synthesize(tidy(text), markup="text")
        if not speech.words:
            raise TTSError("The text has no words that the voice can say. Type some.")
        return speech.encode("wav")

    def review(self) -> tuple[float, list[Redo]]:
        """The minutes that it uses, and the takes most worth recording again, among those that are older than it."""
        data, folder, built_at = read_voice(self._path), self._folder, self._built_at()
        heard = (data.speaker.transcripts or {}).get(folder.script.language, {})
        names = {name.rpartition("/")[2]: name for name in heard}
        recording, misfit = data.inventory.recording, data.inventory.misfit.double()
        fits = (recording.bincount(misfit) + PRIOR_UNITS * misfit.mean()) / (recording.bincount() + PRIOR_UNITS)
        misfits = dict(zip(data.speaker.recordings, fits.tolist(), strict=False))
        unused, used = [], {}
        for number in sorted(folder.recorded()):
            take, transcript = folder.take(number), folder.transcript(number)
            if take.stat().st_mtime_ns > built_at:
                continue
            if take.stem not in names:
                unused.append(Redo(number, LEFT_OUT))
            elif transcript.is_file() and tidy(heard[names[take.stem]]) != tidy(
                transcript.read_text("utf-8", "replace")
            ):
                unused.append(Redo(number, PARTLY_HEARD))
            else:
                used[number] = misfits.get(names[take.stem], 0.0)
        worst = sorted(used, key=used.__getitem__, reverse=True)[: min(WORST_SHOWN, len(used) // 2)]
        return data.manifest.minutes, [*unused, *(Redo(number, POOR_FIT) for number in worst)]
