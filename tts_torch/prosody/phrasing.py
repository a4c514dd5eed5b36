"""Phrasing models: where a sentence pauses."""

from collections.abc import Callable, Sequence
from typing import Protocol

import numpy as np

from tts_torch.compute.arrays import Arrays
from tts_torch.features.word_classes import CLASSES, TAGGED
from tts_torch.prosody.breath import INSIDE_GROUP, gap_cost
from tts_torch.prosody.junctures import Junctures, describe
from tts_torch.text.records import Word

# From a position, a state and whether a break follows, to the next state and the log score of that step.
Step = Callable[[int, int, bool], tuple[int, float]]


class PhrasingModel(Protocol):
    def predict(self, words: Sequence[Word]) -> list[bool]:
        """Whether a pause follows each word of one sentence."""


class PunctuationPhrasing:
    def __init__(self, arrays: Arrays) -> None:
        """It has nothing to learn."""

    def predict(self, words: Sequence[Word]) -> list[bool]:
        return [bool(word.punctuation) for word in words]


def _choices(words: Sequence[Word], position: int) -> tuple[bool, ...]:
    """Markup and strong punctuation are obeyed, and the words of one number stay together."""
    word = words[position]
    if position == len(words) - 1:
        return (True,)
    if word.pause is not None:
        return (word.pause > 0,)
    if word.span == words[position + 1].span:
        return (bool(word.punctuation),)
    return (False, True) if word.punctuation in ("", ",") else (True,)


def best_breaks(words: Sequence[Word], step: Step, break_bonus: float) -> list[bool]:
    """The Viterbi search from state 0. A path is a number with one bit for each word."""
    paths = {0: (0.0, 0)}
    for position in range(len(words)):
        previous, paths = paths, {}
        for is_break in _choices(words, position):
            for state, (score, bits) in previous.items():
                reached, gain = step(position, state, is_break)
                gain += score + break_bonus * is_break
                if reached not in paths or gain > paths[reached][0]:
                    paths[reached] = gain, bits | is_break << position
    bits = max(paths.values())[1]
    return [bool(bits >> position & 1) for position in range(len(words))]


class _SearchedPhrasing:
    """The arrays are `break_bonus`, and a model under the name of each scheme of word classes."""

    def __init__(self, arrays: Arrays) -> None:
        self.arrays = {name: array.cpu().float().numpy() for name, array in arrays.items()}
        self._bonus = arrays["break_bonus"].item()
        self._may_tag = any(name.startswith(TAGGED) for name in arrays)

    def predict(self, words: Sequence[Word]) -> list[bool]:
        return best_breaks(words, self.step(describe(words, self._may_tag)), self._bonus) if words else []

    def step(self, junctures: Junctures) -> Step:
        raise NotImplementedError


class TransducerPhrasing(_SearchedPhrasing):
    """Translates word classes into breaks by a trigram of their pairs (Ogmios 2007, section 2.2.1).

    `trigrams` [S, S, S] holds log probabilities. A state is the last two symbols.
    """

    def step(self, junctures: Junctures) -> Step:
        trigrams = self.arrays[f"{junctures.scheme}.trigrams"]
        size = len(trigrams)
        symbols = [junctures.symbols(position) for position in range(len(junctures.words))]

        def step(position: int, state: int, is_break: bool) -> tuple[int, float]:
            trigram = state * size + symbols[position][is_break]
            return trigram % size**2, trigrams.item(trigram)

        return step


class NGramPhrasing(_SearchedPhrasing):
    """Maximises the product of P(j | context) / P(j) * P(j | earlier j) (Ogmios 2008, equation 1).

    `weights` [slots] is the logistic classifier, and `prior` the log odds of a break. The n-gram forgets what came
    before the last break: `runs` [K, 2] is the log probability of no break and of one, after k gaps without.
    """

    def step(self, junctures: Junctures) -> Step:
        weights, prior, runs = (self.arrays[f"{junctures.scheme}.{name}"] for name in ("weights", "prior", "runs"))
        # Only the ratio between the two outcomes matters, and for the first factor that is the odds over the prior.
        evidence = np.append(weights[junctures.features()].sum(1) - prior, 0.0).tolist()
        history, longest = runs.tolist(), len(runs) - 1

        def step(position: int, run: int, is_break: bool) -> tuple[int, float]:
            return (0, history[run][1] + evidence[position]) if is_break else (min(run + 1, longest), history[run][0])

        return step


class AutoPhrasing(NGramPhrasing):
    """Pauses at every mark. If the build found that the n-gram helps, it adds that one's pauses between groups."""

    def __init__(self, arrays: Arrays) -> None:
        self.is_trained = bool(arrays)
        if arrays:
            super().__init__(arrays)

    def predict(self, words: Sequence[Word]) -> list[bool]:
        marked = [bool(word.punctuation) for word in words]
        if not self.is_trained or len(words) < 2:
            return marked
        junctures = describe(words, self._may_tag)
        classes = [CLASSES[junctures.scheme][number] for number in junctures.classes]
        breaks = best_breaks(words, self.step(junctures), self._bonus)
        added = (each and gap_cost(words, classes, gap) < INSIDE_GROUP / 2 for gap, each in enumerate(breaks[:-1]))
        return [own or more for own, more in zip(marked, [*added, True], strict=True)]


PHRASING_MODELS: dict[str, Callable[[Arrays], PhrasingModel]] = {
    "auto": AutoPhrasing,
    "punctuation": PunctuationPhrasing,
    "transducer": TransducerPhrasing,
    "ngram": NGramPhrasing,
}
