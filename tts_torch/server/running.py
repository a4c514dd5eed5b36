"""Runs the HTTP and Wyoming servers until a signal, then lets the requests in flight finish."""

import asyncio
import logging
import signal
import socket
import sys
import time
from collections.abc import Mapping, Sequence
from contextlib import closing, suppress
from pathlib import Path

import uvicorn

from tts_torch.errors import TTSError
from tts_torch.server.app import make_app, open_to_origins
from tts_torch.server.jobs import Service
from tts_torch.server.limits import Limits
from tts_torch.server.sockets import address_of, is_loopback
from tts_torch.server.voices import Voices
from tts_torch.server.wyoming_tts import WyomingServer

SHUTDOWN_SECONDS = 300  # so that a client that trickles cannot keep the server up for ever


class _Server(uvicorn.Server):
    """Starts and stops Wyoming with HTTP."""

    def __init__(self, config: uvicorn.Config, wyoming: WyomingServer | None, greeting: str) -> None:
        super().__init__(config)
        self._wyoming, self._greeting = wyoming, greeting

    async def startup(self, sockets: list[socket.socket] | None = None) -> None:
        await super().startup(sockets)
        if self._wyoming:
            await self._wyoming.start()
        print(self._greeting, file=sys.stderr, flush=True)

    async def shutdown(self, sockets: list[socket.socket] | None = None) -> None:
        deadline = time.monotonic() + SHUTDOWN_SECONDS
        if self._wyoming:
            self._wyoming.stop_accepting()
        await super().shutdown(sockets)
        while self._wyoming and self._wyoming.is_busy and not self.force_exit and time.monotonic() < deadline:
            await asyncio.sleep(0.05)


def serve(
    http: socket.socket,
    wyoming: socket.socket | None,
    default: Path,
    device: str,
    key: str | None,
    limits: Limits,
    aliases: Mapping[str, str] | None = None,
    origins: Sequence[str] = (),
) -> None:
    logging.basicConfig(format="%(asctime)s %(levelname)s %(message)s")
    voices = Voices(default, device, aliases)
    with suppress(TTSError):
        voices.choose(None).synthesize("1")  # the first sentence loads the dictionary and the kernels
    for listener, has_key in ((http, key), (wyoming, None)):
        if listener and not has_key and not is_loopback(listener):
            logging.warning("Anyone who can reach %s can use it: it asks for no key.", address_of(listener))
    if "*" in origins and not key:
        logging.warning("Any web page can use the server: it allows every origin and asks for no key.")
    greeting = f"Serving on http://{address_of(http)}" + (f" and tcp://{address_of(wyoming)}" if wyoming else "")
    with closing(Service(voices, limits)) as service:
        config = uvicorn.Config(
            open_to_origins(make_app(service, key), origins),
            http="h11",
            ws="none",
            lifespan="off",
            log_config=None,
            access_log=False,  # a query holds the user's text
            h11_max_incomplete_event_size=max(limits.body_bytes, 1 << 14),
            timeout_graceful_shutdown=SHUTDOWN_SECONDS,
        )
        server = _Server(config, WyomingServer(service, wyoming) if wyoming else None, greeting)
        # Having stopped in good order, uvicorn raises the signal again, which would turn exit code 0 into death.
        signal.signal(signal.SIGTERM, server.handle_exit)
        server.run([http])
