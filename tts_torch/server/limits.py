"""What one request may ask for, and the error that turns a request away."""

from typing import NamedTuple

from tts_torch.errors import TTSError

FAILURE = "The server failed. Its log says why."


class Limits(NamedTuple):
    body_bytes: int = 262_144
    characters: int = 10_000
    audio_seconds: int = 900
    sentence_seconds: int = 120  # a sentence is spoken in one turn, which everyone else waits for
    requests: int = 64
    wait_seconds: int = 60


class Refusal(TTSError):
    """A TTSError with its HTTP status, and the parameter at fault if there is one."""

    def __init__(self, message: str, status: int = 400, parameter: str | None = None) -> None:
        super().__init__(message)
        self.status, self.parameter = status, parameter
