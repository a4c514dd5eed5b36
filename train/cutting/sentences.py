"""Joins the phrases that match into sentences, and says why the rest is left out."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from statistics import median
from typing import NamedTuple

import numpy as np

from train.cutting.passages import FRAME_RATE
from train.cutting.phone_text import SENTENCE_END, PhoneText
from train.cutting.phrases import LOUD_FRAMES, Phrase, Reading

NOT_IN_TEXT = "it is not in the text"
DIFFERS = "it differs from the text"
TOO_LITTLE = "too little of it matches to be sure"
NO_PAUSE = "it has no pause to cut at"
FALSE_START = "it is broken off and read again"
BACKGROUND = "there is other sound behind it"

MISFIT_RATIO = 3.2  # times the speaker's median
LEAST_MISFIT_LIMIT = 40.0  # nats; the median of a very few phrases may be low by chance
# In phones, for a run of phrases. It is by how many of its two ends lie inside a sentence of the text.
LEAST_EVIDENCE = (8, 16, 20)
WORST_EVIDENCE = -5  # of any phrase
LEAST_PART_PHONES = 12  # of a part of a sentence
PREFERRED_FRAMES = 12 * FRAME_RATE
LONGEST_FRAMES = 40 * FRAME_RATE
LONGEST_PAUSE = 2 * FRAME_RATE
UNPUNCTUATED_PAUSE = FRAME_RATE * 35 // 100  # ends a sentence, where the text cannot say
MARGIN = FRAME_RATE // 4
FLOOR_QUANTILE = 0.02
BACKGROUND_RISE_DB = 12.0  # of a sentence's quietest frames, over those of the others
HARMLESS_FLOOR_DB = -32.0


class Piece(NamedTuple):
    """Seconds of a recording, with either the characters of the text that are said in them, or a reason."""

    start: float
    end: float
    span: tuple[int, int] | None = None
    is_unfinished: bool = False  # its sentence goes on
    reason: str = ""


class _Verdict(NamedTuple):
    start: int
    end: int
    words: range
    reason: str


def _verdict(run: Sequence[Phrase], reason: str = "") -> _Verdict:
    return _Verdict(run[0].start, run[-1].end, range(run[0].words.start, run[-1].words.stop), reason)


def _parted(run: Sequence[Phrase], breaks: Sequence[bool]) -> list[Sequence[Phrase]]:
    """`breaks` tells of each phrase but the first whether it begins a part."""
    return [run[first:end] for first, end in pairwise([0, *(np.flatnonzero(breaks) + 1), len(run)]) if end > first]


def _halved(sentence: Sequence[Phrase], reading: Reading) -> list[Sequence[Phrase]]:
    """A long sentence is parted at its best pauses: long ones, at punctuation, and not near an end."""
    start, end = sentence[0].start, sentence[-1].end
    if len(sentence) == 1 or end - start <= PREFERRED_FRAMES:
        return [sentence]
    merits = [
        reading.text.joints[left.words[-1]] ** 2 * (right.start - left.end) * min(left.end - start, end - right.start)
        for left, right in pairwise(sentence)
    ]
    cut = int(np.argmax(merits)) + 1
    return [*_halved(sentence[:cut], reading), *_halved(sentence[cut:], reading)]


def _sentences(run: Sequence[Phrase], reading: Reading) -> Iterator[_Verdict]:
    """Of phrases that all match, and follow each other."""
    text = reading.text
    first, last = run[0].words[0], run[-1].words[-1]
    loose_ends = int((text.joints[[first - 1, last]] != SENTENCE_END).sum())
    needed = 0 if (first, last) == (0, len(text) - 1) else LEAST_EVIDENCE[loose_ends]
    is_sure = reading.evidence(run[0].start, run[-1].end) > needed
    longest = LONGEST_PAUSE if text.is_punctuated else UNPUNCTUATED_PAUSE
    ends = [text.joints[a.words[-1]] == SENTENCE_END or b.start - a.end > longest for a, b in pairwise(run)]
    for sentence in (part for whole in _parted(run, ends) for part in _halved(whole, reading)):
        start, end, words, _ = _verdict(sentence)
        is_whole = text.joints[words[0] - 1] == text.joints[words[-1]] == SENTENCE_END
        is_enough = is_sure and (is_whole or text.starts[words.stop] - text.starts[words[0]] >= LEAST_PART_PHONES)
        yield _Verdict(start, end, words, NO_PAUSE if end - start > LONGEST_FRAMES else "" if is_enough else TOO_LITTLE)


def _is_false_start(words: range, following: range, text: PhoneText) -> bool:
    """It may have been matched with another sentence that begins alike."""
    own, said_next = (text.phones[text.starts[each.start] : text.starts[each.stop]] for each in (words, following))
    is_repeated = words[-1] in following or np.array_equal(own, said_next[: len(own)])
    return is_repeated and text.joints[words[-1]] != SENTENCE_END


def _verdicts(reading: Reading, misfit_limit: float) -> list[_Verdict]:
    def fault(phrase: Phrase) -> str:
        if reading.is_drawn_out(phrase) or reading.evidence(phrase.start, phrase.end) < WORST_EVIDENCE:
            return NOT_IN_TEXT
        if reading.misfit(phrase.start, phrase.end) > misfit_limit:
            return DIFFERS
        return "" if reading.is_set_apart(phrase) else NO_PAUSE

    faults = {phrase: fault(phrase) for phrase in reading.phrases}
    breaks = [not right.continues or faults[left] != faults[right] for left, right in pairwise(reading.phrases)]
    verdicts: list[_Verdict] = []
    for run in _parted(reading.phrases, breaks):
        if reason := faults[run[0]]:
            verdicts.append(_verdict(run, reason))
        else:
            verdicts += _sentences(run, reading)
    for index, (left, right) in enumerate(pairwise(verdicts)):
        if not left.reason and _is_false_start(left.words, right.words, reading.text):
            verdicts[index] = left._replace(reason=FALSE_START)
    return verdicts


def _floor(reading: Reading, verdict: _Verdict) -> float:
    return float(np.quantile(reading.decibels[max(verdict.start - MARGIN, 0) : verdict.end + MARGIN], FLOOR_QUANTILE))


def _piece(reading: Reading, verdict: _Verdict) -> Piece:
    """A sentence takes up to half of the silence on each side."""
    if verdict.reason:
        return Piece(verdict.start / FRAME_RATE, verdict.end / FRAME_RATE, reason=verdict.reason)
    before, after = reading.margins(verdict.start, verdict.end, 2 * MARGIN)
    start, end = max(verdict.start - before // 2, 0), min(verdict.end + after // 2, len(reading.is_silent))
    text, first, last = reading.text, verdict.words[0], verdict.words[-1]
    span = int(text.spans[first, 0]), int(text.spans[last, 1])
    is_unfinished = text.is_punctuated and bool(text.joints[last] != SENTENCE_END)
    return Piece(start / FRAME_RATE, end / FRAME_RATE, span, is_unfinished)


def _with_unwritten(reading: Reading, verdicts: list[_Verdict]) -> Iterator[_Verdict]:
    edges = [0, *(edge for verdict in verdicts for edge in verdict[:2]), len(reading.is_silent)]
    for number, (start, end) in enumerate(zip(edges[::2], edges[1::2], strict=True)):
        heard = np.flatnonzero(~reading.is_silent[start:end])
        if len(heard) and reading.is_loud[start:end].sum() >= LOUD_FRAMES:
            yield _Verdict(start + int(heard[0]), start + int(heard[-1]) + 1, range(0), NOT_IN_TEXT)
        yield from verdicts[number : number + 1]


def cut_into_pieces(readings: Sequence[Reading]) -> list[list[Piece]]:
    """For each recording, in order. The limits are relative to all of them."""
    misfits = [misfit for reading in readings for misfit in reading.block_misfits()]
    misfit_limit = max(MISFIT_RATIO * median(misfits or [0]), LEAST_MISFIT_LIMIT)
    judged = [(reading, _verdicts(reading, misfit_limit)) for reading in readings]
    floors = [_floor(reading, verdict) for reading, own in judged for verdict in own if not verdict.reason]
    floor_limit = max(median(floors or [0]) + BACKGROUND_RISE_DB, HARMLESS_FLOOR_DB)

    def piece(reading: Reading, verdict: _Verdict) -> Piece:
        is_noisy = not verdict.reason and _floor(reading, verdict) > floor_limit
        return _piece(reading, verdict._replace(reason=BACKGROUND) if is_noisy else verdict)

    return [[piece(reading, verdict) for verdict in _with_unwritten(reading, own)] for reading, own in judged]
