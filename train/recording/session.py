"""A sitting at one folder: its prompts, the takes so far, and what the page shows of them."""

import io
import threading
import time
from contextlib import suppress
from dataclasses import replace

import numpy as np
import soundfile

from train.corpus.audio import file_seconds
from train.recording.checks import LEAST_PHONES, Verdict, judge_take, pace_of
from train.recording.folder import Folder, Prompt
from train.recording.listening import Capture, Heard, listen_to
from train.recording.meter import Meter
from train.recording.wording import check_prompt, read_prompt, tidy
from tts_torch.errors import TTSError
from tts_torch.text import Language

RECENT_TAKES = 25  # that show the speaker's pace
MOST_PHRASES = 2000


def _as_wav(heard: Heard) -> bytes:
    """A converter gives at most 24 bits, so these lose nothing."""
    content, scale = io.BytesIO(), 2**23
    samples = (heard.samples.astype(float) * scale).round().clip(-scale, scale - 1).astype(np.int32) << 8
    soundfile.write(content, samples, heard.sample_rate, "PCM_24", format="WAV")
    return content.getvalue()


class Session:
    """Threads can share one. `view` is replaced, never changed."""

    def __init__(self, folder: Folder, language: Language) -> None:
        self.folder, self._language, self._lock = folder, language, threading.Lock()
        self._readings = [read_prompt(prompt.text, language) for prompt in folder.script.prompts]
        self._meter = Meter(self._readings, language.code)
        self._seconds = {number: file_seconds(folder.take(number)) for number in folder.recorded()}  # the oldest first
        self._paces: dict[int, float] = {}
        self._others = folder.count_other_recordings()
        for number in list(self._seconds)[-RECENT_TAKES:]:
            with suppress(soundfile.SoundFileError, ValueError):  # the build names a damaged take
                samples, rate = soundfile.read(folder.take(number), dtype="float32", always_2d=True)
                self._note_pace(number, listen_to(Capture(samples[:, 0], rate)))
        self._refresh()

    def add_take(self, number: int, capture: Capture, despite_faults: bool) -> tuple[Verdict, bool]:
        """Also says whether it was saved. A take that is not saved leaves the earlier one in place."""
        heard = listen_to(capture)
        with self._lock:
            paces = [pace for other, pace in self._paces.items() if other != number][-RECENT_TAKES:]
            verdict = judge_take(heard, self._readings[number].phones, paces)
            if verdict.faults and not despite_faults:
                return verdict, False
            self.folder.save_take(number, _as_wav(heard))
            self._forget(number)
            self._seconds[number] = len(heard.samples) / heard.sample_rate
            self._note_pace(number, heard)
            self._refresh()
        return verdict, True

    def remove_take(self, number: int) -> None:
        with self._lock:
            self.folder.remove_take(number)
            self._forget(number)
            self._refresh()

    def add_phrase(self, typed: str) -> int:
        """Its number, which is an earlier one if the script has that text."""
        text = tidy(typed)
        with self._lock:
            script = self.folder.script
            if text in (texts := [prompt.text for prompt in script.prompts]):
                return texts.index(text)
            check_prompt(text, self._language)
            if sum(prompt.is_phrase for prompt in script.prompts) >= MOST_PHRASES:
                raise TTSError(f"The folder has {MOST_PHRASES} phrases. Give more in a file, with script=FILE.")
            self.folder.save_script(replace(script, prompts=[*script.prompts, Prompt(text, is_phrase=True)]))
            self._readings.append(read_prompt(text, self._language))
            self._meter = Meter(self._readings, self._language.code)
            self._refresh()
            return len(texts)

    def most_useful(self) -> list[int]:
        with self._lock:
            return self._meter.most_useful(self._seconds)

    def _forget(self, number: int) -> None:
        self._seconds.pop(number, None)
        self._paces.pop(number, None)

    def _note_pace(self, number: int, heard: Heard) -> None:
        if heard.seconds and (phones := self._readings[number].phones) >= LEAST_PHONES:
            self._paces[number] = pace_of(heard, phones)

    def _resume_at(self) -> int:
        """The first sentence without a take after the latest one, so that those passed over do not come back first."""
        script = self.folder.script
        read = [number for number in self._seconds if number >= script.newest and not script.prompts[number].is_phrase]
        start, total = read[-1] if read else script.newest, len(script.prompts)
        order = ((start + step) % total for step in range(total))
        return next((number for number in order if number not in self._seconds), start % total)

    def _refresh(self) -> None:
        script = self.folder.script
        self.view = {
            "time": time.time_ns() // 1000,  # the page gets views by two routes, and keeps the later
            "folder": str(self.folder.root),
            "tag": script.tag,
            "language": script.language,
            "prompts": [
                {"text": prompt.text, "is_phrase": prompt.is_phrase, "phones": read.phones, "said_as": read.said_as}
                for prompt, read in zip(script.prompts, self._readings, strict=True)
            ],
            "recorded": list(self._seconds),
            "resume_at": self._resume_at(),
            "seconds": sum(self._seconds.values()),
            "covered": self._meter.covered(self._seconds),
            "diphones": self._meter.diphones,
            "other_recordings": self._others,
        }
