"""Lays runs of samples end to end, with cross-fades. Joining units and PSOLA both come down to this.

Whole blocks copy many times faster than single samples, so each cut is first made at the next block's start. Each fade
is then added as a correction to that hard cut, so that fades which overlap still sum to one.
"""

from functools import cached_property
from typing import NamedTuple

import numpy as np
import torch
from torch import Tensor

from tts_torch.compute.arrays import chunks, large_buffer, take
from tts_torch.compute.runs import numbered_within

BLOCK_SECONDS = 0.004
CPU_CHUNK_SAMPLES = 200_000
SILENCE = -(2**30)  # a source position so far before the audio that every read clamps to its opening silence
_SIDES = np.array([[0], [1]])


def rise(place: Tensor, width: Tensor | int) -> Tensor:
    """A raised cosine from 0 to 1 over `width` samples, centred between places -1 and 0."""
    return torch.sin(((place + 0.5) / width).clamp(-0.5, 0.5) * torch.pi).add_(1).div_(2)


def block_size(sample_rate: int) -> int:
    """About BLOCK_SECONDS, and a power of two or three times one, as suits an FFT."""
    sizes = [odd << power for power in range(12) for odd in (2, 3)]
    return min(sizes, key=lambda size: abs(np.log(size / (BLOCK_SECONDS * sample_rate))))


class Fades(NamedTuple):
    """Where B blocks of output come from, and R corrections to them. Arrays on the host, tensors once uploaded."""

    sources: Tensor  # [B]
    blocks: Tensor  # [R]
    sides: Tensor  # [2, R] where the sound that fades out and the sound that fades in are read
    ramps: Tensor  # [1 or 2, R] where their weights are read


class Crossfader:
    """For fades of `narrowest` to `widest` samples. The output is the source times `scale`."""

    def __init__(self, block: int, narrowest: int, widest: int, device: torch.device, scale: float = 1.0) -> None:
        self.block, self.narrowest, self.widest, self.device = block, narrowest, widest, device
        self.scale, self._row = scale, widest + 2 * block

    @cached_property
    def _ramps(self) -> Tensor:
        """[places, block] from any place of any width's rise, and then the same less one, for after the hard cut."""
        width = torch.arange(self.narrowest, self.widest + 1, device=self.device)[:, None]
        place = torch.arange(-self.block, self.widest + self.block, device=self.device) - width / 2
        rises = rise(place, width).flatten()
        return (torch.cat([rises, rises - 1]) * self.scale).unfold(0, self.block, 1)

    def plan(
        self, cuts: np.ndarray, offsets: np.ndarray, starts: np.ndarray, widths: np.ndarray, total: int, source: int
    ) -> Fades:
        """For `total` samples, read at `offsets` [J + 1] from their places in a `source` of that length.

        The offset changes at the rising `cuts` [J]. `starts` and `widths` are each [J, 2], for the fall of the sound
        before and the rise of the one after, or [J, 1] for both.
        """
        block, blocks = self.block, total // self.block + 1
        switch = np.concatenate([[0], (cuts + block - 1) // block, [blocks]])
        sources = offsets.repeat(switch[1:] - switch[:-1]) + np.arange(0, blocks * block, block)
        first, last = np.maximum(starts[:, 0], 0) // block, ((starts + widths)[:, -1] + block - 1) // block
        fade, within = numbered_within(np.minimum(last, blocks) - first)
        own = first[fade] + within
        sample = own * block
        sides = offsets[fade + _SIDES] + sample
        half = (own >= switch[1:][fade]) * ((self.widest - self.narrowest + 1) * self._row) + block
        ramps = np.minimum(np.maximum(sample - starts.T.take(fade, 1), -block), self.widest)
        ramps += ((widths.T - self.narrowest) * self._row).take(fade, 1) + half
        for places in (sources, sides):
            np.minimum(np.maximum(places, 0, out=places), source - block, out=places)
        return Fades(*map(torch.from_numpy, (sources, own, sides, ramps)))

    def lay(self, source: Tensor, fades: Fades) -> Tensor:
        """[B * block] the samples."""
        block, most = self.block, CPU_CHUNK_SAMPLES // self.block
        reads, samples = source.unfold(0, block, 1), large_buffer(fades.sources.numel() * block, self.device)
        output = samples.view(-1, block)
        for rows in chunks(fades.sources.numel(), most, self.device):
            if source.is_floating_point() and self.scale == 1:
                torch.index_select(reads, 0, fades.sources[rows], out=output[rows])
            else:
                output[rows].copy_(reads.index_select(0, fades.sources[rows])).mul_(self.scale)
        for rows in chunks(fades.blocks.numel(), most // 2, self.device):
            sides = take(reads, fades.sides[:, rows]).float()
            before, after = sides.mul_(take(self._ramps, fades.ramps[:, rows])).unbind()
            output.index_add_(0, fades.blocks[rows], after.sub_(before))
        return samples
