"""Runs a table of stages in order, and reuses those whose arguments and code are unchanged."""

from collections.abc import Callable, Collection, Mapping, Sequence
from functools import reduce
from pathlib import Path
from typing import Any, NamedTuple

from train.support.code_digests import SourceTree
from train.support.fingerprints import fingerprint
from train.support.stage_cache import StageCache
from train.support.stage_storage import Storage
from tts_torch.compute.workers import one_thread_per_job

SETTINGS = "settings"
FOLDER = "folder"  # the argument of a cached stage that writes files of its own


class Stage(NamedTuple):
    """Each of the `arguments` is an earlier stage, `settings` or a key of it, or something that the run provides."""

    name: str
    function: Callable[..., Any]
    arguments: str  # separated by spaces
    storage: Storage | None = None  # only a stage with one is cached


class StageRunner:
    """A cached stage's key is a hash of the content of its arguments, and of the code that its function imports.

    So it needs to know nothing of the stages before it. What is `provided`, such as the device, is not in the key.
    """

    def __init__(
        self,
        stages: Sequence[Stage],
        settings: object,
        provided: Mapping[str, Any],
        cache: StageCache,
        redo: Collection[str] = (),
    ) -> None:
        self.provided, self.cache = provided, cache
        self._waiting, self._settings, self._redo = list(stages), settings, redo
        self._results: dict[str, Any] = {}
        self._fingerprints: dict[str, str] = {}
        self._code = SourceTree()

    def run(self, last: str) -> Any:
        """Go on as far as that stage, and return its result."""
        while last not in self._results:
            # Results are large, so each is kept only until its last reader has run.
            wanted = {name for stage in self._waiting for name in stage.arguments.split()}
            self._results = {name: result for name, result in self._results.items() if name in wanted}
            stage = self._waiting.pop(0)
            storage = None if self._is_given_nothing(stage) else stage.storage
            with one_thread_per_job():
                self._results[stage.name] = self._cached(stage, storage) if storage else self._call(stage)
        return self._results[last]

    def _is_given_nothing(self, stage: Stage) -> bool:
        """Whether its only argument is an empty list, as for cutting a corpus of clips: there is nothing to reuse."""
        match [self._results.get(name) for name in stage.arguments.split()]:
            case [list([])]:
                return True
        return False

    def _argument(self, name: str) -> object:
        source, *path = name.split(".")
        if source == SETTINGS:
            return reduce(getattr, path, self._settings)
        return self.provided[name] if name in self.provided else self._results[name]

    def _call(self, stage: Stage, folder: Path | None = None) -> Any:
        return stage.function(*(folder if name == FOLDER else self._argument(name) for name in stage.arguments.split()))

    def _fingerprint(self, name: str) -> str:
        if name not in self._fingerprints:
            self._fingerprints[name] = fingerprint(self._argument(name))
        return self._fingerprints[name]

    def _cached(self, stage: Stage, storage: Storage) -> Any:
        """Even a new result is read back from its folder, so that it cannot differ from a reused one."""
        inputs = [self._fingerprint(name) for name in stage.arguments.split() if name not in (FOLDER, *self.provided)]
        digest = fingerprint([inputs, self._code.digest(each.__module__ for each in (stage.function, *storage))])

        def make(folder: Path) -> None:
            storage.save(self._call(stage, folder), folder)

        return storage.load(self.cache.entry(stage.name, digest, make, stage.name in self._redo))
