"""Fits the models in `tts_torch.prosody`."""

from collections.abc import Callable, Mapping
from typing import Any

from train.prosody.duration import DURATION_FITTERS
from train.prosody.examples import ProsodyExamples
from train.prosody.intensity import INTENSITY_FITTERS
from train.prosody.intonation import INTONATION_FITTERS
from train.prosody.phrasing import PHRASING_FITTERS
from tts_torch.errors import TTSError
from tts_torch.prosody.trees import Arrays, with_prefix
from tts_torch.selection.targets import NEURAL

FITTERS: dict[str, Mapping[str, Callable[..., Arrays]]] = {
    "phrasing": PHRASING_FITTERS,
    "duration": DURATION_FITTERS,
    "intensity": INTENSITY_FITTERS,
    "intonation": INTONATION_FITTERS,
}


def fit_prosody(examples: ProsodyExamples, models: Mapping[str, Mapping[str, Any]]) -> Arrays:
    """`models` gives for each task a model's `name` and options. The acoustic network is fitted elsewhere."""
    arrays: Arrays = {}
    for task, model in models.items():
        options = dict(model)
        name = options.pop("name")
        if name == NEURAL and task != "phrasing":
            continue
        if name not in FITTERS[task]:
            raise TTSError(f"There is no {task} model {name!r}. Choose one of: {', '.join(FITTERS[task])}.")
        arrays |= with_prefix(task, FITTERS[task][name](examples, **options))
    return arrays
