"""The stage that cuts each half-spoken transcript down to the words that the aligner heard."""

from collections.abc import Sequence
from dataclasses import replace

from train.alignment.stage import Alignments
from train.corpus.faults import list_names
from train.corpus.transcripts import Transcribed
from train.corpus.voice_audio import Audio
from train.support.progress import note
from tts_torch.text.records import Sentence


def _run_of(sentences: Sequence[Sentence], first: int, count: int) -> list[Sentence]:
    """`count` words from number `first`. A sentence that is cut short keeps its closing mark."""
    kept = []
    for sentence in sentences:
        if words := sentence.words[max(first, 0) : max(first + count, 0)]:
            last = replace(words[-1], punctuation=sentence.words[-1].punctuation)
            kept.append(replace(sentence, words=[*words[:-1], last]))
        first -= len(sentence.words)
    return kept


def keep_spoken_parts(text: Transcribed, audio: Audio, alignments: Alignments) -> Transcribed:
    shortened = {
        name: _run_of(text.sentences[name], alignment.unsaid[0], len(alignment.choices))
        for name, alignment in zip(audio.ids, alignments, strict=True)
        if alignment and alignment.unsaid.any()
    }
    if shortened:
        note(f"Kept the spoken part of {len(shortened)} transcripts that say more:\n{list_names(list(shortened))}")
    parts = {
        each.id: each.text[own[0].words[0].span[0] : own[-1].words[-1].span[1]]
        for each in text.corpus.recordings
        if (own := shortened.get(each.id))
    }
    return replace(text, sentences=text.sentences | shortened, spoken_parts=parts)
