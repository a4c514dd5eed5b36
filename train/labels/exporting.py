"""Writes a voice's alignments as TextGrids that fit the original recordings."""

from collections import defaultdict
from pathlib import Path

from train.alignment import Alignment
from train.corpus.originals import by_original
from train.corpus.records import Recording
from train.corpus.transcripts import Transcribed
from train.corpus.voice_audio import Audio
from train.labels.files import label_name
from train.labels.tiers import tiers_of
from tts_torch.features.acoustics import FRAME_RATE
from tts_torch.io.atomic import atomic_write
from tts_torch.io.textgrid import Interval, textgrid


def _textgrid(parts: dict[int, Recording], text: Transcribed, audio: Audio, alignments: dict[int, Alignment]) -> str:
    """Of one file, from the clip that it is or the sentences that were cut from it, by their numbers."""
    tiers: dict[str, list[Interval]] = defaultdict(list)
    for number, recording in parts.items():
        alignment, trim_map = alignments[number], audio.trim_maps[number]
        # The last frame reaches past the end, where the next sentence may begin.
        seconds = trim_map.in_file(alignment.states[:, [0, -1]] / FRAME_RATE).clip(max=trim_map.pieces[-1, 1])
        own = tiers_of(text.words(recording.id), alignment, seconds)
        if recording.excerpt:
            said = " ".join(text.spoken_parts.get(recording.id, recording.text).split())
            tiers["sentences"].append((own["words"][0][0], own["words"][-1][1], said))
        for name, intervals in own.items():
            tiers[name] += intervals
    return textgrid(tiers, max(audio.trim_maps[number].duration for number in parts))


def export_labels(text: Transcribed, audio: Audio, alignments: dict[int, Alignment], folder: Path) -> tuple[int, int]:
    """How many files were written, and how many were there already: those may hold corrections, and stay."""
    numbers = {audio.ids[number]: number for number in alignments}
    originals = by_original(each for each in text.corpus.recordings if each.id in numbers)
    written = 0
    for name, recordings in originals.items():
        path = folder / f"{label_name(name)}.TextGrid"
        if not path.exists():
            content = _textgrid({numbers[each.id]: each for each in recordings}, text, audio, alignments)
            with atomic_write(path) as file:
                file.write(content.encode(errors="replace"))
            written += 1
    return written, len(originals) - written
