"""Which of a word's pronunciations the speaker uses."""

from collections.abc import Mapping, Sequence
from functools import lru_cache

from tts_torch.text import load_language
from tts_torch.text.records import Pronunciation, Word


@lru_cache(4096)
def spell(pronunciation: Pronunciation) -> str:
    return " . ".join(f"{' '.join(syllable.phones)} {syllable.stress}{syllable.tone}" for syllable in pronunciation)


def situation(words: Sequence[Word], pauses: Sequence[bool], index: int) -> str:
    """A word, the front end's first choice for it, and whether a pause, a vowel or a consonant follows."""
    word, follows = words[index], "pause"
    if not pauses[index]:
        after = words[index + 1]
        manner = load_language(after.language).phones[after.pronunciations[0][0].phones[0]].manner
        follows = "vowel" if manner == "vowel" else "consonant"
    return f"{word.text}|{spell(word.pronunciations[0])}|{follows}"


def choose_pronunciations(
    words: Sequence[Word], pauses: Sequence[bool], preferred: Mapping[str, str]
) -> list[Pronunciation]:
    """`preferred` maps a situation to the spelled pronunciation that the speaker mostly uses in it."""
    chosen = [word.pronunciations[0] for word in words]
    for index, word in enumerate(words):
        if len(word.pronunciations) > 1 and (wanted := preferred.get(situation(words, pauses, index))):
            chosen[index] = next((each for each in word.pronunciations if spell(each) == wanted), chosen[index])
    return chosen
