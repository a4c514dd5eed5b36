"""Keeps other sites away from the server, and the page away from other sites."""

import re

from starlette.datastructures import Headers, MutableHeaders
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

PAGE_POLICY = (
    "default-src 'self'; media-src blob:; img-src data:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
)
REPORT_POLICY = "default-src 'none'; style-src 'unsafe-inline'; media-src data:; img-src data:; frame-ancestors 'none'"
TAB_HEADER = "x-tab"
_OWN_HOST = re.compile(r"(127\.0\.0\.1|localhost)(:[0-9]{1,5})?")  # any port, since ssh may forward another
_HEADERS = {
    "Content-Security-Policy": PAGE_POLICY,
    "Cross-Origin-Resource-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-store",
}


def _objection(scope: Scope) -> str | None:
    headers, is_reading = Headers(scope=scope), scope["method"] in ("GET", "HEAD")
    host = headers.get("host", "").lower()
    if not _OWN_HOST.fullmatch(host):  # another site's name can be made to lead here
        return "This server answers only as 127.0.0.1 or localhost. Open the address that the command printed."
    follows_link = is_reading and scope["path"] == "/"
    is_foreign = headers.get("sec-fetch-site", "none") not in ("none", "same-origin") and not follows_link
    if is_foreign or headers.get("origin", f"http://{host}").lower() != f"http://{host}":
        return "This server answers only its own page."
    if not is_reading and not headers.get(TAB_HEADER):  # which no form can send
        return f"This server answers only its own page, which sends the header {TAB_HEADER}."
    return None


def guarded(app: ASGIApp) -> ASGIApp:
    async def answer(scope: Scope, receive: Receive, send: Send) -> None:
        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                for name, value in _HEADERS.items():
                    headers.setdefault(name, value)
            await send(message)

        objection = _objection(scope)
        await (PlainTextResponse(objection, 403) if objection else app)(scope, receive, send_with_headers)

    return answer
