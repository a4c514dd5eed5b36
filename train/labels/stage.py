"""The stages that find a folder of phone labels, and put them in place of the aligner's."""

from bisect import bisect_left
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from train.alignment import Alignment
from train.alignment.stage import Alignments
from train.analysis import Frames
from train.corpus.faults import by_cause, list_names
from train.corpus.originals import by_original, clock
from train.corpus.records import Fault, Recording
from train.corpus.transcripts import Transcribed
from train.corpus.voice_audio import Audio
from train.labels.converting import from_labels, has_phones
from train.labels.files import find_label_files
from train.labels.formats import read_phones
from train.support.progress import note
from tts_torch.errors import TTSError
from tts_torch.io.encodings import read_text
from tts_torch.io.textgrid import Interval


class Labelled(NamedTuple):
    text: Transcribed  # with the words as they were said
    alignments: dict[int, Alignment]  # by recording number


def list_label_files(text: Transcribed, folder: str | None) -> dict[str, Path]:
    """By recording id; excerpts share their source's. It comes early, so that a wrong folder is named at once."""
    originals = by_original(text.corpus.recordings)
    found = find_label_files(Path(folder), list(originals)) if folder else {}
    return {each.id: path for name, path in found.items() for each in originals[name]}


def _shares(path: Path, recordings: list[Recording]) -> list[tuple[Recording, list[Interval]]]:
    """Each excerpt gets the phones whose middles lie in it. One without any has no labels."""
    intervals = read_phones(read_text(path))
    middles = [(start + end) / 2 for start, end, _ in intervals]
    shares = []
    for recording in recordings:
        if not (excerpt := recording.excerpt):
            shares.append((recording, intervals))
        elif has_phones(own := intervals[bisect_left(middles, excerpt.start) : bisect_left(middles, excerpt.end)]):
            shares.append((recording, own))
    if not shares:
        raise TTSError("no phone is labelled where the sentences are; check that the labels are the recording's own")
    return shares


def apply_labels(
    files: dict[str, Path], text: Transcribed, audio: Audio, frames: list[Frames], alignments: Alignments
) -> Labelled:
    """Unusable labels are named, and their recordings keep the aligner's."""
    aligned = {number: alignment for number, alignment in enumerate(alignments) if alignment}
    if not files:
        return Labelled(text, aligned)
    numbers = {name: number for number, name in enumerate(audio.ids)}
    sentences, labelled, unusable = dict(text.sentences), {}, []

    @contextmanager
    def noting_faults(place: str) -> Iterator[None]:
        try:
            yield
        except TTSError as error:
            unusable.append(Fault(place, str(error).rstrip(".")))

    def take(name: str, intervals: list[Interval]) -> None:
        number = numbers[name]
        said, labelled[number] = from_labels(
            intervals, text.words(name), audio.trim_maps[number], len(frames[number].energy), aligned.get(number)
        )
        words = iter(said)
        sentences[name] = [replace(each, words=list(islice(words, len(each.words)))) for each in sentences[name]]

    with_labels = (each for each in text.corpus.recordings if each.id in files and each.id in numbers)
    for recordings in by_original(with_labels).values():
        path = files[recordings[0].id]
        with noting_faults(path.name):
            for recording, intervals in _shares(path, recordings):
                time = f" at {clock(recording.excerpt.start)}" if recording.excerpt else ""
                with noting_faults(path.name + time):
                    take(recording.id, intervals)
    if unusable and not labelled:
        raise TTSError(f"None of the label files can be used. In {unusable[0].id}, for one, {unusable[0].reason}.")
    note(f"Took the phones of {len(labelled)} of {len(audio.ids)} recordings from their labels.")
    for cause, group in by_cause(unusable).items():
        note(f"Aligned {len(group)} instead where {cause}:\n{list_names([fault.id for fault in group])}")
    return Labelled(replace(text, sentences=sentences), dict(sorted({**aligned, **labelled}.items())))
