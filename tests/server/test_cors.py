from contextlib import closing
from unittest.mock import Mock

import pytest
from fastapi.testclient import TestClient

from tts_torch.server.app import make_app, open_to_origins
from tts_torch.server.jobs import Service
from tts_torch.server.limits import Limits

SPEECH, ALLOWED = "/v1/audio/speech", "access-control-allow-origin"
KEY = {"Authorization": "Bearer sésame".encode()}
HEADERS = "authorization,content-type,x-stainless-lang"


def preflight(server, origin):
    asked = {"Origin": origin, "Access-Control-Request-Method": "POST", "Access-Control-Request-Headers": HEADERS}
    return server.http.options(SPEECH, headers=asked)


@pytest.mark.parametrize("origin", ["https://chat.example", "http://localhost:3000"])
def test_a_named_origin_needs_no_key_to_ask_and_needs_one_to_speak(guarded_server, origin):
    reply = preflight(guarded_server, origin)
    assert (reply.status_code, reply.headers[ALLOWED]) == (200, origin)
    assert reply.headers["access-control-allow-headers"] == HEADERS
    assert "access-control-allow-credentials" not in reply.headers
    for status, path, body, key in [
        (200, SPEECH, {"input": "Hi."}, KEY),
        (200, SPEECH, {"input": "Hi.", "stream_format": "sse"}, KEY),
        (401, SPEECH, {"input": "Hi."}, {}),
        (400, SPEECH, {"input": "Hi.", "voice": "nobody"}, KEY),
        (413, SPEECH, {"input": "." * 201}, KEY),
        (404, "/nowhere", {}, KEY),
    ]:
        reply = guarded_server.http.post(path, json=body, headers={"Origin": origin} | key)
        assert (reply.status_code, reply.headers[ALLOWED], reply.headers["vary"]) == (status, origin, "Origin")


def test_other_origins_and_servers_without_the_option_allow_nothing(server, guarded_server):
    for each, origin in [
        (server, "http://localhost:3000"),
        (guarded_server, "http://localhost:3001"),
        (guarded_server, "http://chat.example"),
        (guarded_server, "null"),
    ]:
        assert ALLOWED not in preflight(each, origin).headers
        assert ALLOWED not in each.http.get("/voices", headers={"Origin": origin} | KEY).headers


def test_every_origin_without_a_key_is_warned_of(impatient_server):
    assert preflight(impatient_server, "https://any.example").headers[ALLOWED] == "*"
    impatient_server.wait_for_log("Any web page")


def test_a_page_can_read_that_the_server_failed():
    origin = "https://chat.example"
    with closing(Service(Mock(listings=Mock(side_effect=RuntimeError)), Limits())) as broken:
        client = TestClient(open_to_origins(make_app(broken, None), [origin]), raise_server_exceptions=False)
        reply = client.get("/v1/audio/voices", headers={"Origin": origin})
    assert (reply.status_code, reply.headers[ALLOWED]) == (500, origin)
