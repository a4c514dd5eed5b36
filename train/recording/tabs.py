"""Lets one tab record at a time."""

from collections.abc import Iterator
from contextlib import contextmanager

from tts_torch.server.limits import Refusal


class Tabs:
    """A tab counts for as long as its connection is open, so one that closes or crashes gives way at once.

    Used on the event loop only, so it needs no lock.
    """

    def __init__(self) -> None:
        self.open: list[str] = []  # the first is the one that records

    @contextmanager
    def visit(self, tab: str) -> Iterator[None]:
        self.open.append(tab)
        try:
            yield
        finally:
            self.open.remove(tab)

    def may_record(self, tab: str) -> bool:
        return not self.open or self.open[0] == tab

    def check(self, tab: str) -> None:
        if not self.may_record(tab):
            raise Refusal("The page is in use in another tab. Close that one, or choose to use this one.", 409)

    def prefer(self, tab: str) -> None:
        self.open.sort(key=lambda each: each != tab)
