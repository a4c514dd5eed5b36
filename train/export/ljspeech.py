"""Writes the sound, the transcripts and the origin of each sentence."""

import csv
import io
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from train.alignment import Alignment
from train.corpus.audio import AudioFault, probe_audio
from train.corpus.blocks import read_blocks
from train.corpus.channels import mix_down
from train.corpus.excerpts import Slice, with_slices
from train.corpus.records import Recording
from train.corpus.silences import TrimMap
from train.export.names import flat_ids
from train.export.wording import as_spoken
from train.support.progress import progress_bar
from train.units.muting import FADE_SECONDS
from train.units.prepared_corpus import PreparedCorpus
from tts_torch.cli.unit_table import spreadsheet_cell
from tts_torch.features.acoustics import FRAME_RATE
from tts_torch.waveform.encoding import encode_file

# A build takes the column `sentence` for this table's transcripts. As it has no words, metadata.csv wins.
SOURCES_HEADER = ("id", "file", "sentence", "start", "end")


def _one_cell(text: str) -> str:
    return " ".join(text.replace("|", " ").replace("\0", " ").split())


def _file_name(path: Path, corpora: Sequence[Path]) -> str:
    """The folder may be passed on, so it names nothing above the corpus."""
    names = (path.relative_to(corpus).as_posix() for corpus in corpora if path.is_relative_to(corpus))
    return next(names, path.name)


def _sound_of(recording: Recording, part: Slice | AudioFault | None) -> Slice:
    if isinstance(part, AudioFault):
        raise part
    return part or Slice(np.concatenate(list(read_blocks(recording.path))), probe_audio(recording.path)[0], 0.0)


def _write_sound(sound: Slice, alignment: Alignment, trim_map: TrimMap, rate: int, path: Path) -> tuple[float, float]:
    """Returns its start and end in the original. Sound that the text lacks is cut off the ends, and muted inside."""
    samples, fade = mix_down(sound.channels).copy(), FADE_SECONDS * sound.rate
    first, last = 0, len(samples)
    spans = ((trim_map.in_file(alignment.unwritten / FRAME_RATE) - sound.start) * sound.rate).round().clip(0, last)
    for row, (start, end) in zip(alignment.unwritten_rows(), spans.astype(int).tolist(), strict=True):
        if row == 0:
            first = end
        elif row == len(alignment.states) - 1:
            last = start
        else:
            inward = np.arange(end - start)
            samples[start:end] *= (1 - np.minimum(inward, inward[::-1]) / fade).clip(min=0)
    path.write_bytes(encode_file([samples[first:last]], sound.rate, "wav", rate))
    return sound.start + first / sound.rate, sound.start + last / sound.rate


def write_ljspeech(prepared: PreparedCorpus, corpora: Sequence[Path], folder: Path) -> str:
    """Returns what to tell the user."""
    text, audio = prepared.text, prepared.audio
    used = {audio.ids[number]: (own, audio.trim_maps[number]) for number, own in prepared.alignments.items()}
    recordings = [each for each in text.corpus.recordings if each.id in used]
    ids, numbers = flat_ids(recordings), Counter[Path]()
    rows, sources, seconds, with_digits = [], io.StringIO(), 0.0, 0
    table = csv.writer(sources)
    table.writerow(SOURCES_HEADER)
    (folder / "wavs").mkdir()
    with progress_bar("Exporting", len(recordings)) as bar:
        for recording, part in with_slices(recordings):
            name, heard = ids[recording.id], text.spoken_parts.get(recording.id)
            sound, path = _sound_of(recording, part), folder / "wavs" / f"{name}.wav"
            start, end = _write_sound(sound, *used[recording.id], audio.sample_rate, path)
            said = as_spoken(recording.text, text.words(recording.id), is_part=heard is not None)
            rows.append(f"{name}|{_one_cell(heard or recording.text)}|{_one_cell(said)}\n")
            numbers[recording.path] += 1
            file = spreadsheet_cell(_file_name(recording.path, corpora))
            table.writerow((name, file, numbers[recording.path], f"{start:.3f}", f"{end:.3f}"))
            seconds += end - start
            with_digits += any(map(str.isdecimal, said))
            bar.update()
    contents = {
        "metadata.csv": "".join(rows),
        "sources.csv": "\ufeff" + sources.getvalue(),  # the mark tells a spreadsheet the encoding
        "LICENSE": text.corpus.licence,
        "CREDITS": text.corpus.credit,
    }
    for name, content in contents.items():
        if content.strip():
            (folder / name).write_bytes(content.encode(errors="replace"))
    summary = f"{len(rows)} sentences, {seconds / 60:.1f} minutes at {audio.sample_rate} Hz."
    if with_digits:
        summary += f"\n{with_digits} keep their digits: eSpeak NG gives the sounds of a number, but not its words."
    return summary
