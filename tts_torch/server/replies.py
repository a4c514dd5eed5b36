"""HTTP replies that are computed only while their client is there to take them."""

import asyncio
import logging
from collections.abc import Callable, Iterator
from typing import NamedTuple

from fastapi import Response
from starlette.types import Message, Receive, Scope, Send

from tts_torch.errors import TTSError
from tts_torch.server.jobs import Job, Service

WRITE_BYTES = 1 << 16

log = logging.getLogger(__name__)


class Content(NamedTuple):
    media_type: str
    body: bytes | Iterator[bytes]  # an iterator is streamed


class JobReply(Response):
    """`make` runs in a thread. Until the first byte is ready, an error still becomes a status."""

    def __init__(self, service: Service, make: Callable[[Job], Content]) -> None:
        super().__init__()
        self._service, self._make = service, make

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_in_time(message: Message) -> None:
            async with asyncio.timeout(self._service.limits.wait_seconds):
                await send(message)

        with self._service.admit() as job:
            replying = asyncio.create_task(self._reply(job, send_in_time))
            leaving = asyncio.create_task(_disconnection(receive))
            try:
                await asyncio.wait([replying, leaving], return_when=asyncio.FIRST_COMPLETED)
                if replying.done():
                    replying.result()
            finally:
                replying.cancel()
                leaving.cancel()

    async def _reply(self, job: Job, send: Send) -> None:
        media_type, body = await job.run(lambda: self._make(job))
        headers = [(b"content-type", media_type.encode()), (b"x-content-type-options", b"nosniff")]
        if isinstance(body, bytes):
            headers.append((b"content-length", b"%d" % len(body)))
            first, rest = body, None
        else:
            rest = job.iterate(body)
            first = await anext(rest, b"")
        try:
            await send({"type": "http.response.start", "status": 200, "headers": headers})
            await _write(first, send)
            if rest:
                async for piece in rest:
                    await _write(piece, send)
            await send({"type": "http.response.body"})
        except (TTSError, TimeoutError) as error:
            # Too late for a status. Left unfinished, the reply cannot be mistaken for a whole one.
            log.warning("A reply was cut off. %s", str(error) or "Its client stopped reading.")


async def _write(data: bytes, send: Send) -> None:
    for start in range(0, len(data), WRITE_BYTES):
        await send({"type": "http.response.body", "body": data[start : start + WRITE_BYTES], "more_body": True})


async def _disconnection(receive: Receive) -> None:
    while (await receive())["type"] != "http.disconnect":
        pass
