"""Changes the sample rate of speech that comes in chunks."""

from collections.abc import Iterable, Iterator

import numpy as np

BLOCK = 1 << 16  # samples handled at once, so that memory does not grow with a chunk


def resample(chunks: Iterable[np.ndarray], sample_rate: int, output_rate: int) -> Iterator[np.ndarray]:
    """Float32 blocks. The filter runs on across chunks, so the result does not depend on where they were cut."""
    blocks = (
        np.ascontiguousarray(chunk[first : first + BLOCK], np.float32)
        for chunk in chunks
        for first in range(0, len(chunk), BLOCK)
    )
    if sample_rate == output_rate:
        yield from blocks
        return
    import soxr

    stream = soxr.ResampleStream(sample_rate, output_rate, 1)
    yield from map(stream.resample_chunk, blocks)
    yield stream.resample_chunk(np.zeros(0, np.float32), last=True)
