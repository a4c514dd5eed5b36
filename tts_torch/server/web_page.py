"""The page at `/`, and the two calls that it makes."""

import base64
import json
from functools import partial
from pathlib import Path

from fastapi import APIRouter, Request, Response
from pydantic import BaseModel

from tts_torch.markup.requests import checked_style
from tts_torch.output.speech import Speech
from tts_torch.server.bodies import parse_json, read_body
from tts_torch.server.jobs import Job, Service
from tts_torch.server.replies import Content, JobReply
from tts_torch.server.voices import Voices
from tts_torch.voice import Voice
from tts_torch.waveform.spoken import Spoken

PAGE_FOLDER = Path(__file__).with_name("page")
FILES = {
    "/": ("index.html", "text/html"),
    "/page.css": ("page.css", "text/css"),
    "/page.js": ("page.js", "text/javascript"),
    "/chart.js": ("chart.js", "text/javascript"),
}
_HEADERS = {
    "Content-Security-Policy": "default-src 'self'; media-src blob:; img-src data:; frame-ancestors 'none'",
    "Cache-Control": "no-cache",
}


class _Asked(BaseModel):
    text: str
    voice: str | None = None
    rate: float = 1.0
    pitch: float = 1.0


def _costs(costs: dict[str, float]) -> dict[str, float]:
    return {name: round(cost, 3) for name, cost in costs.items() if abs(cost) >= 0.0005}


def _units(voice: Voice, sentence: Spoken, origin: float) -> list[dict[str, object]]:
    return [
        vars(unit)
        | {"start": origin + unit.start, "end": origin + unit.end}
        | {"target": _costs(unit.target), "join": _costs(unit.join)}
        for unit in voice.explain(Speech([sentence], voice.sample_rate))
    ]


def _explained(voices: Voices, asked: _Asked, job: Job) -> Content:
    voice = voices.choose(asked.voice)
    spoken, units, samples = [], [], 0
    for sentence in job.speak(voice, job.read(voice, asked.text, checked_style(asked.rate, asked.pitch, 1.0))):
        units += job.compute(partial(_units, voice, sentence, samples / voice.sample_rate))
        samples += len(sentence.samples)
        spoken.append(sentence)
    speech = Speech(spoken, voice.sample_rate)
    reply = {
        "wav": base64.b64encode(speech.encode("wav")).decode(),
        "sample_rate": speech.sample_rate,
        "samples": samples,
        "words": [{"start": word.start, "end": word.end, "span": word.span} for word in speech.words],
        "units": units,
    }
    return Content("application/json", json.dumps(reply).encode())


def routes(service: Service) -> APIRouter:
    router = APIRouter()

    def add_file(path: str, name: str, media_type: str) -> None:
        content = (PAGE_FOLDER / name).read_bytes()
        router.add_api_route(path, lambda: Response(content, 200, _HEADERS, media_type), methods=["GET", "HEAD"])

    for path, (name, media_type) in FILES.items():
        add_file(path, name, media_type)

    @router.get("/page/voices")
    def voices() -> list[dict[str, object]]:
        return [each._asdict() for each in service.voices.listings()]

    @router.post("/page/speak")
    async def speak(request: Request) -> Response:
        asked = parse_json(_Asked, await read_body(request, service.limits))
        return JobReply(service, partial(_explained, service.voices, asked))

    return router
