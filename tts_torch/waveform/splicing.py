"""Decides which samples of the recordings go where: unit spans, the silences between them, and join shifts."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from tts_torch.features.phoneset import PAUSE_ID
from tts_torch.selection.layout import PHONE, Layout
from tts_torch.waveform.crossfading import SILENCE


@dataclass(frozen=True)
class Splice:
    """Where each of N units comes from and goes to, in samples. The sentences lie one after another."""

    source: np.ndarray  # [N]
    start: np.ndarray  # [N]
    end: np.ndarray  # [N]
    sentence_start: np.ndarray  # [B]
    sentence_end: np.ndarray  # [B]
    total: int
    joins: np.ndarray  # [J] the units that do not follow their recorded predecessor or a silence
    sentence: np.ndarray  # [N]

    def distance_from_joins(self, times: np.ndarray) -> np.ndarray:
        """How far each unit's samples [N, P] are from the nearest join of their sentence. Huge where there is none."""
        apart = self.sentence << 40
        joins = np.concatenate([[-(2**60)], (self.start + apart)[self.joins], [2**60]])
        after = np.bincount(self.joins, minlength=len(apart)).cumsum()[:, None] + 1
        times = times + apart[:, None]
        return np.minimum(joins[after] - times, times - joins[after - 1])

    def pieces(self) -> tuple[np.ndarray, np.ndarray]:
        """The output as runs of recorded samples or silence: their starts [R], and their source minus start [R]."""
        edges, offsets = np.zeros(2 * len(self.start) + 2, np.int64), np.full(2 * len(self.start) + 1, SILENCE)
        edges[1:-1:2], edges[2::2], edges[-1], offsets[1::2] = (
            self.start,
            self.end,
            self.total,
            self.source - self.start,
        )
        filled = edges[1:] > edges[:-1]
        starts, offsets = edges[:-1][filled], offsets[filled]
        opens_run = np.concatenate([[True], offsets[1:] != offsets[:-1]])
        return starts[opens_run], offsets[opens_run]


class JoinSizes(NamedTuple):
    """The `waveform` settings of the same names, in samples."""

    crossfade: int
    levelling: int
    match_window: int
    max_shift: int
    max_move: int


def find_joins(spans: np.ndarray, layout: Layout) -> np.ndarray:
    """[J] the units of speech that were not recorded right after the one before. `spans` [2, N] are their samples."""
    return ((spans[0, 1:] != spans[1, :-1]) & (layout.labels.numpy()[1:, PHONE] != PAUSE_ID)).nonzero()[0] + 1


def spaced_out(lengths: np.ndarray, grid: int) -> np.ndarray:
    """[B + 1] the start of each sentence, on a multiple of `grid` and two such steps from all else; then the total."""
    return np.concatenate([[0], (lengths + 2 * grid + -lengths % grid).cumsum()]) + 2 * grid


def plan_splice(
    spans: np.ndarray, joins: np.ndarray, layout: Layout, pause_samples: np.ndarray, crossfade: int, grid: int
) -> Splice:
    """`spans` [2, N] are the units' starts and ends, and `pause_samples` the length of each pause in order.

    The sentences are `spaced_out` on the grid, so that each is cut into the same blocks and frames in any batch.
    """
    source, length, sentence = spans[0].copy(), spans[1] - spans[0], layout.sentence.numpy()
    in_pause = (layout.labels.numpy()[:, PHONE] == PAUSE_ID).nonzero()[0]
    closes, segment = layout.follows_silence.numpy()[in_pause], layout.segment.numpy()[in_pause]
    pause = np.concatenate([[0], (segment[1:] != segment[:-1]).cumsum()])
    edges = np.bincount(pause)[pause]

    room = np.maximum(pause_samples - crossfade, 0)[pause] // edges  # no fade may reach into the next sentence
    kept = np.minimum(length[in_pause], room)
    source[in_pause] += (length[in_pause] - kept) * closes
    length[in_pause] = kept

    silence = (pause_samples - np.bincount(pause, kept).astype(np.int64))[pause]
    after = silence * (~closes & (edges == 1))
    taken = length.copy()
    taken[in_pause] += silence * closes + after
    lengths = np.bincount(sentence, taken).astype(np.int64)
    places = spaced_out(lengths, grid)
    end = taken.cumsum() + (places[:-1] + lengths - lengths.cumsum())[sentence]
    end[in_pause] -= after
    return Splice(source, end - length, end, places[:-1], places[:-1] + lengths, int(places[-1]), joins, sentence)
