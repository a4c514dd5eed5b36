"""The codecs. Each opens on a spool, takes blocks of float samples, and finishes its header when it closes."""

import io
import struct
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from typing import Any

import numpy as np

from tts_torch.errors import TTSError
from tts_torch.io.pcm import to_int16

UNKNOWN_SIZE = 0xFFFFFFFF  # readers of WAV take it to mean "until the file ends"
UNKNOWN_SIGNED_SIZE = 0x7FFF0000  # for Asterisk, which takes the other for -1 and refuses the file
G722_BIT_RATE = 64_000


class Spool:
    """A file whose bytes are taken away as they come. Changes to those already taken are kept in `patches`."""

    def __init__(self) -> None:
        self.patches: list[tuple[int, bytes]] = []
        self._pending = bytearray()
        self._taken = self._position = 0

    def take(self) -> bytes:
        data, self._pending = bytes(self._pending), bytearray()
        self._taken += len(data)
        return data

    def write(self, data: bytes) -> int:
        late = min(max(self._taken - self._position, 0), len(data))
        if late:
            self.patches.append((self._position, bytes(data[:late])))
        if late < len(data):
            start = self._position + late - self._taken
            self._pending[start : start + len(data) - late] = data[late:]
        self._position += len(data)
        return len(data)

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        self._position = offset + (0, self._position, self._taken + len(self._pending))[whence]
        return self._position

    def tell(self) -> int:
        return self._position


Write = Callable[[np.ndarray], object]
Codec = Callable[[Spool, int], AbstractContextManager[Write]]


def to_pcm16(samples: np.ndarray) -> bytes:
    return to_int16(samples).tobytes()


@contextmanager
def pcm(spool: Spool, rate: int) -> Iterator[Write]:
    yield lambda samples: spool.write(to_pcm16(samples))


def _wav_header(rate: int, size: int) -> bytes:
    layout = struct.pack("<IHHIIHH", 16, 1, 1, rate, 2 * rate, 2, 16)
    whole, data = (struct.pack("<I", min(each, UNKNOWN_SIZE)) for each in (size + 36, size))
    return b"RIFF" + whole + b"WAVEfmt " + layout + b"data" + data


@contextmanager
def wav(spool: Spool, rate: int, unknown_size: int = UNKNOWN_SIZE) -> Iterator[Write]:
    header_size = spool.write(_wav_header(rate, unknown_size))
    with pcm(spool, rate) as write:
        yield write
    size = spool.tell() - header_size
    spool.seek(0)
    spool.write(_wav_header(rate, size))


def asterisk_wav(spool: Spool, rate: int) -> AbstractContextManager[Write]:
    return wav(spool, rate, UNKNOWN_SIGNED_SIZE)


@contextmanager
def g722(spool: Spool, rate: int) -> Iterator[Write]:
    from G722 import G722

    coder, odd = G722(rate, G722_BIT_RATE), np.zeros(0, np.int16)

    def write(samples: np.ndarray) -> None:
        nonlocal odd  # a byte codes two samples
        waiting = np.concatenate([odd, to_int16(samples)])
        pairs, odd = np.split(waiting, [len(waiting) // 2 * 2])
        if len(pairs):
            spool.write(coder.encode(pairs))

    yield write
    write(np.zeros(len(odd)))


def libsndfile(container: str, subtype: str, **options: Any) -> Codec:
    @contextmanager
    def codec(spool: Spool, rate: int) -> Iterator[Write]:
        import soundfile

        try:
            with soundfile.SoundFile(spool, "w", rate, 1, subtype, format=container, **options) as file:
                yield lambda samples: file.write(to_int16(samples))
        except soundfile.LibsndfileError as error:
            cause = f"Cannot encode {container} at {rate} Hz ({error.error_string})"
            raise TTSError(f"{cause}. Choose a usual sample rate, or another format.") from error

    return codec
