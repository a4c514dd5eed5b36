"""This process's place among the ranks of a batch job. They share no tensors, so there is no process group."""

import os
import time
from contextlib import suppress
from datetime import timedelta

from torch import distributed

from tts_torch.errors import TTSError

PATIENCE = 600  # seconds without progress from any rank, after which the missing ones are taken for dead
POLL = 0.1


def _launcher_store() -> "distributed.Store | None":
    """The key-value store that torchrun keeps for its workers."""
    if os.environ.get("TORCHELASTIC_USE_AGENT_STORE") != "True":
        return None
    with suppress(RuntimeError):
        address, port = os.environ["MASTER_ADDR"], int(os.environ["MASTER_PORT"])
        store = distributed.TCPStore(address, port, is_master=False, timeout=timedelta(seconds=30))
        return distributed.PrefixStore(f"tts_torch/{os.environ.get('TORCHELASTIC_RESTART_COUNT')}", store)
    return None


class Ranks:
    """Read from RANK and WORLD_SIZE, which torchrun sets. Without WORLD_SIZE, this process is alone."""

    def __init__(self) -> None:
        count = os.environ.get("WORLD_SIZE") or "1"
        own = "0" if count == "1" else os.environ.get("RANK", "")
        if not (own.isdecimal() and count.isdecimal() and int(own) < int(count)):
            raise TTSError(f"RANK={own} does not fit WORLD_SIZE={count}. Number the ranks from 0, or unset both.")
        self.own, self.count = int(own), int(count)
        self._store = _launcher_store() if self.count > 1 else None

    def owns(self, number: int) -> bool:
        """Items, numbered from 1, are dealt out in turn."""
        return (number - 1) % self.count == self.own

    def _add(self, key: str, amount: int) -> int | None:
        with suppress(RuntimeError):  # the work does not depend on the launcher
            return self._store.add(key, amount) if self._store else None
        return None

    def report_progress(self) -> None:
        self._add("progress", 1)

    def report_finished(self) -> None:
        self._add("finished", 1)

    def wait_for_the_others(self) -> None:
        """Call before exiting with an error, which makes torchrun kill the ranks that are still at work."""
        progress, since = None, time.monotonic()
        while self._add("finished", 0) not in (None, self.count) and time.monotonic() - since < PATIENCE:
            time.sleep(POLL)
            if (latest := self._add("progress", 0)) != progress:
                progress, since = latest, time.monotonic()
