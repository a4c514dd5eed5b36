"""Finds the frames of an MP3 file by their headers (ISO/IEC 11172-3 and 13818-3), without decoding them."""

import re
from functools import lru_cache
from typing import BinaryIO, NamedTuple

_MPEG_1 = 3
_SAMPLE_RATES = {_MPEG_1: (44_100, 48_000, 32_000), 2: (22_050, 24_000, 16_000), 0: (11_025, 12_000, 8_000)}
_KILOBITS = {  # by layer, in MPEG-1
    2: (32, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320, 384),
    3: (32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320),
}
_LATER_KILOBITS = (8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160)
_SYNC = re.compile(rb"\xff(?=[\xe2-\xfd]|\Z)")
_ID3_TAG = re.compile(rb"ID3[\x02-\x04].(.)([\x00-\x7f]{4})", re.DOTALL)
_ANY_TAG = re.compile(rb"ID3|TAG|APETAGEX|LYRICSBEGIN")
_LENGTH_TAG = re.compile(rb"Xing|Info")
_FRAMES_IN_A_ROW = 3  # other data looks like one header by chance, but not like so many
_SEARCH_BYTES = 1 << 16
_DECODER_DELAY = 529


class Layout(NamedTuple):
    rate: int
    channels: int
    layer: int
    samples: int  # in a frame


class Run(NamedTuple):
    """Frames of one layout with nothing between them."""

    layout: Layout
    start: int  # in bytes
    end: int
    frames: int
    junk: int  # how many bytes follow that are neither frames nor a tag


class LengthTag(NamedTuple):
    """What an encoder wrote in a first frame that holds no sound."""

    size: int  # of that frame, in bytes
    frames: int  # after it; 0 if not stated
    lead: int  # decoded samples before the sound starts
    tail: int  # and after it ends


class _Frame(NamedTuple):
    layout: Layout
    size: int


def after_id3_tags(file: BinaryIO) -> int:
    position = 0
    while tag := _ID3_TAG.match(_read(file, position, 10)):
        has_footer = bool(tag[1][0] & 16)
        position += 10 + 10 * has_footer + sum(byte << 7 * (3 - place) for place, byte in enumerate(tag[2]))
    return position


def find_runs(file: BinaryIO, size: int) -> list[Run]:
    """Empty if no frames come near the start."""
    runs, first = [], after_id3_tags(file)
    found = _next_run(file, first, first + _SEARCH_BYTES, size)
    while found:
        start, layout = found
        end, frames = _follow(file, start, layout, size, size)
        found = _next_run(file, end, size, size)
        junk = 0 if _ANY_TAG.match(_read(file, end, 16)) else (found[0] if found else size) - end
        runs.append(Run(layout, start, end, frames, junk))
    return runs


def read_length_tag(file: BinaryIO, run: Run) -> LengthTag | None:
    """The Xing or Info tag, with LAME's addition that tells how the encoder padded the sound."""
    frame = _frame(_read(file, run.start, 4))
    data = _read(file, run.start, frame.size if frame else 0)
    if run.layout.layer != 3 or not (tag := _LENGTH_TAG.search(data, 13, 42)):
        return None
    flags, fields = int.from_bytes(data[tag.end() : tag.end() + 4]), data[tag.end() + 4 :]
    frames = int.from_bytes(fields[:4]) if flags & 1 else 0
    lame = fields[sum(size for bit, size in enumerate((4, 4, 100, 4)) if flags >> bit & 1) :]
    lead, tail = divmod(int.from_bytes(lame[21:24]), 1 << 12) if len(lame) >= 24 and lame[0] else (0, 0)
    return LengthTag(len(data), frames, lead + _DECODER_DELAY, max(0, tail - _DECODER_DELAY))


def _read(file: BinaryIO, position: int, count: int) -> bytes:
    file.seek(position)
    return file.read(count)


@lru_cache(maxsize=1024)
def _frame(header: bytes) -> _Frame | None:
    """None too for Layer I and free bit rates, which libsndfile reads without help."""
    if len(header) < 4 or header[0] != 0xFF or header[1] < 0xE0:
        return None
    version, layer = header[1] >> 3 & 3, 4 - (header[1] >> 1 & 3)
    bit_rate_index, rate_index, padding = header[2] >> 4, header[2] >> 2 & 3, header[2] >> 1 & 1
    if version not in _SAMPLE_RATES or layer not in _KILOBITS or bit_rate_index in (0, 15) or rate_index == 3:
        return None
    rate = _SAMPLE_RATES[version][rate_index]
    kilobits = (_KILOBITS[layer] if version == _MPEG_1 else _LATER_KILOBITS)[bit_rate_index - 1]
    samples = 576 if layer == 3 and version != _MPEG_1 else 1152
    return _Frame(
        Layout(rate, 1 if header[3] >> 6 == 3 else 2, layer, samples), samples * kilobits * 125 // rate + padding
    )


def _follow(file: BinaryIO, position: int, layout: Layout, size: int, most: int) -> tuple[int, int]:
    """Where the whole frames of `layout` end, and how many they are."""
    frames = 0
    while frames < most and (frame := _frame(_read(file, position, 4))):
        if frame.layout != layout or position + frame.size > size:
            break
        position += frame.size
        frames += 1
    return position, frames


def _next_run(file: BinaryIO, start: int, end: int, size: int) -> tuple[int, Layout] | None:
    for window in range(start, end, _SEARCH_BYTES):
        for sync in _SYNC.finditer(_read(file, window, _SEARCH_BYTES)):
            position = window + sync.start()
            frame = _frame(_read(file, position, 4))
            if frame and _follow(file, position, frame.layout, size, _FRAMES_IN_A_ROW)[1] == _FRAMES_IN_A_ROW:
                return position, frame.layout
    return None
