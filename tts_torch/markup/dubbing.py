"""The sentences of subtitles, each tied to its cue, with the silences between them."""

import math
from collections.abc import Iterator
from itertools import pairwise

from tts_torch.markup.documents.subtitles import Subtitle, read_subtitles
from tts_torch.markup.parsing import Source
from tts_torch.markup.script import Speaker
from tts_torch.markup.ssml import Interpreter
from tts_torch.markup.timing import timed_sentences
from tts_torch.text.records import Sentence, Slot
from tts_torch.text.tokens import warn_once_of_skips

LONGEST_SILENCE = 30.0  # seconds in one piece
ODD_SILENCE = 1800.0
ABUTTING = 0.06  # the lead-in of the next cue would start inside this one


def _written(subtitle: Subtitle) -> str:
    return "".join(text.text for text in subtitle.content.texts()).strip()


def _runs_on(subtitle: Subtitle, following: Subtitle | None) -> bool:
    if following is None:
        return False
    return _written(subtitle)[-1].isalnum() and not _written(following)[0].isupper()


def _silences(start: float, end: float, ends: list[int], is_followed: bool = True) -> Iterator[Sentence]:
    """At least one, since the speech before may have ended early."""
    count = max(math.ceil((end - start) / LONGEST_SILENCE), 1)
    for piece in range(1, count + 1):
        until = end - (count - piece) * (end - start) / count
        yield Sentence(silence=max(end - start, 0) / count, slot=Slot(until, until, is_followed, ends))


def _placed(subtitles: list[Subtitle], source: Source, speaker: Speaker) -> Iterator[Sentence]:
    ends: list[int] = []
    time, on_skip = 0.0, warn_once_of_skips(speaker.languages[0].code)
    for subtitle, following in pairwise([*subtitles, None]):
        assert subtitle
        read = list(timed_sentences(Interpreter(source, speaker).run(subtitle.content), source, on_skip))
        if not read:
            continue
        if subtitle.start - time > ODD_SILENCE:
            source.warn(
                subtitle.position, f"{(subtitle.start - time) / 60:.0f} minutes of silence come before this cue."
            )
        if _runs_on(subtitle, following):
            read[-1].words[-1].punctuation = ","
        yield from _silences(time, subtitle.start, ends)
        # A cue that the next one barely overlaps ends there. One that is shown beside another keeps its time.
        next_start = following.start if following else math.inf
        end = min(subtitle.end, next_start) if 2 * next_start > subtitle.start + subtitle.end else subtitle.end
        slot = Slot(subtitle.start, end, next_start < end + ABUTTING, ends, read)
        for sentence in read:
            sentence.slot = slot
            yield sentence
        time = max(time, end)
    if ends:
        yield from _silences(time, time, ends, is_followed=False)


def dubbed_sentences(source: Source, speaker: Speaker) -> Iterator[Sentence]:
    return _placed([each for each in read_subtitles(source) if _written(each)], source, speaker)
