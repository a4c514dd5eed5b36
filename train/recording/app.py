"""The page's files, and the calls that it makes."""

import asyncio
import errno
import json
from collections.abc import AsyncIterator, Callable
from pathlib import Path

from fastapi import APIRouter, Depends, FastAPI, Request, Response
from fastapi.responses import PlainTextResponse, StreamingResponse
from pydantic import BaseModel
from starlette.requests import ClientDisconnect

from train.recording.building import Builder
from train.recording.built_voice import BuiltVoice, check_replaceable
from train.recording.checks import ADVICE, Verdict, judge_microphone
from train.recording.guards import REPORT_POLICY, TAB_HEADER
from train.recording.listening import listen_to
from train.recording.session import Session
from train.recording.tabs import Tabs
from train.recording.uploads import read_capture
from tts_torch.errors import TTSError
from tts_torch.server.bodies import parse_json, read_body
from tts_torch.server.limits import Limits, Refusal
from tts_torch.server.web_page import PAGE_FOLDER

PAGE = Path(__file__).with_name("page")
MEDIA_TYPES = {".html": "text/html", ".css": "text/css", ".js": "text/javascript"}
WATCH_SECONDS = 0.1
MOST_SPOKEN_CHARACTERS = 2000


class _Typed(BaseModel):
    text: str


async def _typed_text(request: Request) -> str:
    return parse_json(_Typed, await read_body(request, Limits())).text


async def _error_reply(request: Request, error: Exception) -> Response:
    if not isinstance(error, OSError):
        return PlainTextResponse(str(error), error.status if isinstance(error, Refusal) else 400)
    if error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
        return PlainTextResponse("The disk is full. Make room on it, and try again.", 507)
    return PlainTextResponse(f"The folder cannot be used: {error.strerror}. Mend that, and try again.", 507)


def _described(verdict: Verdict) -> dict[str, object]:
    return verdict._asdict() | {"advice": [ADVICE[fault] for fault in verdict.faults]}


def _files() -> APIRouter:
    router = APIRouter()

    def add(path: str, file: Path) -> None:
        content = file.read_bytes()
        router.add_api_route(path, lambda: Response(content, media_type=MEDIA_TYPES[file.suffix]))

    for file in (PAGE_FOLDER / "page.css", *(file for file in PAGE.iterdir() if file.suffix in MEDIA_TYPES)):
        add("/" if file.name == "index.html" else f"/{file.name}", file)
    return router


def _watching(session: Session, builder: Builder, tabs: Tabs, is_stopping: Callable[[], bool]) -> APIRouter:
    router = APIRouter()

    async def changes(tab: str) -> AsyncIterator[str]:
        sent: dict[str, object] = {}
        with tabs.visit(tab):
            while not is_stopping():
                now = {"view": session.view, "build": builder.progress._asdict(), "is_mine": tabs.may_record(tab)}
                if changed := {key: value for key, value in now.items() if sent.get(key) != value}:
                    yield json.dumps(changed) + "\n"
                sent = now
                await asyncio.sleep(WATCH_SECONDS)

    @router.post("/watch")
    async def watch(request: Request) -> Response:
        """A line of JSON for each change. Its end tells the page that the server is gone, and the other way round."""
        return StreamingResponse(changes(request.headers[TAB_HEADER]), media_type="application/x-ndjson")

    @router.post("/prefer")
    async def prefer(request: Request) -> None:
        tabs.prefer(request.headers[TAB_HEADER])

    return router


def _recording(session: Session) -> APIRouter:
    router = APIRouter()

    def number_in(request: Request) -> int:
        number = request.path_params["number"]
        if number >= len(session.folder.script.prompts):
            raise Refusal("The script has no such sentence. Reload the page.", 404)
        return int(number)

    @router.post("/microphone")
    async def check_microphone(request: Request) -> dict[str, object]:
        return _described(judge_microphone(await asyncio.to_thread(listen_to, await read_capture(request))))

    @router.put("/takes/{number:int}")
    async def add_take(request: Request) -> dict[str, object]:
        number, despite_faults = number_in(request), request.query_params.get("keep") == "true"
        capture = await read_capture(request)
        verdict, is_saved = await asyncio.to_thread(session.add_take, number, capture, despite_faults)
        return _described(verdict) | {"is_saved": is_saved, "view": session.view}

    @router.get("/takes/{number:int}")
    def play_take(request: Request) -> Response:
        take = session.folder.take(number_in(request))
        if not take.is_file():
            raise Refusal("The folder has no take of that sentence. Record it.", 404)
        return Response(take.read_bytes(), media_type="audio/wav")

    @router.delete("/takes/{number:int}")
    def remove_take(request: Request) -> dict[str, object]:
        session.remove_take(number_in(request))
        return {"view": session.view}

    @router.post("/phrases")
    async def add_phrase(request: Request) -> dict[str, object]:
        return {"number": await asyncio.to_thread(session.add_phrase, await _typed_text(request)), "view": session.view}

    return router


def _building(session: Session, builder: Builder, voice: BuiltVoice) -> APIRouter:
    router = APIRouter()

    @router.post("/build")
    async def build() -> None:
        if not session.view["recorded"] and not session.view["other_recordings"]:
            raise Refusal("There is nothing to build from. Record some sentences first.")
        check_replaceable(voice.name, session.folder)
        builder.start()

    @router.delete("/build")
    def stop_building() -> None:
        builder.stop()

    @router.get("/voice")
    def review() -> dict[str, object]:
        if not voice.exists:
            return {}
        minutes, again = voice.review()
        redos = [each._asdict() for each in again]
        return {"name": voice.name, "minutes": minutes, "again": redos, "next": session.most_useful()}

    @router.post("/speak")
    async def speak(request: Request) -> Response:
        if len(text := await _typed_text(request)) > MOST_SPOKEN_CHARACTERS:
            raise Refusal(f"The text is over {MOST_SPOKEN_CHARACTERS} characters long. Use tts-torch say for it.", 413)
        if not voice.exists:
            raise Refusal("There is no voice yet. Build it first.", 404)
        return Response(await asyncio.to_thread(voice.speak, text), media_type="audio/wav")

    @router.get("/report")
    def report() -> Response:
        if not (voice.exists and voice.report.is_file()):
            raise Refusal("There is no report yet. Build the voice first.", 404)
        return Response(voice.report.read_bytes(), 200, {"Content-Security-Policy": REPORT_POLICY}, "text/html")

    return router


def make_app(
    session: Session, builder: Builder, voice: BuiltVoice, tabs: Tabs, is_stopping: Callable[[], bool]
) -> FastAPI:
    async def check_tab(request: Request) -> None:
        """A page can outlive its server, and then meet one that records into another folder."""
        if request.method != "GET":
            tabs.check(request.headers[TAB_HEADER])
            if request.headers.get("x-folder") != session.folder.script.tag:
                raise Refusal("The server records into another folder than this page. Reload the page.", 409)

    app = FastAPI(openapi_url=None)
    for kind in (TTSError, OSError, ClientDisconnect):
        app.add_exception_handler(kind, _error_reply)
    app.include_router(_files())
    app.include_router(_watching(session, builder, tabs, is_stopping))
    for router in (_recording(session), _building(session, builder, voice)):
        app.include_router(router, dependencies=[Depends(check_tab)])
    return app
