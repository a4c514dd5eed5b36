import asyncio
import json
import socket
from contextlib import ExitStack
from functools import partial

import pytest
from wyoming.client import AsyncTcpClient
from wyoming.event import read_event
from wyoming.info import Describe, Info
from wyoming.ping import Ping
from wyoming.tts import Synthesize, SynthesizeChunk, SynthesizeStart, SynthesizeStop, SynthesizeVoice


def converse(server, *script):
    """Send each message; at a string, read until an event of that type. Returns the events that were read."""

    async def run():
        events = []
        async with asyncio.timeout(120), AsyncTcpClient(server.host, server.wyoming_port) as client:
            for step in script:
                if isinstance(step, str):
                    events.append(await client.read_event())
                    while events[-1].type != step:
                        events.append(await client.read_event())
                else:
                    await client.write_event(step.event())
        return events

    return asyncio.run(run())


def audio(events):
    return b"".join(event.payload for event in events if event.type == "audio-chunk")


def test_info_lists_the_voices(server):
    info, pong = converse(server, Describe(), "info", Ping("x"), "pong")
    [program] = Info.from_event(info).tts
    assert program.supports_synthesize_streaming and pong.data["text"] == "x"
    tags = ["en", "en_US", "en-US"]
    assert [(each.name, each.languages) for each in program.voices] == [("first", tags), ("second <b>one", tags)]


def test_one_connection_serves_many_requests(server, voice):
    by_name, by_language = SynthesizeVoice("second <b>one"), SynthesizeVoice(language="en-US")
    events = converse(server, Synthesize("One.", by_name), "audio-stop", Synthesize("Two.", by_language), "audio-stop")
    assert [event.data["rate"] for event in events if event.type == "audio-start"] == [voice.sample_rate] * 2
    assert audio(events) == voice.synthesize("One. Two.").encode("pcm")


@pytest.mark.parametrize("size", [1, 7, 200])
def test_streamed_text_sounds_like_the_whole_and_is_spoken_once(server, voice, size):
    text = 'Dr. Lee paid $3.50 today. "Is that all?" Yes!\n\n5 more came at 9 a.m. on Monday'
    chunks = [SynthesizeChunk(text[start : start + size]) for start in range(0, len(text), size)]
    script = [SynthesizeStart(), *chunks, "audio-chunk", Synthesize(text), SynthesizeStop(), "synthesize-stopped"]
    events = converse(server, *script)
    kinds = [event.type for event in events if event.type != "audio-chunk"]
    assert kinds == ["audio-start", "audio-stop", "synthesize-stopped"]
    assert audio(events) == voice.synthesize(text).encode("pcm")


def test_a_finished_sentence_is_spoken_when_the_text_pauses(server, voice):
    script = [SynthesizeStart(), SynthesizeChunk("One. "), "audio-chunk", SynthesizeStop(), "synthesize-stopped"]
    assert audio(converse(server, *script)) == voice.synthesize("One.").encode("pcm")


def test_streamed_markup_is_read_whole(server, voice):
    parts = ["<speak>One. Two. Three ", '<break time="1s"/> four.</speak>']
    script = [SynthesizeStart(text_format="ssml"), *map(SynthesizeChunk, parts), SynthesizeStop(), "synthesize-stopped"]
    assert audio(converse(server, *script)) == voice.synthesize("".join(parts)).encode("pcm")


def test_faults_are_error_events(server, guarded_server):
    assert "first" in converse(server, Synthesize("Hello.", SynthesizeVoice("nobody")), "error")[0].data["text"]
    endless = [SynthesizeStart(), *[SynthesizeChunk(" " * 150)] * 2, "error"]
    assert "200 characters" in converse(guarded_server, *endless)[0].data["text"]


@pytest.mark.parametrize(
    "sent",
    [
        b"hello\n",
        b"x" * 5000,
        b'{"type": "synthesize", "data_length": 99999999999}\n',
        b'{"type": "synthesize", "data_length": 2}\n[]',
        b'{"type": "synthesize", "data": {"text": 3}}\n',
        b'{"type": "synthesize"}\n',
    ],
    ids=range(6),
)
def test_malformed_events_get_an_error_and_the_end_of_the_connection(guarded_server, sent):
    with socket.create_connection((guarded_server.host, guarded_server.wyoming_port), 120) as connection:
        connection.sendall(sent)
        assert json.loads(connection.makefile("rb").readlines()[0])["type"] == "error"


def test_a_stalled_request_gets_an_error_and_an_idle_connection_only_ends(impatient_server):
    start = b'{"type": "synthesize-start"}\n'
    stalled = [
        start,
        start + b'{"type": "synthesize-chunk", "data": {"text": "One. Two"}}\n',
        start + b'{"type": "synthesize-chunk", "data": {"text": "One."}}\n',
        b'{"type": "synthesize", "data_length": 20}\n{"te',
        b'{"type": "synth',
    ]
    with ExitStack() as stack:
        address, replies = (impatient_server.host, impatient_server.wyoming_port), []
        for sent in [*stalled, b'{"type": "ping"}\n']:
            connection = stack.enter_context(socket.create_connection(address, 120))
            connection.sendall(sent)
            replies.append(stack.enter_context(connection.makefile("rb")))
        *faults, idle = [list(iter(partial(read_event, reply), None))[-1] for reply in replies]
    assert [(each.type, "timed out" in each.data["text"]) for each in faults] == [("error", True)] * len(stalled)
    assert idle.type == "pong"
