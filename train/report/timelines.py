"""What became of each second of the recordings that were cut into sentences."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from train.corpus.faults import by_cause
from train.corpus.pairing import natural_order
from train.corpus.records import Timeline
from train.units.prepared_corpus import PreparedCorpus

KEPT = "kept"
UNCHOSEN = "it is beyond voice.share"
UNEXPLAINED = "it could not be used"
LONGEST_CLIP_SECONDS = 30  # a recording up to this long gets no bar
ROW_SECONDS = 1800  # a longer bar is broken into rows, so that a lost sentence stays visible
BRIDGED_SECONDS = 3  # a pause this short between two stretches of one fate is drawn as part of them


class Span(NamedTuple):
    start: float
    end: float
    fate: str  # KEPT, or why not
    sentence: str = ""  # its id, if one was cut from here
    text: str = ""


class Row(NamedTuple):
    """One line of a bar."""

    start: float
    width: float  # in percent, as are the marks'
    marks: list[tuple[float, float, Span]]  # with their left edges and widths


class Account(NamedTuple):
    """A recording's time line, once every later stage has had its say."""

    id: str
    seconds: float
    spans: list[Span]

    @property
    def is_clip(self) -> bool:
        return self.seconds <= LONGEST_CLIP_SECONDS

    @property
    def lost(self) -> list[Span]:
        return [span for span in self.spans if span.fate != KEPT]

    @property
    def kept_seconds(self) -> float:
        return sum(span.end - span.start for span in self.spans if span.fate == KEPT)

    @property
    def pause_seconds(self) -> float:
        return max(self.seconds - sum(span.end - span.start for span in self.spans), 0.0)

    def rows(self) -> Iterator[Row]:
        length = min(self.seconds, ROW_SECONDS)
        runs = _runs(self.spans)
        for start in (number * length for number in range(math.ceil(self.seconds / length))):
            end = min(start + length, self.seconds)
            shown = [(max(run.start, start), min(run.end, end), run) for run in runs]
            scale = 100 / (end - start)
            marks = [
                ((left - start) * scale, (right - left) * scale, run) for left, right, run in shown if right > left
            ]
            yield Row(start, 100 * (end - start) / length, marks)


def _runs(spans: Sequence[Span]) -> list[Span]:
    runs: list[Span] = []
    for start, end, fate, *_ in spans:
        if runs and runs[-1].fate == fate and start - runs[-1].end <= BRIDGED_SECONDS:
            start = runs.pop().start
        runs.append(Span(start, end, fate))
    return runs


def account_for(prepared: PreparedCorpus) -> list[Account]:
    text = prepared.text
    sentences = {each.id: each for each in (*text.corpus.recordings, *text.unchosen)}
    fates = dict.fromkeys((each.id for each in text.unchosen), UNCHOSEN)
    for cause, faults in by_cause(prepared.faults).items():
        fates |= dict.fromkeys((fault.id for fault in faults), cause.partition("; ")[0])  # the table gives the fix
    fates |= dict.fromkeys((prepared.audio.ids[number] for number in prepared.alignments), KEPT)

    def spans(timeline: Timeline) -> Iterator[Span]:
        for start, end, name, reason in timeline.stretches:
            sentence = sentences.get(name)
            if sentence and sentence.excerpt:
                start, end = sentence.excerpt.start, sentence.excerpt.end
            yield Span(start, end, fates.get(name) or reason or UNEXPLAINED, name, sentence.text if sentence else "")

    timelines = sorted(text.corpus.timelines, key=lambda each: natural_order(Path(f"{each.id}.wav")))
    return [Account(each.id, each.seconds, list(spans(each))) for each in timelines]


def minutes_by_fate(accounts: Sequence[Account]) -> dict[str, float]:
    """What is kept comes first, and then the greatest loss."""
    minutes: dict[str, float] = defaultdict(float, {KEPT: 0.0})
    for span in (span for account in accounts for span in account.spans):
        minutes[span.fate] += (span.end - span.start) / 60
    return dict(sorted(minutes.items(), key=lambda item: (item[0] != KEPT, -item[1])))
