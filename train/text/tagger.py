"""Trains the English part-of-speech tagger on lines of word, universal tag and Penn tag."""

import argparse
import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from functools import cache, partial
from pathlib import Path

import numpy as np

from train.text.command import read_blocks, reported_errors
from tts_torch.text.en.data import TAGGER_PATH
from tts_torch.text.en.tagger import Tagger, context_features, describe, word_features
from tts_torch.text.linear import LinearModel

FOLDS = 10
PASSES = 8
BATCH = 128
RATE = 0.05
DROPOUT = 0.25
MOST_FEATURES = 50_000
LEAST_TAG_SHARE = 0.05
LEAST_LABEL_SHARE = 1e-4

Tagged = Sequence[Sequence[Sequence[str]]]  # sentences of (word, universal tag, Penn tag)


def known_tags(sentences: Tagged) -> dict[str, str]:
    counts: defaultdict[str, Counter[str]] = defaultdict(Counter)
    for sentence in sentences:
        for word, _, penn in sentence:
            counts[re.sub("[0-9]", "0", word.lower())][penn] += 1
    return {
        word: " ".join(tag for tag, times in count.most_common(3) if times >= LEAST_TAG_SHARE * count.total())
        for word, count in counts.items()
    }


def _examples(sentences: Tagged) -> tuple[list[str], np.ndarray, list[str]]:
    """The features' names, [tokens, F] their numbers padded with 0, and each token's label.

    A stretch of text is described by the tags known from the others, so it has unknown words as new text will.
    """
    numbers: dict[str, int] = defaultdict(lambda: len(numbers), {"": 0})
    rows, labels = [], []
    for fold in range(FOLDS):
        start, end = (len(sentences) * edge // FOLDS for edge in (fold, fold + 1))
        entry = cache(partial(describe, known_tags=known_tags([*sentences[:start], *sentences[end:]])))
        for sentence in sentences[start:end]:
            entries = [entry(word) for word, _, _ in sentence]
            for index, (_, universal, penn) in enumerate(sentence):
                rows.append([numbers[f] for f in context_features(entries, index) + word_features(entries, index)])
                labels.append(f"{universal} {penn}")
    width = max(map(len, rows))
    return list(numbers), np.array([row + [0] * (width - len(row)) for row in rows], np.int32), labels


def _fit(rows: np.ndarray, truth: np.ndarray, shape: tuple[int, int]) -> np.ndarray:
    """[features, labels]: hinge loss by AdaGrad with dropout, averaged over the later passes."""
    random = np.random.default_rng(0)
    weights, squares, total = (np.zeros(shape, np.float32) for _ in range(3))
    for number in range(PASSES):
        for batch in np.array_split(random.permutation(len(rows)), max(1, len(rows) // BATCH)):
            active, right = rows[batch] * (random.random((len(batch), rows.shape[1])) > DROPOUT), truth[batch]
            scores = weights[active].sum(1)
            scores[np.arange(len(batch)), right] -= 1
            rivals = scores.argmax(1)
            wrong = rivals != right
            cells = active[wrong] * shape[1] + np.stack([right[wrong], rivals[wrong]])[:, :, None]
            touched, inverse = np.unique(cells.ravel(), return_inverse=True)
            gradient = np.bincount(inverse, np.repeat([1.0, -1.0], cells.size // 2))
            squares.ravel()[touched] += gradient**2
            weights.ravel()[touched] += RATE * gradient / np.sqrt(squares.ravel()[touched] + 1)
            weights[0] = 0
        if number >= PASSES // 2:
            total += weights
    return total / (PASSES - PASSES // 2)


def train(sentences: Tagged) -> LinearModel:
    names, rows, written = _examples(sentences)
    labels = {label: 0 for label, times in Counter(written).items() if times >= LEAST_LABEL_SHARE * len(written)}
    labels = {label: number for number, label in enumerate(sorted(labels))}
    truth = np.array([labels.get(label, -1) for label in written])
    rows, truth = rows[truth >= 0], truth[truth >= 0]
    counts = np.bincount(rows.ravel(), minlength=len(names))
    seen, rows = np.unique(np.append(0, rows * (counts[rows] > 1)), return_inverse=True)
    weights = _fit(rows[1:].reshape(len(truth), -1), truth, (len(seen), len(labels)))
    kept = np.argsort(-np.abs(weights).sum(1) * np.log1p(counts[seen]), kind="stable")[:MOST_FEATURES]
    kept = np.array(sorted(kept, key=lambda row: names[seen[row]]))  # sorted names compress better
    return LinearModel.quantised(list(labels), [names[row] for row in seen[kept]], weights[kept], known_tags(sentences))


def accuracies(tagger: Tagger, sentences: Tagged) -> tuple[float, float]:
    """The shares of right universal tags and of right Penn tags."""
    guesses = [label.split() for sentence in sentences for label in tagger.tag([row[0] for row in sentence])]
    universal, penn = (np.array(guesses) == np.array([row[1:] for sentence in sentences for row in sentence])).mean(0)
    return universal, penn


def main(arguments: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(prog="python -m train.text.tagger", description=__doc__)
    parser.add_argument("train", type=Path, help="the sentences to learn from, with a blank line after each")
    parser.add_argument("test", type=Path, help="the sentences to measure on")
    parser.add_argument("--output", type=Path, default=TAGGER_PATH, help="default: the shipped model")
    options = parser.parse_args(arguments)
    with reported_errors():
        test = read_blocks(options.test, 3)
        model = train(read_blocks(options.train, 3))
        model.save(options.output)
        print("Accuracy: {:.1%} of universal tags, {:.1%} of Penn tags.".format(*accuracies(Tagger(model), test)))


if __name__ == "__main__":
    main()
