"""Where in the speaker's original recordings each unit of a voice lies."""

import numpy as np

from tts_torch.store.storage import VoiceData


class Provenance:
    """`recording` [U] numbers each unit's original among `names`. The sentences cut from one recording share it."""

    def __init__(self, data: VoiceData) -> None:
        speaker, inventory = data.speaker, data.inventory
        self._clips, self._clip = speaker.recordings, inventory.recording.numpy()
        self.sources = speaker.sources or {}
        numbers: dict[str, int] = {}
        originals = [numbers.setdefault(self.sources.get(name, name), len(numbers)) for name in self._clips]
        self.names = list(numbers)
        self.recording = np.array(originals, np.int64)[self._clip]
        self._sample_rate = data.manifest.sample_rate
        start = inventory.recorded_at.numpy()
        self._spans = np.stack([start, start + (inventory.end - inventory.start).numpy()], axis=1)
        if speaker.sources is None:
            origins = np.array(speaker.starts or [start.max()] * len(self._clips), np.int64)
            np.minimum.at(origins, self._clip, start)  # without `starts`, the first cut serves
            self._spans -= origins[self._clip, None]

    def seconds(self, units: np.ndarray) -> np.ndarray:
        """[N] -> [N, 2] each unit's start and end, from the start of its original recording."""
        return self._spans[units].clip(min=0) / self._sample_rate  # an opening pause may be completed with zeros

    def units_of(self, name: str) -> np.ndarray:
        """Those of an original recording, or else of a sentence that was cut from one."""
        for names, numbers in ((self.names, self.recording), (self._clips, self._clip)):
            if name in names:
                return np.flatnonzero(numbers == names.index(name))
        return np.zeros(0, np.int64)
