"""The Wyoming protocol of Home Assistant's voice assistants."""

import asyncio
import json
import logging
import socket
from contextlib import suppress
from functools import partial
from typing import Any, Literal

from pydantic import BaseModel, NonNegativeInt, RootModel
from wyoming.audio import AudioChunk, AudioStart, AudioStop
from wyoming.error import Error
from wyoming.event import Eventable, async_write_event
from wyoming.info import Attribution, Info, TtsProgram, TtsVoice
from wyoming.ping import Pong
from wyoming.tts import SynthesizeStopped

from tts_torch.errors import TTSError
from tts_torch.server.bodies import check_size, parse_json
from tts_torch.server.jobs import Job, Service
from tts_torch.server.language_tags import language_tags
from tts_torch.server.limits import FAILURE, Refusal
from tts_torch.server.streamed_text import StreamedText
from tts_torch.server.voices import Listing
from tts_torch.text.records import Sentence
from tts_torch.voice import Voice
from tts_torch.waveform.encoding import to_pcm16

CHUNK_BYTES = 4096
LULL_SECONDS = 1.0  # after this long without more text, a closing mark is taken to end its sentence

log = logging.getLogger(__name__)


class _Header(BaseModel):
    type: str
    data: dict[str, Any] | None = None
    data_length: NonNegativeInt | None = None
    payload_length: NonNegativeInt | None = None


class _VoiceChoice(BaseModel):
    name: str | None = None
    language: str | None = None


class _Fields(BaseModel):
    text: str | None = None
    voice: _VoiceChoice | None = None
    text_format: Literal["auto", "text", "ssml", "sable", "markdown", "html"] | None = None


_Data = RootModel[dict[str, Any]]
_Event = tuple[str, _Fields]


def _offer(voice: Listing) -> TtsVoice:
    """Under its first language only: Home Assistant sends no language, so text is always read in that one."""
    credit = Attribution(voice.credit or voice.name, "")
    return TtsVoice(voice.name, credit, True, voice.name, None, language_tags(voice.languages[0]))


def _info(listings: list[Listing]) -> Info:
    voices = [_offer(each) for each in listings]
    maker, description = Attribution("tts-torch", ""), "Unit-selection text-to-speech"
    program = TtsProgram("tts-torch", maker, True, description, None, voices, supports_synthesize_streaming=True)
    return Info(tts=[program])


class _Connection:
    def __init__(self, service: Service, reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        self._service, self._reader, self._writer = service, reader, writer
        self._patience = service.limits.wait_seconds
        self._is_busy = self._is_closing = self._has_audio = False

    def close_when_idle(self) -> None:
        self._is_closing = True
        if not self._is_busy:
            self._writer.close()

    async def serve(self) -> None:
        try:
            await self._answer_events()
        except (ConnectionError, EOFError, TimeoutError):
            self._writer.transport.abort()
        except Exception as error:
            if not isinstance(error, TTSError):
                log.exception("A Wyoming request failed.")
            with suppress(OSError):
                await self._end_with_error(str(error) if isinstance(error, TTSError) else FAILURE)
        finally:
            self._writer.close()

    async def _end_with_error(self, message: str) -> None:
        """Clients that ignore error events wait for audio until the connection ends."""
        await self._send(Error(message))
        self._writer.write_eof()
        async with asyncio.timeout(1):  # closing on unread input would reset the connection and lose the message
            while await self._reader.read(1 << 16):
                pass

    async def _receive(self) -> _Event | None:
        """A client that falls silent is at fault within a stream or an event. Between requests it is only idle."""
        start = b""
        try:
            async with asyncio.timeout(self._patience):
                start = await self._reader.read(1)
                return await self._read_event(start) if start else None
        except TimeoutError:
            if not (start or self._is_busy):
                raise
            fix = "Send the rest sooner, or raise --max-wait-seconds."
            raise Refusal(f"The request timed out: it stood unfinished for {self._patience} seconds. {fix}") from None

    async def _read_event(self, start: bytes) -> _Event:
        """Not the library's reader, which would take in an event of any length."""
        limits = self._service.limits
        try:
            line = start if start == b"\n" else start + await self._reader.readline()
        except ValueError:
            raise Refusal(f"The event is over {limits.body_bytes} bytes long. Send the text in parts.") from None
        header = parse_json(_Header, line)
        check_size(len(line) + (header.data_length or 0) + (header.payload_length or 0), limits)
        data = header.data or {}
        if header.data_length:
            data |= parse_json(_Data, await self._reader.readexactly(header.data_length)).root
        await self._reader.readexactly(header.payload_length or 0)
        is_ours = header.type == "ping" or header.type.startswith("synthesize")
        fields = parse_json(_Fields, json.dumps(data).encode()) if is_ours else _Fields()
        return header.type, fields

    async def _send(self, message: Eventable) -> None:
        async with asyncio.timeout(self._patience):
            await async_write_event(message.event(), self._writer)

    async def _answer_events(self) -> None:
        while not self._is_closing and (event := await self._receive()):
            kind, fields = event
            self._is_busy = True
            if kind in ("synthesize", "synthesize-start"):
                with self._service.admit() as job:
                    await self._synthesize(job, fields, is_streamed=kind == "synthesize-start")
            else:
                await self._answer_question(kind, fields)
            self._is_busy = False

    async def _answer_question(self, kind: str, fields: _Fields) -> None:
        if kind == "describe":
            await self._send(_info(await asyncio.to_thread(self._service.voices.listings)))
        elif kind == "ping":
            await self._send(Pong(fields.text))

    async def _synthesize(self, job: Job, fields: _Fields, is_streamed: bool) -> None:
        choice, markup = fields.voice or _VoiceChoice(), fields.text_format or "auto"
        voice = await job.run(partial(self._service.voices.choose, choice.name, choice.language))
        self._has_audio = False
        if is_streamed:
            await self._follow_stream(job, voice, StreamedText(job, voice, markup))
        else:
            await self._speak(job, voice, await job.run(partial(job.read, voice, fields.text or "", markup=markup)))
        await self._start_audio(voice)  # a stream without words is silence
        await self._send(AudioStop())
        if is_streamed:
            await self._send(SynthesizeStopped())

    async def _follow_stream(self, job: Job, voice: Voice, text: StreamedText) -> None:
        while True:
            receiving = asyncio.create_task(self._receive())
            try:
                if text.seems_finished() and not (await asyncio.wait([receiving], timeout=LULL_SECONDS))[0]:
                    await self._speak(job, voice, await job.run(text.flush))
                event = await receiving
            finally:
                receiving.cancel()
            if event is None:
                raise EOFError
            kind, fields = event
            if kind == "synthesize-chunk":
                await self._speak(job, voice, await job.run(partial(text.add, fields.text or "")))
            elif kind == "synthesize-stop":
                return await self._speak(job, voice, await job.run(text.flush))
            else:  # ignores `synthesize`, which repeats the whole text for servers that cannot stream
                await self._answer_question(kind, fields)

    async def _start_audio(self, voice: Voice) -> None:
        if not self._has_audio:
            self._has_audio = True
            await self._send(AudioStart(voice.sample_rate, 2, 1))

    async def _speak(self, job: Job, voice: Voice, sentences: list[Sentence]) -> None:
        async for audio in job.iterate(to_pcm16(each.samples) for each in job.speak(voice, sentences)):
            await self._start_audio(voice)
            for start in range(0, len(audio), CHUNK_BYTES):
                await self._send(AudioChunk(voice.sample_rate, 2, 1, audio[start : start + CHUNK_BYTES]))


class WyomingServer:
    def __init__(self, service: Service, listener: socket.socket) -> None:
        self._service, self._listener = service, listener
        self._connections: dict[_Connection, asyncio.Task[None]] = {}

    async def start(self) -> None:
        self._server = await asyncio.start_server(
            self._accept, sock=self._listener, limit=self._service.limits.body_bytes
        )

    def _accept(self, reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        connection = _Connection(self._service, reader, writer)
        self._connections[connection] = asyncio.create_task(connection.serve())
        self._connections[connection].add_done_callback(lambda _: self._connections.pop(connection))

    def stop_accepting(self) -> None:
        self._server.close()
        for connection in self._connections:
            connection.close_when_idle()

    @property
    def is_busy(self) -> bool:
        return bool(self._connections)
