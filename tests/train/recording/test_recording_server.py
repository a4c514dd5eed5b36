import subprocess
import sys

import numpy as np
import pytest

from train import record
from tts_torch.errors import TTSError


@pytest.fixture
def http(begin, connect, script):
    return connect(begin(script))


@pytest.mark.parametrize(
    "headers",
    [
        {"Host": "rebound.example:59126"},
        {"Host": "127.0.0.1.example", "Origin": "http://127.0.0.1.example"},
        {"Origin": "https://other.example"},
        {"Origin": "http://127.0.0.1:3000"},
        {"Origin": "null"},
        {"Sec-Fetch-Site": "same-site"},
    ],
)
def test_other_hosts_and_origins_are_refused(http, headers):
    assert http.post("/phrases", json={"text": "Hello."}, headers=headers).status_code == 403
    assert http.get("/voice", headers=headers).status_code == 403


def test_only_the_page_of_this_folder_may_write(http):
    own = {"Host": "localhost:8000", "Origin": "http://localhost:8000", "Sec-Fetch-Site": "same-origin"}
    assert http.post("/phrases", json={"text": "Hello."}, headers=own).status_code == 200
    assert http.post("/phrases", json={"text": "Hello."}, headers={"X-Folder": "another"}).status_code == 409
    del http.headers["X-Tab"]
    assert http.post("/phrases", data={"text": "Hello."}).status_code == 403
    linked = http.get("/", headers={"Sec-Fetch-Site": "cross-site"})
    assert "agreed" in linked.text and "default-src 'self'" in linked.headers["Content-Security-Policy"]


def test_bad_uploads_are_refused(http, send, spoken, root):
    good = spoken[0].samples
    replies = [
        (send(http, 6, good), 404),
        (send(http, -1, good), 404),
        (send(http, 0, good, rate=10**9), 400),
        (send(http, 0, good, rate="fast"), 400),
        (send(http, 0, good[:10], keep="true"), 400),
        (send(http, 0, good * np.nan, keep="true"), 400),
        (send(http, 0, np.zeros(8000 * 70), rate=8000, keep="true"), 413),
        (http.put("/takes/0?rate=16000", content=good.tobytes()[:-1]), 400),
        (http.post("/phrases", content=b"[]"), 400),
        (http.post("/phrases", json={"text": "a" * 300_000}), 413),
    ]
    assert [reply.status_code for reply, _ in replies] == [status for _, status in replies]
    assert not list(root.rglob("*.wav"))


def test_nothing_is_built_from_nothing(http):
    assert "Record some sentences" in http.post("/build").text
    assert http.get("/voice").json() == {}
    assert http.get("/report").status_code == http.post("/speak", json={"text": "Hi."}).status_code == 404


def test_a_voice_that_is_not_the_folders_is_not_replaced(http, send, spoken, begin, tmp_path):
    send(http, 0, spoken[0].samples)
    (tmp_path / "voices" / "mine").mkdir(parents=True)
    (tmp_path / "voices" / "mine" / "manifest.json").write_text("{}")
    assert "a build would replace it" in http.post("/build").text
    with pytest.raises(TTSError, match="a build would replace it"):
        begin()


@pytest.mark.parametrize(
    ("argument", "is_installed", "reason"),
    [("port=0", False, r"tts-torch\[server\]"), ("port=many", True, "not a port"), ("minutes=0", True, "above 0")],
)
def test_the_command_names_what_is_wrong(argument, is_installed, reason, settings, monkeypatch):
    monkeypatch.setattr(sys, "argv", ["record", argument])
    monkeypatch.setattr(record, "find_spec", lambda name: is_installed)
    monkeypatch.setattr(record, "run", lambda command, rebuilds: command(settings, []))
    with pytest.raises(TTSError, match=reason):
        record.main()


def test_a_build_ends_with_the_process_that_started_it(run_module, root):
    """If it went on, it would say that the folder does not exist."""
    arguments = ("train.recording.tethered_build", "voice=mine", f"voice.corpus={root}")
    result = run_module(*arguments, stdin=subprocess.DEVNULL, timeout=120)
    assert (result.returncode, result.stderr) == (1, "")
