"""Trains the English homograph model, and reports its accuracy on held-out sentences. Train the tagger first."""

import argparse
import csv
import zlib
from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from sklearn.feature_extraction import DictVectorizer
from sklearn.linear_model import LogisticRegression

from train.text.command import read_blocks, reported_errors
from tts_torch.errors import TTSError
from tts_torch.io.encodings import read_text
from tts_torch.text import load_language
from tts_torch.text.en.data import HOMOGRAPHS_PATH
from tts_torch.text.en.homograph_choice import PENN_TAGS, choose_reading, reading_features
from tts_torch.text.en.homographs import READINGS
from tts_torch.text.linear import LinearModel
from tts_torch.text.sentences import split_sentences
from tts_torch.text.tokens import Token

HELD_OUT_ONE_IN = 10
INVERSE_PENALTY = 0.3
TREEBANK_WEIGHT = 0.5  # the tagger has seen those sentences, so it looks more reliable in them than it is


class Example(NamedTuple):
    tokens: list[Token]  # empty if the front end does not find the word
    position: int
    reading: str
    weight: float = 1.0


def _example(text: str, offset: int, word: str, reading: str) -> Example:
    english = load_language("en")
    tokens = english.tokenizer.tokens(text, lambda character, index: None)
    for sentence in split_sentences(tokens, english.clause_openers, english.function_words, english.cue_words):
        for index, token in enumerate(sentence):
            if token.text == word and token.span[0] <= offset < token.span[1]:
                return Example(sentence, index, reading)
    return Example([], 0, reading)


def wikipedia_examples(path: Path) -> tuple[list[Example], list[Example]]:
    """Those to learn from, and those held out by a hash of the sentence."""
    parts: tuple[list[Example], list[Example]] = [], []
    for number, row in enumerate(csv.DictReader(read_text(path).split("\n"), delimiter="\t"), 2):
        try:
            text, word, name = row["sentence"], row["homograph"], row["wordid"].partition("_")[2] or "usual"
            offset = len(text.encode()[: int(row["start"])].decode())
            [reading.name for reading in READINGS[word]].index(name)
        except (KeyError, ValueError, TypeError, AttributeError):
            raise TTSError(
                f"{path}, line {number}: give a homograph and wordid that homographs.tsv lists, a sentence and a start."
            ) from None
        parts[zlib.crc32(text.encode()) % HELD_OUT_ONE_IN == 0].append(_example(text, offset, word, name))
    return parts


def treebank_examples(path: Path) -> Iterator[Example]:
    """Homographs whose tag settles the reading. They bring the commands and questions that an encyclopedia lacks."""
    for sentence in read_blocks(path, 3):
        written = [row[0] for row in sentence]
        for index, (word, _, penn) in enumerate(sentence):
            readings = READINGS.get(word.lower(), [])
            fitting = [each.name for each in readings if any(penn in PENN_TAGS[kind] for kind in each.kinds)]
            if len(fitting) == 1 and not penn.startswith("NNP"):
                before = " ".join([*written[:index], ""]).replace(" n't", "n't").replace(" '", "'")
                example = _example(before + " ".join(written[index:]), len(before), word.lower(), fitting[0])
                yield example._replace(weight=TREEBANK_WEIGHT)


def train(examples: Sequence[Example]) -> LinearModel:
    """Logistic regression on the difference between the right reading's features and each rival's."""
    differences, weights = [], []
    for tokens, index, name, weight in (example for example in examples if example.tokens):
        names = [reading.name for reading in READINGS[tokens[index].text]]
        features = reading_features(tokens, index)
        right = features.pop(names.index(name))
        for rival in features:
            difference = Counter(right)
            difference.subtract(rival)
            differences.append(difference)
            weights.append(weight)
    if len(differences) < 2:
        raise TTSError("There are too few sentences with a homograph. Give the whole data set.")
    vectoriser = DictVectorizer()
    signs = [(-1) ** row for row in range(len(differences))]  # the fit needs two classes
    matrix = vectoriser.fit_transform(differences).multiply([[sign] for sign in signs]).tocsr()
    fitted = LogisticRegression(C=INVERSE_PENALTY, fit_intercept=False, max_iter=500).fit(matrix, signs, weights)
    return LinearModel.quantised(["score"], vectoriser.feature_names_, fitted.coef_.T, {})


def accuracy(examples: Sequence[Example], model: LinearModel | None = None) -> float:
    right = [bool(tokens) and choose_reading(tokens, index, model).name == name for tokens, index, name, _ in examples]
    return sum(right) / max(len(right), 1)


def main(arguments: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(prog="python -m train.text.homographs", description=__doc__)
    parser.add_argument("sentences", type=Path, help="a table in the format of Wikipedia Homograph Data")
    parser.add_argument("treebank", type=Path, help="the tagger's training sentences")
    parser.add_argument("--output", type=Path, default=HOMOGRAPHS_PATH, help="default: the shipped model")
    options = parser.parse_args(arguments)
    with reported_errors():
        seen, held_out = wikipedia_examples(options.sentences)
        model = train([*seen, *treebank_examples(options.treebank)])
        model.save(options.output)
        print(f"Accuracy on {len(held_out)} held-out sentences: {accuracy(held_out, model):.1%}.")


if __name__ == "__main__":
    main()
