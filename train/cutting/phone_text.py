"""A running text as one string of phones, with the places of its words."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from train.corpus.records import RunningText
from train.corpus.transcripts import MOST_FAILURES
from train.support.progress import note
from tts_torch.text.espeak.catalogue import EspeakFault
from tts_torch.text.language import Language
from tts_torch.text.phones import Phone
from tts_torch.text.records import Word, phone_symbols
from tts_torch.text.sentences import SENTENCE_ENDS

# What follows a word, from the worst place for a cut to the best.
WITHIN_TOKEN, SPACE, CLAUSE_END, SENTENCE_END = range(4)
LEAST_PUNCTUATED = 1 / 30  # of the words; the front end itself parts a sentence after 60

_PARAGRAPH = re.compile(r"\S(?:[^\n]|\n(?![^\S\n]*\n))*+")


@dataclass(frozen=True)
class PhoneText:
    """W words of N phones."""

    phones: np.ndarray  # [N] numbers in a `PhoneNumbers`
    starts: np.ndarray  # [W + 1] each word's first phone
    spans: np.ndarray  # [W, 2] its characters in the running text
    joints: np.ndarray  # [W] what follows it
    anchors: np.ndarray  # [A, 2] a time in seconds, and the phone that subtitles give for it
    is_punctuated: bool = True  # automatic captions are not, and any word of theirs may end a sentence

    def __len__(self) -> int:
        return len(self.spans)

    def word_at(self, phone: float) -> int:
        """The nearest, for a place outside the text."""
        return int(np.clip(np.searchsorted(self.starts, phone, "right") - 1, 0, len(self) - 1))


class PhoneNumbers(dict[Phone, int]):
    """Numbers the phones as they are met."""

    def __missing__(self, phone: Phone) -> int:
        return self.setdefault(phone, len(self))


def _words(text: RunningText, language: Language) -> Iterator[tuple[int, Word]]:
    """Each with the offset of its paragraph, so that a heading does not run on into what follows."""
    failures = 0
    for paragraph in _PARAGRAPH.finditer(text.text):
        tokens = language.tokenizer.tokens(paragraph[0], lambda skipped, index: None)
        try:
            for sentence in language.sentences_from_tokens(tokens):
                yield from ((paragraph.start(), word) for word in sentence.words)
            failures = 0
        except EspeakFault as fault:
            if (failures := failures + 1) == MOST_FAILURES:
                raise
            note(f"Passing over a paragraph of {text.name}: {fault}")


def read_as_phones(text: RunningText, language: Language, numbers: PhoneNumbers) -> PhoneText:
    phones: list[int] = []
    starts, spans, joints = [0], [], []
    for offset, word in _words(text, language):
        if symbols := phone_symbols(word.pronunciations[0]):
            phones += (numbers[language.phones[symbol]] for symbol in symbols)
            starts.append(len(phones))
            spans.append((offset + word.span[0], offset + word.span[1]))
            joints.append(
                SENTENCE_END if word.punctuation in SENTENCE_ENDS else CLAUSE_END if word.punctuation else SPACE
            )
    places, following = np.array(spans, np.int64).reshape(-1, 2), np.array(joints, np.int64)
    is_punctuated = bool((following != SPACE).sum() >= LEAST_PUNCTUATED * len(following))
    following = following.clip(min=SPACE if is_punctuated else CLAUSE_END)
    following[:-1][places[1:, 0] < places[:-1, 1]] = WITHIN_TOKEN
    cued = np.array(starts)[np.searchsorted(places[:, 0], [*(cue.offset for cue in text.cues), len(text.text)])]
    rows = [((cue.start, first), (cue.end, end)) for cue, first, end in zip(text.cues, cued, cued[1:], strict=False)]
    anchors = np.maximum.accumulate(np.array(rows).reshape(-1, 2))
    return PhoneText(np.array(phones, np.int64), np.array(starts), places, following, anchors, is_punctuated)


def shuffled_words(texts: Sequence[PhoneText], phones: int) -> PhoneText:
    """A decoy of about that many phones: it sounds like the texts, but nobody said it."""
    generator = np.random.default_rng(0)
    sizes = np.array([len(text) for text in texts])
    count = phones * sizes.sum() // sum(len(text.phones) for text in texts) + 1
    drawn = (texts[index] for index in generator.choice(len(texts), count, p=sizes / sizes.sum()))
    words = [text.phones[slice(*text.starts[generator.integers(len(text)) :][:2])] for text in drawn]
    starts = np.cumsum([0, *map(len, words)])
    spans, joints = np.zeros((count, 2), np.int64), np.full(count, SPACE)
    return PhoneText(np.concatenate(words), starts, spans, joints, np.zeros((0, 2)))
