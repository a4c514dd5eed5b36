"""Whether eSpeak NG is installed, and which languages it has."""

import re
import shutil
import subprocess
from functools import cache
from typing import NamedTuple

from tts_torch.errors import TTSError

PROGRAM = "espeak-ng"
PATIENCE = 10.0  # seconds without an answer, after which it counts as hung
INSTALL = (
    "Install it with `apt install espeak-ng`, `dnf install espeak-ng` or `brew install espeak-ng`, or from "
    "https://github.com/espeak-ng/espeak-ng/releases"
)

_ROW = re.compile(r"\s*([0-9]+)\s+(\S+)\s+\S+\s+(\S+)\s+(\w[\w/\\-]*)(.*)")
_OTHER_CODE = re.compile(r"\((\S+) ([0-9]+)\)")
# Its voice `cmn` reads the pinyin of its own dictionary as English.
_BETTER_VOICES = {"cmn": "cmn-latn-pinyin", "zh-cmn": "cmn-latn-pinyin"}


class EspeakFault(TTSError):
    """The program failed, though it may work for the next text."""


class EspeakVoice(NamedTuple):
    code: str  # its own, in lower case
    name: str
    file: str  # what -v takes


class Catalogue(NamedTuple):
    program: str
    version: str
    voices: dict[str, EspeakVoice]  # by every code that leads to one, in lower case


def _output(program: str, option: str) -> str:
    try:
        done = subprocess.run([program, option], stdin=subprocess.DEVNULL, capture_output=True, timeout=PATIENCE)
    except subprocess.TimeoutExpired:
        cause = f"gave no answer in {PATIENCE:g} s"
    except OSError as error:
        cause = f"cannot be run ({error.strerror})"
    else:
        if not done.returncode:
            return done.stdout.decode(errors="replace")
        cause = f"ended with the code {done.returncode}"
    raise EspeakFault(f"`{program} {option}` {cause}. Install eSpeak NG again.")


@cache
def _catalogue_of(program: str) -> Catalogue:
    ranked = []
    for row in filter(None, map(_ROW.match, _output(program, "--voices").splitlines())):
        voice = EspeakVoice(row[2].lower(), row[3].replace("_", " ").strip(), row[4])
        ranked += [(0, voice.code, voice), *((int(rank), code, voice) for code, rank in _OTHER_CODE.findall(row[5]))]
    voices: dict[str, EspeakVoice] = {}
    for _, code, voice in sorted(ranked, key=lambda each: each[0]):
        voices.setdefault(code.lower(), voice)
    voices |= {code: voices[better] for code, better in _BETTER_VOICES.items() if better in voices}
    version = re.search(r"[0-9]+\.[\w.-]+", _output(program, "--version"))
    return Catalogue(program, version[0] if version else "unknown", voices)


def catalogue() -> Catalogue | None:
    """None where the program is not installed."""
    program = shutil.which(PROGRAM)
    return _catalogue_of(program) if program else None
