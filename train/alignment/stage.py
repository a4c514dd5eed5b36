"""The alignment stages: what is to be aligned, a first alignment, and a second without the doubted recordings."""

from collections.abc import Container
from pathlib import Path
from typing import NamedTuple

import numpy as np
import torch

from train.alignment.aligner import align
from train.alignment.result import Alignment, mismatched
from train.alignment.speaking_rate import overlong_transcripts
from train.analysis import Frames
from train.corpus.transcripts import Transcribed
from train.corpus.voice_audio import Audio
from train.support.progress import progress_bar
from train.support.stage_storage import Storage
from train.support.tensor_files import join_records, load_arrays, save_arrays, split_records
from tts_torch.text import load_language
from tts_torch.text.phones import Phone
from tts_torch.text.records import Word

TOLERATED_MISMATCHES = 0.01  # with more, the aligner starts again without them, and looks for their spoken parts

Alignments = list[Alignment | None]  # by recording number, with None where there is none


class SpokenWords(NamedTuple):
    transcripts: list[list[Word]]  # by recording number
    phones: dict[str, dict[str, Phone]]  # by language and symbol
    overlong: list[int]  # the recordings whose transcripts nobody could say so fast


def words_to_align(text: Transcribed, audio: Audio, frames: list[Frames]) -> SpokenWords:
    transcripts = [text.words(name) for name in audio.ids]
    phones = {code: load_language(code).phones for code in text.languages}
    return SpokenWords(transcripts, phones, sorted(overlong_transcripts(transcripts, frames)))


def _align(words: SpokenWords, frames: list[Frames], device: torch.device, doubted: Container[int] = ()) -> Alignments:
    with progress_bar("Aligning", 1.0) as bar:

        def progress(share: float) -> None:
            bar.update(min(share, 1 - bar.n))

        return align(words.transcripts, frames, words.phones, device, progress, doubted, any_run=True, unwritten=True)


def align_recordings(words: SpokenWords, frames: list[Frames], device: torch.device) -> Alignments:
    """An overlong transcript gets no alignment."""
    transcripts = [[] if number in words.overlong else own for number, own in enumerate(words.transcripts)]
    return _align(words._replace(transcripts=transcripts), frames, device)


def _matching(alignments: Alignments) -> Alignments:
    wrong = set(mismatched(alignments))
    return [None if number in wrong else alignment for number, alignment in enumerate(alignments)]


def realign_recordings(words: SpokenWords, frames: list[Frames], first: Alignments, device: torch.device) -> Alignments:
    """Only the alignments whose transcripts, or a run of their words, match their audio."""
    matching = _matching(first)
    doubted = {number for number, alignment in enumerate(matching) if not alignment or len(alignment.unwritten)}
    if len(doubted) <= TOLERATED_MISMATCHES * len(first):
        return matching
    found = _matching(_align(words, frames, device, doubted))
    # In a small corpus, models that have not learned from a recording may fit it too badly to find that sound again.
    return [
        before if before and len(before.unwritten) and not (after and len(after.unwritten)) else after
        for before, after in zip(matching, found, strict=True)
    ]


def _save(alignments: Alignments, folder: Path) -> None:
    found = (vars(each) for each in alignments if each)
    records = [{name: torch.from_numpy(np.atleast_1d(value)) for name, value in each.items()} for each in found]
    save_arrays(join_records(records) | {"is_aligned": torch.tensor([bool(each) for each in alignments])}, folder)


def _load(folder: Path) -> Alignments:
    arrays = load_arrays(folder)
    found = (
        Alignment(mismatch=float(record.pop("mismatch")), **{name: array.numpy() for name, array in record.items()})
        for record in split_records(arrays)
    )
    return [next(found) if is_aligned else None for is_aligned in arrays["is_aligned"].tolist()]


ALIGNMENTS = Storage(_save, _load)
