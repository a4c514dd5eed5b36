"""The aligner on made-up frames, whose true boundaries are known."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pytest
import torch

from train.alignment import align, mismatched
from train.analysis import Frames
from tts_torch.text import load_language
from tts_torch.text.records import Syllable, Word

PHONES = {"en": load_language("en").phones}
ENERGY = {"_": -70, "AA": -18, "IY": -20, "UW": -21, "M": -26, "L": -24, "S": -38, "F": -44, "Z": -34}
VOWELS, CONSONANTS = ["AA", "IY", "UW"], ["M", "L", "S", "F", "Z"]
SPECTRA = dict(zip(ENERGY, np.random.default_rng(0).normal(0, 1.5, (len(ENERGY), 20)), strict=True))
SWAPPED, TRIMMED, MISREAD = (3, 4), 5, 6


class Utterance(NamedTuple):
    words: list[Word]
    frames: Frames
    choices: list[int]
    pauses: list[bool]
    ends: np.ndarray


def render(symbols: list[str], durations: list[int], rng: np.random.Generator) -> Frames:
    sounds = np.repeat(symbols, durations)
    mfcc = np.array([SPECTRA[sound] for sound in sounds]) + rng.normal(0, 1, (len(sounds), 20))
    energy = np.array([ENERGY[sound] for sound in sounds]) + rng.normal(0, 2, len(sounds))
    return Frames(
        mfcc=torch.from_numpy(mfcc).float(),
        energy=torch.from_numpy(energy).float(),
        log_f0=torch.full((len(sounds),), 5.0),
        voiced=torch.from_numpy(~np.isin(sounds, ["_", "S", "F"])),
        epochs=torch.zeros(0, dtype=torch.int64),
    )


def utterance(rng: np.random.Generator, word_count: int, edge: int = 20) -> Utterance:
    words, choices, pauses, symbols, durations = [], [], [], ["_"], [edge]
    for index in range(word_count):
        onset, vowels = str(rng.choice(CONSONANTS)), rng.permutation(VOWELS)[: 1 + (rng.random() < 0.3)].tolist()
        words.append(Word("", (0, 0), tuple((Syllable((onset, vowel)),) for vowel in vowels), "en"))
        choices.append(int(rng.integers(len(vowels))))
        symbols += [onset, vowels[choices[-1]]]
        durations += rng.integers(10, 30, 2).tolist()
        is_last = index == word_count - 1
        pauses.append(is_last or rng.random() < 0.15)
        if pauses[-1]:
            symbols.append("_")
            durations.append(edge if is_last else int(rng.integers(40, 120)))
    return Utterance(words, render(symbols, durations, rng), choices, pauses, np.cumsum(durations))


def align_all(corpus: list[Utterance], **options):
    return align([each.words for each in corpus], [each.frames for each in corpus], PHONES, "cpu", **options)


def share_close(pairs) -> float:
    return np.mean(np.concatenate([np.abs(found.states[:, -1] - truth.ends) <= 3 for truth, found in pairs]))


@pytest.fixture(scope="module")
def aligned():
    """About a minute of speech with a few faults, as pairs of truth and result."""
    rng = np.random.default_rng(1)
    corpus = [utterance(rng, 6, edge=0 if index == TRIMMED else 20) for index in range(40)]
    first, second = (corpus[index] for index in SWAPPED)
    corpus[SWAPPED[0]], corpus[SWAPPED[1]] = first._replace(words=second.words), second._replace(words=first.words)
    word = corpus[MISREAD].words[0]
    onset, vowel = word.pronunciations[corpus[MISREAD].choices[0]][0].phones
    word.pronunciations = ((Syllable((onset, VOWELS[VOWELS.index(vowel) - 1])),),)
    return list(zip(corpus, align_all(corpus), strict=True))


@pytest.fixture(scope="module")
def good(aligned):
    return [pair for index, pair in enumerate(aligned) if index not in (*SWAPPED, MISREAD)]


def test_finds_the_boundaries(good):
    assert share_close(good) > 0.95


def test_finds_pronunciations_and_unpunctuated_pauses(good):
    for truth, found in good:
        assert found.choices.tolist() == truth.choices
        assert found.pauses.tolist() == truth.pauses


def test_states_tile_the_recording(aligned):
    for truth, found in aligned:
        assert found.states.shape == (1 + 2 * len(truth.words) + found.pauses.sum(), 5)
        assert found.states[:, 0].tolist() == [0, *found.states[:-1, -1]]
        assert found.states[-1, -1] == len(truth.frames.energy)
        assert (np.diff(found.states[1:-1]) > 0).all()
        assert found.scores.shape == (len(found.states), 2)
        assert np.isfinite(found.scores).all()


def test_cuts_lie_near_the_middle_of_sustained_phones(good):
    start, _, cut, _, end = np.concatenate([found.states[1:-1] for _, found in good]).T
    assert (np.minimum(cut - start, end - cut) >= (end - start) // 3).all()


def test_outer_pauses_are_empty_without_silence(aligned):
    assert not np.diff(aligned[TRIMMED][1].states[[0, -1]]).any()


def test_a_misread_phone_scores_among_the_worst(aligned, good):
    scores = np.concatenate([found.scores for _, found in good])
    assert aligned[MISREAD][1].scores[2].min() < np.percentile(scores, 2)


def test_names_swapped_transcripts(aligned):
    assert set(mismatched([found for _, found in aligned])) - {MISREAD} == set(SWAPPED)


def test_a_single_word_may_fit_worse_than_a_sentence(good):
    sentence = replace(good[0][1], mismatch=1.0)
    word = replace(sentence, states=sentence.states[:4], pauses=np.array([True]), mismatch=5.0)
    assert mismatched([*[sentence] * 5, None, word, replace(sentence, mismatch=5.0)]) == [7]


def test_isolated_syllables():
    rng = np.random.default_rng(2)
    corpus = [utterance(rng, 1, edge=int(rng.integers(0, 10))) for _ in range(80)]
    assert share_close(zip(corpus, align_all(corpus), strict=True)) > 0.9


def test_is_repeatable_and_reports_all_its_progress():
    rng = np.random.default_rng(3)
    corpus, shares = [utterance(rng, 2) for _ in range(4)], []
    for first, second in zip(align_all(corpus, progress=shares.append), align_all(corpus), strict=True):
        assert np.array_equal(first.states, second.states)
        assert np.array_equal(first.scores, second.scores)
    assert sum(shares) == pytest.approx(1)


def test_gives_none_for_what_cannot_be_aligned():
    rng = np.random.default_rng(4)
    spoken = utterance(rng, 1)
    too_short, just_enough = (spoken._replace(frames=render(["S", "AA"], [4, frames], rng)) for frames in (3, 4))
    wordless = spoken._replace(words=[])
    assert align_all([too_short, wordless]) == [None, None]
    assert mismatched([None]) == []
    missing, found = align_all([too_short, just_enough])
    assert missing is None
    assert found.states[1:-1].tolist() == [[0, 1, 2, 3, 4], [4, 5, 6, 7, 8]]


def test_a_transcript_with_words_that_were_not_said_is_named():
    rng = np.random.default_rng(3)
    corpus = [utterance(rng, 8) for _ in range(30)]
    corpus[7] = corpus[7]._replace(words=[*corpus[7].words, *corpus[8].words[:4]])
    found = align_all(corpus, doubted={7})
    assert found[7].squeezed_share() > 0.15 and not any(each.squeezed_share() for each in found[8:])
    assert mismatched([replace(each, mismatch=1.0) for each in found]) == [7]


def test_the_spoken_run_of_a_longer_transcript_is_found():
    rng = np.random.default_rng(3)
    corpus = [utterance(rng, 8) for _ in range(30)]
    corpus[7] = corpus[7]._replace(words=[*corpus[9].words[:2], *corpus[7].words, *corpus[8].words[:4]])
    found = align_all(corpus, doubted={7, 10}, any_run=True)
    assert found[7].unsaid.tolist() == [2, 4] and not found[10].unsaid.any()
    assert share_close([(corpus[7], found[7])]) > 0.9 and mismatched(found) == []


def with_insertion(spoken: Utterance, word: int, symbols: list[str], rng: np.random.Generator) -> Utterance:
    """With 30 frames of each of the `symbols` before that word."""
    row, extra = 2 * word + sum(spoken.pauses[:word]), render(symbols, [30] * len(symbols), rng)
    at = spoken.ends[row]
    columns = {name: torch.cat([own[:at], getattr(extra, name), own[at:]]) for name, own in vars(spoken.frames).items()}
    return spoken._replace(frames=Frames(**columns), ends=spoken.ends + 30 * len(symbols) * (spoken.ends > at))


def test_sound_that_a_transcript_lacks_goes_into_a_pause():
    rng = np.random.default_rng(5)
    corpus = [utterance(rng, 30 if index == 2 else 8) for index in range(30)]
    aside = ["Z", "UW", "M", "AA", "S", "IY"]
    inserted = {0: (0, [*aside, "_"]), 1: (8, ["_", *aside]), 2: (20, ["_", *aside, "_"]), 3: (4, [*aside, "_"])}
    starts = {}
    for index, (word, symbols) in inserted.items():
        starts[index] = corpus[index].ends[2 * word + sum(corpus[index].pauses[:word])] + 30 * (symbols[0] == "_")
        corpus[index] = with_insertion(corpus[index], word, symbols, rng)
    corpus[4] = corpus[4]._replace(words=corpus[5].words[:3])
    found = align_all(corpus, unwritten=True)
    assert [index for index, each in enumerate(found) if len(each.unwritten)] == list(inserted)
    assert mismatched(found) == [4]
    for index, start in starts.items():
        ((first, end),) = found[index].unwritten
        assert start - 120 <= first <= start + 3 and start + 177 <= end <= start + 215
    (row,) = found[3].unwritten_rows()
    assert found[3].states[row, 0] == found[3].unwritten[0, 0]
    assert found[3].scores[row - 1, 1] < np.concatenate([each.scores for each in found[5:]]).min()
    assert not any(len(each.unwritten) for each in align_all(corpus[:8]))
