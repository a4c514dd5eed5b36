from itertools import product

import numpy as np
import pytest
import torch

from train.corpus.records import Cue, RunningText
from train.cutting.excerpts import sentence_text
from train.cutting.locating import SeedIndex
from train.cutting.passages import FRAME_RATE, SAMPLE_RATE, split_into_passages
from train.cutting.phone_text import CLAUSE_END, SENTENCE_END, SPACE, WITHIN_TOKEN, PhoneNumbers, read_as_phones
from train.cutting.probing import TEXT_BLOCK, probe
from train.cutting.search import NEVER, Chains, best_paths
from tts_torch.text import load_language


def test_the_search_finds_the_best_of_all_paths():
    generator = np.random.default_rng(0)

    def scores(size):
        return np.where(generator.random(size) < 0.3, NEVER, -generator.random(size)).astype(np.float32)

    def total(states, chains, fits, jumps):
        moves = [
            max(
                {0: 0, 1: chains.step[b], 2: chains.skip[b]}.get(b - a, NEVER),
                float(chains.exit[a]) + jump + float(chains.entry[b]),
            )
            for a, b, jump in zip(states, states[1:], jumps[1:], strict=False)
        ]
        along = fits[range(len(states)), chains.label[list(states)]].sum().item()
        return float(chains.entry[states[0]]) + sum(moves) + float(chains.exit[states[-1]]) + along

    sizes = [(4, 5), (3, 6), (5, 4), (2, 1)] * 3
    chains = [Chains(generator.integers(0, 3, size), *(scores(size) for _ in range(4))) for size, _ in sizes]
    for each in chains:
        each.entry[0] = each.exit[0] = -2
    frames = [(-3 * torch.from_numpy(generator.random((count, 3))).float(), scores(count)) for _, count in sizes]
    found = dict(best_paths(chains, [count for _, count in sizes], frames.__getitem__))
    for index, (size, count) in enumerate(sizes):
        best = max(total(states, chains[index], *frames[index]) for states in product(range(size), repeat=count))
        assert total(found[index].states.tolist(), chains[index], *frames[index]) == pytest.approx(best, abs=1e-4)


def misheard(phones, generator):
    heard = np.where(generator.random(len(phones)) < 0.2, generator.integers(0, 40, len(phones)), phones)
    return heard[generator.random(len(phones)) > 0.05]


def test_seeds_find_both_halves_of_a_passage_though_one_is_a_refrain():
    generator = np.random.default_rng(1)
    text = generator.integers(0, 40, 300_000)
    for start in range(5000, 100_000, 10_000):
        text[start : start + 80] = text[1000:1080]
    heard = misheard(np.concatenate([text[1000:1080], text[200_000:200_050]]), generator)
    refrain, other = SeedIndex(text).beginnings(heard, 2)
    assert min((refrain - 1000 + 10) % 10_000, (refrain - 5000 + 10) % 10_000) < 20 and abs(other + 76 - 200_000) < 10


def test_a_probe_tells_a_match_across_two_blocks_from_chance():
    generator = np.random.default_rng(2)
    text, decoy, first = generator.integers(0, 40, 50_000), generator.integers(0, 40, 8000), TEXT_BLOCK - 50
    odds = np.where(np.eye(40), 2.5, -1.2).astype(np.float32)
    hit = probe(odds[misheard(text[first : first + 100], generator)], text, decoy)
    places = hit.written[hit.written >= 0]
    assert hit.surprise > 30 and abs(places[0] - first) < 5 and abs(places[-1] - first - 99) < 5
    assert max(probe(odds[generator.integers(0, 40, 100)], text, decoy).surprise for _ in range(5)) < 7


def test_passages_end_in_pauses_and_do_not_depend_on_the_blocks():
    time = np.arange(60 * SAMPLE_RATE) / SAMPLE_RATE
    sound = (np.random.default_rng(3).normal(size=len(time)) * np.where(time % 3 < 2.7, 0.1, 1e-4)).astype(np.float32)
    whole, parted = split_into_passages([sound], 0), split_into_passages(np.split(sound, [7, 100, 333_333]), 0)
    assert len(whole) > 3 and all(2.75 < each.start / FRAME_RATE % 3 < 2.95 for each in whole[1:])
    assert np.allclose(*(np.concatenate([each.level for each in own]) for own in (whole, parted)), atol=1e-3)


def test_a_text_knows_where_it_may_be_cut_and_when_its_cues_are_said():
    text = RunningText("book", "One\n \nIn 1984, two\nslept.", (Cue(1, 2, 0), Cue(5, 8, 6)))
    read = read_as_phones(text, load_language("en"), PhoneNumbers())
    assert read.joints.tolist() == [SENTENCE_END, SPACE, WITHIN_TOKEN, WITHIN_TOKEN, CLAUSE_END, SPACE, SENTENCE_END]
    assert [text.text[slice(*read.spans[word])] for word in (0, 3, 6)] == ["One", "1984", "slept"]
    assert read.anchors.tolist() == [[1, 0], [2, 3], [5, 3], [8, len(read.phones)]]


@pytest.mark.parametrize(
    ("text", "is_unfinished", "expected"),
    [
        ('He left. "[Come\n back]!" She did.', False, '"Come back!"'),
        ("Il dit : « [Viens] ! » Puis", False, "Viens ! »"),
        ("Vino. ¿[Y qué]? ¡Nada!", False, "¿Y qué?"),
        ("他走了。[她来了]。“好", False, "她来了。"),
        ("[and then] he left", True, "and then,"),
        ("[and then]; he left", True, "and then;"),
        ("[A heading]\n\n... and", False, "A heading"),
    ],
)
def test_a_sentence_keeps_its_own_punctuation(text, is_unfinished, expected):
    span = text.index("["), text.index("]") - 1
    assert sentence_text(text.replace("[", "").replace("]", ""), span, is_unfinished) == expected
