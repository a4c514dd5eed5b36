"""What is left to modify of the rate, pitch and volume that a request or its markup asks for."""

from collections.abc import Sequence

import numpy as np

from tts_torch.features.segments import Utterance
from tts_torch.text.records import PLAIN
from tts_torch.waveform.modification import Changes

LEVEL_MADE_UP = 0.4  # of what steered units differ from the plain ones in level; shaping does the rest


def style_changes(
    utterances: Sequence[Utterance], word: np.ndarray, sentence: np.ndarray, achieved: np.ndarray | None
) -> Changes | None:
    """None where all is plain. `achieved` [N, 3] is as in `Steered`.

    `word` [N] and `sentence` [N] number each unit's own in the batch, with -1 for the word of a pause.
    """
    numbers = {PLAIN: 0}
    style = [numbers.setdefault(each.style, len(numbers)) for utterance in utterances for each in utterance.words]
    if len(numbers) == 1:
        return None
    in_pause, own = word < 0, np.maximum.accumulate(word)
    # The edge of a pause is as loud as the word that it touches.
    own[:-1] = np.where(in_pause[:-1] & ~in_pause[1:], own[1:], own[:-1])
    unit_style = np.array(style)[own]
    rate, pitch, volume = np.array(list(numbers)).T[:, unit_style]
    stretch = 1 / rate
    if achieved is not None:
        log_stretch, semitones, decibels = achieved.T * (np.bincount(sentence, unit_style) > 0)[sentence]
        stretch, pitch = stretch * np.exp(-log_stretch), pitch * 2 ** (-semitones / 12)
        volume = volume * 10 ** (-LEVEL_MADE_UP * decibels / 20)
    return Changes(np.where(in_pause, 1, stretch), pitch[:, None].repeat(2, 1), volume)
