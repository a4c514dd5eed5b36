"""The equalising stage, and the audio and analysis with its corrections in place."""

from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np
import torch
from torch import Tensor

from train.alignment.result import PAUSE_LABEL, spoken_symbols
from train.alignment.stage import Alignments, SpokenWords
from train.analysis import Frames
from train.analysis.analyser import with_new_spectrum
from train.corpus.voice_audio import SPEECH_LEVEL, Audio, level
from train.equalising.channel import channel_responses, equalise
from train.equalising.noise import noise_spectrum, reduce_noise
from train.support.forks import map_in_copies
from train.support.progress import note, progress_bar
from train.support.stage_storage import Storage
from train.support.tensor_files import join_records, load_arrays, save_arrays, split_records
from tts_torch.compute.workers import map_on_cores
from tts_torch.io.pcm import FULL_SCALE, map_int16, to_int16

AUDIBLE_DB = 3.0  # a smaller spread over the bands is the speaker's own variety
MOST_BOOST_DB = 15.0
QUIET_DB = 36.0  # noise that is this far under the speech is left alone
MOST_NOISE_RATIO = 4.0


class Correction(NamedTuple):
    """One recording after its filters."""

    samples: Tensor  # [S] int16
    frames: Frames


Corrections = dict[int, Correction]  # by recording number


def _correcting_gains(words: SpokenWords, frames: list[Frames], alignments: Alignments) -> dict[int, Tensor]:
    """[MEL_BANDS] dB for each recording whose channel is unlike the rest, by its number."""
    aligned = {number: alignment for number, alignment in enumerate(alignments) if alignment}
    numbers: dict[str, int] = {}
    cepstra, unit_types = [], []
    for recording, alignment in aligned.items():
        symbols = spoken_symbols(words.transcripts[recording], alignment)
        phones = np.array([numbers.setdefault(symbol, len(numbers)) for symbol in symbols if symbol])
        unit_types.append(torch.from_numpy((2 * phones[:, None] + [0, 1]).ravel()))
        halves = alignment.states[list(map(bool, symbols)), ::2]
        running = np.pad(frames[recording].mfcc.numpy(), ((1, 0), (0, 0))).cumsum(0, dtype=np.float64)
        means = np.diff(running[halves], axis=1) / np.diff(halves)[..., None]
        cepstra.append(torch.from_numpy(means).float().flatten(0, 1))
    if not cepstra:
        return {}
    found = zip(aligned, channel_responses(cepstra, unit_types), strict=True)
    return {number: own.neg().clamp(max=MOST_BOOST_DB) for number, own in found if own.std() > AUDIBLE_DB}


def _audible_noise(words: SpokenWords, audio: Audio, alignments: Alignments) -> dict[int, Tensor]:
    """[bins] for every recording of a noisy corpus, and for none of a quiet one."""
    waves = audio.waves()

    def in_pauses(number: int) -> Tensor | None:
        if not (alignment := alignments[number]):
            return None
        is_pause = np.equal(spoken_symbols(words.transcripts[number], alignment), PAUSE_LABEL)
        is_pause[alignment.unwritten_rows()] = False
        return noise_spectrum(waves[number] / FULL_SCALE, audio.sample_rate, alignment.states[is_pause][:, [0, -1]])

    spectra = list(map_in_copies(in_pauses, range(len(alignments)), together=64))
    if not (measured := [own for own in spectra if own is not None]):
        return {}
    usual = torch.stack(measured).median(0).values
    if usual.mean() < SPEECH_LEVEL**2 * 10 ** (-QUIET_DB / 10):
        return {}
    # What is far above the usual noise is speech that a wrong transcript left in a pause.
    return dict(enumerate(usual if own is None else own.minimum(usual * MOST_NOISE_RATIO) for own in spectra))


def equalise_channels(
    words: SpokenWords, audio: Audio, frames: list[Frames], alignments: Alignments, noise_reduction: float
) -> Corrections:
    gains, waves, rate = _correcting_gains(words, frames, alignments), audio.waves(), audio.sample_rate
    noise = _audible_noise(words, audio, alignments) if noise_reduction else {}
    if noise:
        note(f"The recordings are noisy, so their noise is turned down by up to {noise_reduction:g} dB.")
    if not (numbers := sorted(gains | noise)):
        return {}

    def correct(number: int) -> Correction:
        filtered = waves[number] / FULL_SCALE
        if noise:
            filtered = reduce_noise(filtered, rate, noise[number], noise_reduction)
        if number in gains:
            filtered = equalise(filtered, rate, gains[number])
        wave = level(filtered.numpy(), rate)
        return Correction(
            torch.from_numpy(to_int16(wave)), with_new_spectrum(frames[number], torch.from_numpy(wave), rate)
        )

    corrections = {}
    with progress_bar("Equalising", len(numbers)) as bar:
        for number, correction in zip(numbers, map_on_cores(correct, numbers), strict=True):
            corrections[number] = correction
            bar.update()
    return corrections


def corrected_audio(audio: Audio, corrections: Corrections) -> Audio:
    samples = torch.from_numpy(map_int16(audio.path))  # a second mapping takes memory only where it is changed
    for number, correction in corrections.items():
        samples[slice(*audio.spans[number])] = correction.samples
    return replace(audio, samples=samples)


def corrected_frames(frames: list[Frames], corrections: Corrections) -> list[Frames]:
    return [corrections[number].frames if number in corrections else own for number, own in enumerate(frames)]


def _save(corrections: Corrections, folder: Path) -> None:
    records = [vars(each.frames) | {"samples": each.samples} for each in corrections.values()]
    save_arrays(join_records(records) | {"recording": torch.tensor(list(corrections), dtype=torch.long)}, folder)


def _load(folder: Path) -> Corrections:
    arrays = load_arrays(folder)
    records = zip(arrays["recording"].tolist(), split_records(arrays), strict=True)
    return {number: Correction(record.pop("samples"), Frames(**record)) for number, record in records}


CORRECTIONS = Storage(_save, _load)
