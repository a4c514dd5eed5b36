"""The scripts that people read aloud. After changing one, order it again as docs/reading-scripts.md says."""

from functools import cache

import numpy as np
import pytest

from benchmarks.reading_scripts import beginning, script, sounds_of
from train.coverage.greedy import choose_randomly
from tts_torch.text import load_language
from tts_torch.text.records import phone_symbols

# The estimate includes the silence around each sentence, so 35 minutes hold 30 of speech.
LEAST_MINUTES = {"en": 35, "es": 20, "ca": 20, "zh": 20}


@pytest.fixture(params=LEAST_MINUTES)
def code(request):
    return request.param


@cache
def sounds(code):
    return sounds_of(script(code), code)


def first_lines(code, minutes):
    return script(code)[: np.searchsorted(sounds(code).seconds.cumsum(), 60 * minutes, side="right")]


def test_a_script_is_long_enough(code):
    assert sounds(code).seconds.sum() >= 60 * LEAST_MINUTES[code]


def test_each_line_is_one_short_sentence_without_digits(code):
    language = load_language(code)
    for line, seconds in zip(script(code), sounds(code).seconds, strict=True):
        assert len(list(language.sentences(line))) == 1, line
        assert line == line.strip() and line[-1] in ".?!。？！", line
        assert all(character.isalpha() or character in " ,.?!'-·¿¡，、。？！" for character in line), line
        assert 1 < seconds < 5, line


def test_no_sentence_comes_twice(code):
    letters = ["".join(filter(str.isalpha, line.lower())) for line in script(code)]
    assert len(set(letters)) == len(letters)


def test_no_word_is_guessed(code):
    assert [line for line, guessed in zip(script(code), sounds(code).has_guess, strict=True) if guessed] == []


@pytest.mark.parametrize("minutes", [2, 5, 10, np.inf])
def test_questions_come_from_the_start(code, minutes):
    assert 0.08 < np.mean([line.endswith(("?", "？")) for line in first_lines(code, minutes)]) < 0.3


@pytest.mark.parametrize("code", [*LEAST_MINUTES, "es-419"])
def test_every_phone_comes_in_the_first_two_minutes(code):
    language = load_language(code)
    words = (word for line in first_lines(code[:2], 2) for each in language.sentences(line) for word in each.words)
    said = {phone for word in words for phone in phone_symbols(word.pronunciations[0])}
    assert set(language.phones) - said == ({"θ"} if code == "es-419" else set())  # Latin America says s for it


@pytest.mark.parametrize("minutes", [2, 5, 10])
def test_a_beginning_has_more_diphones_than_a_shuffled_one(code, minutes):
    own, diphones = range(len(script(code))), sounds(code).units("simple diphones")
    orders = [own, *(choose_randomly(sounds(code), own, np.inf, seed) for seed in range(5))]
    ordered, *shuffled = (len(set(diphones[beginning(sounds(code), order, minutes)])) for order in orders)
    assert ordered > 1.05 * max(shuffled)
