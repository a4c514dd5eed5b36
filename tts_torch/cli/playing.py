"""Plays speech through whichever of the system's players works."""

import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import partial
from pathlib import Path

import numpy as np

from tts_torch.errors import TTSError
from tts_torch.waveform.encoding import encode, write_audio

TRIAL_SECONDS = 5  # for a player to get through a moment of silence

_PIPED = (  # each reads 16-bit samples at {} Hz from standard input
    "paplay --raw --format=s16le --channels=1 --rate={}",
    "aplay -q -t raw -f S16_LE -c 1 -r {}",
    "play -q -t raw -e signed -b 16 -L -c 1 -r {} -",
    "ffplay -nodisp -autoexit -loglevel error -f s16le -ar {} -i -",
)
_FAILED = "The player {} stopped. Check the sound device, or save the speech with -o FILE.wav."

Player = Callable[[Iterable[np.ndarray], int], None]  # chunks, and their sample rate


def _works(command: list[str], sound: bytes = b"") -> bool:
    """A player is often installed where there is no sound device, and some then complain but exit with 0."""
    with suppress(OSError, subprocess.SubprocessError):
        trial = subprocess.run(command, input=sound, capture_output=True, timeout=TRIAL_SECONDS)
        return trial.returncode == 0 and not (command[0] == "ffplay" and trial.stderr)
    return False


def _pipe(command: str, chunks: Iterable[np.ndarray], sample_rate: int) -> None:
    arguments = command.format(sample_rate).split()
    with subprocess.Popen(arguments, bufsize=0, stdin=subprocess.PIPE, stdout=subprocess.DEVNULL) as player:
        assert player.stdin
        try:
            with open(player.stdin.fileno(), "wb", closefd=False) as pipe:
                for piece in encode(chunks, sample_rate, "pcm"):
                    pipe.write(piece)
                    pipe.flush()
        except BrokenPipeError:
            raise TTSError(_FAILED.format(arguments[0])) from None
        except BaseException:
            player.kill()
            raise
    if player.returncode:
        raise TTSError(_FAILED.format(arguments[0]))


def _play_file(path: Path) -> None:
    if sys.platform == "win32":
        import winsound

        winsound.PlaySound(str(path), winsound.SND_FILENAME)
    else:
        subprocess.run(["afplay", path], check=True)


def _by_files(chunks: Iterable[np.ndarray], sample_rate: int) -> None:
    """The players that come with macOS and Windows take only files."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "sentence.wav"
        for chunk in chunks:
            write_audio(path, [chunk], sample_rate)
            try:
                _play_file(path)
            except (OSError, RuntimeError, subprocess.SubprocessError) as error:
                raise TTSError(_FAILED.format("of the system")) from error


def find_player() -> Player | None:
    for command in _PIPED:
        if _works(command.format(16_000).split(), bytes(640)):
            return partial(_pipe, command)
    return _by_files if sys.platform in ("darwin", "win32") else None
