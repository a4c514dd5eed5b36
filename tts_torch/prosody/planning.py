"""Decides a sentence's pauses and pronunciations: by the models, and as they were said where a phrase was recorded."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from tts_torch.compute.arrays import Arrays, under_prefix
from tts_torch.config import Reading
from tts_torch.features.segments import Utterance
from tts_torch.prosody.breath import with_breaths
from tts_torch.prosody.phrasing import PHRASING_MODELS
from tts_torch.text.preferences import choose_pronunciations, spell
from tts_torch.text.records import Word

NARROW, WIDE = 2, 12  # words on either side. A wide context is stored only where takes of the narrow one differ


def contexts(words: Sequence[Word], reach: int) -> list[str]:
    """Each word among its neighbours, as in `to go, [she] said.`"""
    written, found = [word.text + word.punctuation for word in words], []
    for index, own in enumerate(written):
        written[index] = f"[{own}]"
        found.append(" ".join(written[index - reach if index > reach else 0 : index + reach + 1]))
        written[index] = own
    return found


class Planner:
    def __init__(self, phrasing: str, models: Arrays, preferred: Mapping[str, str], phone_seconds: float) -> None:
        """`phone_seconds` is the speaker's mean."""
        self.phrasing = PHRASING_MODELS[phrasing](under_prefix("phrasing", models))
        self.preferred, self.phone_seconds = preferred, phone_seconds

    def plan(self, words: Sequence[Word], readings: Mapping[str, Reading]) -> Utterance:
        """`readings` are the speaker's, by context. A pause that markup sets and a user's lexicon win over them."""
        predicted = zip(words, self.phrasing.predict(words), strict=True)
        pauses = [pause if word.pause is None else word.pause > 0 for word, pause in predicted]
        pauses[-1] = True
        pauses = with_breaths(words, pauses, self.phone_seconds)
        said, chosen = list(words), choose_pronunciations(words, pauses, self.preferred)
        for reach in (NARROW, WIDE) if readings else ():
            for index, context in enumerate(contexts(words, reach)):
                if context in readings:
                    word, reading = words[index], readings[context]
                    matching = (each for each in word.pronunciations if spell(each) == reading.pronunciation)
                    chosen[index] = next(matching, chosen[index])
                    if word.pause is None and index < len(words) - 1:
                        said[index] = replace(word, pause=reading.pause / word.style.rate)
                        pauses[index] = reading.pause > 0
        return Utterance(said, chosen, pauses)
