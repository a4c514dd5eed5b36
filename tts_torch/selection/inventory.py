"""A voice's units, as columns."""

from dataclasses import dataclass, fields
from functools import cached_property

import torch
from torch import Tensor

from tts_torch.selection.edges import Edges

NO_UNIT = -1


@dataclass(frozen=True)
class Inventory:
    """One row per unit, sorted by type; within a type, the units that preselection searches come first."""

    labels: Tensor  # [U, len(LABELS)]
    acoustics: Tensor  # [U, WIDTH]
    misfit: Tensor  # [U] 0 or more: how doubtful its alignment is, and how much it sounds like other phones
    start: Tensor  # [U] first sample in the voice's audio
    end: Tensor  # [U] one past the last
    recorded_at: Tensor  # [U] its start before any unused audio was cut out
    previous: Tensor  # [U] the unit recorded just before, or NO_UNIT
    following: Tensor  # [U] the unit recorded just after, or NO_UNIT
    recording: Tensor  # [U]
    kind_start: Tensor  # [kinds + 1] first row of each type
    kind_indexed: Tensor  # [kinds] how many of its rows preselection searches
    epochs: Tensor  # [E] glottal closures, as rising sample positions

    def __len__(self) -> int:
        return len(self.start)

    @cached_property
    def edges(self) -> Edges:
        return Edges(self.acoustics)

    def to_arrays(self) -> dict[str, Tensor]:
        return {column.name: getattr(self, column.name) for column in fields(self)}

    def to(self, device: torch.device) -> "Inventory":
        return Inventory(**{name: array.to(device) for name, array in self.to_arrays().items()})


def take(column: Tensor, rows: Tensor) -> Tensor:
    """`column[rows]` for rows of any shape, by the fastest route."""
    return column.index_select(0, rows.reshape(-1)).view(*rows.shape, *column.shape[1:])
