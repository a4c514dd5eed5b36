"""The stages that find other people's recordings, and keep them from the stages that follow."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import pairwise
from pathlib import Path

import numpy as np

from train.alignment.result import mismatched
from train.alignment.stage import Alignments, SpokenWords
from train.analysis import Frames
from train.config.settings import VoiceSettings
from train.corpus.records import Excerpt
from train.corpus.speakers import EVERYONE
from train.corpus.transcripts import Transcribed
from train.corpus.voice_audio import Audio
from train.other_voices.judging import strangers
from train.other_voices.vowels import Vowels, hear
from train.support.forks import map_in_copies

OTHER_VOICE = "it seems to be another person's voice; if it is the speaker's own, set voice.other_voices=keep"
NEIGHBOUR_SECONDS = 3.0

OtherVoices = list[int]  # recording numbers


def _follows(before: Excerpt | None, after: Excerpt | None) -> bool:
    return bool(before and after and before.source == after.source and after.start - before.end < NEIGHBOUR_SECONDS)


def in_other_voices(
    words: SpokenWords, frames: Sequence[Frames], alignments: Alignments, excerpts: Sequence[Excerpt | None]
) -> OtherVoices:
    """Each language is judged by itself, since one person's vowels differ between languages."""
    by_language = defaultdict(list)
    aligned = {
        number: (own, words.phones, alignment, frames[number])
        for number, (own, alignment) in enumerate(zip(words.transcripts, alignments, strict=True))
        if alignment
    }
    vowels_of = map_in_copies(lambda job: hear(*job), list(aligned.values()), together=64)
    for number, heard in zip(aligned, vowels_of, strict=True):
        if heard.contexts:
            languages = Counter(word.language for word in words.transcripts[number])
            by_language[languages.most_common(1)[0][0]].append((number, heard))
    wrong, found = mismatched(alignments), []
    for recordings in by_language.values():
        numbers = np.array([number for number, _ in recordings])
        follows = [False, *(_follows(excerpts[before], excerpts[after]) for before, after in pairwise(numbers))]
        vowels = Vowels.of([heard for _, heard in recordings])
        found += numbers[strangers(vowels, ~np.isin(numbers, wrong), np.array(follows))].tolist()
    return sorted(found)


def find_other_voices(
    text: Transcribed,
    audio: Audio,
    words: SpokenWords,
    frames: list[Frames],
    alignments: Alignments,
    voice: VoiceSettings,
) -> OtherVoices:
    if voice.other_voices == "keep" or voice.speaker == EVERYONE:
        return []
    excerpts = {recording.id: recording.excerpt for recording in text.corpus.recordings}
    return in_other_voices(words, frames, alignments, [excerpts[name] for name in audio.ids])


def own_words(words: SpokenWords, others: OtherVoices) -> SpokenWords:
    """The aligner passes over a recording without words."""
    left_out = set(others)
    return words._replace(transcripts=[[] if at in left_out else own for at, own in enumerate(words.transcripts)])


def own_alignments(alignments: Alignments, others: OtherVoices) -> Alignments:
    left_out = set(others)
    return [None if number in left_out else own for number, own in enumerate(alignments)]


def own_label_files(files: dict[str, Path], audio: Audio, others: OtherVoices) -> dict[str, Path]:
    """Labels say what was spoken, and not by whom."""
    left_out = {audio.ids[number] for number in others}
    return {name: path for name, path in files.items() if name not in left_out}
