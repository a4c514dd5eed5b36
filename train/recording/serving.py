"""Serves the page on loopback until a signal."""

import os
import signal
import sys
import threading
import webbrowser
from collections.abc import Sequence

import uvicorn

from train.config.arguments import override_key
from train.config.settings import Settings
from train.recording.app import make_app
from train.recording.building import Builder
from train.recording.built_voice import BuiltVoice
from train.recording.guards import guarded
from train.recording.session import Session
from train.recording.tabs import Tabs
from train.support.progress import note
from tts_torch.server.sockets import address_of, listen

LOOPBACK = "127.0.0.1"
RECONNECTING_SECONDS = 1.5  # in which a page that outlived the last server comes back
SHUTDOWN_SECONDS = 10


def _has_desktop() -> bool:
    """Without one, a browser for text would take over the terminal."""
    return sys.platform != "linux" or any(map(os.environ.get, ("DISPLAY", "WAYLAND_DISPLAY", "BROWSER")))


def _open_unless_open(url: str, tabs: Tabs) -> None:
    timer = threading.Timer(RECONNECTING_SECONDS, lambda: tabs.open or webbrowser.open(url))
    timer.daemon = True
    timer.start()


def _build_arguments(session: Session, typed: Sequence[str]) -> list[str]:
    settled = {"voice.corpus": session.folder.root, "language": session.folder.script.language}
    kept = [each for each in typed if override_key(each) not in settled]
    return [*kept, *(f"{key}={value}" for key, value in settled.items())]


def serve(session: Session, settings: Settings, typed: Sequence[str], port: int, opens_browser: bool) -> None:
    """`typed` are the command's arguments for the build."""
    builder, tabs = Builder(_build_arguments(session, typed)), Tabs()
    voice = BuiltVoice(settings.voice.name, session.folder, settings.device)
    app = guarded(make_app(session, builder, voice, tabs, lambda: server.should_exit))
    config = uvicorn.Config(
        app, http="h11", ws="none", lifespan="off", log_config=None, timeout_graceful_shutdown=SHUTDOWN_SECONDS
    )
    server: uvicorn.Server = uvicorn.Server(config)
    for number in (signal.SIGINT, signal.SIGTERM):  # uvicorn raises the signal again once it has stopped
        signal.signal(number, server.handle_exit)
    with listen(LOOPBACK, port, "port=") as listener:
        url = f"http://{address_of(listener)}"
        note(f"Recording into {session.folder.root}\nOpen {url} in a browser. Ctrl+C stops the server.")
        if opens_browser and sys.stderr.isatty() and _has_desktop():
            _open_unless_open(url, tabs)
        try:
            server.run([listener])
        finally:
            builder.stop()
    note("Stopped. Your takes are saved, and the same command goes on from here.")
