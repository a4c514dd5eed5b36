"""A linear classifier over named features, stored as bytes."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from zipfile import BadZipFile
from zlib import error as ZlibError

import numpy as np

from tts_torch.errors import TTSError


@dataclass(frozen=True)
class LinearModel:
    labels: list[str]
    features: list[str]
    weights: np.ndarray  # [features, labels] int8, in units of `step`
    step: float
    notes: dict[str, str]  # a table that the features are made from

    @classmethod
    def quantised(
        cls, labels: Sequence[str], features: Sequence[str], weights: np.ndarray, notes: dict[str, str]
    ) -> "LinearModel":
        step = float(np.abs(weights).max()) / 127 or 1.0
        rounded = np.round(weights / step).astype(np.int8)
        used = np.flatnonzero(rounded.any(1))
        return cls(list(labels), [features[row] for row in used.tolist()], rounded[used], step, notes)

    @cached_property
    def _rows(self) -> dict[str, int]:
        return dict(zip(self.features, range(len(self.features)), strict=True))

    def scores(self, cases: Iterable[Iterable[str]]) -> np.ndarray:
        """[cases, labels] from the features of each. Those never seen in training count for nothing."""
        rows: list[int] = []
        starts = []
        for features in cases:
            starts.append(len(rows))
            rows += [0, *[row for row in map(self._rows.get, features) if row is not None]]
        weights = self.weights.take(rows, 0).astype(np.float32)
        weights[starts] = 0  # each case opens with a row of zeros, as `reduceat` cannot add up none
        return np.add.reduceat(weights, starts) * self.step

    def save(self, path: Path) -> None:
        lists = (self.labels, self.features, self.notes, self.notes.values())
        text = "\n".join("\t".join(strings) for strings in lists).encode()
        with path.open("wb") as file:
            np.savez_compressed(file, text=np.frombuffer(text, np.uint8), weights=self.weights, step=self.step)

    @classmethod
    def load(cls, path: Path) -> "LinearModel":
        try:
            with np.load(path, allow_pickle=False) as arrays:
                lines = arrays["text"].tobytes().decode().split("\n")
                labels, features, keys, values = (line.split("\t") for line in lines)
                notes = dict(zip(keys, values, strict=True))
                return cls(labels, features, arrays["weights"], float(arrays["step"]), notes)
        except (OSError, ValueError, KeyError, EOFError, BadZipFile, ZlibError) as error:
            raise TTSError(f"Cannot read the model {path}: {error}. Reinstall tts-torch.") from error
