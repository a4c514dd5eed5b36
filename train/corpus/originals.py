"""The recordings as the user has them, whether or not they were cut into sentences."""

from collections import defaultdict
from collections.abc import Iterable

from train.corpus.records import Recording


def original_id(recording: Recording) -> str:
    return recording.excerpt.source if recording.excerpt else recording.id


def by_original(recordings: Iterable[Recording]) -> dict[str, list[Recording]]:
    """A clip alone under its own id, and excerpts under their source's."""
    groups = defaultdict(list)
    for recording in recordings:
        groups[original_id(recording)].append(recording)
    return dict(groups)


def clock(seconds: float) -> str:
    """As h:mm:ss, rounded down, so that a player set to it misses nothing."""
    minutes, rest = divmod(int(max(seconds, 0)), 60)
    return f"{minutes // 60}:{minutes % 60:02}:{rest:02}"
