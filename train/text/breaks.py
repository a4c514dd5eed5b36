"""Makes the statistics that phrasing starts from, out of the Helsinki Prosody Corpus, and reports break F1."""

import argparse
import zlib
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from train.prosody.break_statistics import gather
from train.prosody.phrasing import BASE_PATH, ESTIMATORS, Paused, adapt, break_f1, by_scheme
from train.text.command import read_blocks, reported_errors
from tts_torch.errors import TTSError
from tts_torch.features.word_classes import CLASSES
from tts_torch.io.encodings import read_text
from tts_torch.prosody.phrasing import PHRASING_MODELS
from tts_torch.text.en.data import FUNCTION_WORDS
from tts_torch.text.records import PUNCTUATION, Word

HELD_OUT_ONE_IN = 5
BREAK = "2"  # the strongest of the corpus's three boundaries


def read_corpus(path: Path) -> tuple[list[Paused], list[Paused]]:
    """The sentences to learn from, and those of the speakers held out by a hash of their number."""
    parts: tuple[list[Paused], list[Paused]] = [], []
    names = [line.partition("\t")[2] for line in read_text(path).split("\n") if line.startswith("<file>")]
    blocks = read_blocks(path, 3, "<file>")
    if len(names) != len(blocks):
        raise TTSError(f"{path} is not in the corpus's format. Begin each sentence with a <file> line.")
    for name, rows in zip(names, blocks, strict=True):
        words: list[Word] = []
        breaks = []
        for index, (written, _, boundary) in enumerate(rows):
            text = written.strip("'").lower()
            if any(map(str.isalnum, text)):
                words.append(Word(text, (index, index + 1), ((),), "en", is_function_word=text in FUNCTION_WORDS))
                breaks.append(boundary == BREAK)
            elif words and text:
                words[-1].punctuation = text if text in PUNCTUATION else ","
        if words:
            is_held_out = zlib.crc32(name.partition("_")[0].encode()) % HELD_OUT_ONE_IN == 0
            parts[is_held_out].append((words, [*breaks[:-1], True]))
    return parts


def main(arguments: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(prog="python -m train.text.breaks", description=__doc__)
    parser.add_argument("corpus", type=Path, help="lines of word, prominence and boundary")
    parser.add_argument("--output", type=Path, default=BASE_PATH, help="default: the shipped statistics")
    options = parser.parse_args(arguments)
    with reported_errors():
        seen, held_out = read_corpus(options.corpus)
        if not seen:
            raise TTSError(f"{options.corpus} has only held-out speakers. Give more speakers.")
        base = {scheme: gather(sentences, scheme) for scheme, sentences in by_scheme(seen).items()}
        arrays = {f"{s}.{name}": array.astype(np.float32) for s in base for name, array in base[s]._asdict().items()}
        with options.output.open("wb") as file:
            np.savez_compressed(file, **arrays)
    print(f"Break F1 on {len(held_out)} sentences of held-out speakers")
    print(f"punctuation: {break_f1(PHRASING_MODELS['punctuation']({}), held_out):.3f}")
    for name in ESTIMATORS:
        for scheme in CLASSES:
            model = PHRASING_MODELS[name](adapt(name, base, {scheme: []}, 1.0, 0.0))
            print(f"{name}, {scheme} classes: {break_f1(model, held_out):.3f}")


if __name__ == "__main__":
    main()
