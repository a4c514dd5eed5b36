"""The stage that scales a language's phrase patterns to the speaker, and moves them towards the corpus's examples."""

import math
import re
from itertools import pairwise
from pathlib import Path

import torch
from torch import Tensor

import tts_torch.text
from train.prosody.examples import ProsodyExamples
from train.units.aligned_corpus import AlignedCorpus
from tts_torch.compute.arrays import Arrays, with_prefix
from tts_torch.config import ModelNames
from tts_torch.errors import TTSError
from tts_torch.features.segments import Packer
from tts_torch.prosody.curves import point_weights
from tts_torch.prosody.phrase_patterns import LAST_PLACE, PhrasePatterns, as_statements, pattern_places
from tts_torch.selection.targets import TargetPredictor, phone_pitch
from tts_torch.text import load_language
from tts_torch.text.cue_words import PATTERNS
from tts_torch.text.records import DECLARATIVE, PHRASE_TYPES
from tts_torch.text.tables import read_table

USUAL_PATTERNS = Path(tts_torch.text.__file__).with_name(PATTERNS)
SPREADS = (2.7, 3.6)  # semitones: a level speaker's question must still be heard, and a lively one's must not squeak
PRIOR_SECONDS = 3.0  # of voiced speech at a point that it takes to move the point half-way from the language's
MOST_VALUE = 10
BATCH_SENTENCES = 128
_UNCHANGED = [[0.0, 1.0, 0.0], [float(LAST_PLACE), 1.0, 0.0]]

Points = list[list[float]]  # each a place, a keep and a height


def _points(numbers: list[str]) -> Points | None:
    try:
        values = [float(number) for number in numbers]
    except ValueError:
        return None
    places = values[::3]
    if not values or len(values) % 3 or not all(math.isfinite(each) and abs(each) <= MOST_VALUE for each in values):
        return None
    if (places[0], places[-1]) != (0, LAST_PLACE) or any(after - at < 1e-3 for at, after in pairwise(places)):
        return None
    return [values[first : first + 3] for first in range(0, len(values), 3)]


def _read_patterns(path: Path) -> dict[str, Points]:
    patterns, names = {}, [name for name in PHRASE_TYPES if name != DECLARATIVE]
    for row in read_table(path):
        name, *numbers = re.findall(r'[^\s,;"]+', " ".join(row).lower()) or ["#"]
        if name.startswith("#"):
            continue
        if name not in names:
            raise TTSError(f"{path} has the unknown pattern {name!r}. Use one of: {', '.join(names)}.")
        if not (points := _points(numbers)):
            raise TTSError(
                f"{path} has no valid points for {name}. Give three numbers within {MOST_VALUE} of zero for each, "
                f"with places that rise from 0 to {LAST_PLACE}, as in: {name} 0 1 0, 1 1 0, 2 0 2.5"
            )
        patterns[name] = points
    return patterns


def language_patterns(code: str) -> list[Points]:
    """In the order of PHRASE_TYPES: the language's own, or else the usual ones."""
    folder = load_language(code).folder
    own = _read_patterns(folder / PATTERNS) if folder and (folder / PATTERNS).exists() else {}
    patterns = _read_patterns(USUAL_PATTERNS) | own
    return [patterns.get(name, _UNCHANGED) for name in PHRASE_TYPES]


def scaled_patterns(patterns: list[Points], spread: float) -> Arrays:
    """Short patterns are padded with points that are never reached."""
    most = max(map(len, patterns))
    padded = [own + [[LAST_PLACE + 1 + extra, 1, 0] for extra in range(most - len(own))] for own in patterns]
    places, keeps, heights = torch.tensor(padded, dtype=torch.float32).permute(2, 0, 1).contiguous()
    return {"places": places, "keeps": keeps, "heights": heights * min(max(spread, SPREADS[0]), SPREADS[1])}


def adapt_patterns(arrays: Arrays, examples: ProsodyExamples, modelled: Tensor) -> Arrays:
    """Ridge regression towards the language's heights. `modelled` [P, 3] is the corpus's pitch as statements."""
    segments, seconds = examples.corpus.segments, examples.corpus.seconds
    places, heights = pattern_places(segments, seconds), arrays["heights"].clone()
    error = examples.pitch - PhrasePatterns(arrays).apply(modelled, segments, places)
    for pattern in range(1, len(PHRASE_TYPES)):
        rows = examples.rows & (segments.pattern == pattern)
        design = point_weights(places[rows], arrays["places"][segments.pattern[rows]]).flatten(0, 1)
        weighted = design.T * (examples.voicing * seconds[:, None] / 3)[rows].flatten()
        prior = PRIOR_SECONDS * torch.eye(heights.shape[1])
        heights[pattern] += torch.linalg.solve(weighted @ design + prior, weighted @ error[rows].flatten())
    return arrays | {"heights": heights}


def _modelled_pitch(corpus: AlignedCorpus, predictor: TargetPredictor) -> Tensor:
    """[P, 3], predicted only for the sentences that have a pattern to learn from."""
    segments, packer = corpus.segments, Packer(corpus.phones, predictor.needs_word_classes)
    pitch = torch.zeros(len(segments), 3)
    for batch in segments.sentence[segments.pattern > 0].unique().split(BATCH_SENTENCES):
        if len(batch):
            own = as_statements(packer.pack([corpus.utterances[index] for index in batch.tolist()]))
            pitch[torch.isin(segments.sentence, batch)] = phone_pitch(predictor.by_phone(own)[0])
    return pitch


def fit_phrase_patterns(
    corpus: AlignedCorpus, prosody: Arrays, network: Arrays, names: ModelNames, patterns: list[Points], share: float
) -> Arrays:
    examples = ProsodyExamples(corpus, corpus.best_aligned(share), seed=0)
    arrays = scaled_patterns(patterns, float(examples.frames.pitch.std()))
    modelled = _modelled_pitch(corpus, TargetPredictor(names, prosody | network))
    return with_prefix("patterns", adapt_patterns(arrays, examples, modelled))
