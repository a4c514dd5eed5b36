"""The best paths through chains of states, between which a path may jump."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np
import torch
from torch import Tensor
from torch.nn.utils.rnn import pad_sequence

from tts_torch.compute.workers import map_on_cores

NEVER = -1e9
BATCH_CELLS = 40_000_000  # frames times states
BATCH_LANES = 64


class Chains(NamedTuple):
    """S states in a row. Each loops on itself; all scores are in nats, and NEVER forbids."""

    label: np.ndarray  # [S]
    step: np.ndarray  # [S] for coming from the state before
    skip: np.ndarray  # [S] for coming from the one before that
    entry: np.ndarray  # [S] for starting here, or coming by a jump
    exit: np.ndarray  # [S] for ending here, or leaving by a jump


class Path(NamedTuple):
    states: np.ndarray  # [T]
    fits: np.ndarray  # [T] each frame's score in its state


Frames = tuple[Tensor, np.ndarray]  # each label's score [T, labels], and that of a jump [T]


def _search(chains: Sequence[Chains], frames: Sequence[Frames]) -> list[Path]:
    """Every score is kept, so that the decisions need to be found only along the best paths."""
    label, step, skip, entry, leaving = (
        pad_sequence([torch.from_numpy(np.pad(row, (2, 0), constant_values=fill)) for row in rows], True, fill)
        for rows, fill in zip(zip(*chains, strict=True), (0, NEVER, NEVER, NEVER, NEVER), strict=True)
    )
    jump = pad_sequence([torch.from_numpy(jumps).float() for _, jumps in frames], padding_value=NEVER)
    scores = torch.zeros(len(jump), *label.shape)
    for lane, (fits, _) in enumerate(frames):
        scores[: len(fits), lane] = fits.index_select(1, label[lane])
    scores[0] += entry
    rows = scores.flatten(1)
    best, other = torch.full_like(rows[0], NEVER), torch.empty_like(label, dtype=torch.float32)
    arriving, moved, flat_step, flat_skip = best[2:], other.flatten()[2:], step.flatten()[2:], skip.flatten()[2:]
    lanes = best.view_as(other)
    for frame, may_jump in enumerate((jump > NEVER).any(1).tolist()[1:], 1):
        before = rows[frame - 1]
        torch.maximum(before[2:], torch.add(before[1:-1], flat_step, out=moved), out=arriving)
        torch.maximum(arriving, torch.add(before[:-2], flat_skip, out=moved), out=arriving)
        if may_jump:
            left = torch.add(scores[frame - 1], leaving, out=other).amax(1).add_(jump[frame])
            torch.maximum(lanes, torch.add(entry, left[:, None], out=other), out=lanes)
        rows[frame].add_(best)

    paths = []
    for lane, (own, (fits, jumps)) in enumerate(zip(chains, frames, strict=True)):
        states = _trace_back(scores[: len(fits), lane, : 2 + len(own.label)].numpy(), own, jumps)
        paths.append(Path(states, fits.numpy()[np.arange(len(states)), own.label[states]]))
    return paths


def _trace_back(padded: np.ndarray, chains: Chains, jumps: np.ndarray) -> np.ndarray:
    """`padded` [T, 2 + S] has two states in front that are never reached."""
    step, skip, entry, jump = (each.tolist() for each in (chains.step, chains.skip, chains.entry, jumps))
    scores, at = padded[:, 2:], padded.item
    states = [state := int((scores[-1] + chains.exit).argmax())]
    for frame in range(len(scores) - 2, -1, -1):
        best, source = at(frame, state + 2), state
        if (score := at(frame, state + 1) + step[state]) > best:
            best, source = score, state - 1
        if (score := at(frame, state) + skip[state]) > best:
            best, source = score, state - 2
        if entry[state] > NEVER and jump[frame + 1] > NEVER:
            leaving = scores[frame] + chains.exit
            if leaving.item(left := int(leaving.argmax())) + jump[frame + 1] + entry[state] > best:
                source = left
        states.append(state := source)
    return np.array(states[::-1])


def _batches(chains: Sequence[Chains], lengths: Sequence[int]) -> Iterator[list[int]]:
    batch: list[int] = []
    for index in sorted(range(len(chains)), key=lambda index: len(chains[index].label)):
        cells = (len(batch) + 1) * len(chains[index].label) * max(lengths[each] for each in (*batch, index))
        if batch and (cells > BATCH_CELLS or len(batch) == BATCH_LANES):
            yield batch
            batch = []
        batch.append(index)
    if batch:
        yield batch


def best_paths(
    chains: Sequence[Chains], lengths: Sequence[int], frames_of: Callable[[int], Frames]
) -> Iterator[tuple[int, Path]]:
    """Each index with its path, in no order. Frames are scored a batch at a time."""

    def search(batch: list[int]) -> list[tuple[int, Path]]:
        paths = _search([chains[index] for index in batch], [frames_of(index) for index in batch])
        return list(zip(batch, paths, strict=True))

    for found in map_on_cores(search, _batches(chains, lengths)):
        yield from found
