"""Gives some clips of a corpus a false start or the like, and counts those that a build's aligner keeps and gets right.

python -m benchmarks.false_starts CORPUS
"""

import argparse
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
import torch
from scipy.signal import lfilter

from benchmarks.clips import SAMPLE_RATE, Clip, analysed, read_clips
from train.alignment.result import Alignment, spoken_symbols
from train.alignment.stage import Alignments, align_recordings, realign_recordings
from tts_torch.features.acoustics import FRAME_RATE
from tts_torch.text.records import phone_symbols

KINDS = ("false start", "restart", "words before", "words after", "cough")
HOP = SAMPLE_RATE // FRAME_RATE
GAP_SECONDS = (0.05, 0.5)
FAR_FRAMES = 10  # a boundary that moves further is wrong
MOST_WRONG = 2  # boundaries of a clip that counts as right


class Insertion(NamedTuple):
    """In frames of the clean clip."""

    kind: str
    at: int
    length: int
    repeated: int  # so many frames from `at` are said twice, and either saying is right


def aligned_as_in_a_build(clips: Sequence[Clip]) -> Alignments:
    words, frames = analysed(clips)
    device = torch.device("cpu")
    return realign_recordings(words, frames, align_recordings(words, frames, device), device)


def phone_edges(clip: Clip, alignment: Alignment) -> list[np.ndarray]:
    """For each word, the start and end [phones, 2] of its phones."""
    rows = alignment.states[list(map(bool, spoken_symbols(clip.words, alignment)))][:, [0, -1]]
    sizes = [
        len(phone_symbols(word.pronunciations[at])) for word, at in zip(clip.words, alignment.choices, strict=True)
    ]
    return np.split(rows, np.cumsum(sizes)[:-1])


def spoil(
    kind: str, clip: Clip, edges: list[np.ndarray], aside: np.ndarray, rng: np.random.Generator
) -> tuple[Clip, Insertion]:
    """A false start or restart says one to three words and breaks off in the last. `aside` holds other words."""
    gap = np.resize(clip.samples[: 10 * HOP], round(rng.uniform(*GAP_SECONDS) * FRAME_RATE) * HOP)
    at, repeated = int(edges[0][0, 0]), 0
    if kind in ("false start", "restart"):
        first = int(rng.integers(1, len(edges) - 2)) if kind == "restart" else 0
        last = edges[first + rng.integers(3)]
        at = int(edges[first][0, 0])
        repeated = max(round(rng.uniform(last[0, 1], last[-1, 1])) - at, 30)
        sound = clip.samples[at * HOP :][: repeated * HOP]
    elif kind == "cough":
        sound = lfilter([0.2], [1, -0.8], rng.normal(size=60 * HOP)) * np.exp(-np.arange(60 * HOP) / (20 * HOP))
    else:
        sound = aside
    sound = sound * np.linspace(len(sound) / (2 * HOP), 0, len(sound)).clip(max=1)
    if kind == "words after":
        at, sound, gap = int(edges[-1][-1, 1]), gap, sound
    samples = np.concatenate([clip.samples[: at * HOP], sound, gap, clip.samples[at * HOP :]], dtype=np.float32)
    return clip._replace(samples=samples), Insertion(kind, at, (len(sound) + len(gap)) // HOP, repeated)


def is_right(clip: Clip, clean: Alignment, found: Alignment, insertion: Insertion) -> bool:
    """Whether its phones lie where they do in the clean clip, and none has swallowed what was put in."""
    if found.unsaid.any():
        return False
    wrong = 0
    for true, own in zip(phone_edges(clip, clean), phone_edges(clip, found), strict=True):
        if len(true) != len(own):
            true, own = (np.array([[each[0, 0], each[-1, 1]]]) for each in (true, own))
        moved = true + insertion.length * (true[:, :1] >= insertion.at)
        errors = np.where(
            true[:, 1:] <= insertion.at + insertion.repeated,
            np.minimum(abs(own - true), abs(own - moved)),
            abs(own - moved),
        )
        wrong += int((errors > FAR_FRAMES).sum()) + MOST_WRONG * int(
            (abs(np.diff(own) - np.diff(true)) > 3 * FAR_FRAMES).any()
        )
    return wrong <= MOST_WRONG


def spoil_some(
    clips: list[Clip], clean: Alignments, share: float, seed: int
) -> tuple[list[Clip], dict[int, Insertion]]:
    rng = np.random.default_rng(seed)
    edges = {
        at: phone_edges(clips[at], own)
        for at, own in enumerate(clean)
        if own and not own.unsaid.any() and len(own.choices) > 4
    }
    spoilt, insertions = list(clips), {}
    for count, number in enumerate(rng.permutation(list(edges))[: max(1, round(share * len(clips)))].tolist()):
        other = rng.choice([each for each in edges if each != number])
        aside = clips[other].samples[edges[other][-2][0, 0] * HOP : edges[other][-1][-1, 1] * HOP]
        spoilt[number], insertions[number] = spoil(KINDS[count % len(KINDS)], clips[number], edges[number], aside, rng)
    return spoilt, insertions


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("corpus", type=Path)
    parser.add_argument("--language", default="en")
    parser.add_argument("--clips", type=int, default=500, help="how many to use, from the first")
    parser.add_argument("--share", type=float, default=0.2, help="of the clips to spoil")
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()

    clips = read_clips(str(arguments.corpus), arguments.language, arguments.clips)
    clean = aligned_as_in_a_build(clips)
    spoilt, insertions = spoil_some(clips, clean, arguments.share, arguments.seed)
    found = aligned_as_in_a_build(spoilt)
    for kind in KINDS:
        own = [(clips[at], clean[at], found[at], each) for at, each in insertions.items() if each.kind == kind]
        kept = [is_right(clip, before, after, each) for clip, before, after, each in own if before and after]
        print(f"{kind}: {len(own)} clips, {len(kept)} kept, {sum(kept)} with the phones of the clean clip")
    others = [each for at, each in enumerate(found) if at not in insertions]
    cut = sum(len(each.unwritten) > 0 for each in others if each)
    print(f"unspoilt: {len(others)} clips, {sum(map(bool, others))} kept, {cut} with some sound left out")


if __name__ == "__main__":
    main()
