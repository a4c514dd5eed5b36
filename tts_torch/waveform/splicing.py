"""Decides which samples of the recordings go where: unit spans, the silences between them, and join shifts."""

from dataclasses import dataclass

import numpy as np
import torch
from torch import Tensor

from tts_torch.phoneset import PAUSE_ID
from tts_torch.selection.layout import PHONE, Layout
from tts_torch.waveform.joins import best_shifts

SILENCE = -(2**30)  # a source position so far before the audio that every read clamps to its first sample, a zero


@dataclass(frozen=True)
class Splice:
    """Where each of N units comes from and goes to, in samples. The sentences lie end to end."""

    source: np.ndarray  # [N]
    start: np.ndarray  # [N]
    end: np.ndarray  # [N]
    sentence_end: np.ndarray  # [B]

    def pieces(self) -> tuple[np.ndarray, np.ndarray]:
        """The output as runs of recorded samples or silence: their starts [R], and their source minus start [R]."""
        starts = np.concatenate([[0], np.stack([self.start, self.end], axis=1).ravel()])
        offsets = np.full(len(starts), SILENCE)
        offsets[1::2] = self.source - self.start
        filled = np.diff(starts, append=self.sentence_end[-1]) > 0
        starts, offsets = starts[filled], offsets[filled]
        opens_run = np.diff(offsets, prepend=0) != 0
        opens_run[0] = True
        return starts[opens_run], offsets[opens_run]


def plan_splice(
    audio: Tensor, spans: np.ndarray, layout: Layout, pause_samples: np.ndarray, window: int, reach: int, fade: int
) -> Splice:
    """`spans` [2, N] are the units' starts and ends, and `pause_samples` the length of each pause in order.

    The right side of every join moves by up to `reach` samples, to where `window` samples match best.
    """
    start, end = spans.copy()
    follows_silence = layout.follows_silence.numpy()
    in_pause = np.flatnonzero(layout.labels[:, PHONE].numpy() == PAUSE_ID)
    _, pause, edges = np.unique(layout.segment.numpy()[in_pause], return_inverse=True, return_counts=True)

    room = (pause_samples - fade).clip(min=0) // edges  # fades stay inside the pause, and so inside the sentence
    excess = ((end - start)[in_pause] - room[pause]).clip(min=0)
    start[in_pause] += excess * follows_silence[in_pause]
    end[in_pause] -= excess * ~follows_silence[in_pause]

    joins = np.flatnonzero((start != np.roll(end, 1)) & ~follows_silence)
    joins = joins[layout.labels[:, PHONE].numpy()[joins] != PAUSE_ID]  # a pause keeps its exact length
    if reach and len(joins):
        sides = torch.from_numpy(np.stack([end[joins - 1], start[joins], (end - start)[joins] - 1])).to(audio.device)
        start[joins] += best_shifts(audio, sides[0], sides[1], sides[2], window, reach).cpu().numpy()

    length = end - start
    silence = pause_samples - np.bincount(pause, length[in_pause]).astype(np.int64)
    before, after = np.zeros_like(length), np.zeros_like(length)
    before[in_pause] = silence[pause] * follows_silence[in_pause]
    after[in_pause] = silence[pause] * (~follows_silence[in_pause] & (edges[pause] == 1))
    stop = np.cumsum(before + length + after)
    closes_sentence = np.diff(layout.sentence.numpy(), append=-1) != 0
    return Splice(start, stop - after - length, stop - after, stop[closes_sentence])
