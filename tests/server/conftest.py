"""Real servers, on free loopback ports, with two copies of the small voice."""

import io
import re
import shutil
import threading
import time
from contextlib import contextmanager
from subprocess import Popen
from typing import NamedTuple

import httpx
import pytest
import soundfile

HOST = "127.0.0.1"


class Running(NamedTuple):
    process: Popen
    host: str
    port: int
    wyoming_port: int
    http: httpx.Client
    log: list[str]

    @property
    def url(self):
        return f"http://{self.host}:{self.port}"

    def wait_for_log(self, words, first_line=0):
        deadline = time.monotonic() + 60
        while words not in "".join(self.log[first_line:]):
            assert time.monotonic() < deadline, self.log
            time.sleep(0.01)


@pytest.fixture(scope="session")
def served_voices(voice_folder, tmp_path_factory):
    folder = tmp_path_factory.mktemp("served") / "voices"
    for name in ("first", "second <b>one"):
        shutil.copytree(voice_folder, folder / name)
    return folder


@pytest.fixture(scope="session")
def start_server(run_module, served_voices):
    @contextmanager
    def start(*options):
        arguments = ("tts_torch", "serve", "--port", 0, "--wyoming-port", 0, "--device", "cpu", *options)
        with run_module(*arguments, voices=served_voices, wait=False) as process:
            try:
                log = []
                for line in process.stderr:
                    log.append(line)
                    if ports := re.match(rf"Serving on http://{HOST}:(\d+) and tcp://{HOST}:(\d+)", line):
                        break
                else:
                    pytest.fail("".join(log))
                reading = threading.Thread(target=lambda: [log.append(line) for line in process.stderr])
                reading.start()
                with httpx.Client(base_url=f"http://{HOST}:{ports[1]}", timeout=120, trust_env=False) as http:
                    yield Running(process, HOST, int(ports[1]), int(ports[2]), http, log)
            finally:
                process.kill()
            reading.join()
        assert "Traceback" not in "".join(log), "".join(log)

    return start


@pytest.fixture(scope="session")
def server(start_server):
    with start_server() as running:
        yield running


@pytest.fixture(scope="session")
def guarded_server(start_server):
    limits = ("--max-requests", 2, "--max-characters", 200, "--max-body-bytes", 2000, "--max-audio-seconds", 20)
    origins = ("--allow-origin", "HTTPS://Chat.example:443/", "--allow-origin", "http://localhost:3000")
    with start_server("--api-key", "sésame", *limits, *origins) as running:
        yield running


@pytest.fixture(scope="session")
def impatient_server(start_server):
    with start_server("--max-wait-seconds", 1, "--alias", "Nova=second_<b>one", "--allow-origin", "*") as running:
        yield running


@pytest.fixture(scope="session")
def pcm_of():
    """The 16-bit samples of a sound file."""
    return lambda data: soundfile.read(io.BytesIO(data), dtype="int16")[0].tobytes()
