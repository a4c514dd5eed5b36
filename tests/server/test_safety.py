import shutil
import signal
import socket
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager

import pytest
from wyoming.event import read_event, write_event
from wyoming.tts import SynthesizeChunk, SynthesizeStart, SynthesizeStop

KEY = {"Authorization": "Bearer sésame".encode()}
SENTENCE = "Please enter the number that you wish to call. "


def health(server):
    return server.http.get("/health").json()


def wait_until(condition):
    for _ in range(6000):
        if condition():
            return
        time.sleep(0.02)
    pytest.fail("It never happened.")


@contextmanager
def open_stream(server):
    """A Wyoming stream, which stays in flight for as long as the test likes."""
    before = health(server)["requests"]
    with socket.create_connection((server.host, server.wyoming_port), 120) as link, link.makefile("rwb") as file:
        write_event(SynthesizeStart().event(), file)
        wait_until(lambda: health(server)["requests"] > before)
        yield file


def test_the_key_guards_everything_but_health_and_the_page(guarded_server):
    http = guarded_server.http
    for path in ("/process?INPUT_TEXT=Hi", "/voices", "/page/voices", "/v1/models", "/v1/audio/voices"):
        assert http.get(path).status_code == 401
        assert http.get(path, headers={"Authorization": "Basic ?a"}).status_code == 401
        assert http.get(path, headers={"Authorization": "Bearer sesame"}).status_code == 401
        assert http.get(path, headers=KEY).status_code == http.get(path, auth=("", "sésame")).status_code == 200
    assert http.post("/v1/audio/speech", json={"input": "Hi"}).json()["error"]["code"] == "invalid_api_key"
    assert http.get("/health").status_code == http.get("/").status_code == 200


def test_a_request_cannot_name_a_path(server, served_voices):
    for path in (served_voices / "first", "../voices/first", "first/", "./first", "first\n"):
        reply = server.http.post("/v1/audio/speech", json={"input": "Hi.", "voice": str(path)})
        assert reply.status_code == 400 and "There is no voice" in reply.text


def test_a_damaged_voice_is_refused_without_its_path_and_works_once_mended(server, served_voices):
    folder = served_voices / "third"
    folder.mkdir()
    try:
        shutil.copy(served_voices / "first" / "manifest.json", folder)
        reply = server.http.get("/process?INPUT_TEXT=Hi&VOICE=third")
        assert reply.status_code == 503 and str(served_voices) not in reply.text
        shutil.copytree(served_voices / "first", folder, dirs_exist_ok=True)
        assert server.http.get("/process?INPUT_TEXT=Hi&VOICE=third").status_code == 200
    finally:
        shutil.rmtree(folder)


@pytest.mark.parametrize(
    ("request_body", "told"),
    [
        ({"content": b" " * 2001}, "2000 bytes"),
        ({"content": [b" " * 1500] * 2}, "2000 bytes"),
        ({"json": {"input": "a" * 201}}, "200 characters"),
        ({"json": {"input": SENTENCE * 4, "speed": 0.25}}, "20 seconds"),
        ({"json": {"input": '<speak>One <break time="30s"/> two.</speak>'}}, "20 seconds"),
        ({"json": {"input": '<speak>One <break time="500s"/> two.</speak>'}}, "120 seconds"),
    ],
)
def test_limits_are_met_before_any_synthesis(guarded_server, request_body, told):
    before = health(guarded_server)["sentences"]
    reply = guarded_server.http.post("/v1/audio/speech", headers=KEY, **request_body)
    assert reply.status_code == 413 and told in reply.text
    assert health(guarded_server)["sentences"] == before


def test_an_absurd_break_is_refused(server):
    form = {"INPUT_TYPE": "SSML", "INPUT_TEXT": '<speak>One <break time="9999s"/> two.</speak>'}
    assert server.http.post("/process", data=form).status_code in (400, 413)


def test_a_full_queue_is_a_503_until_a_client_leaves(guarded_server):
    wait_until(lambda: health(guarded_server)["requests"] == 0)
    with open_stream(guarded_server), open_stream(guarded_server):
        reply = guarded_server.http.get("/process?INPUT_TEXT=Hi", headers=KEY)
        assert (reply.status_code, reply.headers["retry-after"]) == (503, "1")
    wait_until(lambda: health(guarded_server)["requests"] == 0)
    assert guarded_server.http.get("/process?INPUT_TEXT=Hi", headers=KEY).status_code == 200


def test_concurrent_requests_share_batches_and_get_their_own_audio(server, voice, pcm_of):
    texts, before = [f"You have {number} messages." for number in range(16)], health(server)
    with ThreadPoolExecutor(len(texts)) as clients:
        replies = list(clients.map(lambda text: server.http.post("/process", data={"INPUT_TEXT": text}), texts))
    assert [pcm_of(reply.content) for reply in replies] == [
        each.encode("pcm") for each in voice.synthesize_batch(texts)
    ]
    assert health(server)["batches"] - before["batches"] < len(texts)


def test_a_long_request_lets_a_short_one_by_and_ends_with_its_client(server):
    before, form = health(server)["sentences"], "INPUT_TEXT=" + SENTENCE * 200
    with socket.create_connection((server.host, server.port), 120) as long:
        long.sendall(f"POST /process HTTP/1.1\r\nHost: x\r\nContent-Length: {len(form)}\r\n\r\n{form}".encode())
        wait_until(lambda: health(server)["sentences"] > before)
        assert server.http.get("/process?INPUT_TEXT=Hi").status_code == 200
    wait_until(lambda: health(server)["requests"] == 0)
    server.http.get("/process?INPUT_TEXT=Hi")  # queues behind whatever is left of the long one
    stopped_at = health(server)["sentences"]
    server.http.get("/process?INPUT_TEXT=Hi")
    assert health(server)["sentences"] - 1 == stopped_at < before + 200


def test_sigterm_finishes_the_requests_in_flight(start_server, voice, pcm_of):
    with start_server() as server, ExitStack() as stack:
        stack.enter_context(socket.create_connection((server.host, server.wyoming_port)))  # idle: not waited for
        stream = stack.enter_context(open_stream(server))
        form = {"INPUT_TEXT": SENTENCE * 20, "AUDIO": "WAVE_STREAM"}
        with server.http.stream("POST", "/process", data=form) as reply:
            server.process.send_signal(signal.SIGTERM)
            assert pcm_of(reply.read()) == voice.synthesize(SENTENCE).encode("pcm") * 20
        write_event(SynthesizeChunk("Goodbye").event(), stream)
        write_event(SynthesizeStop().event(), stream)
        while (event := read_event(stream)).type != "synthesize-stopped":
            assert event.type.startswith("audio-")
        assert server.process.wait(40) == 0


def test_bad_options_name_the_fix(cli, server, monkeypatch):
    for options, told in [
        (("--port", server.port), "a free --port"),
        (("--port", 0, "--wyoming-port", 70_000), "65535"),
        (("--port", 0, "--max-requests", 0), "1 or more"),
        (("--port", 0, "--api-key", ""), "empty"),
        (("--port", 0, "-v", "nobody"), "no voice"),
        (("--port", 0, "--alias", "nova"), "NAME=VOICE"),
        (("--port", 0, "--alias", "nova=nobody"), "Use one of: small"),
        (("--port", 0, "--alias", "Small=small"), "takes the name of a voice"),
        (("--port", 0, "--alias", "default=small"), "--voice small"),
        (("--port", 0, "--alias", "nova=small", "--alias", "NOVA=other"), "two voices"),
        (("--port", 0, "--allow-origin", "localhost:3000"), "http://localhost:3000"),
        (("--port", 0, "--allow-origin", "https://chat.example/app"), "no path"),
        (("--port", 0, "--allow-origin", "null"), "scheme and host"),
    ]:
        code, _, errors = cli("serve", *options)
        assert code == 1 and told in errors
    monkeypatch.setattr("tts_torch.cli.serve.find_spec", lambda name: None)
    assert "tts-torch[server]" in cli("serve", "--port", 0)[2]
