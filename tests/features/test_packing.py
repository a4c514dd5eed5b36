from dataclasses import fields

import pytest
import torch

from tts_torch.features.context import CONTEXT_FEATURES
from tts_torch.features.phoneset import PhoneSet
from tts_torch.features.phrases import phrase_hashes
from tts_torch.features.segments import Packer, Utterance
from tts_torch.text import load_language

ENGLISH = load_language("en")
PACKER = Packer(PhoneSet(ENGLISH.phones.values()))


def pack(text):
    return PACKER.pack(
        [
            Utterance(words, [word.pronunciations[0] for word in words], [bool(word.punctuation) for word in words])
            for words in (sentence.words for sentence in ENGLISH.sentences(text))
        ]
    )


def test_each_phone_knows_its_place():
    segments = pack("The happy dog, go?")  # _ DH AX HH AE P IY D AO G _ G OW _
    expected = {
        "word": [-1, 0, 0, 1, 1, 1, 1, 2, 2, 2, -1, 3, 3, -1],
        "syllable": [-1, 0, 0, 1, 1, 2, 2, 3, 3, 3, -1, 4, 4, -1],
        "group": [-1, 0, 0, 0, 0, 0, 0, 1, 1, 1, -1, 2, 2, -1],
        "phrase": [-1, 0, 0, 0, 0, 0, 0, 0, 0, 0, -1, 1, 1, -1],
        "role": [0, 0, 1, 0, 1, 0, 1, 0, 1, 2, 0, 0, 1, 0],
        "word_edge": [0, 1, 2, 1, 0, 0, 2, 1, 0, 2, 0, 1, 2, 0],
        "place": [0, 256, 257, 768, 769, 770, 771, 512, 513, 514, 0, 256, 257, 0],
        "group_position": [3, 0, 0, 0, 0, 0, 0, 2, 2, 2, 3, 3, 3, 3],
        "punctuation": [0, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 4, 4, 4],
    }
    assert {name: getattr(segments, name).tolist() for name in expected} == expected
    context = dict(zip(CONTEXT_FEATURES, segments.context[5].tolist(), strict=True))  # the P
    counts = {"syllables_before": 2, "syllables_after": 1, "words_before": 1, "words_after": 1, "groups_before": 0}
    counts |= {"groups_after": 1, "syllables_since_accent": 1, "syllables_to_group_end": 0, "word_size": 2}
    assert {name: 1 / context[name] - 1 for name in counts} == pytest.approx(counts)
    assert [context[name] for name in ("first_syllable", "last_syllable", "first_phrase", "last_phrase")] == [
        0,
        1,
        1,
        0,
    ]


def test_a_sentence_is_packed_alike_in_any_batch():
    alone, among = pack("Well, is it far?"), pack("Oh. Well, is it far? Ten miles or so.")
    rows = among.sentence == 1
    for name in {each.name for each in fields(alone)} - {"sentence", "phrase", "group", "word", "syllable"}:
        assert torch.equal(getattr(alone, name), getattr(among, name)[rows]), name
    assert (phrase_hashes(alone) == phrase_hashes(among)[rows.numpy()]).all()


def test_phrase_hashes_are_those_that_stored_voices_have():
    assert phrase_hashes(pack("Oh, I see."))[[0, 1, 3, 5]].tolist() == [
        [0, 0, 0],
        [1889394752, 825447760, 1904707039],
        [1182446180, 177609129, 264175510],
        [1710734849, 1769844788, 771127630],
    ]
