"""OpenAI's speech endpoint."""

import base64
import json
import logging
import unicodedata
from collections.abc import Iterable, Iterator
from functools import partial
from typing import Literal

import numpy as np
from fastapi import APIRouter, Request, Response
from pydantic import BaseModel, Field

from tts_torch.errors import NoWords
from tts_torch.server.bodies import parse_json, read_body
from tts_torch.server.jobs import Job, Service, expected_seconds
from tts_torch.server.replies import Content, JobReply
from tts_torch.server.voices import Voices
from tts_torch.text.records import Sentence, Style
from tts_torch.voice import Voice
from tts_torch.waveform.encoding import FORMATS, encode, encode_file

PREFIX = "/v1"
SAMPLE_RATE = 24_000  # raw PCM has no header to say otherwise, and some clients assume it of WAV too
WHOLE_SECONDS = 30  # shorter speech is sent as a finished file, whose header gives its length
SILENCE_SECONDS = 0.25  # for a text without words
STOCK_VOICES = {
    *("alloy", "ash", "ballad", "cedar", "coral", "echo", "fable"),
    *("marin", "nova", "onyx", "sage", "shimmer", "verse"),
}
_ERROR_CODES = {401: "invalid_api_key", 413: "request_too_large", 503: "server_busy"}
_MODELS = [{"id": "tts-1", "object": "model", "created": 0, "owned_by": "tts-torch"}]
_WORD_MARKS = "%&@§"  # punctuation to Unicode
_LAYOUT_SYMBOLS = "<>^`|~"  # symbols to Unicode

log = logging.getLogger(__name__)


class _VoiceId(BaseModel):
    id: str


class _SpeechRequest(BaseModel):
    """Other fields, `model` and `instructions` among them, are accepted and have no effect."""

    input: str
    voice: str | _VoiceId | None = None
    response_format: Literal["mp3", "opus", "flac", "wav", "pcm"] | None = None
    speed: float | None = Field(None, ge=0.25, le=4.0, allow_inf_nan=False)
    stream_format: Literal["audio", "sse"] | None = None
    markup: Literal["auto", "text", "ssml", "sable", "markdown", "html"] | None = None  # not one of OpenAI's


def error_body(message: str, status: int, parameter: str | None) -> dict[str, object]:
    kind = "invalid_request_error" if status < 500 else "server_error"
    return {"error": {"message": message, "type": kind, "param": parameter, "code": _ERROR_CODES.get(status)}}


def _events(pieces: Iterator[bytes]) -> Iterator[bytes]:
    def event(kind: str, **fields: object) -> bytes:
        return f"data: {json.dumps({'type': f'speech.audio.{kind}', **fields})}\n\n".encode()

    for piece in pieces:
        yield event("delta", audio=base64.b64encode(piece).decode())
    yield event("done", usage={"input_tokens": 0, "output_tokens": 0, "total_tokens": 0})


def _is_stray_punctuation(text: str) -> bool:
    """Voice agents send a reply in pieces. A lone mark is then left over from a sentence, and not to be named."""
    return all(
        mark in _LAYOUT_SYMBOLS or (unicodedata.category(mark)[0] in "PZC" and mark not in _WORD_MARKS) for mark in text
    )


def _read(job: Job, voice: Voice, asked: _SpeechRequest) -> list[Sentence]:
    """Nothing for a text without words: a refusal would end the whole of a voice agent's reply."""
    job.check_characters(len(asked.input))
    if _is_stray_punctuation(asked.input):
        return []
    try:
        return job.read(voice, asked.input, Style(rate=asked.speed or 1.0), asked.markup or "auto")
    except NoWords:
        return []


def _speech(voices: Voices, asked: _SpeechRequest, job: Job) -> Content:
    voice = voices.choose(asked.voice.id if isinstance(asked.voice, _VoiceId) else asked.voice, stock=STOCK_VOICES)
    sentences, name = _read(job, voice, asked), asked.response_format or "mp3"
    seconds = sum(map(expected_seconds, sentences))
    chunks: Iterable[np.ndarray] = (each.samples for each in job.speak(voice, sentences))
    if not seconds:
        log.warning("A text has no words that the voice %s can speak, so its reply is a short silence.", voice.name)
        chunks = [np.zeros(round(SILENCE_SECONDS * voice.sample_rate), np.float32)]
    pieces = encode(chunks, voice.sample_rate, name, SAMPLE_RATE)
    if asked.stream_format == "sse":
        return Content("text/event-stream", _events(pieces))
    # libsndfile, for one, cannot read a FLAC file that does not state its length.
    if asked.stream_format or name == "pcm" or (seconds > WHOLE_SECONDS and name != "flac"):
        return Content(FORMATS[name].media_type, pieces)
    return Content(FORMATS[name].media_type, encode_file(chunks, voice.sample_rate, name, SAMPLE_RATE))


def routes(service: Service) -> APIRouter:
    router = APIRouter(prefix=PREFIX)

    @router.post("/audio/speech")
    async def speech(request: Request) -> Response:
        asked = parse_json(_SpeechRequest, await read_body(request, service.limits))
        return JobReply(service, partial(_speech, service.voices, asked))

    @router.get("/models")
    async def models() -> dict[str, object]:
        """Front ends ask for this to check the address and the key."""
        return {"object": "list", "data": _MODELS}

    # These two are not OpenAI's. Open WebUI fills its menus from them.
    @router.get("/audio/models")
    async def audio_models() -> dict[str, object]:
        return {"models": [model | {"name": model["id"]} for model in _MODELS]}

    @router.get("/audio/voices")
    def audio_voices() -> dict[str, object]:
        return {"voices": [{"id": each.name, "name": each.name} for each in service.voices.listings()]}

    return router
