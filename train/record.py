"""Record a voice in the browser: `python -m train.record voice=custom voice.name=mine voice.corpus=FOLDER`."""

import sys
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING

from omegaconf import OmegaConf

from train.config.arguments import CONF, asks_for_help, override_key, take_arguments
from train.config.entry import run
from train.subset import read_options
from tts_torch.errors import TTSError

if TYPE_CHECKING:
    from train.config.settings import Settings

DEFAULTS = CONF / "record.yaml"
DEFAULT_NAME, DEFAULT_FOLDERS = "mine", Path("recordings")


def _port_and_browser(own: dict[str, str]) -> tuple[int, bool]:
    port, browser = own["port"], own["browser"].lower()
    if not port.isdecimal():
        raise TTSError(f"port={port} is not a port. Give a number from 0 to 65535.")
    if browser not in ("true", "false"):
        raise TTSError(f"browser={own['browser']} is not allowed. Give true or false.")
    return int(port), browser == "true"


def _name_the_voice() -> None:
    """Without a preset, Hydra would take voice A, and `voice=custom` alone would name the voice custom."""
    keys = set(map(override_key, sys.argv[1:]))
    if "voice" not in keys:
        sys.argv.append("voice=custom")
    if "voice.name" not in keys and "voice=custom" in sys.argv:
        sys.argv.append(f"voice.name={DEFAULT_NAME}")


def main() -> None:
    if asks_for_help():
        print(DEFAULTS.read_text(encoding="utf-8"), end="")
        return
    defaults = {str(key): value for key, value in OmegaConf.load(DEFAULTS).items()}  # type: ignore[union-attr]
    own = {key: str(value) for key, value in defaults.items() if value is not None}
    own |= {key: value for key, value in take_arguments(defaults).items() if value not in ("", "null")}
    _name_the_voice()
    typed = sys.argv[1:]  # before Hydra's quoting, which the build does for itself

    def record(settings: "Settings", overrides: list[str]) -> None:
        if not all(map(find_spec, ("fastapi", "uvicorn"))):
            raise TTSError("The recording page needs the server extra. Run `pip install 'tts-torch[server]'`.")
        from train.recording.serving import serve
        from train.recording.sources import Sources
        from train.recording.starting import open_session

        port, opens_browser = _port_and_browser(own)
        choosing = read_options({key: own[key] for key in ("text", "minutes", "encoding") if key in own})
        folder = Path(settings.voice.corpus or DEFAULT_FOLDERS / settings.voice.name).expanduser().absolute()
        language = settings.language if "language" in map(override_key, overrides) else None
        with open_session(folder, settings, language, Sources(own.get("script"), choosing)) as session:
            serve(session, settings, typed, port, opens_browser)

    run(record, rebuilds=True)


if __name__ == "__main__":
    main()
