"""Word errors of a Whisper recogniser. Needs the extra `eval`."""

import re
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from train.evaluation.figures import Figures, percent
from train.evaluation.listening import RATE, audible
from train.evaluation.takes import Take
from train.support import whisper
from train.support.language_tags import language_tag
from train.support.progress import note, progress_bar
from tts_torch.text import load_language
from tts_torch.text.records import Word

MODULES = [whisper.MODULE, "rapidfuzz"]
PACKAGED = whisper.PACKAGED
PASSAGE_SECONDS = 15  # Whisper takes as long over one word as over 30 seconds, and skips words in long passages
GAP = np.zeros(RATE // 2, np.float32)
MOST_TOKENS = 220

_TOKEN = re.compile(r"[\u3400-\u9fff]|[^\W\u3400-\u9fff]+")  # a Chinese character counts as a word


class Hearing(NamedTuple):
    said: list[Word]
    heard: list[Word]  # the transcript, read by the front end, so that "42" is "forty two"
    transcript: str


def _spellings(words: Sequence[Word]) -> list[str]:
    return [token for word in words for token in _TOKEN.findall(word.text.replace("'", ""))]


def _phones(words: Sequence[Word]) -> list[str]:
    return [symbol for word in words for syllable in word.pronunciations[0] for symbol in syllable.phones]


def error_counts(
    hearings: Sequence[Hearing], tokens: Callable[[Sequence[Word]], list[str]] = _spellings
) -> tuple[list[int], list[int]]:
    """The errors and the length of each passage.

    A passage can be at most all wrong, so a recogniser that repeats itself does not swamp the rest.
    """
    from rapidfuzz.distance import Levenshtein

    pairs = [(tokens(each.said), tokens(each.heard)) for each in hearings]
    errors = [min(Levenshtein.distance(said, heard), len(said)) for said, heard in pairs]
    return errors, [len(said) for said, _ in pairs]


def error_rates(hearings: Sequence[Hearing]) -> Figures:
    figures = {}
    for name, tokens in (("word_errors_percent", _spellings), ("phone_errors_percent", _phones)):
        errors, lengths = error_counts(hearings, tokens)
        figures[name] = percent(sum(errors), sum(lengths))
    return figures


def misheard(hearings: Sequence[Hearing]) -> list[dict[str, str]]:
    return [
        {"said": " ".join(word.text + word.punctuation for word in each.said), "heard": each.transcript}
        for each in hearings
        if _spellings(each.said) != _spellings(each.heard)
    ]


def _passages(takes: Sequence[Take]) -> Iterator[list[Take]]:
    """Short runs of takes in one language."""
    passage: list[Take] = []
    for take in sorted(takes, key=lambda take: take.language):
        seconds = sum(len(each.samples) / each.sample_rate for each in (*passage, take))
        if passage and (seconds > PASSAGE_SECONDS or take.language != passage[0].language):
            yield passage
            passage = []
        passage.append(take)
    if passage:
        yield passage


class Recogniser:
    def __init__(self, name: str | None) -> None:
        """`name` is a faster-whisper model's name or folder. None is the packaged one."""
        self.name = name or whisper.PACKAGED_NAME
        self.model = whisper.load_whisper(name, "evaluate.recogniser")

    def _hear(self, passage: Sequence[Take], code: str) -> Hearing:
        pieces, _ = self.model.transcribe(
            np.concatenate([part for take in passage for part in (audible(take), GAP)]),
            language=code,
            beam_size=1,
            temperature=0.0,
            condition_on_previous_text=False,
            without_timestamps=True,
            max_new_tokens=MOST_TOKENS,
        )
        transcript = "".join(piece.text for piece in pieces).strip()
        heard = [word for each in load_language(passage[0].language).sentences(transcript) for word in each.words]
        return Hearing([timed.word for take in passage for timed in take.words], heard, transcript)

    def hear(self, takes: Sequence[Take], leave_bar: bool = True) -> list[Hearing]:
        hearings, unknown = [], set()
        with progress_bar("Recognising", len(takes)) as bar:
            bar.leave = leave_bar
            for passage in _passages(takes):
                code = language_tag(passage[0].language)
                if code in self.model.supported_languages:
                    hearings.append(self._hear(passage, code))
                else:
                    unknown.add(code)
                bar.update(len(passage))
        for code in sorted(unknown):
            note(f"The recogniser does not know the language {code}, so its sentences are not counted.")
        return hearings
