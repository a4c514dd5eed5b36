"""Reads the sound that the page sends: 32-bit floats in the body, and what it knows of them in the query."""

import numpy as np
from fastapi import Request

from train.recording.listening import Capture
from tts_torch.server.bodies import read_body
from tts_torch.server.limits import Limits, Refusal

LOWEST_RATE, HIGHEST_RATE = 8000, 192_000
SHORTEST_SECONDS, LONGEST_SECONDS = 0.2, 62  # the page stops a take after a minute
MOST_KEYS = 100
HIGHEST_SAMPLE = 16  # browsers go a little beyond full scale


async def read_capture(request: Request) -> Capture:
    query = request.query_params
    try:
        rate, started = int(query.get("rate", "")), float(query.get("started", 0))
        keys = [float(each) for each in query.getlist("key")[:MOST_KEYS]]
    except ValueError:
        raise Refusal("The query needs rate in hertz, and may have started and key in seconds.") from None
    if not LOWEST_RATE <= rate <= HIGHEST_RATE:
        raise Refusal(f"The microphone's rate is {rate} Hz. Set it to between {LOWEST_RATE} and {HIGHEST_RATE}.")
    try:
        body = await read_body(request, Limits(body_bytes=4 * rate * LONGEST_SECONDS))
    except Refusal as refusal:
        if refusal.status != 413:
            raise
        raise Refusal(f"The take is over {LONGEST_SECONDS} seconds long. Record one sentence in it.", 413) from None
    if len(body) % 4 or len(body) < 4 * rate * SHORTEST_SECONDS:
        raise Refusal("The take is empty or incomplete. Record it again.")
    samples = np.frombuffer(body, "<f4")
    if not (np.abs(samples) <= HIGHEST_SAMPLE).all():
        raise Refusal("The take holds numbers that are not sound. Record it again.")
    return Capture(samples, rate, started, keys)
