import base64
import io
import json

import openai
import pytest
import soundfile

TEXT = "Please hold. Your call is important. Goodbye."


@pytest.fixture
def client(server):
    direct = openai.DefaultHttpxClient(trust_env=False)
    with openai.OpenAI(base_url=f"{server.url}/v1", api_key="unused", max_retries=0, http_client=direct) as client:
        yield client


@pytest.mark.parametrize(("name", "container"), [(None, "MP3"), ("wav", "WAV"), ("flac", "FLAC"), ("opus", "OGG")])
def test_formats_hold_the_whole_speech(client, voice, name, container):
    options = {"response_format": name} if name else {}
    audio = client.audio.speech.create(model="tts-1", voice="alloy", input=TEXT, **options).content
    info = soundfile.info(io.BytesIO(audio))
    assert (info.format, info.samplerate) == (container, 24_000)
    assert info.duration == pytest.approx(voice.synthesize(TEXT).duration, abs=0.1)


def test_pcm_is_streamed_at_24_khz_and_follows_speed(client, voice):
    speech = client.audio.speech.with_streaming_response
    with speech.create(model="tts-1", voice={"id": "first"}, input=TEXT, response_format="pcm", speed=2) as reply:
        assert reply.headers["transfer-encoding"] == "chunked"
        assert b"".join(reply.iter_bytes()) == voice.synthesize(TEXT, rate=2).encode("pcm", 24_000)


def test_server_sent_events(client, voice):
    speech = client.audio.speech.with_streaming_response
    with speech.create(model="x", voice="nova", input=TEXT, response_format="pcm", stream_format="sse") as reply:
        *deltas, done = [json.loads(line.removeprefix("data: ")) for line in reply.iter_lines() if line]
    assert len(deltas) >= 3 and done["type"] == "speech.audio.done"
    assert b"".join(base64.b64decode(each["audio"]) for each in deltas) == voice.synthesize(TEXT).encode("pcm", 24_000)


@pytest.mark.parametrize(
    ("name", "value", "told"), [("voice", "nobody", "first"), ("speed", 9, "4"), ("response_format", "aac", "mp3")]
)
def test_errors_have_openais_shape(client, name, value, told):
    with pytest.raises(openai.BadRequestError) as caught:
        client.audio.speech.create(**{"model": "tts-1", "voice": "alloy", "input": "Hello.", name: value})
    assert (caught.value.type, caught.value.param) == ("invalid_request_error", name)
    assert told in caught.value.body["message"]


@pytest.mark.parametrize(
    "body",
    [
        b"",
        b"[]",
        b"{",
        b"\xff\xfe",
        b"[" * 5000,
        b'{"input": 3}',
        b'{"input": "\\ud800"}',
        b'{"input":"a","speed":NaN}',
    ],
    ids=range(8),
)
def test_malformed_json_is_a_400(server, body):
    reply = server.http.post("/v1/audio/speech", content=body)
    assert (reply.status_code, reply.json()["error"]["type"]) == (400, "invalid_request_error")


def test_models_and_unknown_paths(client):
    assert [model.id for model in client.models.list()] == ["tts-1"]
    with pytest.raises(openai.NotFoundError, match="/v1/audio/speech"):
        client.models.retrieve("other")


@pytest.mark.parametrize(("name", "is_streamed"), [("mp3", True), ("wav", True), ("flac", False)])
def test_long_speech_is_streamed_where_it_stays_readable(client, name, is_streamed):
    text = '<speak>One. <break time="31s"/> Two.</speak>'
    reply = client.audio.speech.create(model="tts-1", voice="alloy", input=text, response_format=name)
    assert ("content-length" not in reply.response.headers) == is_streamed
    assert 31 < len(soundfile.read(io.BytesIO(reply.content))[0]) / 24_000 < 35
