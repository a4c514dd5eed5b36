"""All that the target sub-costs compare, as one short row of whole numbers for each unit.

Fetching the candidates' rows from memory is the largest part of the target cost, so they are kept small.
"""

import numpy as np
import torch
from torch import Tensor

from tts_torch.compute.arrays import for_random_reads, take
from tts_torch.compute.transfers import upload
from tts_torch.features.acoustics import DURATION, END, ENERGY, MEAN, PITCH, POINT, START, VOICING, WIDTH, column_groups
from tts_torch.selection import layout

STEPS = 128  # to a unit of the acoustics
MOST_VALUE = 128  # which leaves room in an int16 for the difference from any target as large
SPECTRAL = 40  # the cepstra of the three points, and one column that counts for nothing
FADING = 0.4  # the voice may die away at the end of a phrase

# The planes: first those whose size counts, then the labels, then those whose positive part counts.
PITCHES = slice(3, 6)  # at the three points, between the energies and the voicings
MEAN_ENERGY, MEAN_PITCH = 1, 4
SLOPE, SLOPE_SIGN, LENGTH, MISFIT = range(9, 13)
COMPARED = (
    layout.NEAR, layout.FAR, layout.ACCENT, layout.STRESS, layout.ROLE, layout.WORD_EDGE, layout.GROUP_POSITION,
    layout.TONE, layout.PLACE, layout.CLUSTER, layout.SPELLING, layout.WORDS_BEFORE, layout.WORDS_AFTER,
    layout.IN_SENTENCE,
)  # fmt: skip
HASHES = COMPARED[-4:]  # which need both of their halves
LABEL_PLANES = {label: MISFIT + 1 + index for index, label in enumerate(COMPARED)}
TRIPHONE = MISFIT + 1 + len(COMPARED)
SHORTFALL, VOICE_LACKING = TRIPHONE + 1, TRIPHONE + 2

# What a row's columns are picked from: the acoustics, three more values, and each label's low and high half.
_SLOPE_SIGN, _MISFIT, _ONE, _LABELS = range(WIDTH, WIDTH + 4)
_CEPSTRA = [*np.flatnonzero(column_groups().numpy() == 0), _ONE]
_AT_POINTS = [point + column for column in (ENERGY, PITCH, VOICING) for point in range(START, DURATION, POINT)]
_HALVES = [_LABELS + 2 * label for label in COMPARED] + [_LABELS + 2 * label + 1 for label in HASHES]
_PLAIN = [*_AT_POINTS, DURATION, _SLOPE_SIGN, _MISFIT, *_HALVES, _ONE, _ONE]


def _to_planes() -> np.ndarray:
    """[planes, len(_PLAIN)]. None adds more than two exact products, so the order of the sum cannot matter."""
    terms: dict[int, dict[int, float]] = {plane: {column: 1 / STEPS} for plane, column in enumerate(_AT_POINTS)}
    terms |= {
        SLOPE: {END + PITCH: 1 / STEPS, START + PITCH: -1 / STEPS},
        SLOPE_SIGN: {_SLOPE_SIGN: 0.5},
        LENGTH: {DURATION: 1 / STEPS},
        MISFIT: {_MISFIT: 1 / STEPS},
        TRIPHONE: {_LABELS + 2 * layout.NEAR: 1, _LABELS + 2 * layout.FAR: 2**16},
        SHORTFALL: {DURATION: -1 / STEPS},
        VOICE_LACKING: {MEAN + VOICING: -1 / STEPS, _ONE: -FADING},
    }
    for label, plane in LABEL_PLANES.items():
        terms[plane] = {_LABELS + 2 * label: 1} | ({_LABELS + 2 * label + 1: 2**16} if label in HASHES else {})
    matrix = np.zeros((len(terms), len(_PLAIN)), np.float32)
    for plane, own in terms.items():
        matrix[plane, [_PLAIN.index(column) for column in own]] = list(own.values())
    return matrix


class CostColumns:
    def __init__(self, acoustics: Tensor, labels: Tensor, misfit: Tensor) -> None:
        scales = np.ones(SPECTRAL + len(_AT_POINTS), np.float32) / 3  # a z-distance is a mean over its columns
        scales[:SPECTRAL] = (np.array(_CEPSTRA) != _ONE) / ((SPECTRAL - 1) * STEPS**2)
        judged = np.array(_CEPSTRA + _AT_POINTS).clip(max=WIDTH - 1)
        constants = np.array(_CEPSTRA + _PLAIN), _to_planes(), judged, scales, np.zeros((1, 2), np.float32)
        self._picked, self.to_planes, self._judged, self._scales, self._zeros = upload(acoustics.device, *constants)
        labels = torch.nn.functional.pad(labels, (0, len(layout.LABELS) - labels.shape[1]))  # for format 1
        more = torch.stack([misfit * STEPS, torch.ones_like(misfit)], dim=1)
        rows = self.rows(acoustics.clamp(-MOST_VALUE, MOST_VALUE), labels, more.clamp_(max=MOST_VALUE * STEPS))
        self.units = for_random_reads(rows)

    def rows(self, acoustics: Tensor, labels: Tensor, more: Tensor | None = None) -> Tensor:
        """[N, WIDTH] and [N, len(LABELS)] -> [N, C] int16, to take from the rows of `units` [U, C].

        `more` [N, 2] is a unit's misfit and a one. A target has zeros there.
        """
        more = self._zeros.expand(labels.shape[0], 2) if more is None else more
        slope_sign = (acoustics[:, END + PITCH, None] - acoustics[:, START + PITCH, None]).sign_()
        columns = [acoustics * STEPS, slope_sign, more, labels.int().contiguous().view(torch.int16)]
        return take(torch.cat(columns, dim=1), self._picked, 1).round_().short()

    def scales(self, precision: Tensor) -> tuple[Tensor, Tensor]:
        """[N, WIDTH] -> factors that give z-distances: [N, 1, SPECTRAL] on the rows, and [9, N, 1] on the planes."""
        scales = take(precision, self._judged, 1).mul_(self._scales).sqrt_()
        return scales[:, None, :SPECTRAL], scales.T[SPECTRAL:, :, None]
