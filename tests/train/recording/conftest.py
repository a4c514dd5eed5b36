"""Real speech as a microphone would give it, and the page's server in this process."""

from contextlib import ExitStack
from typing import NamedTuple

import hydra
import numpy as np
import pytest
import soundfile
from fastapi.testclient import TestClient

from train.config.arguments import CONF
from train.config.checks import to_settings
from train.recording.app import make_app
from train.recording.building import Builder
from train.recording.built_voice import BuiltVoice
from train.recording.guards import guarded
from train.recording.sources import Sources
from train.recording.starting import open_session
from train.recording.tabs import Tabs
from train.subset import read_options

RATE = 16_000


class Spoken(NamedTuple):
    text: str
    samples: np.ndarray
    rate: int = RATE


@pytest.fixture(scope="session")
def in_a_room():
    """With a second of faint noise on each side."""

    def surround(samples):
        padded = np.pad(samples * 0.4 / np.abs(samples).max(), RATE)
        return (padded + np.random.default_rng(0).normal(0, 1e-4, len(padded))).astype("<f4")

    return surround


@pytest.fixture(scope="session")
def spoken(small_corpus, in_a_room):
    rows = [line.split("|") for line in (small_corpus / "metadata.csv").read_text().splitlines()]
    files = {text: small_corpus / "wavs" / f"{name}.wav" for name, text in rows}
    return [Spoken(text, in_a_room(soundfile.read(file)[0])) for text, file in files.items()]


@pytest.fixture(scope="session")
def settings():
    with hydra.initialize_config_dir(str(CONF), version_base="1.3"):
        return to_settings(hydra.compose("config", ["voice=custom", "voice.name=mine"]))


@pytest.fixture
def root(tmp_path, monkeypatch):
    monkeypatch.setenv("TTS_TORCH_VOICES", str(tmp_path / "voices"))
    return tmp_path / "my takes"


@pytest.fixture
def script(tmp_path, spoken):
    path = tmp_path / "script.txt"
    path.write_text("".join(f"s{number:04}|{each.text}\n" for number, each in enumerate(spoken[:6], 1)))
    return path


@pytest.fixture
def begin(root, settings):
    """Opens a session on the folder, in place of the one before."""
    with ExitStack() as stack:

        def session(script=None, language=None, **choosing):
            stack.close()
            sources = Sources(script and str(script), read_options({key: str(each) for key, each in choosing.items()}))
            return stack.enter_context(open_session(root, settings, language, sources))

        yield session


@pytest.fixture
def connect():
    def client(session):
        voice = BuiltVoice("mine", session.folder, "cpu")
        app = guarded(make_app(session, Builder([]), voice, Tabs(), lambda: True))
        return TestClient(app, "http://127.0.0.1:59126", headers={"X-Tab": "1", "X-Folder": session.view["tag"]})

    return client


@pytest.fixture(scope="session")
def send():
    def put(http, number, samples, **query):
        return http.put(f"/takes/{number}", params={"rate": RATE} | query, content=samples.astype("<f4").tobytes())

    return put
