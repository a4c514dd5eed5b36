"""Serve the voices to MaryTTS, OpenAI and Wyoming clients, and to a page in the browser."""

import argparse
import os
import re
from contextlib import ExitStack
from importlib.util import find_spec

from tts_torch.errors import TTSError
from tts_torch.server.limits import Limits
from tts_torch.server.sockets import listen
from tts_torch.store.catalogue import default_voice, find_voice

LOOPBACK = "127.0.0.1"
KEY_VARIABLE = "TTS_TORCH_API_KEY"
_EXTRA_MODULES = ("fastapi", "uvicorn", "wyoming")
_ORIGIN = re.compile(r"([a-z][a-z0-9+.-]*)://([a-z0-9_.-]+|\[[0-9a-f:.]+\])(?::([0-9]{1,5}))?/?")
_USUAL_PORTS = {"http": "80", "https": "443"}
_LIMIT_HELP = {
    "body_bytes": "the largest request body",
    "characters": "the longest text",
    "audio_seconds": "the longest speech in one reply",
    "sentence_seconds": "the longest sentence, with its breaks",
    "requests": "the most requests at work or waiting",
    "wait_seconds": "the longest wait for a client that has stopped sending or reading",
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--host", default=LOOPBACK, help="the address to listen on (default: 127.0.0.1)")
    parser.add_argument("--port", type=int, default=59125, help="for HTTP; 0 takes a free one (default: 59125)")
    parser.add_argument("--wyoming-port", type=int, help="also serve Wyoming, usually on 10200 (default: off)")
    parser.add_argument("--wyoming-host", help="its address (default: --host, but 127.0.0.1 if there is an API key)")
    parser.add_argument("-v", "--voice", help="the default voice's name or folder (default: A, or the first by name)")
    parser.add_argument("--device", default="auto", help="auto, cpu, cuda or cuda:N (default: auto)")
    parser.add_argument("--api-key", help=f"require this key of HTTP clients (default: ${KEY_VARIABLE}, or none)")
    parser.add_argument(
        "--alias",
        action="append",
        default=[],
        metavar="NAME=VOICE",
        help="another name for a voice, such as nova=slt; can be repeated",
    )
    parser.add_argument(
        "--allow-origin",
        action="append",
        default=[],
        metavar="ORIGIN",
        help="let pages from an origin such as http://localhost:3000 call the server (CORS); can be repeated",
    )
    for name, default in Limits()._asdict().items():
        flag, meaning = f"--max-{name.replace('_', '-')}", f"{_LIMIT_HELP[name]} (default: {default})"
        parser.add_argument(flag, dest=name, type=int, default=default, metavar="N", help=meaning)


def _aliases(pairs: list[str]) -> dict[str, str]:
    aliases: dict[str, str] = {}
    for pair in pairs:
        alias, _, voice = map(str.strip, pair.partition("="))
        if not (alias and voice):
            raise TTSError(f"--alias cannot be {pair!r}. Write NAME=VOICE, such as nova=A.")
        if alias.lower() == "default":
            raise TTSError(f"The name 'default' cannot be an alias. Choose the default voice with --voice {voice}.")
        if aliases.setdefault(alias.lower(), voice) != voice:
            raise TTSError(f"--alias gives the name {alias!r} to two voices. Leave one out.")
    return aliases


def _origin(address: str) -> str:
    """As a browser writes it, since origins are compared exactly."""
    if address == "*":
        return address
    if not (found := _ORIGIN.fullmatch(address.strip().lower())):
        raise TTSError(
            f"--allow-origin cannot be {address!r}. Give one scheme and host with no path, such as "
            "http://localhost:3000, and repeat the option for more."
        )
    scheme, host, port = found.groups()
    return f"{scheme}://{host}" + ("" if port in (None, _USUAL_PORTS.get(scheme)) else f":{port}")


def run(options: argparse.Namespace) -> None:
    if missing := [name for name in _EXTRA_MODULES if find_spec(name) is None]:
        raise TTSError(f"The server needs {', '.join(missing)}. Install them with `pip install 'tts-torch[server]'`.")
    limits = Limits(*(getattr(options, name) for name in Limits._fields))
    for name, value in limits._asdict().items():
        if value < 1:
            raise TTSError(f"--max-{name.replace('_', '-')} is {value}. Give 1 or more.")
    key = os.environ.get(KEY_VARIABLE) if options.api_key is None else options.api_key
    if key is not None and not key.strip():
        raise TTSError(f"The API key is empty. Give a key, or leave out --api-key and unset {KEY_VARIABLE}.")
    aliases, origins = _aliases(options.alias), [_origin(each) for each in options.allow_origin]

    folder = find_voice(options.voice or default_voice())
    # Wyoming cannot carry a key, so it must not follow --host past one unasked.
    wyoming_host = options.wyoming_host or (LOOPBACK if key else options.host)

    with ExitStack() as sockets:
        http, wyoming = sockets.enter_context(listen(options.host, options.port, "--port")), None
        if options.wyoming_port is not None:
            wyoming = sockets.enter_context(listen(wyoming_host, options.wyoming_port, "--wyoming-port"))

        from tts_torch.server.running import serve

        serve(http, wyoming, folder, options.device, key and key.strip(), limits, aliases, origins)
