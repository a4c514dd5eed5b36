"""Turns what eSpeak NG writes as IPA into phones that can be classified, with their stress and tones."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from tts_torch.text.dictionary import Phones
from tts_torch.text.espeak.program import SEPARATOR
from tts_torch.text.ipa import IpaPhones, ipa_letters
from tts_torch.text.pronouncer import MEMO_WORDS
from tts_torch.text.records import MOST_TONES, Pronunciation
from tts_torch.text.syllables import Syllabifier
from tts_torch.text.tables import read_table

WORD_EDGE = "|"
TONE = "T"  # the item `T3` gives the vowel before it the third tone

_RESPELLINGS = read_table(Path(__file__).with_name("respellings.tsv"))
_TONE_LANGUAGES = frozenset({"chr", "cmn", "hak", "my", "shn", "th", "vi", "yue"})
_STRESS = {"ˈ": "1", "ˌ": "2"}
_SWITCH = re.compile(r"(\([A-Za-z][\w-]*\))")  # to another language and back, around a loan word
_TONE_MARK = re.compile(r"(?<=.)[0-9ɜ]$")  # it turns a 3 into IPA too
_REMARKS = re.compile(r"""[-"^+.!;:_`'%=&@~0-9]""")  # on how eSpeak NG itself should say a phoneme
_GLIDES = {"i": "j", "ɪ": "j", "u": "w", "ʊ": "w"}


class Sound(NamedTuple):
    symbol: str
    stress: str  # a digit for a vowel, and nothing for a consonant
    tone: int = 0
    opens_word: bool = False  # one of eSpeak NG's, of which a number has several


def items(sounds: Sequence[Sound]) -> Phones:
    """As `Syllables` takes them. A word without a vowel leans on its neighbour."""
    written: list[str] = []
    has_vowel = False
    for index, (symbol, stress, tone, opens_word) in enumerate(sounds):
        if opens_word and has_vowel and any(sound.stress for sound in sounds[index:]):
            written.append(WORD_EDGE)
            has_vowel = False
        written += (symbol + stress, f"{TONE}{tone}") if tone else (symbol + stress,)
        has_vowel = has_vowel or bool(stress)
    return tuple(written)


class Syllables:
    def __init__(self, phones: IpaPhones) -> None:
        self._phones, self._syllabify = phones, Syllabifier(phones)

    def __call__(self, written: Phones) -> Pronunciation:
        if WORD_EDGE in written:
            edge = written.index(WORD_EDGE)
            return self(written[:edge]) + self(written[edge + 1 :])
        plain: list[str] = []
        tones: dict[int, int] = {}
        for item in written:
            if re.fullmatch(f"{TONE}[1-{MOST_TONES}]", item):
                tones[len(plain) - 1] = int(item[1])
            else:
                plain.append(item)
        syllables, start = [], 0
        for syllable in self._syllabify(plain):
            own = range(start, start := start + len(syllable.phones))
            syllables.append(syllable._replace(tone=next((tones[index] for index in own if index in tones), 0)))
        return tuple(syllables)


class SoundReader:
    def __init__(self, code: str, phones: IpaPhones) -> None:
        self._base, self._phones = code.partition("-")[0], phones
        self._respellings = {
            written: meant for codes, written, meant in _RESPELLINGS if {"*", self._base} & set(codes.split())
        }
        self._characters = {
            ord(written): meant for codes, written, meant in _RESPELLINGS if codes == "*" and len(written) == 1
        }
        self.unclassified: set[str] = set()  # what was left out
        self._phoneme = lru_cache(None)(self._read_phoneme)
        self._word = lru_cache(MEMO_WORDS)(self._read_word)

    def words(self, transcription: str) -> list[list[Sound]]:
        words, is_foreign = [], False
        for written in transcription.split():
            sounds, is_foreign = self._word(written, is_foreign)
            if sounds:
                words.append(sounds)
        return words

    def _read_word(self, written: str, is_foreign: bool) -> tuple[list[Sound], bool]:
        """Also says whether a loan goes on after the word."""
        sounds: list[Sound] = []
        for phoneme in filter(None, _SWITCH.sub(rf"{SEPARATOR}\1{SEPARATOR}", written).split(SEPARATOR)):
            if phoneme[0] == "(":
                is_foreign = phoneme[1:-1].partition("-")[0] != self._base and not is_foreign
            elif sounds and phoneme in ("ʲ", "ː", "ʰ", "ʷ"):
                if phoneme not in sounds[-1].symbol:
                    sounds[-1] = sounds[-1]._replace(symbol=sounds[-1].symbol + phoneme)
            else:
                own = self._phoneme(phoneme, is_foreign)
                # In Russian's "pʲ ja" the glide is only the softness of the consonant.
                sounds += own[1:] if len(own) > 1 and own[0][0] == "j" and sounds and "ʲ" in sounds[-1][0] else own
        return [sound._replace(opens_word=True) for sound in sounds[:1]] + sounds[1:], is_foreign

    def _read_phoneme(self, phoneme: str, is_foreign: bool) -> list[Sound]:
        stress = next((digit for mark, digit in _STRESS.items() if mark in phoneme), "0")
        written, tone = re.sub("[ˈˌ]", "", phoneme), 0
        if self._base in _TONE_LANGUAGES and (mark := _TONE_MARK.search(written)):
            written, tone = written[:-1], int(mark[0].replace("ɜ", "3"))
            tone = tone if tone <= MOST_TONES else 1  # the seventh is a form of the first
        half = written[: len(written) // 2]
        if len(half) > 1 and written == half * 2:  # its way to write that a diphthong is long
            written = half
        meant = self._respellings.get(written) or _REMARKS.sub("", written.translate(self._characters))
        symbols = [symbol for part in meant.split() for symbol in self._segments(part, is_foreign)]
        manners = [self._phones[symbol].manner for symbol in symbols]
        nucleus = manners.index("vowel") if "vowel" in manners else 0
        return [
            Sound(symbol, (stress if index == nucleus else "0") * (manner == "vowel"), tone * (index == nucleus))
            for index, (symbol, manner) in enumerate(zip(symbols, manners, strict=True))
        ]

    def _segments(self, written: str, is_foreign: bool) -> Iterator[str]:
        """A phoneme of several letters is one phone if it is a diphthong, an affricate or a long consonant.

        A loan word's long vowels and diphthongs are taken apart, since the speaker will have recorded none.
        """
        written = written.replace("nɡ", "ŋ")
        letters = ipa_letters(written.replace("ː", "") if is_foreign else written)
        if unknown := [each for each in letters if each not in self._phones]:
            self.unclassified.update(each for each in unknown if unicodedata.category(each[0]) not in ("Lm", "Mn"))
            letters = [each for each in letters if each not in unknown]
        while letters:
            first, *rest = letters
            pair = [self._phones[each].manner for each in letters[:2]]
            if pair == ["vowel", "vowel"] and is_foreign:
                yield "o" if first == "ə" else first
                rest[0] = _GLIDES.get(rest[0], rest[0])
            elif rest and rest[0] == first and "ː" not in first:
                rest[0] += "ː"
            elif pair in (["vowel", "vowel"], ["stop", "fricative"]):
                yield unicodedata.normalize("NFC", first + rest.pop(0))
            else:
                yield first
            letters = rest
