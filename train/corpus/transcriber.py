"""Writes down what Whisper hears in clips and in long recordings, a passage of under 30 seconds at a time."""

from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from importlib.util import find_spec
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from train.corpus.silences import BLOCKS_PER_SECOND, block_power
from train.support import whisper
from train.support.language_tags import language_tag
from tts_torch.errors import TTSError
from tts_torch.output.subtitles import Caption

RATE = 16_000
PASSAGE_SECONDS = 28  # Whisper takes as long over one word as over 30 seconds
MOST_CLIPS = 12  # in a passage
CLIP_GAP = 0.5  # seconds of silence after each
LEAST_PAUSE_MS = 100
MARGIN = RATE // 5  # samples that are kept on each side of speech
PEAK, MOST_GAIN = 0.5, 100
MOST_TOKENS, TOKENS_A_SECOND = 440, 30
LOOPING = 2.4  # the ratio at which a text compresses too well to be speech
FASTEST, SLOWEST = 35, 1.5  # characters a second
SPARSE = 1 / 3  # of the passage's characters a second; a piece with fewer has lost words
BREATH_SECONDS = 1.5  # a shorter piece of a long recording need have no words
DIVISIBLE_SECONDS = 8
CUE_SECONDS, CUE_PAUSE = 7, 1

_SENTENCE_ENDS = tuple(".?!。？！")
_AS_FULL_STOP = str.maketrans(",，、", ".。。")  # Whisper writes a run of short clips as a list


class Piece(NamedTuple):
    """Speech without a long pause."""

    start: float  # seconds of its recording
    samples: np.ndarray

    @property
    def seconds(self) -> float:
        return len(self.samples) / RATE


class Heard(NamedTuple):
    text: str  # a word with its punctuation, after a space in the scripts that have them
    start: float  # seconds of its recording
    end: float


class Transcriber:
    """Samples are at `RATE`. The model is loaded when there is first something to hear."""

    def __init__(self, recogniser: str | None, code: str) -> None:
        self._name, self._code, self._tag = recogniser, code, language_tag(code)

    @cached_property
    def _model(self) -> Any:
        for module in (whisper.MODULE, *(() if self._name else whisper.PACKAGED)):
            if find_spec(module) is None:
                raise TTSError(
                    f"voice.transcribe=true needs {module}. Install it with: pip install 'tts-torch[eval]'. "
                    "Or give the recordings a text."
                )
        model = whisper.load_whisper(self._name, "voice.recogniser")
        if self._tag not in model.supported_languages or model.hf_tokenizer.token_to_id(f"<|{self._tag}|>") is None:
            raise TTSError(
                f"The recogniser {self._name or whisper.PACKAGED_NAME} does not know the language {self._code}. "
                "Give the recordings a text, or set voice.recogniser to a faster-whisper model that knows it."
            )
        return model

    def clips(self, waves: Iterable[np.ndarray]) -> Iterator[str]:
        """The text of each, in order. They are heard several at a time, and their words are parted again by time."""
        waiting: list[Piece | None] = []
        for wave in waves:
            samples = _levelled(wave)
            spans = self._speech(samples)
            piece = Piece(0, samples[max(spans[0][0] - MARGIN, 0) : spans[-1][1] + MARGIN]) if spans else None
            seconds = sum(each.seconds + CLIP_GAP for each in (*waiting, piece) if each)
            if seconds > PASSAGE_SECONDS or len(waiting) == MOST_CLIPS:
                yield from self._clip_texts(waiting)
                waiting = []
            waiting.append(piece)
        yield from self._clip_texts(waiting)

    def _clip_texts(self, clips: Sequence[Piece | None]) -> Iterator[str]:
        heard = iter(self._hear([each for each in clips if each], CLIP_GAP))
        texts = (_written(next(heard)) if each else "" for each in clips)
        return (text[:-1] + text[-1:].translate(_AS_FULL_STOP) for text in texts)

    def passages(self, blocks: Iterable[np.ndarray], start: int = 0) -> Iterator[tuple[int, list[Caption]]]:
        """The sample at which each passage ends, and its cues. It can `start` again from such a sample."""
        size, held, position = PASSAGE_SECONDS * RATE, np.zeros(0, np.float32), 0
        stream = iter(blocks)
        while True:
            held, position = held[start - position :], min(start, position + len(held))
            if len(held) <= size and (block := next(stream, None)) is not None:
                held = np.concatenate([held, block])
                continue
            if not len(held):
                return
            samples = _levelled(held[:size])
            spans = self._speech(samples)
            end = _passage_end(samples, spans) if len(held) > size else len(held)
            pieces = _pieces(samples[:end], [span for span in spans if span[0] < end], start)
            start += end
            yield start, list(_captions([word for words in self._hear(pieces, 0) for word in words]))

    def _speech(self, samples: np.ndarray) -> list[tuple[int, int]]:
        """Only these samples reach Whisper, which makes up words for silence and music."""
        _ = self._model  # loading it explains a missing extra
        from faster_whisper.vad import get_speech_timestamps

        options = {"min_silence_duration_ms": LEAST_PAUSE_MS, "speech_pad_ms": 0, "min_speech_duration_ms": 0}
        return [(span["start"], span["end"]) for span in get_speech_timestamps(samples, **options)]

    def _hear(self, pieces: Sequence[Piece], gap: float) -> list[list[Heard]]:
        """The words of each piece. Where Whisper skips some or repeats itself, it hears those again in less company."""
        if not pieces:
            return []
        heard = self._hear_once(pieces, gap)
        doubted = _doubted(heard, pieces, shortest=0 if gap else BREATH_SECONDS)
        if not doubted:
            return heard
        if len(pieces) == 1:
            return [self._hear_halves(pieces[0], heard[0])]
        # A neighbour may have been given the missing words, and where much is missing no time can be trusted.
        again = [index for index in range(len(pieces)) if doubted & {index - 1, index, index + 1}]
        if 2 * len(again) > len(pieces):
            return self._hear(pieces[: len(pieces) // 2], gap) + self._hear(pieces[len(pieces) // 2 :], gap)
        for index, words in zip(again, self._hear([pieces[index] for index in again], gap), strict=True):
            heard[index] = words
        return heard

    def _hear_halves(self, piece: Piece, doubted: list[Heard]) -> list[Heard]:
        if piece.seconds < DIVISIBLE_SECONDS:
            return doubted if _pace(doubted, piece) <= FASTEST else []
        third = len(piece.samples) // 3
        cut = third + _quietest(piece.samples[third:-third])
        halves = Piece(piece.start, piece.samples[:cut]), Piece(piece.start + cut / RATE, piece.samples[cut:])
        return [word for half in halves for word in self._hear([half], 0)[0]]

    def _hear_once(self, pieces: Sequence[Piece], gap: float) -> list[list[Heard]]:
        silence = np.zeros(round(gap * RATE), np.float32)
        edges = np.cumsum([0, *(piece.seconds + gap for piece in pieces)])
        most_tokens = min(MOST_TOKENS, round(TOKENS_A_SECOND * (edges[-1] + 1)))
        segments, _ = self._model.transcribe(
            np.concatenate([part for piece in pieces for part in (piece.samples, silence)]),
            language=self._tag,
            beam_size=1,
            temperature=0.0,
            without_timestamps=True,
            word_timestamps=True,
            max_new_tokens=most_tokens,
        )
        segment = next(iter(segments), None)  # a second would be the silence after the last word, heard again
        heard: list[list[Heard]] = [[] for _ in pieces]
        if segment is None or segment.compression_ratio > LOOPING:
            return heard
        for word in segment.words:
            # A word's start takes in the pause before it, so its end says more about where it is.
            index = int(np.searchsorted(edges[1:-1] - gap / 2, 0.25 * word.start + 0.75 * word.end))
            first, last = np.clip([word.start - edges[index], word.end - edges[index]], 0, pieces[index].seconds)
            heard[index].append(Heard(word.word, pieces[index].start + first, pieces[index].start + last))
        return heard


def _levelled(samples: np.ndarray) -> np.ndarray:

    return samples * np.float32(PEAK / max(np.abs(samples).max(initial=0), PEAK / MOST_GAIN))


def _passage_end(samples: np.ndarray, spans: Sequence[tuple[int, int]]) -> int:
    """In the longest pause of the second half, which is likeliest to end a sentence, or else at its quietest moment."""
    half = len(samples) // 2
    if not spans:
        return len(samples) - RATE  # a word may be beginning
    starts = [*(first for first, _ in spans[1:]), len(samples)]
    pauses = [
        (following - last, following) for (_, last), following in zip(spans, starts, strict=True) if last < len(samples)
    ]
    if late := [pause for pause in pauses if pause[1] > half]:
        length, end = max(late)
        return end - min(length // 2, RATE)
    if spans[-1][0] > half // 4:
        return spans[-1][0]
    return half + _quietest(samples[half:])


def _quietest(samples: np.ndarray) -> int:
    """The middle of a fifth of a second, which is longer than the silence of a consonant."""
    blocks = BLOCKS_PER_SECOND // 5
    power = np.convolve(block_power(samples, RATE), np.ones(blocks), "valid")
    return (int(power.argmin()) + blocks // 2) * RATE // BLOCKS_PER_SECOND


def _pieces(samples: np.ndarray, spans: Sequence[tuple[int, int]], start: int) -> list[Piece]:
    """Each has its margins, as far as the middle of a pause. Joined, they are the passage without its long pauses."""
    middles = [0, *((last + first) // 2 for (_, last), (first, _) in pairwise(spans)), len(samples)]
    edges = [
        (max(first - MARGIN, before), min(last + MARGIN, after))
        for (first, last), (before, after) in zip(spans, pairwise(middles), strict=False)
    ]
    return [Piece((start + first) / RATE, samples[first:last]) for first, last in edges]


def _written(words: Iterable[Heard]) -> str:
    return " ".join("".join(word.text for word in words).replace("\ufffd", "").split())


def _pace(words: Sequence[Heard], piece: Piece) -> float:
    return len(_written(words)) / piece.seconds


def _doubted(heard: Sequence[list[Heard]], pieces: Sequence[Piece], shortest: float) -> set[int]:
    """The pieces that have more words than could be said in them, or far fewer."""
    paces = list(map(_pace, heard, pieces))
    slowest = max(SLOWEST, SPARSE * float(np.median(paces)))
    is_lost = not any(heard)
    return {
        index
        for index, (pace, piece) in enumerate(zip(paces, pieces, strict=True))
        if len(_written(heard[index])) > FASTEST * max(piece.seconds, shortest)
        or (pace < slowest and (piece.seconds > shortest or is_lost))
    }


def _captions(words: Sequence[Heard]) -> Iterator[Caption]:
    """One for each sentence, unless that is long or has a long pause."""
    first = 0
    for stop, word in enumerate(words, 1):
        is_parted = stop == len(words) or words[stop].start - word.end > CUE_PAUSE
        may_part = stop < len(words) and (words[stop].text.startswith(" ") or words[stop].start > word.end)
        is_full = word.text.endswith(_SENTENCE_ENDS) or word.end - words[first].start > CUE_SECONDS
        if is_parted or (may_part and is_full):
            yield Caption(words[first].start, max(word.end, words[first].start), _written(words[first:stop]))
            first = stop
