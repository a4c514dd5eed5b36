"""How whole a voice plays its own sentences, as they were and with one word changed: python -m benchmarks.recorded"""

import argparse
import random
import sys
from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np

from benchmarks.arguments import positive
from tts_torch.errors import TTSError
from tts_torch.store.catalogue import default_voice, find_voice
from tts_torch.store.manifest import read_manifest, read_speaker
from tts_torch.text import load_language
from tts_torch.text.records import Word
from tts_torch.voice import Voice, load_voice

LEAST_WORDS = 5  # a shorter sentence is too easy to keep whole


def splices(voice: Voice, text: str) -> list[tuple[str, str]]:
    """The words on the two sides of each splice that has speech on both."""
    units = voice.explain(voice.synthesize(text, markup="text"))
    return [(left.word, right.word) for left, right in pairwise(units) if right.is_splice and left.word and right.word]


def _changed(own: dict[str, list[Word]], generator: random.Random) -> Iterator[tuple[str, str]]:
    """Each text with one inner word replaced by a word of another text, and that word."""
    plain = {
        text: [word for word in words[1:-1] if text[slice(*word.span)] == word.text] for text, words in own.items()
    }
    vocabulary = {word.text for words in plain.values() for word in words}
    for text, words in plain.items():
        if words and (others := sorted(vocabulary - {word.text for word in own[text]})):
            (start, end), other = generator.choice(words).span, generator.choice(others)
            yield text[:start] + other + text[end:], other


def run(name: str, limit: int) -> None:
    folder = find_voice(name)
    manifest = read_manifest(folder)
    code, generator = manifest.languages[0], random.Random(0)
    transcripts = (read_speaker(folder, manifest).transcripts or {}).get(code, {}).values()
    words = {
        text: [word for sentence in load_language(code).sentences(text) for word in sentence.words]
        for text in transcripts
    }
    texts = sorted(text for text in words if len(words[text]) >= LEAST_WORDS)
    if not texts:
        raise TTSError(f"The voice {name} holds no transcript of {LEAST_WORDS} words or more. Name another voice.")
    own = {text: words[text] for text in generator.sample(texts, min(limit, len(texts)))}
    voice = load_voice(folder)
    counts = np.array([len(splices(voice, text)) for text in own])
    print(f"Of {len(own)} recorded texts, {np.mean(counts == 0):.1%} have no splice. The mean is {counts.mean():.2f}.")
    changed = [(splices(voice, text), word) for text, word in _changed(own, generator)]
    if outside := [sum(word not in sides for sides in found) for found, word in changed]:
        print(f"With one word changed, splices outside it: median {np.median(outside):g}, mean {np.mean(outside):.2f}.")


def main(arguments: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--voice", default=default_voice(), help="a name or a folder")
    parser.add_argument("--sentences", type=positive, default=200, help="how many to draw at random")
    options = parser.parse_args(arguments)
    try:
        run(options.voice, options.sentences)
    except TTSError as error:
        sys.exit(f"Error: {error}")


if __name__ == "__main__":
    main()
