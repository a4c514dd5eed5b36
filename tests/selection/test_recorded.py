"""What was recorded is played as recorded."""

import re
from itertools import pairwise

import numpy as np
import pytest

from benchmarks import recorded
from benchmarks.recorded import splices
from tts_torch import load_voice


@pytest.fixture(scope="module")
def prompts(voice):
    """By recording."""
    return voice._engine.data.speaker.transcripts["en"]


@pytest.fixture(scope="module")
def longest(voice, prompts):
    """The name and text of a long prompt that is one phrase and was recorded once."""
    plain = (each for each in prompts.items() if re.fullmatch(r"[A-Za-z ]+\.", each[1]))
    return max((each for each in plain if len(pauses(voice, each[1])) == 0), key=lambda each: len(each[1]))


def pauses(voice, text, **options):
    words = voice.synthesize(text, **options).words
    gaps = {word.text: after.start - word.end for word, after in pairwise(words)}
    return {word: gap for word, gap in gaps.items() if gap > 0.02}


def sources(voice, text):
    return [unit.recording for unit in voice.explain(voice.synthesize(text)) if unit.word]


def test_recorded_sentences_come_back_whole_and_a_changed_word_spoils_little_else(voice_folder, capsys):
    recorded.main(["--voice", str(voice_folder)])
    whole, outside = re.search(r"(?s)([\d.]+)% have no splice.*median ([\d.]+)", capsys.readouterr().out).groups()
    assert float(whole) >= 90 and float(outside) <= 2


def test_a_new_sentence_has_splices(voice):
    assert len(splices(voice, "Purple monkeys enjoy it, mostly.")) > 10


def test_the_samples_are_those_of_the_recording(voice, longest):
    speech, data = voice.synthesize(longest[1]), voice._engine.data
    units = [unit for unit in voice.explain(speech) if unit.word][4:-4]
    played = speech.samples[round(units[0].start * 16_000) : round(units[-1].end * 16_000)]
    stored = data.audio[data.inventory.start[units[0].unit] :][: len(played)].numpy() / 32_768
    assert len(played) > 16_000 and np.abs(played - stored).max() < 1e-3


def test_a_ban_wins_over_a_recorded_sentence(cli, voice, copy, longest):
    name, text = longest
    assert set(sources(voice, text)) == {name}
    assert cli("ban", "-v", copy, "--recording", name)[0] == 0
    assert sources(load_voice(copy), text).count(name) < 5  # a phone may have been said nowhere else


def test_a_recorded_pause_is_kept_unless_markup_says_otherwise(voice, prompts):
    unwritten = ((text, pauses(voice, text)) for text in prompts.values() if re.fullmatch(r"[A-Za-z ]+\.", text))
    text, found = next(each for each in unwritten if each[1])
    word = next(iter(found))
    marked = re.sub(rf"(?i)\b{word}\b", rf'{word}<break strength="none"/>', text)
    assert word not in pauses(voice, f"<speak>{marked}</speak>", markup="ssml")


def test_a_lexicon_wins_over_a_recorded_sentence(voice_folder, longest, tmp_path):
    word = max(longest[1].rstrip(".").lower().split(), key=len)
    (tmp_path / "words.txt").write_text(f"{word} M UW1 N\n")
    voice = load_voice(voice_folder, "cpu", lexicon=tmp_path / "words.txt")
    said = [unit.phone for unit in voice.explain(voice.synthesize(longest[1])) if unit.word == word and not unit.part]
    assert said[:3] == ["M", "UW", "N"]
