"""What plain counts say of the speaker: pause lengths, and choices among pronunciations."""

from collections import Counter, defaultdict

import torch

from train.units.aligned_corpus import AlignedCorpus
from tts_torch.text.preferences import situation, spell
from tts_torch.text.records import PUNCTUATION

USUAL_PAUSES = {"": 0.12, ",": 0.2, ";": 0.3, ".": 0.4, "?": 0.4, "!": 0.4}  # seconds
LEAST_EXAMPLES = 10


def pause_lengths(corpus: AlignedCorpus) -> dict[str, float]:
    """Seconds of pause after each mark: the speaker's median inside sentences, kept near the usual."""
    sentence = corpus.segments.sentence
    inner = ~corpus.is_speech & (sentence == sentence.roll(1)) & (sentence == sentence.roll(-1))
    lengths = dict(USUAL_PAUSES)
    for index, mark in enumerate(PUNCTUATION):
        seconds = corpus.seconds[inner & (corpus.segments.punctuation == index)]
        if len(seconds) >= LEAST_EXAMPLES:
            lengths[mark] = round(float(torch.clamp(seconds.median(), 0.7 * lengths[mark], 1.5 * lengths[mark])), 3)
    return lengths


def preferred_pronunciations(corpus: AlignedCorpus) -> dict[str, str]:
    """Where the speaker clearly prefers another pronunciation to the front end's first."""
    counts: defaultdict[str, Counter[str]] = defaultdict(Counter)
    first = {}
    for words, pronunciations, pauses in corpus.utterances:
        for index, word in enumerate(words):
            if len(word.pronunciations) > 1:
                key = situation(words, pauses, index)
                counts[key][spell(pronunciations[index])] += 1
                first[key] = spell(word.pronunciations[0])
    favourites = {key: count.most_common(1)[0] for key, count in counts.items()}
    return {key: spelled for key, (spelled, times) in favourites.items() if times > 1.5 * counts[key][first[key]] + 1}
