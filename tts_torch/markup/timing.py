"""Puts a script's breaks and marks between its words."""

import math
from collections import deque
from collections.abc import Iterator
from itertools import chain, pairwise

from tts_torch.errors import TTSError
from tts_torch.markup.parsing import Source
from tts_torch.markup.script import Cue, Script
from tts_torch.markup.values import checked_break
from tts_torch.markup.wording import Wording
from tts_torch.text.records import Mark, Sentence
from tts_torch.text.tokens import SkipHandler

PARAGRAPH_SECONDS = 0.3  # on top of a sentence's own pause
LONGEST_PAUSE = 5.0  # seconds; the rest of a longer break is added as zeros, which the engine need not handle


class _Timeline:
    def __init__(self, script: Script, source: Source) -> None:
        self._source, self._cues = source, deque(script.cues)
        self._waiting: list[Cue] = []  # marks that stand at the start of the next word

    def open_word(self, sentence: Sentence) -> None:
        sentence.marks += tuple(Mark(cue.name, cue.span, len(sentence.words)) for cue in self._waiting)
        self._waiting = []

    def close_word(self, sentence: Sentence, next_word: float) -> float | None:
        """Take the cues up to the position `next_word`, and return the length of their breaks, if they have any."""
        gap = []
        while self._cues and self._cues[0].position <= next_word:
            gap.append(self._cues.popleft())
        if not gap:
            return None
        is_timed, is_last = any(cue.kind == "break" for cue in gap), next_word == math.inf
        # A mark stays with the word before it if a break, the end of its sentence or the end of the text follows.
        stops = ("break",) if is_timed or not sentence.words else ("sentence", "paragraph")
        last_stop = max((index for index, cue in enumerate(gap) if cue.kind in stops), default=-1)
        seconds, marks, is_past_sentence = 0.0, [], False
        for index, cue in enumerate(gap):
            try:
                seconds = checked_break(seconds + cue.seconds)
            except TTSError as error:
                raise self._source.fault(cue.span[0], f"with those before it, {error}") from None
            is_past_sentence |= cue.kind in stops and not is_timed
            if cue.kind == "mark" and (is_last or (index < last_stop and not is_past_sentence)):
                marks.append(Mark(cue.name, cue.span, len(sentence.words), seconds))
            elif cue.kind == "mark":
                self._waiting.append(cue)
        if sentence.words or seconds:
            sentence.marks += tuple(marks)
        else:
            self._waiting = [cue for cue in gap if cue.kind == "mark"]
        if sentence.words and not (is_timed or is_last) and any(cue.kind == "paragraph" for cue in gap):
            sentence.silence = PARAGRAPH_SECONDS
        return seconds if is_timed else None


def _start(sentence: Sentence | None) -> float:
    return sentence.words[0].span[0] if sentence else math.inf


def timed_sentences(script: Script, source: Source, on_skip: SkipHandler | None = None) -> Iterator[Sentence]:
    """A break before the first word is a sentence without words. A long break ends its sentence."""
    timeline = _Timeline(script, source)
    for read, following in pairwise(chain([None], Wording(script, on_skip).sentences(), [None])):
        if read is None:
            opening = Sentence(ends_text=following is None)
            opening.silence = timeline.close_word(opening, _start(following)) or 0.0
            if opening.silence:
                yield opening
            continue
        sentence = Sentence(voice=read.voice)
        next_starts = [*(word.span[0] for word in read.words[1:]), _start(following)]
        for word, next_start in zip(read.words, next_starts, strict=True):
            timeline.open_word(sentence)
            sentence.words.append(word)
            word.span = script.text.origin(word.span)
            word.pause = timeline.close_word(sentence, next_start)
            is_long = word.pause is not None and word.pause > LONGEST_PAUSE
            if is_long:
                sentence.silence, word.pause = (word.pause or 0.0) - LONGEST_PAUSE, LONGEST_PAUSE
            if is_long or word is read.words[-1]:
                word.punctuation = word.punctuation or ","
                sentence.ends_text = next_start == math.inf
                yield sentence
                sentence = Sentence(voice=read.voice)
