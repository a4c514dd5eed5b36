"""Raw G.722, as Asterisk stores its prompts."""

from functools import partial
from pathlib import Path

import numpy as np
from G722 import G722

from train.corpus.formats.sound import PIECE_FRAMES, Pieces, Sound
from tts_torch.io.pcm import FULL_SCALE

_SAMPLE_RATE = 16_000
_BIT_RATE = 64_000
_FRAMES_PER_BYTE = 8 * _SAMPLE_RATE // _BIT_RATE


def open_g722(path: Path) -> Sound:
    return Sound(_SAMPLE_RATE, path.stat().st_size * _FRAMES_PER_BYTE, partial(_pieces, path))


def _pieces(path: Path) -> Pieces:
    decoder = G722(_SAMPLE_RATE, _BIT_RATE)
    with path.open("rb") as file:
        while data := file.read(PIECE_FRAMES // _FRAMES_PER_BYTE):
            yield np.asarray(decoder.decode(data), dtype=np.float32)[:, None] / FULL_SCALE
