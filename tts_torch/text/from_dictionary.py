"""A language that is only a folder of data files, as `python -m train.text.new_language` writes it."""

import re
import unicodedata
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import cache
from pathlib import Path

from tts_torch.errors import TTSError
from tts_torch.text.cue_words import CUE_WORDS, CueWords, read_cue_words
from tts_torch.text.dictionary import Dictionary, Phones
from tts_torch.text.language import Language
from tts_torch.text.letter_to_sound import LetterToSound, NGramTrie
from tts_torch.text.phones import read_phones
from tts_torch.text.pronouncer import Pronouncer
from tts_torch.text.readings import READINGS, read_readings
from tts_torch.text.syllables import Syllabifier
from tts_torch.text.tables import read_words
from tts_torch.text.tokens import Rule, Tokenizer

PHONES, DICTIONARY, LETTER_TO_SOUND = "phones.tsv", "dictionary.txt", "letter_to_sound.npz"
FUNCTION_WORDS = "function_words.txt"
_FILES = (PHONES, DICTIONARY, LETTER_TO_SOUND, READINGS, FUNCTION_WORDS, CUE_WORDS)

_MARKS = {",": ",()[]{}—–…،、，", ";": ";:؛", ".": ".।。։።", "?": "?؟？", "!": "!！"}
_MARK_OF = {written: mark for mark, characters in _MARKS.items() for written in characters}
_SILENT = "\"'“”„‚‘«»‹›¡¿*_-\u00ad\u200b\u200c\u200d\u2060\ufeff"
_ACCENTS = "\u0300-\u036f"


def _one_of(characters: str) -> str:
    return f"[{re.escape(characters)}]"


def _equivalents(alphabet: str) -> dict[int, int]:
    """A letter with an accent that the language lacks is read as the letter without it."""
    bases = {chr(code): unicodedata.normalize("NFD", chr(code))[0] for code in range(0xC0, 0x250)}
    foreign = {ord(c): ord(base) for c, base in bases.items() if c not in alphabet and base in alphabet}
    return foreign | {ord("’"): ord("'")}


def _tokenizer(alphabet: str, readings: Mapping[str, str], can_say: Callable[[str], bool]) -> Tokenizer:
    letter = _one_of(alphabet)

    def word(match: re.Match[str]) -> str | None:
        text = unicodedata.normalize("NFC", match[0].replace("\u00ad", "")).lower()
        return text if can_say(text) else None

    def number(match: re.Match[str]) -> str | None:
        digits = [str(int(digit)) for digit in match[0]]
        is_named = all(digit in readings for digit in digits)
        return readings.get("".join(digits)) or (" ".join(map(readings.__getitem__, digits)) if is_named else None)

    listed = [
        Rule(
            f"(?i){re.escape(written[0])}",
            f"(?i){re.escape(written)}" + f"(?!{letter})" * written[-1].isalpha(),
            lambda match, reading=readings[written]: reading,  # type: ignore[misc]
        )
        for written in sorted(readings, key=len, reverse=True)
        if not written.isdecimal()
    ]
    marks = _one_of("".join(_MARK_OF))
    rules = (
        *listed,
        Rule(letter, f"{letter}(?:['\u00ad]?{letter}|[{_ACCENTS}])*", word),
        Rule(r"\d", r"\d+", number),
        Rule("[.,:]", r"(?<=\d).(?=\d)", lambda match: ""),
        Rule(marks, ".", lambda match: _MARK_OF[match[0]]),
        Rule(_one_of(_SILENT), ".", lambda match: ""),
    )
    return Tokenizer(rules, equivalents=_equivalents(alphabet))


def language_files(folder: Path) -> dict[str, Path]:
    """Those files of a language's folder that speaking reads, by name."""
    return {name: folder / name for name in _FILES if (folder / name).is_file()}


def language_from_folder(folder: Path) -> Language:
    return replace(language_from_files(folder.name, language_files(folder)), folder=folder)


def language_from_files(code: str, files: Mapping[str, Path]) -> Language:
    """`files` is as `language_files` gives it, but its paths may lie anywhere. All are read before this returns."""
    if missing := [name for name in (PHONES, DICTIONARY, LETTER_TO_SOUND) if name not in files]:
        raise TTSError(
            f"Language {code!r} has no {missing[0]}. Make its folder with: python -m train.text.new_language"
        )
    phones, dictionary = read_phones(files[PHONES]), Dictionary.read(files[DICTIONARY])
    trie = NGramTrie.load(files[LETTER_TO_SOUND])
    letter_to_sound = cache(lambda: LetterToSound(trie))
    letters = "".join(sorted(set(trie.letters.tolist()))).replace("'", "").replace("-", "")

    def guess(word: str, tag: str) -> list[Phones]:
        return [guessed] if (guessed := letter_to_sound()(word)) else []

    def can_say(word: str) -> bool:
        try:
            return bool(pronouncer.pronounce(word, ""))
        except TTSError:
            if word in dictionary:
                raise
            return False  # all its letters are silent

    pronouncer = Pronouncer([lambda word, tag: dictionary.lookup(word)], guess, Syllabifier(phones))
    readings = read_readings(files[READINGS]) if READINGS in files else {}
    tokenizer = _tokenizer(letters + letters.upper(), readings, can_say)
    function_words = read_words(files[FUNCTION_WORDS]) if FUNCTION_WORDS in files else frozenset()
    cue_words = read_cue_words(files[CUE_WORDS]) if CUE_WORDS in files else CueWords()
    return Language(code, phones, tokenizer, pronouncer, function_words, cue_words=cue_words)
