"""Aligns passages with parts of their texts. At a pause, the reader may go anywhere in those, or say something else."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np
import torch

from train.cutting.models import STATES, UNLABELLED, Model
from train.cutting.passages import QUIET_LEVEL, Passage
from train.cutting.phone_text import PhoneText
from train.cutting.search import NEVER, Chains, Frames, best_paths

PAUSE, UNWRITTEN = -1, -2  # in place of a word's number

# In nats. The first two are by what follows the word in the text.
PAUSE_SCORES = np.array([-8.0, -6.0, 0.0, 0.0])
LEAVING_SCORES = np.array([NEVER, -24.0, -6.0, 0.0])
JUMP_SCORE = -8.0
UNPAUSED_JUMP_SCORE = -25.0  # where it is quiet, but too briefly for a pause


class Attempt(NamedTuple):
    passage: Passage
    text: PhoneText
    parts: list[range]  # of words, in order and apart


class Match(NamedTuple):
    """What each of a passage's T frames is."""

    words: np.ndarray  # [T] a number in the text, PAUSE or UNWRITTEN
    labels: np.ndarray  # [T] of the model, or UNLABELLED
    fits: np.ndarray  # [T] nats against the best label


def merged(parts: Iterable[range]) -> list[range]:
    joined: list[range] = []
    for part in sorted(parts, key=lambda part: part.start):
        if joined and part.start <= joined[-1].stop:
            joined[-1] = range(joined[-1].start, max(joined[-1].stop, part.stop))
        elif part:
            joined.append(part)
    return joined


def _chain(text: PhoneText, part: range, silence: int) -> tuple[np.ndarray, ...]:
    """Each state's word, then the fields of `Chains`: the words' states, with a pause before and after each."""
    starts = text.starts[part.start : part.stop + 1]
    joints = text.joints[np.arange(part.start - 1, part.stop)]  # the text's end stands in for its beginning
    pauses = STATES * (starts - starts[0]) + np.arange(len(starts))
    is_spoken = np.ones(pauses[-1] + 1, bool)
    is_spoken[pauses] = False
    word, label = np.full(len(is_spoken), PAUSE), np.full(len(is_spoken), silence)
    word[is_spoken] = np.repeat(part, STATES * np.diff(starts))
    label[is_spoken] = (STATES * text.phones[starts[0] : starts[-1], None] + np.arange(STATES)).ravel()
    step, skip, leaving = np.zeros(len(word), np.float32), *np.full((2, len(word)), NEVER, np.float32)
    step[pauses], step[0] = PAUSE_SCORES[joints], NEVER
    skip[pauses[1:-1] + 1] = 0
    leaving[pauses] = LEAVING_SCORES[joints]
    return word, label, step, skip, leaving, leaving


def _chains(attempt: Attempt, silence: int) -> tuple[np.ndarray, Chains]:
    """Each state's word [S], and the states. The first is for whatever is not written."""
    unwritten = (np.array([UNWRITTEN]), np.array([silence + 1]), *np.array([[NEVER], [NEVER], [0], [0]], np.float32))
    chains = [unwritten, *(_chain(attempt.text, part, silence) for part in attempt.parts)]
    word, *fields = map(np.concatenate, zip(*chains, strict=True))
    return word, Chains(*fields)


def match_passages(
    attempts: Sequence[Attempt], model: Model, silence: int, unwritten_fit: float
) -> Iterator[tuple[int, Match]]:
    """Each index with its match, in no order. Speech that fits worse than `unwritten_fit` a frame is UNWRITTEN."""
    built = [_chains(attempt, silence) for attempt in attempts]

    def frames_of(index: int) -> Frames:
        passage = attempts[index].passage
        fits = model(passage)
        jumps = np.select([passage.is_pause, passage.level < QUIET_LEVEL], [JUMP_SCORE, UNPAUSED_JUMP_SCORE], NEVER)
        return torch.column_stack([fits, fits[:, -1].clamp(min=unwritten_fit)]), jumps

    lengths = [len(attempt.passage) for attempt in attempts]
    for index, (states, fits) in best_paths([chains for _, chains in built], lengths, frames_of):
        words, labels = built[index][0][states], built[index][1].label[states]
        yield (
            index,
            Match(words.astype(np.int32), np.where(words == UNWRITTEN, UNLABELLED, labels).astype(np.int16), fits),
        )
