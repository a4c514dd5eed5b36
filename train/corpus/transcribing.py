"""Gives the recordings that have no text the transcripts of a recogniser, which it keeps between builds."""

from collections import deque
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path

import numpy as np
from tqdm import tqdm

from train.corpus.audio import AudioFault, load_audio
from train.corpus.blocks import mono_blocks
from train.corpus.books import LONGEST_CLIP
from train.corpus.records import RunningText
from train.corpus.running_texts import read_running_text
from train.corpus.transcriber import RATE, Transcriber
from train.corpus.transcript_files import CLIP_SUFFIX, CUES_SUFFIX, TranscriptFiles
from train.support.file_digests import file_digest
from train.support.progress import note, progress_bar
from tts_torch.errors import TTSError
from tts_torch.io.encodings import EncodingHints
from tts_torch.output.subtitles import srt

NOTHING_HEARD = "the recogniser heard no words; if it is speech, write them in its transcript"


class Transcription:
    """`texts` and `faults` are by the path of the audio. `seconds` gives the length of one."""

    def __init__(self, transcriber: Transcriber, folder: Path, seconds: Callable[[Path], float]) -> None:
        self.texts: dict[Path, RunningText] = {}
        self.faults: dict[Path, str] = {}
        self._transcriber, self._folder, self._seconds = transcriber, folder, seconds

    def run(self, recordings: Mapping[str, Path], hints: EncodingHints) -> None:
        digests = {}
        for name, path in recordings.items():
            try:
                digests[name] = file_digest(path)
            except OSError as error:
                self.faults[path] = f"the audio file cannot be read ({error.strerror}); restore it or its permissions"
        files = TranscriptFiles(self._folder, digests)
        files.follow_audio()
        missing = {name: recordings[name] for name in digests if not files.find(name)}
        if missing:
            self._transcribe(missing, files)
        found = {name: file for name in digests if (file := files.find(name))}
        for name, file in found.items():
            self._read(recordings[name], file, hints)
        if found:
            new = len(found.keys() & missing.keys())
            note(
                f"The transcripts ({new} new, {len(found) - new} reused) are in {self._folder}. Correct them there, or "
                "copy them beside the recordings, and build again. Delete one to have it transcribed afresh."
            )

    def _read(self, audio: Path, transcript: Path, hints: EncodingHints) -> None:
        try:
            text = read_running_text(transcript, hints)
        except TTSError as error:
            self.faults[audio] = str(error)
            return
        if any(map(str.isalnum, text.text)):
            self.texts[audio] = text
        else:
            self.faults[audio] = NOTHING_HEARD

    def _transcribe(self, recordings: Mapping[str, Path], files: TranscriptFiles) -> None:
        clips = {name: path for name, path in recordings.items() if 0 < self._seconds(path) <= LONGEST_CLIP}
        with progress_bar("Transcribing", sum(map(self._seconds, recordings.values())) + 1) as bar:
            self._transcribe_clips(clips, files, bar)
            for name, path in recordings.items():
                try:
                    if name not in clips:
                        self._transcribe_long(name, path, files, bar)
                except AudioFault as fault:
                    self.faults[path] = fault.reason
            bar.update(bar.total - bar.n)

    def _transcribe_clips(self, clips: Mapping[str, Path], files: TranscriptFiles, bar: tqdm) -> None:
        waiting: deque[str] = deque()

        def waves() -> Iterator[np.ndarray]:
            for name, path in clips.items():
                try:
                    samples = load_audio(path, RATE)
                except AudioFault as fault:
                    self.faults[path] = fault.reason
                    continue
                waiting.append(name)
                yield samples

        for text in self._transcriber.clips(waves()):
            files.write(name := waiting.popleft(), CLIP_SUFFIX, f"{text}\n".encode())
            bar.update(self._seconds(clips[name]))

    def _transcribe_long(self, name: str, path: Path, files: TranscriptFiles, bar: tqdm) -> None:
        (start, captions), before = files.progress(name), bar.n
        for end, more in self._transcriber.passages(mono_blocks(path, RATE), start):
            captions += more
            files.save_progress(name, end, captions)
            bar.update(before + min(end / RATE, self._seconds(path)) - bar.n)
        files.write(name, CUES_SUFFIX, srt(captions).encode())
