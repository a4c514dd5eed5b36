"""Pinyin, to and from SAMPA-C. A numbered syllable is written `lv4` or `wanr2`, with 5 for the neutral tone."""

import re
import unicodedata
from collections.abc import Sequence
from functools import cache

from tts_torch.errors import TTSError
from tts_torch.text.phones import read_phones
from tts_torch.text.records import Pronunciation, Syllable, Word
from tts_torch.text.tables import read_pairs
from tts_torch.text.zh.data import FOLDER

NEUTRAL = 5
PHONES = read_phones(FOLDER / "phones.tsv")

_TONE_MARKS = {"\u0304": "1", "\u0301": "2", "\u030c": "3", "\u0306": "3", "\u0300": "4"}
_RHOTIC = "@`"
_CODAS = ("_n", "N", _RHOTIC)
_OTHER_SPELLINGS = {"lue": "lve", "nue": "nve", "jv": "ju", "qv": "qu", "xv": "xu", "yv": "yu"}
# Dictionaries give a few interjections no vowel, which no voice can say.
_INTERJECTIONS = {"n": "en", "ng": "en", "m": "mu", "hm": "hen", "hng": "heng", "ê": "ei", "wong": "weng"}
_LONGEST_SYLLABLE = len("zhuangr")


def _plain_syllables() -> dict[str, tuple[str, ...]]:
    initials = read_pairs(FOLDER / "initials.tsv")
    syllables = {}
    for final, follows in read_pairs(FOLDER / "finals.tsv").items():
        spelling, *phones = final.split()
        for initial in follows.split():
            onset = [] if initial == "-" else [initials[initial]]
            syllables[initial.strip("-") + spelling] = (*onset, *phones)
    return syllables


def _retroflexed(phones: tuple[str, ...]) -> tuple[str, ...]:
    """Erhua drops a final n, which also undoes its raising of the vowel in "ian"."""
    return (*("a" if phone == "E" else phone for phone in phones if phone != "_n"), _RHOTIC)


PLAIN_SYLLABLES = _plain_syllables()
_SYLLABLES = {
    name + "r": _retroflexed(phones) for name, phones in PLAIN_SYLLABLES.items() if name != "er"
} | PLAIN_SYLLABLES
_SPELLINGS = {phones: name for name, phones in _SYLLABLES.items()}


def _letters_and_tones(written: str) -> tuple[str, list[str]]:
    """The bare letters, and for each its tone if it carries a mark."""
    letters = ""
    tones: list[str] = []
    for character in unicodedata.normalize("NFD", written.lower()).replace("u\u0308", "v").replace("u:", "v"):
        if character in _TONE_MARKS and tones:
            tones[-1] = _TONE_MARKS[character]
        else:
            letters += character
            tones.append("")
    return unicodedata.normalize("NFC", letters), tones


@cache
def numbered(marked: str) -> str:
    """A dictionary's syllable, such as "lǜ", as "lv4"; empty if it is no syllable of Standard Mandarin."""
    letters, tones = _letters_and_tones(marked)
    letters = _INTERJECTIONS.get(letters, letters)
    return letters + (max(tones) or str(NEUTRAL)) if letters in PLAIN_SYLLABLES else ""


def _divide(letters: str, tones: list[str]) -> list[str] | None:
    """By the spelling rule that a syllable inside a word starts with a, e or o only after an apostrophe."""
    divided: dict[int, list[str]] = {len(letters): []}
    for start in reversed(range(len(letters))):
        if start and letters[start] in "aeo":
            continue
        for end in range(min(start + _LONGEST_SYLLABLE, len(letters)), start, -1):
            name = _OTHER_SPELLINGS.get(letters[start:end], letters[start:end])
            tone = "".join(tones[start:end])
            if end in divided and name in _SYLLABLES and len(tone) <= 1:
                divided[start] = [name + (tone or str(NEUTRAL)), *divided[end]]
                break
    return divided.get(0)


def parse_pinyin(written: str) -> list[str] | None:
    """The numbered syllables of "Xī'ān", "ni3hao3" or "na3r"; None if it is not pinyin. No tone means neutral."""
    syllables: list[str] = []
    for stretch, digit in re.findall(r"([^\d' -]+|\d)(\d?)", written):
        if stretch.lower() == "r" and syllables and syllables[-1][:-1] + "r" in _SYLLABLES:
            syllables[-1] = f"{syllables[-1][:-1]}r{syllables[-1][-1]}"
            continue
        found = _divide(*_letters_and_tones(stretch))
        if not found or digit not in ("", *"012345"):
            return None
        if digit:
            found[-1] = found[-1][:-1] + digit.replace("0", str(NEUTRAL))
        syllables += found
    return syllables or None


def syllabify(written: Sequence[str]) -> Pronunciation:
    """`written` is pinyin, or SAMPA-C phones, which have no tones and so get the first."""
    if not set(written) <= set(PHONES):
        if syllables := parse_pinyin(" ".join(written)):
            return tuple(Syllable(_SYLLABLES[each[:-1]], tone=int(each[-1])) for each in syllables)
        raise TTSError(
            f"{' '.join(written)!r} is not pinyin. Write `ni3 hao3` or `nǐ hǎo`, or else phones with a tone after "
            f"each syllable, `n i 3 x AU 3`, from: {' '.join(PHONES)}."
        )
    groups: list[list[str]] = [[]]
    for phone in written:
        if phone not in _CODAS and any(PHONES[each].manner == "vowel" for each in groups[-1]):
            groups.append([])
        groups[-1].append(phone)
    return tuple(Syllable(tuple(group), tone=1) for group in groups)


def spoken_pinyin(word: Word) -> str:
    """A word as it is spoken, after sandhi: "ni2 hao3". Phones that pinyin cannot spell are shown in brackets."""
    return " ".join(
        (_SPELLINGS.get(phones) or f"[{' '.join(phones)}]") + str(tone or "")
        for phones, _, tone in word.pronunciations[0]
    )
