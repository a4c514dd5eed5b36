"""The stage that lays the recordings on one time line, parts them into sentences, and holds some out."""

import math
import zlib
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
import torch
from torch import Tensor

from train.alignment import Alignment
from train.analysis import Frames
from train.analysis.spectrum import CEPSTRUM_TO_DB
from train.corpus.voice_audio import Audio
from train.labels.stage import Labelled
from train.other_voices.stage import OtherVoices
from train.units.aligned_corpus import EDGE_FRAMES, AlignedCorpus
from train.units.tracks import SEMITONES, Tracks
from tts_torch.errors import TTSError
from tts_torch.features.acoustics import ENERGY, FRAME_RATE, PITCH, POINT, UNIT_CEPSTRA, VOICING
from tts_torch.features.phoneset import PhoneSet
from tts_torch.features.segments import Packer, Utterance
from tts_torch.text import load_language
from tts_torch.text.records import Sentence, phone_symbols

LEAST_SPEECH_SECONDS = 20
LEAST_SENTENCES = 5
SILENCE_DB = -65.0  # quieter than this is all the same to the ear, beside speech at -20


def _join_tracks(audio: Audio, frames: list[Frames], alignments: dict[int, Alignment], others: OtherVoices) -> Tracks:
    left_out = set(others)
    voiced_pitch = torch.cat([each.log_f0[each.voiced] for at, each in enumerate(frames) if at not in left_out])
    if not len(voiced_pitch):
        raise TTSError("The recordings hold no voiced speech. Check that they are of a person speaking aloud.")
    median = float(voiced_pitch.median())
    points = torch.zeros(len(audio.samples) * FRAME_RATE // audio.sample_rate + 2, POINT)
    points[:, ENERGY] = SILENCE_DB
    silence = points[0].clone()
    for recording, each in enumerate(frames):
        own = points[audio.first_frame(recording) :][: len(each.energy)]
        own[:, :UNIT_CEPSTRA] = each.mfcc[:, 1 : UNIT_CEPSTRA + 1] * CEPSTRUM_TO_DB
        own[:, ENERGY] = each.energy.clamp(min=SILENCE_DB)
        own[:, PITCH] = (each.log_f0 - median) * SEMITONES
        own[:, VOICING] = each.voiced
        for start, end in alignments[recording].unwritten if recording in alignments else ():
            own[start:end] = silence
    epochs = torch.cat([each.epochs + start for each, (start, _) in zip(frames, audio.spans, strict=True)])
    return Tracks(points, epochs, math.exp(median))


def _split(sentences: Sequence[Sentence], alignment: Alignment) -> Iterator[tuple[Utterance, slice]]:
    """A recording's sentences, parted where the speaker paused, with their rows. Two share the pause between.

    One that unwritten sound interrupts is parted there too, so that nothing learns that pause as the speaker's.
    """
    words = [word for sentence in sentences for word in sentence.words]
    spoken = [word.pronunciations[choice] for word, choice in zip(words, alignment.choices, strict=True)]
    pauses = alignment.pauses.tolist()
    rows = np.cumsum([len(phone_symbols(word)) for word in spoken] + alignment.pauses)
    interrupted = np.flatnonzero(np.isin(rows[:-1], alignment.unwritten_rows()))
    for index in interrupted:
        words[index] = replace(words[index], punctuation=words[index].punctuation or ",")
    first_word = first_row = 0
    for end in np.union1d(np.cumsum([len(sentence.words) for sentence in sentences]), interrupted + 1):
        if pauses[end - 1]:
            own = slice(first_word, end)
            yield Utterance(words[own], spoken[own], pauses[own]), slice(first_row, rows[end - 1] + 1)
            first_word, first_row = end, rows[end - 1]


def text_hashes(utterances: Sequence[Utterance]) -> Tensor:
    """[B]"""
    return torch.tensor([zlib.crc32(" ".join(word.text for word in each.words).encode()) for each in utterances])


def _hold_out(utterances: Sequence[Utterance], share: float) -> Tensor:
    """Chosen by a hash of the words, so that a repeated sentence is held out every time."""
    hashes = text_hashes(utterances)
    held_out = hashes <= hashes.kthvalue(max(1, round(share * len(hashes)))).values
    if held_out.all():
        raise TTSError("The recordings nearly all have the same words. Record different sentences.")
    return held_out


def _spoken_phones(utterances: Sequence[Utterance]) -> PhoneSet:
    symbols = {
        (word.language, symbol)
        for utterance in utterances
        for word, pronunciation in zip(utterance.words, utterance.pronunciations, strict=True)
        for syllable in pronunciation
        for symbol in syllable.phones
    }
    return PhoneSet(load_language(code).phones[symbol] for code, symbol in sorted(symbols))


def assemble_corpus(
    labelled: Labelled, audio: Audio, frames: list[Frames], others: OtherVoices, held_out: float
) -> AlignedCorpus:
    utterances, recordings, bounds, scores, states = [], [], [], [], []
    seconds = 0.0
    for recording, alignment in labelled.alignments.items():
        timed = alignment.states[:, ::2].astype(np.int64) + audio.first_frame(recording)
        seconds += (timed[-1, 0] - timed[0, 2]) / FRAME_RATE
        # The margin of zeros completes an opening or closing pause that the recording cut short.
        timed[0, 0] = min(timed[0, 0], timed[0, 2] - 2 * EDGE_FRAMES)
        timed[-1, 2] = max(timed[-1, 2], timed[-1, 0] + 2 * EDGE_FRAMES)
        for utterance, rows in _split(labelled.text.sentences[audio.ids[recording]], alignment):
            utterances.append(utterance)
            recordings.append(recording)
            bounds.append(timed[rows])
            scores.append(alignment.scores[rows])
            states.append(alignment.states[rows, 1::2].astype(np.int64) + audio.first_frame(recording))
    if seconds < LEAST_SPEECH_SECONDS or len(utterances) < LEAST_SENTENCES:
        raise TTSError(
            f"There is too little usable speech: {seconds:.0f} seconds in {len(utterances)} sentences. A voice needs "
            f"at least {LEAST_SPEECH_SECONDS} seconds in {LEAST_SENTENCES}, and a good one 30 minutes. Record more."
        )
    phones = _spoken_phones(utterances)
    return AlignedCorpus(
        utterances,
        torch.tensor(recordings),
        _hold_out(utterances, held_out),
        phones,
        Packer(phones, with_word_classes=True).pack(utterances),
        torch.from_numpy(np.concatenate(bounds)),
        torch.from_numpy(np.concatenate(scores)).float(),
        _join_tracks(audio, frames, labelled.alignments, others),
        torch.from_numpy(np.concatenate(states)),
    )
