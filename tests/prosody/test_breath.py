import re
from dataclasses import replace

import pytest

from tts_torch.prosody.breath import LONGEST_SECONDS, with_breaths
from tts_torch.text import load_language
from tts_torch.text.records import phone_symbols

# Brackets mark noun phrases.
SENTENCES = [
    ("en", "[the tall young keeper of the northern lighthouse] rowed [his small wooden boat] across "
     "[the cold grey bay] and bought [fresh bread and cheese] for [the long winter evenings] because [the weekly "
     "supply ship] was late"),
    ("en", "[several angry local farmers] blocked [the only paved road] while [the new regional governor] explained "
     "[her ambitious water policy] to [a small crowd of puzzled foreign reporters] outside [the old town hall]"),
    ("es", "[el viejo pescador del puerto] reparaba [sus grandes redes verdes] cada mañana mientras [los hijos de su "
     "hermana] jugaban con [un perro pequeño] en [la playa desierta] y esperaban [la llegada de los barcos]"),
    ("ca", "[la mestra del poble] explicava [una història molt antiga] quan [els alumnes de la classe] van sentir "
     "[un soroll estrany] i van sortir corrent cap a [la plaça major] per veure [els focs artificials]"),
    ("zh", "[我们学校的老师]昨天下午带着[很多学生]去参观了[新的博物馆]"
     "然后大家一起坐车回到[市中心的饭店]吃了[一顿丰盛的晚饭]"),
]  # fmt: skip


def breaths(words, phone_seconds):
    return with_breaths(words, [*(False for _ in words[1:]), True], phone_seconds)


@pytest.mark.parametrize("phone_seconds", [0.08, 0.11])
@pytest.mark.parametrize(("code", "marked"), SENTENCES)
def test_no_stretch_is_too_long_and_no_noun_phrase_is_parted(code, marked, phone_seconds):
    words = next(load_language(code).sentences(re.sub(r"[][]", "", marked))).words
    phrases = [(each.start() - 2 * n, each.end() - 2 * n - 2) for n, each in enumerate(re.finditer(r"\[.*?]", marked))]
    seconds, pauses = 0, breaths(words, phone_seconds)
    assert 1 < sum(pauses) < 6
    for word, pause in zip(words, pauses, strict=True):
        seconds += phone_seconds * len(phone_symbols(word.pronunciations[0]))
        assert seconds <= LONGEST_SECONDS
        if pause:
            seconds = 0
            assert not any(start < word.span[1] < end for start, end in phrases), word.text


def test_a_short_sentence_and_a_forbidden_pause_are_left_alone():
    words = next(load_language("en").sentences(re.sub(r"[][]", "", SENTENCES[0][1]))).words
    assert sum(breaths(words[:12], 0.08)) == 1
    assert sum(breaths([replace(word, pause=0.0) for word in words], 0.08)) == 1


def test_an_overlong_sentence_is_not_cut_inside_a_noun_phrase():
    pieces = list(load_language("en").sentences("she bought a jar of salt and pepper " * 12))
    assert len(pieces) == 2 and pieces[1].words[0].text in ("she", "a")
