"""Finds transcripts that are too long for their recordings, before the aligner can learn from them."""

from collections.abc import Sequence
from dataclasses import replace
from statistics import median

from train.analysis import Frames
from train.stages.recordings import Transcribed

FASTEST = 1.8  # times the speaker's median of phones per second
SPEECH_RANGE_DB = 40  # below a recording's loudest frame
LEAST_PHONES = 6  # a shorter word can be said that fast


def without_overlong_transcripts(text: Transcribed, ids: Sequence[str], frames: Sequence[Frames]) -> Transcribed:
    """Such a recording is left with no sentences, which the aligner reports as a mismatch."""
    phones = {
        name: sum(
            len(syllable.phones)
            for sentence in text.sentences[name]
            for word in sentence.words
            for syllable in word.pronunciations[0]
        )
        for name in ids
    }
    spoken = (int((each.energy > each.energy.max() - SPEECH_RANGE_DB).sum()) for each in frames)
    pace = {name: phones[name] / length for name, length in zip(ids, spoken, strict=True)}
    limit = FASTEST * median(pace.values())
    overlong = [name for name in ids if pace[name] > limit and phones[name] >= LEAST_PHONES]
    return replace(text, sentences=text.sentences | {name: [] for name in overlong})
