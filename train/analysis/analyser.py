"""Analyse a speaker's recordings, a batch at a time."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace

import torch
from torch import Tensor

from train.analysis.batches import group_by_length, load_batch, wide_band
from train.analysis.epochs import PHASE_HOP, closure_instants, glottal_phase
from train.analysis.frames import Frames, frame_count
from train.analysis.pitch import bridge_unvoiced, track_pitch
from train.analysis.spectrum import energy, mfcc
from train.support.forks import map_in_copies
from tts_torch.compute.workers import map_on_cores

HUMAN_PITCH_RANGE = (50.0, 700.0)
SURVEY_WAVES = 40
SURVEY_SECONDS_PER_WAVE = 5
FLOOR_PER_LOWER_QUARTILE = 0.65
CEILING_PER_UPPER_QUARTILE = 2.0


def analyse(
    waves: Sequence[Tensor],
    sample_rate: int,
    device: torch.device,
    progress: Callable[[int], object] = lambda done: None,
    pitch_range: tuple[float, float] | None = None,
) -> list[Frames]:
    """Analyse waves, each [samples] of int16 or float32, and return their frames in the same order.

    `progress` gets the number of waves in each finished batch, as `tqdm.update` expects. `pitch_range` is in Hz; None
    adapts it to the speaker. With a given range, no wave's result depends on the others.
    """
    if pitch_range is None:
        floor, typical, ceiling = _survey_pitch(waves, sample_rate, device)
    else:
        floor, ceiling = pitch_range
        if not 20 <= floor < ceiling <= 1000:
            raise ValueError(f"The pitch range must rise and lie within 20 to 1000 Hz, not {floor} to {ceiling}.")
        typical = math.sqrt(floor * ceiling)

    def analyse_group(group: Sequence[int]) -> dict[int, Frames]:
        batch = load_batch([waves[index] for index in group], sample_rate, device, floor)
        level = energy(batch.wide)
        log_f0, voiced = track_pitch(batch.narrow, level, batch.valid, floor, ceiling)
        log_f0 = bridge_unvoiced(log_f0, voiced, math.log(typical))
        phase = glottal_phase(batch.narrow, log_f0, voiced, batch.valid).cpu()
        cepstra, level, log_f0, voiced = mfcc(batch.wide).cpu(), level.cpu(), log_f0.cpu(), voiced.cpu()
        results = {}
        for row, index in enumerate(group):
            samples = len(waves[index])
            frames = frame_count(samples, sample_rate)
            results[index] = Frames(
                mfcc=cepstra[row, :frames].clone(),
                energy=level[row, :frames].clone(),
                log_f0=log_f0[row, :frames].clone(),
                voiced=voiced[row, :frames].clone(),
                epochs=closure_instants(phase[row, : frames * PHASE_HOP], voiced[row, :frames], samples, sample_rate),
            )
        return results

    analysed: dict[int, Frames] = {}
    longest_first = list(group_by_length(waves, sample_rate))[::-1]  # so that no core ends on a long one alone
    for found in map_in_copies(analyse_group, longest_first, torch.device(device)):
        analysed |= found
        progress(len(found))
    return [analysed[index] for index in range(len(waves))]


def with_new_spectrum(frames: Frames, wave: Tensor, sample_rate: int) -> Frames:
    """The analysis of a wave [samples] that has been filtered since `frames` were measured. Its pitch is the same."""
    wide = wide_band(wave, sample_rate)[None]
    return replace(frames, mfcc=mfcc(wide)[0], energy=energy(wide)[0])


def speaker_pitch_range(waves: Sequence[Tensor], sample_rate: int, device: torch.device) -> tuple[float, float]:
    """The lowest and highest F0 worth searching for, in Hz, from an evenly spread sample of the waves."""
    floor, _, ceiling = _survey_pitch(waves, sample_rate, device)
    return floor, ceiling


def _survey_pitch(waves: Sequence[Tensor], sample_rate: int, device: torch.device) -> tuple[float, float, float]:
    """The speaker's pitch floor, median and ceiling in Hz. Quartiles are safe from the wide search's octave errors."""
    lowest, highest = HUMAN_PITCH_RANGE
    count = min(len(waves), SURVEY_WAVES)
    span = SURVEY_SECONDS_PER_WAVE * sample_rate * SURVEY_WAVES // max(count, 1)
    chosen = [waves[index * len(waves) // count] for index in range(count)]
    excerpts = [wave[max(0, len(wave) - span) // 2 :][:span] for wave in chosen]

    def voiced_pitch(group: Sequence[int]) -> Tensor:
        batch = load_batch([excerpts[index] for index in group], sample_rate, device, lowest)
        log_f0, voiced = track_pitch(batch.narrow, energy(batch.wide), batch.valid, lowest, highest)
        return log_f0[voiced].exp().cpu()

    groups = group_by_length(excerpts, sample_rate)
    f0 = torch.cat([torch.empty(0), *map_on_cores(voiced_pitch, groups, torch.device(device))])
    if len(f0) == 0:
        return lowest, math.sqrt(lowest * highest), highest
    lower, median, upper = f0.quantile(torch.tensor([0.25, 0.5, 0.75])).tolist()
    floor, ceiling = max(lowest, FLOOR_PER_LOWER_QUARTILE * lower), min(highest, CEILING_PER_UPPER_QUARTILE * upper)
    return float(round(floor)), median, float(round(ceiling))
