"""The report's table of minutes: how much of the corpus is used, and why the rest is not."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from train.corpus.audio import file_seconds, recording_seconds
from train.corpus.faults import by_cause
from train.corpus.originals import clock
from train.corpus.records import NO_WORDS, Fault
from train.report.timelines import Account
from train.units.prepared_corpus import PreparedCorpus
from tts_torch.features.acoustics import FRAME_RATE


class Portion(NamedTuple):
    """Some of the corpus, and what became of it."""

    fate: str
    recordings: int | None
    minutes: float
    details: Sequence[tuple[str, str, str]] = ()  # ids, times in them if they were cut, and transcripts
    is_counted: bool = True  # towards the whole, unlike a part of another portion


def _around_sentences(accounts: Sequence[Account]) -> Iterator[Portion]:
    """What never became a sentence."""
    lengths = defaultdict(list)
    for span in (span for account in accounts for span in account.spans if not span.sentence):
        lengths[span.fate].append(span.end - span.start)
    for reason, own in sorted(lengths.items(), key=lambda item: -sum(item[1])):
        yield Portion(f"Left out in cutting: {reason}", len(own), sum(own) / 60)
    if accounts:
        yield Portion("Pauses between sentences", None, sum(account.pause_seconds for account in accounts) / 60)


def portions_of(prepared: PreparedCorpus, accounts: Sequence[Account], used_minutes: float) -> list[Portion]:
    text, audio = prepared.text, prepared.audio
    recordings = {recording.id: recording for recording in text.corpus.recordings}
    cut = {span.sentence: (account.id, span) for account in accounts for span in account.spans if span.sentence}

    def detail(name: str, words: str) -> tuple[str, str, str]:
        return (cut[name][0], clock(cut[name][1].start), words) if name in cut else (name, "", words)

    def unwritten_places(number: int) -> list[tuple[str, str]]:
        starts = audio.trim_maps[number].in_file(prepared.alignments[number].unwritten[:, 0] / FRAME_RATE)
        return [(detail(audio.ids[number], "")[0], clock(start)) for start in starts]

    def seconds(fault: Fault) -> float:
        """A sentence's fault has the path of the whole file."""
        if fault.id in cut:
            return cut[fault.id][1].end - cut[fault.id][1].start
        if fault.id in recordings:
            return recording_seconds(recordings[fault.id])
        return file_seconds(fault.path) if fault.path else 0.0

    portions = [Portion("Used", len(prepared.alignments), used_minutes)]
    used = (audio.trim_maps[number] for number in prepared.alignments)
    if silences := [each.removed for each in used if each.removed > 0.01]:
        portions.append(Portion("Long silences cut from those", len(silences), sum(silences) / 60))
    if parts := text.spoken_parts:
        samples = sum(end - start for name, (start, end) in zip(audio.ids, audio.spans, strict=True) if name in parts)
        fate = "Of those, only this part of the transcript was heard; correct it"
        details = [detail(name, words) for name, words in parts.items()]
        portions.append(Portion(fate, len(parts), samples / audio.sample_rate / 60, details, is_counted=False))
    if unwritten := {number: own.unwritten for number, own in prepared.alignments.items() if len(own.unwritten)}:
        fate = "Of those, a false start or other sound that the transcript lacks was left out"
        details = [
            (*place, recordings[audio.ids[number]].text) for number in unwritten for place in unwritten_places(number)
        ]
        frames = sum(int(np.diff(spans).sum()) for spans in unwritten.values())
        portions.append(Portion(fate, len(unwritten), frames / FRAME_RATE / 60, details, is_counted=False))
    if unchosen := text.unchosen:
        portions.append(Portion("Beyond voice.share", len(unchosen), sum(map(recording_seconds, unchosen)) / 60))
    for cause, faults in by_cause(prepared.faults).items():
        fate = "No words, as in tones and silences" if cause == NO_WORDS else f"Left out: {cause}"
        details = [detail(each.id, recordings[each.id].text if each.id in recordings else "") for each in faults]
        portions.append(Portion(fate, len(faults), sum(map(seconds, faults)) / 60, details))
    lost_whole = {fault.id for fault in prepared.faults if fault.path}
    return [*portions, *_around_sentences([each for each in accounts if each.id not in lost_whole])]
