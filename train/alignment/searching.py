"""Searches recordings with trained models, and reads alignments off the paths."""

from collections import defaultdict
from collections.abc import Callable, Container, Iterable, Iterator, Sequence
from itertools import starmap
from typing import NamedTuple, TypeVar

import numpy as np
import torch

from train.alignment.graph import Graph, Slot
from train.alignment.models import Models
from train.alignment.observations import Observations, Observer
from train.alignment.result import Alignment, typical_mismatch
from train.alignment.scoring import Scorer
from train.alignment.segments import centre_cuts, segment
from train.alignment.unwritten import UnwrittenSound, mark_abutting, unwritten_spans
from train.alignment.viterbi import batches, best_paths
from train.analysis import Frames
from train.support.forks import map_in_copies
from tts_torch.compute.runs import true_runs
from tts_torch.text.phones import PAUSE

Reading = TypeVar("Reading")


class Recording(NamedTuple):
    number: int  # in the corpus
    graph: Graph
    frames: Frames
    window: slice = slice(None)  # of the frames that the graph describes

    @property
    def length(self) -> int:
        return len(self.frames.energy[self.window])


# From a recording's number, some of its words, the pauses among those that may hold unwritten sound, and their frames.
PartOf = Callable[[int, slice, Container[int], slice], Recording | None]


class Found(NamedTuple):
    alignment: Alignment  # whose scores are not centred yet
    slots: list[Slot]  # [P]
    ratios: np.ndarray  # [T] the scorer's


Searched = tuple[Recording, Observations, np.ndarray]  # with its best path


def search_batches(recordings: Sequence[Recording], stride: int) -> Iterator[list[int]]:
    """Indices, longest first."""
    return batches([each.graph for each in recordings], [each.length // stride for each in recordings])


def search_together(
    recordings: Sequence[Recording], observe: Observer, models: Models | UnwrittenSound, stride: int = 1
) -> Iterator[Searched]:
    observed = [observe(recording.frames, stride)[recording.window] for recording in recordings]
    inputs = [models.inputs(observations) for observations in observed]
    paths = best_paths([recording.graph for recording in recordings], inputs, models.states)
    return zip(recordings, observed, paths, strict=True)


def search(
    recordings: Sequence[Recording],
    observe: Observer,
    models: Models | UnwrittenSound,
    read: Callable[[Recording, Observations, np.ndarray], Reading],
) -> Iterator[tuple[Recording, Reading]]:
    """Each recording, longest first, and what `read` makes of it with its observations and best path."""

    def search_batch(batch: list[int]) -> list[Reading]:
        return list(starmap(read, search_together([recordings[index] for index in batch], observe, models)))

    groups = list(search_batches(recordings, stride=1))
    for batch, readings in zip(groups, map_in_copies(search_batch, groups, models.states.device), strict=True):
        yield from zip((recordings[index] for index in batch), readings, strict=True)


def read_path(graph: Graph, path: np.ndarray, observations: Observations, score: Scorer) -> Found:
    slots, states = segment(graph, path)
    states, aligned = centre_cuts(slots, states), graph.label[path]
    fit = score(observations, torch.from_numpy(aligned).long(), states)
    choices = np.zeros(slots[-1].word + 1, np.int64)
    pauses = np.zeros(len(choices), bool)
    for slot in slots[1:]:
        if slot.phone is PAUSE:
            pauses[slot.word] = True
        else:
            choices[slot.word] = slot.choice
    spans = unwritten_spans(aligned, states)
    return Found(Alignment(choices, pauses, states, fit.scores, fit.mismatch, unwritten=spans), slots, fit.ratios)


def _suspect_parts(found: Found, sound: UnwrittenSound) -> Iterator[tuple[range, slice]]:
    """The runs of words that fit badly, and their frames."""
    alignment, is_suspect = found.alignment, sound.suspect_frames(found.ratios)
    count = len(alignment.choices)
    if alignment.unsaid.any():
        yield from [(range(count + alignment.unsaid.sum()), slice(None))] * int(is_suspect.any())
        return
    first_rows = np.searchsorted([slot.word for slot in found.slots], np.arange(1, count))
    edges = np.concatenate([[0], alignment.states[first_rows, 0], [len(is_suspect)]])
    for first, end in true_runs(np.logical_or.reduceat(is_suspect, edges[:-1])).tolist():
        yield range(first, end), slice(edges[first], edges[end])


def with_unwritten_sound(
    found: dict[int, Found], part_of: PartOf, observe: Observer, models: Models, score: Scorer
) -> dict[int, Found]:
    """The recordings that fit much better with sound in their pauses.

    Only the parts that fit badly are searched at first, so a clean corpus takes little time.
    """
    typical = typical_mismatch([each.alignment for each in found.values()])
    sound = UnwrittenSound(models, score, typical)

    def read(part: Recording, observations: Observations, path: np.ndarray) -> tuple[Found, np.ndarray]:
        again = read_path(part.graph, path, observations, score)
        gains = again.ratios - found[part.number].ratios[part.window]
        return again, sound.believed(again.alignment, gains, observations)

    def searched(parts: Iterable[Recording | None]) -> Iterator[tuple[Recording, Found, np.ndarray]]:
        return ((part, *reading) for part, reading in search(list(filter(None, parts)), observe, sound, read))

    parts, first_words = [], {}
    for number, each in found.items():
        for words, window in _suspect_parts(each, sound):
            parts.append(part_of(number, slice(words.start, words.stop), range(-1, len(words)), window))
            first_words[number, window.start] = words.start
    pauses = defaultdict(set)
    for part, again, is_believed in searched(parts):
        for row in again.alignment.unwritten_rows()[is_believed]:
            pauses[part.number].add(first_words[part.number, part.window.start] + again.slots[row].word)

    better = {}
    for whole, again, is_believed in searched(part_of(at, slice(None), own, slice(None)) for at, own in pauses.items()):
        own, before = again.alignment, found[whole.number].alignment
        if len(is_believed) and is_believed.all() and own.matches(typical) and own.mismatch < before.mismatch:
            mark_abutting(own)
            better[whole.number] = again
    return better
