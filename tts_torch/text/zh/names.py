"""Chinese names and words in pinyin without tones, such as "Hangzhou", and the tones that they have."""

import re
from collections import Counter, defaultdict
from functools import cache

from tts_torch.text.dictionary import Phones
from tts_torch.text.tables import read_pairs
from tts_torch.text.zh.data import FOLDER
from tts_torch.text.zh.libraries import cedict_phrases, part_of_speech
from tts_torch.text.zh.loans import is_english
from tts_torch.text.zh.pinyin import PLAIN_SYLLABLES, numbered, parse_pinyin

_NAMES = read_pairs(FOLDER / "names.tsv")
_NEVER_ENGLISH = re.compile("zh|^x[iu]|xi[ao][no]|q(?!u[aei])|[iu]ang$|iao|iong")
_LONGEST_WORD = 4
_NAME_TAGS = ("nr", "nt", "nz", "ns")  # people, bodies, other names and places, the likeliest last


@cache
def _by_letters() -> dict[Phones, dict[str, Phones]]:
    """For toneless syllables, the listed words that have them, each with its numbered ones."""
    words: defaultdict[Phones, dict[str, Phones]] = defaultdict(dict)
    for word, entry in cedict_phrases().items():
        if len(word) <= _LONGEST_WORD:
            readings = tuple(numbered(each[0]) for each in entry)
            words[tuple(reading[:-1] for reading in readings)][word] = readings
    return dict(words)


@cache
def _commonest_tones() -> dict[str, str]:
    counts = Counter(reading for words in _by_letters().values() for each in words.values() for reading in each)
    return {reading[:-1]: reading for reading, _ in reversed(counts.most_common())}


def _likelihood_as_name(word: str) -> int:
    tag = part_of_speech(word)
    return _NAME_TAGS.index(tag) if tag in _NAME_TAGS else -1


def _with_tones(syllables: Phones) -> Phones:
    if words := _by_letters().get(syllables):
        return words[max(words, key=_likelihood_as_name)]
    if len(syllables) > 2:  # a name and what it names, as in "Chaoyanglu"
        return _with_tones(syllables[:2]) + _with_tones(syllables[2:])
    return tuple(_commonest_tones().get(syllable, syllable + "1") for syllable in syllables)


def name_readings(word: str) -> Phones:
    """Numbered pinyin for a word in lower case; none if it is no pinyin, or is English, as "time" and "change" are."""
    if word in _NAMES:
        return tuple(_NAMES[word].split())
    syllables = tuple(each[:-1] for each in parse_pinyin(word) or ())
    if not syllables or not set(syllables) <= set(PLAIN_SYLLABLES):
        return ()
    is_chinese = "'" in word or _NEVER_ENGLISH.search(word) or not is_english(word)
    return _with_tones(syllables) if is_chinese else ()
