"""Trains the models on the corpus itself, from nothing, and aligns it."""

from collections import Counter
from collections.abc import Callable, Container, Mapping, Sequence
from typing import NamedTuple, TypeGuard

import numpy as np
import torch
from torch import Tensor

from train.alignment.graph import Graph, Labels, build_graph
from train.alignment.models import DEMIPHONES, MONOPHONES, Models, Statistics, Tying, articulatory_models
from train.alignment.observations import Observations, Observer
from train.alignment.result import Alignment
from train.alignment.scoring import Scorer, centre_scores
from train.alignment.searching import (
    Found,
    Recording,
    read_path,
    search,
    search_batches,
    search_together,
    with_unwritten_sound,
)
from train.alignment.segments import even_out
from train.analysis import Frames
from train.support.forks import Copies
from tts_torch.text.phones import PAUSE, Phone
from tts_torch.text.records import Word

MINUTE = 12_000  # frames
SHORT_FRAMES = MINUTE // 5  # longer recordings are slow to search, and easy for rough models to get lost in
ENOUGH_SHORT_FRAMES = 3 * MINUTE
RARE_PHONE_RECORDINGS = 10
MOST_CELLS = 800_000_000  # frames times states of one recording: a guard on memory, above any that a build accepts


class Pass(NamedTuple):
    """One round of aligning and re-estimating."""

    minutes: int  # of recordings, at most
    stride: int  # in frames
    even: bool  # share each phone's frames equally among its states
    tying: Tying  # of the models that it makes


SCHEDULE = (
    *[Pass(8, 2, True, MONOPHONES)] * 5,
    *[Pass(8, 2, False, MONOPHONES)] * 2,
    Pass(20, 1, False, MONOPHONES),
    *[Pass(20, 1, False, DEMIPHONES)] * 2,
)


@torch.no_grad()
def align(
    transcripts: Sequence[Sequence[Word]],
    frames: Sequence[Frames],
    phones: Mapping[str, Mapping[str, Phone]],
    device: torch.device | str,
    progress: Callable[[float], object] = lambda share: None,
    doubted: Container[int] = (),
    any_run: bool = False,
    unwritten: bool = False,
) -> list[Alignment | None]:
    """Aligns one speaker's recordings with their transcripts.

    `phones` maps a language code to its phone table. `progress` is called with shares of the work that sum to 1.
    The recordings at the indices `doubted` are aligned, but not learned from. With `any_run`, each of those is aligned
    with whichever run of its words fits best. With `unwritten`, a recording may say more than its transcript.
    A recording gets None if it has no words, is too short to hold its phones, or is too long to search.
    """
    labels = Labels()
    recordings = []
    for number, (words, analysed) in enumerate(zip(transcripts, frames, strict=True)):
        graph = build_graph(words, phones, labels, any_run and number in doubted)
        if _can_search(graph, analysed):
            recordings.append(Recording(number, graph, analysed))
    alignments: list[Alignment | None] = [None] * len(transcripts)
    if not recordings:
        progress(1.0)
        return alignments

    trusted = [recording for recording in recordings if recording.number not in doubted]
    if not trusted:
        return align(transcripts, frames, phones, device, progress, unwritten=unwritten)
    plan = [_plan(trusted, step) for step in SCHEDULE]
    work = sum(recording.length for chosen in [*(chosen for _, chosen in plan), recordings] for recording in chosen)
    observe = Observer([recording.frames for recording in recordings], device)
    statistics = _learn(plan, labels, observe, lambda frames: progress(frames / work))
    models = statistics.estimate(plan[-1][0].tying, device)

    runs = {recording.number: range(len(transcripts[recording.number])) for recording in recordings}
    searched = [recording for recording in recordings if any_run and recording.number in doubted]
    recordings = trusted if any_run else recordings
    for recording, run in search(searched, observe, models, lambda own, _, path: _words_on(own.graph, path)):
        # The graph of a run needs no label that the graph of all runs lacked.
        runs[recording.number] = run
        if graph := build_graph(transcripts[recording.number][run.start : run.stop], phones, labels):
            recordings.append(recording._replace(graph=graph))

    score = Scorer(statistics.estimate(MONOPHONES, device), labels.all)
    found = {}

    def read(recording: Recording, observations: Observations, path: np.ndarray) -> Found:
        return read_path(recording.graph, path, observations, score)

    for recording, reading in search(recordings, observe, models, read):
        number, run = recording.number, runs[recording.number]
        found[number] = reading
        found[number].alignment.unsaid[:] = run.start, len(transcripts[number]) - run.stop
        progress(recording.length / work)

    def part_of(number: int, words: slice, pauses: Container[int], window: slice) -> Recording | None:
        graph = build_graph(transcripts[number][words], phones, labels, interrupted=pauses)
        return Recording(number, graph, frames[number], window) if _can_search(graph, frames[number]) else None

    if unwritten:
        found |= with_unwritten_sound(found, part_of, observe, models, score)
    centre_scores([each.slots for each in found.values()], [each.alignment.scores for each in found.values()])
    for number, each in found.items():
        alignments[number] = each.alignment
    return alignments


def _learn(
    plan: Sequence[tuple[Pass, list[Recording]]], labels: Labels, observe: Observer, progress: Callable[[int], object]
) -> Statistics:
    """Those of the last pass. `progress` is called with numbers of frames."""
    dimensions, device = observe(plan[0][1][0].frames).features.shape[1], torch.device(observe.device)

    def count(job: tuple[int, list[int], Models]) -> tuple[Tensor, Tensor]:
        number, batch, models = job
        (step, chosen), own = plan[number], Statistics(labels.all, dimensions)
        for recording, observations, path in search_together(
            [chosen[at] for at in batch], observe, models, step.stride
        ):
            if step.even:
                path = even_out(recording.graph, path, join_sonorants=number == 0)
            own.add(observations.features, torch.from_numpy(recording.graph.label[path]).long())
        return own.counted()

    models = articulatory_models(labels.all, dimensions, device)
    with Copies(count, device) as copies:
        for number, (step, chosen) in enumerate(plan):
            statistics, batches = Statistics(labels.all, dimensions), list(search_batches(chosen, step.stride))
            for batch, counted in zip(batches, copies.map([(number, batch, models) for batch in batches]), strict=True):
                statistics.include(*counted)
                progress(sum(chosen[at].length for at in batch))
            if number < len(plan) - 1:
                models = statistics.estimate(step.tying, device)
    return statistics


def _can_search(graph: Graph | None, frames: Frames) -> TypeGuard[Graph]:
    return graph is not None and graph.shortest <= len(frames.energy) <= MOST_CELLS // len(graph)


def _words_on(graph: Graph, path: np.ndarray) -> range:
    """The words that a path [T] passes through."""
    slots = (graph.slots[number] for number in np.unique(graph.slot[path]))
    words = [slot.word for slot in slots if slot.phone is not PAUSE]
    return range(words[0], words[-1] + 1) if words else range(0)


def _plan(recordings: Sequence[Recording], step: Pass) -> tuple[Pass, list[Recording]]:
    """A pass and the recordings that it learns from: short ones from all over the corpus, with every phone."""
    usable = [recording for recording in recordings if recording.length // step.stride >= recording.graph.shortest]
    if not usable:
        return _plan(recordings, step._replace(stride=1))

    shuffled = [usable[index] for index in np.random.default_rng(0).permutation(len(usable))]
    chosen = []
    total = 0
    heard: Counter[str] = Counter()
    for recording in sorted(shuffled, key=lambda recording: max(recording.length, SHORT_FRAMES)):
        budget = step.minutes * MINUTE if recording.length <= SHORT_FRAMES else ENOUGH_SHORT_FRAMES
        names = {slot.phone.ipa for slot in recording.graph.slots}
        wanted = RARE_PHONE_RECORDINGS if recording.length <= SHORT_FRAMES else 1
        if total < budget or any(heard[name] < wanted for name in names):
            chosen.append(recording)
            total += recording.length
            heard.update(names)
    return step, chosen
