"""A voice's units, as columns."""

from dataclasses import dataclass, fields
from functools import cached_property

import torch
from torch import Tensor

from tts_torch.compute.arrays import Arrays
from tts_torch.features.acoustics import DURATION
from tts_torch.features.phoneset import PAUSE_ID
from tts_torch.selection.cost_columns import CostColumns
from tts_torch.selection.edges import Edges
from tts_torch.selection.layout import PART, PHONE

NO_UNIT = -1
_SILENCE = -2  # which lies between the two units of a pause
_STORED_AS = {"type_start": "kind_start", "type_indexed": "kind_indexed"}  # their names in the voice format


@dataclass(frozen=True)
class Inventory:
    """One row per unit, sorted by type; within a type, the units that preselection searches come first."""

    labels: Tensor  # [U, len(LABELS)]
    acoustics: Tensor  # [U, WIDTH]
    misfit: Tensor  # [U] 0 or more: how doubtful its alignment is, and how much it sounds like other phones
    start: Tensor  # [U] first sample in the voice's audio
    end: Tensor  # [U] one past the last
    recorded_at: Tensor  # [U] its first sample in the original recording; see `SpeakerData.sources`
    previous: Tensor  # [U] the unit recorded just before, or NO_UNIT
    following: Tensor  # [U] the unit recorded just after, or NO_UNIT
    recording: Tensor  # [U]
    type_start: Tensor  # [types + 1] first row of each type
    type_indexed: Tensor  # [types] how many of its rows preselection searches
    epochs: Tensor  # [E] glottal closures, as rising sample positions

    def __len__(self) -> int:
        return len(self.start)

    @cached_property
    def edges(self) -> Edges:
        is_pause, opens = self.labels[:, PHONE] == PAUSE_ID, self.labels[:, PART] == 0
        leads_to = self.following.masked_fill(is_pause & opens, _SILENCE)
        own = torch.arange(len(self), device=self.start.device).masked_fill_(is_pause & ~opens, _SILENCE)
        # Floats compare faster, and are exact for the sixteen million units of 200 hours.
        return Edges(self.acoustics, (leads_to.float(), own.float()))

    @cached_property
    def cost_columns(self) -> CostColumns:
        return CostColumns(self.acoustics, self.labels, self.misfit)

    def phone_seconds(self, parts: int) -> float:
        """The mean length of a phone of so many units."""
        return round(parts * float(self.acoustics[:, DURATION][self.labels[:, PHONE] != PAUSE_ID].exp().mean()), 4)

    @classmethod
    def from_arrays(cls, arrays: Arrays) -> "Inventory":
        return cls(*(arrays[_STORED_AS.get(column.name, column.name)] for column in fields(cls)))

    def to_arrays(self) -> Arrays:
        return {_STORED_AS.get(column.name, column.name): getattr(self, column.name) for column in fields(self)}

    def to(self, device: torch.device) -> "Inventory":
        return Inventory(*(getattr(self, column.name).to(device) for column in fields(self)))
