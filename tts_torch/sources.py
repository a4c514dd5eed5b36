"""Where in the speaker's recordings each unit of a voice lies."""

from functools import cached_property

import numpy as np

from tts_torch.storage import VoiceData

LEAST_MARGIN_SECONDS = 0.1  # of zeros before every recording in the voice's audio


class Sources:
    def __init__(self, data: VoiceData) -> None:
        self.names: list[str] = data.speaker["recordings"]
        self.recording = data.inventory.recording.numpy()
        self._data, self._sample_rate = data, data.manifest["sample_rate"]
        self._spans = np.stack([data.inventory.start.numpy(), data.inventory.end.numpy()], axis=1)
        self._origins: dict[int, int] = dict(enumerate(data.speaker.get("starts", ())))

    @cached_property
    def _first_cuts(self) -> np.ndarray:
        first = np.full(len(self.names), len(self._data.audio))
        np.minimum.at(first, self.recording, self._spans[:, 0])
        return first

    def _origin(self, recording: int) -> int:
        """A recording's first sample. In a voice that does not list it, that is where the margin before it ends."""
        if recording not in self._origins:
            first = int(self._first_cuts[recording])
            earlier = int(self._first_cuts[self._first_cuts < first].max(initial=0))
            sounding = np.flatnonzero(self._data.audio[earlier:first].numpy()) + earlier
            edges = np.concatenate([[earlier - 1], sounding, [first]])
            after_margin = edges[1:][np.diff(edges) > LEAST_MARGIN_SECONDS * self._sample_rate]
            self._origins[recording] = int(after_margin[-1]) if len(after_margin) else first
        return self._origins[recording]

    def seconds(self, units: np.ndarray) -> np.ndarray:
        """[N] -> [N, 2] each unit's start and end, from the start of its recording."""
        origins = np.array([self._origin(recording) for recording in self.recording[units].tolist()], np.int64)
        return (self._spans[units] - origins[:, None]) / self._sample_rate
