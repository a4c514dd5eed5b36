"""Aims targets at clear speech. A prediction is an average, and the units nearest an average are the slurred ones."""

import torch
from torch import Tensor

from tts_torch.config import Clarity
from tts_torch.features.acoustics import DURATION, UNIT_CEPSTRA, WIDTH, points
from tts_torch.features.phoneset import PAUSE_ID


def clarity_terms(centres: Tensor, clarity: Clarity) -> tuple[Tensor, Tensor]:
    """A factor [WIDTH] on a target's acoustics, and then what to add for each phone [phones, WIDTH].

    Together they `lengthen` it, and move its spectra away from its phone's `centres` [phones, WIDTH] by `contrast`.
    """
    contrast = centres.new_zeros(WIDTH)
    points(contrast)[:, :UNIT_CEPSTRA].fill_(clarity.contrast)
    offsets = centres * -contrast
    offsets[:, DURATION] = (torch.arange(len(centres), device=centres.device) != PAUSE_ID) * clarity.lengthen
    return 1 + contrast, offsets
