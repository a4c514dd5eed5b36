"""The HTTP application: its routes, its key, the origins that may call it, and the shape of its errors."""

import base64
import binascii
import hmac
from collections.abc import Sequence

from fastapi import Depends, FastAPI, Request, Response
from fastapi.responses import JSONResponse, PlainTextResponse
from starlette.exceptions import HTTPException
from starlette.middleware.cors import CORSMiddleware
from starlette.requests import ClientDisconnect
from starlette.types import ASGIApp

from tts_torch.errors import TTSError
from tts_torch.server import mary, openai_speech, web_page
from tts_torch.server.jobs import Service
from tts_torch.server.limits import FAILURE, Refusal

_OPEN_PATHS = {"/health", *web_page.FILES}
_ERROR_HEADERS = {401: {"WWW-Authenticate": "Bearer"}, 503: {"Retry-After": "1"}}


def _offered_key(request: Request) -> bytes:
    """A bearer token, or the password of `http://user:key@host` for clients that take only an address."""
    scheme, _, value = request.headers.get("authorization", "").encode("latin-1").partition(b" ")
    if scheme.lower() != b"basic":
        return value.strip()
    try:
        return base64.b64decode(value).partition(b":")[2]
    except binascii.Error:
        return b""


async def _error_reply(request: Request, error: Exception) -> Response:
    headers = {"X-Content-Type-Options": "nosniff"}
    if isinstance(error, HTTPException):
        refusal = Refusal(f"{error.detail}. Speech is at /process and, by POST, /v1/audio/speech.", error.status_code)
        headers |= error.headers or {}
    elif isinstance(error, TTSError | ClientDisconnect):
        refusal = error if isinstance(error, Refusal) else Refusal(str(error))
    else:
        refusal = Refusal(FAILURE, 500)
    headers |= _ERROR_HEADERS.get(refusal.status, {})
    if request.scope["path"].startswith(f"{openai_speech.PREFIX}/"):
        body = openai_speech.error_body(str(refusal), refusal.status, refusal.parameter)
        return JSONResponse(body, refusal.status, headers)
    return PlainTextResponse(f"{refusal}\n", refusal.status, headers)


def make_app(service: Service, key: str | None) -> FastAPI:
    async def check_key(request: Request) -> None:
        is_open = request.scope["path"] in _OPEN_PATHS
        if key and not is_open and not hmac.compare_digest(_offered_key(request), key.encode()):
            raise Refusal("The API key is missing or wrong. Send the header 'Authorization: Bearer KEY'.", 401)

    app = FastAPI(openapi_url=None, dependencies=[Depends(check_key)])  # FastAPI's own pages need the network
    for kind in (TTSError, HTTPException, ClientDisconnect, Exception):
        app.add_exception_handler(kind, _error_reply)
    for protocol in (mary, openai_speech, web_page):
        app.include_router(protocol.routes(service))

    @app.api_route("/health", methods=["GET", "HEAD"])
    async def health() -> dict[str, object]:
        work = service.batcher
        return {"status": "ok", "requests": service.requests, "sentences": work.sentences, "batches": work.batches}

    return app


def open_to_origins(app: ASGIApp, origins: Sequence[str]) -> ASGIApp:
    """Around the whole application, so that a preflight needs no key and a page can read every error, a 500 too.

    Any header is let in, since OpenAI's browser client sends many of its own. A browser's stored password is not.
    """
    if not origins:
        return app
    methods, exposed = ("GET", "HEAD", "POST"), [name for headers in _ERROR_HEADERS.values() for name in headers]
    return CORSMiddleware(app, origins, allow_methods=methods, allow_headers=["*"], expose_headers=exposed)
