import base64
import io
import json

import av
import numpy as np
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


def test_open_webui_fills_its_menus_and_speaks_with_a_listed_voice(server):
    names = {each["id"]: each["name"] for each in server.http.get("/v1/audio/voices").json().get("voices", [])}
    assert names == {"first": "first", "second <b>one": "second <b>one"}
    [model] = server.http.get("/v1/audio/models").json().get("models", [])
    reply = server.http.post("/v1/audio/speech", json={"input": "Hi.", "voice": [*names][-1], "model": model["id"]})
    assert (reply.status_code, reply.headers["content-type"]) == (200, "audio/mpeg")


def ask_as_livekit(client, text, name="pcm", stream_format="sse"):
    """It decodes what comes with PyAV, and takes a reply without a frame for a failure."""
    options = {"response_format": name, "speed": 1.0, "stream_format": stream_format}
    audio = client.audio.speech.create(model="gpt-4o-mini-tts", voice="ash", input=text, **options).content
    if stream_format == "sse":
        events = [json.loads(line.removeprefix(b"data: ")) for line in audio.splitlines() if line]
        assert events[-1]["type"] == "speech.audio.done"
        audio = b"".join(base64.b64decode(each["audio"]) for each in events[:-1])
    if name == "pcm":
        return np.frombuffer(audio, "<i2"), 24_000
    with av.open(io.BytesIO(audio)) as file:
        frames = list(file.decode(audio=0))
    return np.concatenate([frame.to_ndarray()[0] for frame in frames]), frames[0].sample_rate


@pytest.mark.parametrize("stream_format", [openai.omit, "audio", "sse"], ids=["whole", "audio", "sse"])
@pytest.mark.parametrize("name", ["mp3", "opus", "flac", "wav", "pcm"])
def test_silence_can_be_decoded_in_every_format(client, name, stream_format):
    samples, rate = ask_as_livekit(client, "...", name, stream_format)
    assert 0.2 < len(samples) / rate < 0.4 and np.abs(samples).max() < 1e-4


@pytest.mark.parametrize(
    "text", ["", " \n", ".", " ! ", "。", "*", "`", '?"', "🙂", "<speak/>", "<speak><mark name='a'/></speak>"]
)
def test_text_without_words_is_a_short_silence_and_a_warning(client, server, text):
    logged = len(server.log)
    samples, _ = ask_as_livekit(client, text)
    assert len(samples) == 6000 and not samples.any()
    server.wait_for_log("short silence", logged)


@pytest.mark.parametrize("text", ["I.", "7", "&", "€", '<speak><break time="1s"/></speak>'])
def test_the_least_of_texts_is_still_read(client, voice, text):
    assert ask_as_livekit(client, text)[0].tobytes() == voice.synthesize(text).encode("pcm", 24_000)


def test_bad_markup_is_an_error_unless_the_text_is_literal(client, voice):
    asked = {"model": "tts-1", "voice": "alloy", "input": "<speak>R&D", "response_format": "pcm"}
    with pytest.raises(openai.BadRequestError, match="Bad markup"):
        client.audio.speech.create(**asked)
    literal = client.audio.speech.create(**asked, extra_body={"markup": "text"}).content
    assert literal == voice.synthesize(asked["input"], markup="text").encode("pcm", 24_000)


def test_pipecats_stock_name_reaches_the_voice_that_it_is_mapped_to(impatient_server, served_voices):
    """The two voices sound alike, so the mapped one is told by its absence."""

    def status(name):
        asked = {"input": "Hi.", "model": "gpt-4o-mini-tts", "voice": name, "response_format": "pcm"}
        return impatient_server.http.post("/v1/audio/speech", json=asked).status_code

    assert status("nova") == 200
    hidden = (served_voices / "second <b>one").rename(served_voices.parent / "hidden")
    try:
        assert (status("nova"), status("alloy")) == (400, 200)
    finally:
        hidden.rename(served_voices / "second <b>one")
