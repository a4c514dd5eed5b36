"""From passages and texts to sentences, with nothing known of the speaker beforehand."""

from collections.abc import Sequence
from itertools import islice

from train.cutting.bootstrap import first_model
from train.cutting.passages import FRAME_RATE, Passage
from train.cutting.phrases import Reading
from train.cutting.sentences import Piece, cut_into_pieces
from train.cutting.sources import Sources
from train.cutting.tracking import Tracker
from train.support.progress import progress_bar

LEAST_SOUNDING_FRAMES = FRAME_RATE // 2  # of a passage that is worth a probe
FIRST_LESSON = 48  # passages
LESSON_FRAMES = 20 * 60 * FRAME_RATE  # of others, from all over the recordings
LESSON_WORK = 50  # as many passages take about as long to follow


def cut(recordings: Sequence[list[Passage]], sources: Sources, clips: Sequence[Passage] = ()) -> list[list[Piece]]:
    """Each recording's pieces, or an empty list if the texts are not theirs. `clips` are only learned from."""
    passages = [passage for own in recordings for passage in own]
    sounding = [each for each in (*passages, *clips) if each.sounding_frames >= LEAST_SOUNDING_FRAMES]
    with progress_bar("Finding the text", len(passages) + 3 * LESSON_WORK) as bar:
        if not (start := first_model(sounding, sources)):
            return []
        tracker, surest = Tracker(sources, *start), start[1][:FIRST_LESSON]
        bar.update(LESSON_WORK)
        for lesson in (surest, [*surest, *sounding[:: sum(map(len, sounding)) // LESSON_FRAMES + 1]]):
            tracker.learn(list(dict.fromkeys(lesson)))
            bar.update(LESSON_WORK)
        matches = iter(tracker.track(passages, bar.update))
    readings = [
        Reading(own, list(islice(matches, len(own))), sources.text_of(own[0]), tracker.contrast) for own in recordings
    ]
    return cut_into_pieces(readings)
