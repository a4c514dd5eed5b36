"""Finds the legacy encodings that some bytes may be in, by the alphabets, the shapes of the words and a detector."""

import math
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import islice
from operator import attrgetter
from typing import NamedTuple

from tts_torch.io.alphabets import LATIN, Alphabet, known_alphabets
from tts_torch.io.oddness import letters_beyond_ascii, oddness

# Costs, in characters that are out of place. They were chosen with `benchmarks.code_pages --part choose`.
_LESS_USUAL, _RARE = 0.03, 0.9  # encodings of a language
_NOT_OWN_LETTER = 1.4
_OTHER_LANGUAGE = 0.7
_NOT_DEFAULT, _NOT_DEFAULT_LATIN = 0.4, 0.55
_STRAY_LETTER, _STRAY_LATIN_LETTER, _STRAY_LATIN_KIND = 0.5, 0.08, 0.2  # in a language that was not expected
_NOT_EXPECTED = 3.0  # an encoding other than that of the files around
_DETECTOR_WEIGHT, _DETECTOR_GROWTH, _DETECTOR_FLOOR = 0.6, 0.375, 0.008
_UNJUDGED = 0.03  # the confidence in a text that is too short for the detector
_LEAD, _LEAD_OF_DEFAULT = 0.4, 0.05  # that the best reading needs over the next

_DEFAULTS = ("cp1252", "gb18030")
_MOST_FAULTS, _FEW_FAULTS = (2.0, 0.4), (0.7, 0.2)  # in any text, and for each of its characters beyond ASCII
_LOANWORD_SHARE = 0.012  # where fewer of the letters are beyond ASCII, they may be in names from anywhere
_A_WORD = 16  # bytes, in which the detector must be sure to overrule a default
_MOST_CANDIDATES = 4
_SAMPLE_BYTES = 3000
_WORD = re.compile(rb"[0-~\x80-\xff]+")  # the later bytes of a character can be any of these
_ASCII_FIELDS = re.compile(rb"^[0-~]*[^A-Za-z\x80-\xff]")
_ASCII_LETTERS = bytes(code for code in range(128) if chr(code).isalpha())
_cost = attrgetter("cost")


class Reading(NamedTuple):
    cost: float
    faults: float
    encoding: str
    text: str  # of the words that are not ASCII
    alphabet: Alphabet  # that fits it best


def candidates(data: bytes, own: Sequence[Alphabet], expected: str | None = None) -> list[Reading]:
    """The readings that could be right, the likeliest first. Where all are nonsense, there are none."""
    words = _telling_words(data)
    readings = _readings(words, own, _is_mostly_ascii(data))
    cheapest = min(readings, key=_cost)
    if not _is_plausible(cheapest):
        return []
    if _is_plausible(cheapest, _FEW_FAULTS) and not letters_beyond_ascii(cheapest.text):
        return [cheapest]  # of punctuation and signs, to which the detector would prefer any letters
    prose = _prose(data) + b" " + words[: _SAMPLE_BYTES // 3]
    weight = _DETECTOR_WEIGHT * sum(byte > 127 for byte in words) ** _DETECTOR_GROWTH

    def weighed(reading: Reading) -> Reading:
        doubt = -weight * math.log(_confidence(prose, reading.encoding) + _DETECTOR_FLOOR)
        return reading._replace(cost=reading.cost + doubt + _NOT_EXPECTED * (expected not in (None, reading.encoding)))

    distinct: dict[str, Reading] = {}
    for reading in sorted(map(weighed, filter(_is_plausible, readings)), key=_cost):
        distinct.setdefault(reading.text, reading)
    best, *others = distinct.values()
    lead = _LEAD_OF_DEFAULT if best.encoding in _DEFAULTS else _LEAD
    if own and not (best.alphabet.is_latin or any(each.usual for each in own)):  # or Armenian would pass for Russian
        lead = math.inf
    found = [best, *(each for each in others if each.cost < best.cost + lead)]
    if len(data) <= _A_WORD and cheapest.encoding in _DEFAULTS and cheapest.text in (each.text for each in found):
        return [cheapest]
    return found[:_MOST_CANDIDATES]


def faults(data: bytes, encoding: str, alphabet: Alphabet) -> float:
    """How many characters are out of place in this reading."""
    text = data.decode(encoding, "replace")
    return oddness(text) + sum(letter not in alphabet.letters for letter in letters_beyond_ascii(text))


def samples(readings: Sequence[Reading]) -> str:
    """Each encoding, with a few words that it reads differently from the others."""
    words = [reading.text.split(" ") for reading in readings]
    agreed = set(words[0]).intersection(*words)
    shown = (" ".join(word for word in dict.fromkeys(own) if word not in agreed)[:24].strip() for own in words)
    return " or ".join(f"{reading.encoding} ({text!r})" for reading, text in zip(readings, shown, strict=True))


def _telling_words(data: bytes) -> bytes:
    """The different words that are not ASCII. Of a long text, the first ones and those that bring a new byte."""
    sample = bytearray()
    seen: set[int] = set()
    for word in dict.fromkeys(_WORD.findall(data)):
        if not word.isascii() and (len(sample) < _SAMPLE_BYTES or not seen.issuperset(word)):
            sample += _ASCII_FIELDS.sub(b"", word)[:_SAMPLE_BYTES] + b" "
            seen.update(word)
    return bytes(sample)


def _prose(data: bytes) -> bytes:
    """The first lines that are not ASCII, without their ids, numbers and tags."""
    lines = b" ".join(islice((line for line in data.splitlines() if not line.isascii()), 100))
    words = (_ASCII_FIELDS.sub(b"", word) for word in _WORD.findall(lines[: 10 * _SAMPLE_BYTES]))
    return b" ".join(filter(None, words))[:_SAMPLE_BYTES]


def _is_mostly_ascii(data: bytes) -> bool:
    others = data.translate(None, _ASCII_LETTERS)
    return len(others.translate(None, bytes(range(128)))) < _LOANWORD_SHARE * (len(data) - len(others))


def _encodings(alphabet: Alphabet) -> Iterator[tuple[str, float]]:
    yield from ((encoding, _LESS_USUAL * bool(place)) for place, encoding in enumerate(alphabet.usual))
    yield from ((encoding, _RARE) for encoding in alphabet.rare)


def _readings(words: bytes, own: Sequence[Alphabet], has_loanwords: bool) -> list[Reading]:
    """For each encoding, the reading in the language that fits it best."""
    decoded: dict[str, tuple[str, float, Counter[str]]] = {}
    best: dict[str, Reading] = {}
    for place, alphabet in enumerate([*own, *known_alphabets()]):
        for encoding, cost in _encodings(alphabet):
            if encoding not in decoded:
                text = words.decode(encoding, "replace")
                decoded[encoding] = text, oddness(text), Counter(letters_beyond_ascii(text))
            text, odd, letters = decoded[encoding]
            lacking = letters.keys() - alphabet.letters
            strays = [letters[letter] for letter in lacking]
            if place < len(own):
                cost += odd + _NOT_OWN_LETTER * sum(strays)
            else:
                cost += odd + _OTHER_LANGUAGE * bool(own) + _guessing_cost(alphabet, encoding, strays, has_loanwords)
            if encoding not in best or cost < best[encoding].cost:
                may_borrow = encoding in _DEFAULTS  # Latin letters, of any language
                unusual = sum(letters[each] for each in lacking if not (may_borrow and LATIN.fullmatch(each)))
                best[encoding] = Reading(cost, odd + unusual, encoding, text, alphabet)
    return list(best.values())


def _guessing_cost(alphabet: Alphabet, encoding: str, strays: list[int], has_loanwords: bool) -> float:
    """`strays` counts each letter that the alphabet lacks. Latin text borrows them more freely than any other."""
    if not alphabet.is_latin:
        return _NOT_DEFAULT * (encoding not in _DEFAULTS) + _STRAY_LETTER * sum(strays)
    borrowed = 0 if has_loanwords else _STRAY_LATIN_LETTER * sum(strays) + _STRAY_LATIN_KIND * len(strays)
    return _NOT_DEFAULT_LATIN * (encoding not in _DEFAULTS) + borrowed


def _confidence(prose: bytes, encoding: str) -> float:
    """The detector's, from 0 to 1. It knows text in small letters, and gives up at one damaged character."""
    import chardet  # late, as most text is UTF-8

    text = prose.decode(encoding, "ignore")
    if sum(map(str.isupper, text)) > sum(map(str.islower, text)) + 1:
        text = text.lower()
    if (mended := text.encode(encoding, "ignore")).isascii():
        return 0.0
    found = chardet.detect(mended, include_encodings=[encoding, "ascii"], no_match_encoding="ascii")
    if found["encoding"] in (None, "ascii"):  # also its answer to only a few characters of Chinese, Japanese or Korean
        return _UNJUDGED if len(text) < len(mended) else 0.0
    return found["confidence"]


def _is_plausible(reading: Reading, allowed: tuple[float, float] = _MOST_FAULTS) -> bool:
    beyond_ascii = sum(not character.isascii() for character in reading.text)
    return reading.faults <= allowed[0] + allowed[1] * beyond_ascii
