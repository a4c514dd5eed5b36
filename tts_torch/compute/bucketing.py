"""Groups sequences of similar length, so that little of a batch is padding."""

from collections.abc import Iterator, Sequence

GROWTH = 1.04  # of a bucket, from one try to the next


def buckets_by_length(lengths: Sequence[int], most: int) -> Iterator[list[int]]:
    """Indices, shortest first, in groups that pad to at most `most` in all. A longer sequence is alone."""
    bucket: list[int] = []
    for index in sorted(range(len(lengths)), key=lengths.__getitem__):
        if bucket and (len(bucket) + 1) * lengths[index] > most:
            yield bucket
            bucket = []
        bucket.append(index)
    if bucket:
        yield bucket


def even_buckets(lengths: Sequence[int], most: int, workers: int) -> list[list[int]]:
    """As `buckets_by_length`, but small enough that so many workers get equal shares, and end together."""
    buckets = list(buckets_by_length(lengths, most))
    wanted = len(buckets) + -len(buckets) % workers
    size = sum(lengths) / max(wanted, 1)
    while workers > 1 and len(buckets) > 1 and (size := size * GROWTH) < most:
        if len(smaller := list(buckets_by_length(lengths, int(size)))) <= wanted:
            return smaller
    return buckets
