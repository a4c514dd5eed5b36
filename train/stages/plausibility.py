"""Finds transcripts that are too long for their recordings, before the aligner can learn from them."""

from collections.abc import Sequence
from statistics import median

from train.analysis import Frames
from train.stages.recordings import Transcribed

FASTEST = 1.8  # times the speaker's median of phones per second
SPEECH_RANGE_DB = 40  # below a recording's loudest frame
LEAST_PHONES = 6  # a shorter word can be said that fast


def overlong_transcripts(text: Transcribed, ids: Sequence[str], frames: Sequence[Frames]) -> list[str]:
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
    return [name for name in ids if pace[name] > limit and phones[name] >= LEAST_PHONES]
