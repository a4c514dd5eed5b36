"""One request's way from text to spoken sentences, within the limits, whatever its protocol."""

import asyncio
import time
from collections.abc import AsyncIterator, Callable, Iterator
from concurrent.futures import CancelledError, Future, ThreadPoolExecutor
from contextlib import contextmanager
from functools import partial

from tts_torch.markup.requests import silence_seconds
from tts_torch.server.batching import Batcher, Result
from tts_torch.server.limits import Limits, Refusal
from tts_torch.server.voices import Voices
from tts_torch.text.espeak.catalogue import EspeakFault
from tts_torch.text.records import PLAIN, Sentence, Style, phone_symbols
from tts_torch.voice import Voice
from tts_torch.waveform.spoken import Spoken

PHONE_SECONDS = 0.08  # on the short side, so that an estimate refuses nothing that would have fitted
TURN_SECONDS = 10  # of speech
READING_TURN_SECONDS = 0.02  # of computing


def expected_seconds(sentence: Sentence) -> float:
    phones = (len(phone_symbols(word.pronunciations[0])) / word.style.rate for word in sentence.words)
    return PHONE_SECONDS * sum(phones) + silence_seconds(sentence)


def _read_for_a_turn(sentences: Iterator[Sentence]) -> tuple[list[Sentence], bool]:
    """Also says whether the text has ended."""
    read, deadline = [], time.monotonic() + READING_TURN_SECONDS
    for sentence in sentences:
        read.append(sentence)
        if time.monotonic() > deadline:
            return read, False
    return read, True


def _turns(sentences: list[Sentence]) -> Iterator[list[Sentence]]:
    """The first sentence goes alone, to be heard soon."""
    turn, seconds = [], float(TURN_SECONDS)
    for sentence in sentences:
        turn.append(sentence)
        seconds += expected_seconds(sentence)
        if seconds >= TURN_SECONDS:
            yield turn
            turn, seconds = [], 0
    if turn:
        yield turn


class Job:
    """The plain methods block until the batcher has served them. Call them through `run` or `iterate`."""

    def __init__(self, batcher: Batcher, threads: ThreadPoolExecutor, limits: Limits) -> None:
        self._batcher, self._threads, self._limits = batcher, threads, limits
        self._awaited: Future = Future()
        self._is_cancelled = False
        self._seconds_spoken = 0.0

    async def run(self, function: Callable[[], Result]) -> Result:
        return await asyncio.wrap_future(self._threads.submit(function))

    async def iterate(self, pieces: Iterator[bytes]) -> AsyncIterator[bytes]:
        """Nothing is computed ahead, so a client that stops reading stops its work."""
        while (piece := await self.run(lambda: next(pieces, None))) is not None:
            yield piece

    def cancel(self) -> None:
        self._is_cancelled = True
        self._awaited.cancel()

    def _wait(self, future: Future[Result]) -> Result:
        self._awaited = future
        if self._is_cancelled:
            future.cancel()
            raise CancelledError
        return future.result()

    def compute(self, function: Callable[[], Result]) -> Result:
        return self._wait(self._batcher.call(function))

    def check_characters(self, count: int) -> None:
        if count > self._limits.characters:
            raise Refusal(f"The text is over {self._limits.characters} characters long. Send it in parts.", 413)

    def _check_seconds(self, more: float) -> None:
        if self._seconds_spoken + more > self._limits.audio_seconds:
            raise Refusal(f"The speech would last over {self._limits.audio_seconds} seconds. Send it in parts.", 413)

    def read(self, voice: Voice, text: str, style: Style = PLAIN, markup: str = "auto") -> list[Sentence]:
        """The whole text, so that every fault in it is found before the reply begins."""
        self.check_characters(len(text))

        def lazily() -> Iterator[Sentence]:
            try:
                yield from voice.read(text, **style._asdict(), markup=markup)
            except EspeakFault as fault:  # no fault of the request's, which may work if it is sent again
                raise Refusal(str(fault), 503) from fault

        source, sentences, seconds, has_ended = lazily(), [], 0.0, False
        while not has_ended:
            read, has_ended = self.compute(partial(_read_for_a_turn, source))
            lengths, longest = [expected_seconds(sentence) for sentence in read], self._limits.sentence_seconds
            if max(lengths, default=0) > longest:
                raise Refusal(f"A sentence would last over {longest} seconds. Shorten it or its breaks.", 413)
            seconds += sum(lengths)
            self._check_seconds(seconds)
            sentences += read
        return sentences

    def preview(self, voice: Voice, sentences: list[Sentence]) -> list[Spoken]:
        """One turn of speech that does not count towards the reply."""
        return self._wait(self._batcher.speak(voice, sentences, sum(map(expected_seconds, sentences))))

    def speak(self, voice: Voice, sentences: list[Sentence]) -> Iterator[Spoken]:
        for turn in _turns(sentences):
            for spoken in self.preview(voice, turn):
                seconds = len(spoken.samples) / voice.sample_rate
                self._check_seconds(seconds)
                self._seconds_spoken += seconds
                yield spoken


class Service:
    """What the protocols share."""

    def __init__(self, voices: Voices, limits: Limits) -> None:
        self.voices, self.limits = voices, limits
        self.batcher = Batcher()
        self.requests = 0
        self._threads = ThreadPoolExecutor(2 * limits.requests, "request")  # a cancelled job's thread may linger

    @contextmanager
    def admit(self) -> Iterator[Job]:
        """Called on the event loop only, so the count needs no lock."""
        if self.requests >= self.limits.requests:
            raise Refusal(f"The server is busy with {self.requests} requests. Try again in a moment.", 503)
        job = Job(self.batcher, self._threads, self.limits)
        self.requests += 1
        try:
            yield job
        finally:
            self.requests -= 1
            job.cancel()

    def close(self) -> None:
        self._threads.shutdown()
        self.batcher.close()
