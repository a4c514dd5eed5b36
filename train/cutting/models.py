"""How well each frame fits each state of each phone: first guessed from articulation, then learned."""

from collections.abc import Callable, Mapping, Sequence
from functools import cache

import numpy as np
import torch
from torch import Tensor
from torch.nn.functional import pad

from train.cutting.passages import BANDS, Passage, band_centres, total_decibels
from tts_torch.text.phones import Phone

STATES = 3  # of a phone. Phone p has the labels from STATES * p, and the last label is silence
UNLABELLED = -1
WORST_FRAME = -12.0  # nats; a click must not condemn its word

CEPSTRA = 12
FLOOR_DB = -60.0  # of a band: noise and digital silence look alike below it
SPEECH_LEVEL = 0.4
MEAN_PRIOR_FRAMES = 20.0
SILENCE_LEVELS = (0.1, 0.25, 0.4)  # split pauses into kinds: dead silence, room noise, decay, breath
PAUSE_EVIDENCE = 2.0  # nats a frame
SHRINKAGE = 0.12
SPLITTING_ROUNDS = 4
SPLITTING_FRAMES = 40  # in a row begin in one mixture
ACOUSTIC_SCALE = 0.6  # neighbouring frames tell much the same

Model = Callable[[Passage], Tensor]  # [T, labels] log-likelihoods less the frame's best

# Ranges in Hz whose ratios tell how hissing, how open and how far to the front a sound is.
_CONTRASTS = (((3000, 8000), (0, 1000)), ((550, 1300), (0, 400)), ((1800, 3200), (750, 1400)))
FURTHEST_CUE = 2.5
_CUE_DEVIATIONS = (0.65, 0.6, 0.65, 0.7)
_CUE_LEVEL_DEVIATION = 0.17


def _floored(passage: Passage) -> Tensor:
    return passage.bands.float().clamp(min=FLOOR_DB)


def _standardised(values: Tensor, level: Tensor, scale: bool) -> Tensor:
    """[T, D] less their mean in the passage's speech, which takes out the microphone."""
    weights = (level > SPEECH_LEVEL) + 1e-3
    centred = values - weights @ values / weights.sum()
    return centred / (weights @ centred.square() / weights.sum() + 1e-3).sqrt() if scale else centred


def cues(passage: Passage) -> Tensor:
    """[T, 4] loudness, hiss, openness and frontness, in standard deviations of the passage's speech."""
    bands, centres, level = _floored(passage), band_centres()[1:-1], torch.from_numpy(passage.level)

    def energy(low: float, high: float) -> Tensor:
        return total_decibels(bands[:, (centres >= low) & (centres < high)])

    ratios = [energy(*upper) - energy(*lower) for upper, lower in _CONTRASTS]
    return _standardised(torch.column_stack([level, *ratios]), level, scale=True).clamp(-FURTHEST_CUE, FURTHEST_CUE)


def expected_cues(phone: Phone, state: int) -> tuple[float, float, float, float]:
    """What phonetics leads one to expect of `cues`, in any language."""
    is_sibilant, voiced = 0.35 < phone.place < 0.7, phone.voiced > 0.5
    if phone.manner in ("vowel", "glide"):
        late = state / (STATES - 1)
        height = phone.height + late * (phone.end_height - phone.height)
        back = phone.back + late * (phone.end_back - phone.back)
        loudness = 0.9 - 0.5 * height - 0.3 * (phone.manner == "glide")
        return (
            loudness,
            0.1 - (0.3 + 0.6 * height) * back,
            1.4 - 2.5 * height,
            (0.5 + 0.8 * height) * (1.1 - 2 * back) - 0.3,
        )
    if phone.manner == "nasal":
        return 0.2, -0.9, -1.1, 0.0
    if phone.manner == "liquid":
        return 0.3, -0.5, 0.0, -0.5
    if phone.manner in ("stop", "affricate") and state < (2 if phone.manner == "stop" else 1):
        return (-1.3, -0.6, -0.9, 0.0) if voiced else (-2.3, 0.5, 0.2, 0.0)
    if phone.manner == "stop":
        return (-1.0, 0.1, -0.5, 0.3) if voiced else (-1.6, 1.1, 0.6, 0.3)
    if is_sibilant:
        return (-1.0, 1.3, -0.4, 0.6) if voiced else (-1.2, 2.1, 0.4, 0.7)
    return (-1.1, -0.1, -0.5, 0.0) if voiced else (-2.1, 1.1, 0.5, 0.2)


def _relative(phones: Tensor, silence: Tensor, passage: Passage) -> Tensor:
    """Joins [T, labels - 1] and [T]."""
    prior = PAUSE_EVIDENCE * torch.from_numpy(passage.is_pause.astype(np.float32) - (passage.level > 0.7))
    scores = torch.column_stack([phones, silence + prior])
    return (scores - scores.amax(1, keepdim=True)).clamp(min=WORST_FRAME)


def articulatory_model(phones: Sequence[Phone]) -> Model:
    deviations = torch.tensor(_CUE_DEVIATIONS)
    means = torch.tensor([expected_cues(phone, state) for phone in phones for state in range(STATES)]) / deviations

    def score(passage: Passage) -> Tensor:
        fits = -0.5 * torch.cdist(cues(passage) / deviations, means).square()
        quietness = -0.5 * (torch.from_numpy(passage.level) / _CUE_LEVEL_DEVIATION).square()
        return _relative(fits, fits.amax(1) + quietness, passage)

    return score


@cache
def _cosines() -> Tensor:
    return torch.cos(torch.arange(1, CEPSTRA + 1) * (torch.arange(BANDS)[:, None] + 0.5) * (torch.pi / BANDS)) / BANDS


def _shifted(values: Tensor, lag: int) -> Tensor:
    return values[(torch.arange(len(values)) + lag).clamp(0, len(values) - 1)]


def observe(passage: Passage) -> Tensor:
    """[T, D] level and cepstra, with their slopes and curvatures."""
    level = torch.from_numpy(passage.level)
    static = torch.column_stack([20 * level, _standardised(_floored(passage) @ _cosines(), level, scale=False)])
    near, far = ([_shifted(static, lag) for lag in (-reach, reach)] for reach in (2, 4))
    return torch.column_stack([static, near[1] - near[0], far[0] + far[1] - 2 * static])


def _likeness(phones: Sequence[Phone]) -> Tensor:
    """[labels, labels] how alike two states should sound. The kinds of silence come last."""
    expected = torch.tensor([expected_cues(phone, state) for phone in phones for state in range(STATES)])
    silences = torch.ones(len(SILENCE_LEVELS) + 1, len(SILENCE_LEVELS) + 1)
    return torch.block_diag((-4 * torch.cdist(expected, expected).square()).exp(), silences) + 1e-6


def _totals(observed: Tensor, label: Tensor, mixture: Tensor, shape: tuple[int, int]) -> Tensor:
    """[mixtures, labels, D + 1] the sums of the frames [T, D], then their count."""
    counted = pad(observed, (0, 1), value=1.0)
    totals = torch.zeros(shape[0] * shape[1], counted.shape[1]).index_add_(0, mixture * shape[1] + label, counted)
    return totals.unflatten(0, shape)


def _means(totals: Tensor, likeness: Tensor) -> Tensor:
    """[mixtures, labels, D]. With few frames, each is drawn towards its state's, and that towards like states'."""
    means = torch.zeros(())
    for own in (likeness @ totals.sum(0), totals.sum(0), totals):
        means = (own[..., :-1] + MEAN_PRIOR_FRAMES * means) / (own[..., -1:] + MEAN_PRIOR_FRAMES)
    return means


def learned_model(phones: Sequence[Phone], examples: Mapping[Passage, np.ndarray], mixtures: int = 1) -> Model:
    """Gaussians that share one full covariance, from passages and their frames' labels [T].

    Each of those is scored without its own frames. Or it would fit whatever it was taken for, and better than the rest.
    """
    silence, likeness = STATES * len(phones), _likeness(phones)
    labels = []
    for passage, labelled in examples.items():
        own = np.where(labelled == silence, silence + np.searchsorted(SILENCE_LEVELS, passage.level), labelled)
        labels.append(torch.from_numpy(own[labelled != UNLABELLED]).long())
    label, shape = torch.cat(labels), (mixtures, len(likeness))
    observed = torch.cat([observe(passage)[labelled != UNLABELLED] for passage, labelled in examples.items()])
    residuals = observed - _means(_totals(observed, label, 0 * label, shape), likeness)[0, label]
    covariance = residuals.T.cov(correction=0)
    whitening = torch.linalg.cholesky(covariance + torch.diag(SHRINKAGE * covariance.diagonal() + 1e-4)).inverse().T
    observed = observed @ whitening

    # A phone sounds different beside each neighbour, so k-means parts each state's frames.
    mixture = torch.arange(len(label)) // SPLITTING_FRAMES % mixtures
    for _ in range(SPLITTING_ROUNDS if mixtures > 1 else 0):
        means = _means(_totals(observed, label, mixture, shape), likeness)
        mixture = torch.stack([(own[label] - observed).square().sum(1) for own in means], 1).argmin(1)
    totals = _totals(observed, label, mixture, shape)
    taught = dict(zip(examples, zip(labels, mixture.split(list(map(len, labels))), strict=True), strict=True))

    def score(passage: Passage) -> Tensor:
        frames, others = observe(passage) @ whitening, totals
        if passage in taught:
            others = totals - _totals(frames[examples[passage] != UNLABELLED], *taught[passage], shape)
        means = _means(others, likeness).flatten(0, 1)
        fits = ACOUSTIC_SCALE * (frames @ means.T - means.square().sum(1) / 2).unflatten(1, shape).amax(1)
        return _relative(fits[:, :silence], fits[:, silence:].amax(1), passage)

    return score
