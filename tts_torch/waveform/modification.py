"""Plans the changes of timing and pitch in joined sentences."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from tts_torch.compute.runs import numbered_within
from tts_torch.waveform.crossfading import Fades
from tts_torch.waveform.psola import Psola, analysis_marks
from tts_torch.waveform.splicing import Splice, spaced_out

MOST_IMPOSED = 5.0  # as a factor on the pitch: enough to lift creak to the top of a question


def _middle(edges: np.ndarray) -> np.ndarray:
    return (edges[:, 0] + edges[:, 1]) / 2


@dataclass(frozen=True)
class Changes:
    """Factors for each of N units."""

    stretch: np.ndarray  # [N]
    pitch: np.ndarray  # [N, 2] at the unit's start and end
    gain: np.ndarray  # [N]
    # Where `imposed` is 1, the recorded pitch gives way to a line through `hertz` before the factors apply.
    imposed: np.ndarray | None = None  # [N, 2] from 0 to 1
    hertz: np.ndarray | None = None  # [N, 2]

    def changed_pitch(self, recorded: np.ndarray) -> np.ndarray:
        """[N] Hz -> [N] Hz, in the middle of each unit."""
        if self.imposed is not None and self.hertz is not None:
            recorded = recorded * (_middle(self.hertz) / recorded) ** _middle(self.imposed)
        return recorded * _middle(self.pitch)

    def then(self, other: "Changes") -> "Changes":
        """`other` may impose no pitch."""
        return replace(
            self, stretch=self.stretch * other.stretch, pitch=self.pitch * other.pitch, gain=self.gain * other.gain
        )


class Retiming(NamedTuple):
    """The sentences whose timing or pitch changes, laid out anew. The others keep their places in the splice."""

    is_retimed: np.ndarray  # [B]
    splice: Splice
    fades: Fades


def _closures(source: np.ndarray, start: np.ndarray, end: np.ndarray, epochs: np.ndarray) -> np.ndarray:
    """The recordings' glottal closures, at their places in the units from `start` [N] to `end` [N]."""
    first = epochs.searchsorted(source)
    unit, within = numbered_within(epochs.searchsorted(source + end - start) - first)
    return epochs[first[unit] + within] + (start - source)[unit]


def plan_retiming(
    splice: Splice, changes: Changes, epochs: np.ndarray, psola: Psola, sample_rate: int
) -> Retiming | None:
    """None where every factor is one."""
    is_shifted = (changes.pitch[:, 0] != 1) | (changes.pitch[:, 1] != 1)
    if changes.imposed is not None:
        is_shifted |= changes.imposed[:, 0] + changes.imposed[:, 1] > 0
    is_retimed = np.bincount(splice.sentence, is_shifted | (changes.stretch != 1)) > 0
    rows = is_retimed[splice.sentence].nonzero()[0]
    if not len(rows):
        return None
    start, end, sentence = splice.start[rows], splice.end[rows], (is_retimed.cumsum() - 1)[splice.sentence[rows]]
    opens, closes = splice.sentence_start[is_retimed], splice.sentence_end[is_retimed]

    # In whole thousandths of a sample, what a sentence has gained so far does not depend on those before it.
    gained = ((end - start) * (changes.stretch[rows] - 1) * 1000).round().astype(np.int64)
    in_all = np.bincount(sentence, gained).astype(np.int64)
    so_far = gained.cumsum() - (in_all.cumsum() - in_all)[sentence] + 500
    lengths = closes - opens + (in_all + 500) // 1000
    places = spaced_out(lengths, psola.fader.block)
    moved = (places[:-1] - opens)[sentence]
    new_start, new_end = start + moved + (so_far - gained) // 1000, end + moved + so_far // 1000
    knots = np.concatenate([opens, np.array([start, end]).T.ravel(), closes])
    new_knots = np.concatenate([places[:-1], np.array([new_start, new_end]).T.ravel(), places[:-1] + lengths])

    marks = analysis_marks(_closures(splice.source[rows], start, end, epochs), opens, closes, sample_rate)
    new_marks = np.interp(marks.sample, np.sort(knots, kind="stable"), np.sort(new_knots, kind="stable"))
    factor = np.ones(len(marks.voiced))
    if len(shifted := is_shifted[rows].nonzero()[0]):
        first = marks.sample.searchsorted(start[shifted]) - 1
        unit, within = numbered_within(marks.sample.searchsorted(end[shifted]) - first)
        gaps = np.maximum(first[unit] + within, 0)
        periods, edges = marks.sample[gaps + 1] - marks.sample[gaps], knots[len(opens) : -len(opens)]
        middles = marks.sample[gaps] + periods / 2
        factor[gaps] = np.interp(middles, edges, changes.pitch[rows].ravel())
        if changes.imposed is not None and changes.hertz is not None:
            share, hertz = (np.interp(middles, edges, each[rows].ravel()) for each in (changes.imposed, changes.hertz))
            factor[gaps] *= (hertz * periods / sample_rate).clip(1 / MOST_IMPOSED, MOST_IMPOSED) ** share

    retimed = {name: getattr(splice, name).copy() for name in ("start", "end", "sentence_start", "sentence_end")}
    retimed["start"][rows], retimed["end"][rows] = new_start, new_end
    retimed["sentence_start"][is_retimed], retimed["sentence_end"][is_retimed] = places[:-1], places[:-1] + lengths
    fades = psola.plan(marks, new_marks, factor, int(places[-1]), splice.total)
    return Retiming(is_retimed, replace(splice, **retimed), fades)
