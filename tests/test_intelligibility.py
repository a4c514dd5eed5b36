"""A recogniser hears the small voice say sentences that were never recorded."""

import numpy as np

from train.evaluation import recognition
from train.evaluation.takes import Take, TimedWord
from tts_torch.text import load_language

SENTENCES = [
    "Please leave your name and number after the tone.",
    "The next train will arrive in ten minutes.",
    "Your order has been sent to the main office.",
    "Press seven to speak to the manager.",
    "There is no one in the building at this time.",
    "The library closes at nine on Monday.",
    "We are sorry that you have to wait.",
    "Turn left at the second corner.",
    "You can pay by card or in person.",
    "The meeting is in the room next to the kitchen.",
]


def test_a_recogniser_understands_most_words_and_not_those_of_another_sentence(voice):
    recogniser, speeches = recognition.Recogniser(None), voice.synthesize_batch(SENTENCES)

    def word_errors(texts):
        scripts = (next(load_language("en").sentences(text)).words for text in texts)
        takes = [
            Take(speech.samples, speech.sample_rate, [TimedWord(word, [], np.zeros(1)) for word in words])
            for speech, words in zip(speeches, scripts, strict=True)
        ]
        errors, words = recognition.error_counts(recogniser.hear(takes, leave_bar=False))
        return sum(errors) / sum(words)

    assert word_errors(SENTENCES) < 0.15
    assert word_errors(SENTENCES[::-1]) > 0.6
