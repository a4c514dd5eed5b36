from types import SimpleNamespace

import torch

from train.alignment.stage import words_to_align
from train.corpus.transcripts import Transcribed
from tts_torch.text import load_language


def test_a_transcript_too_long_for_its_speech_is_found_despite_the_silence_around_it():
    read = list(load_language("en").sentences("The letter is a capital."))
    spoken = {"a": 300, "b": 260, "c": 340, "cut short": 80}
    frames = [SimpleNamespace(energy=torch.where(torch.arange(400) < n, -20.0, -75.0)) for n in spoken.values()]
    text = Transcribed(None, dict.fromkeys(spoken, read), ["en"], "")
    words = words_to_align(text, SimpleNamespace(ids=list(spoken)), frames)
    assert words.overlong == [3]
