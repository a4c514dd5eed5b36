"""A language that is only a folder of data files, as `python -m train.text.new_language` writes it."""

import re
import unicodedata
from collections.abc import Callable, Mapping
from functools import cache
from pathlib import Path

from tts_torch.errors import TTSError
from tts_torch.text.cue_words import CUE_WORDS, read_cue_words
from tts_torch.text.dictionary import Dictionary, Phones
from tts_torch.text.language import Language
from tts_torch.text.letter_to_sound import LetterToSound, NGramTrie
from tts_torch.text.phones import read_phones
from tts_torch.text.pronouncer import Pronouncer
from tts_torch.text.syllables import Syllabifier
from tts_torch.text.tables import read_table, read_words
from tts_torch.text.tokens import Rule, Tokenizer

PHONES, DICTIONARY, LETTER_TO_SOUND = "phones.tsv", "dictionary.txt", "letter_to_sound.npz"
READINGS, FUNCTION_WORDS = "readings.tsv", "function_words.txt"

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


def _read_readings(path: Path) -> dict[str, str]:
    rows = [" ".join(row).lower().split(maxsplit=1) for row in read_table(path)] if path.exists() else []
    if bad := [row[0] for row in rows if len(row) == 1]:
        raise TTSError(f"{path} has no reading for {bad[0]!r}. Write its words after it.")
    return {row[0]: row[1] for row in rows if row}


def language_from_folder(folder: Path) -> Language:
    phones, dictionary = read_phones(folder / PHONES), Dictionary.read(folder / DICTIONARY)
    if not (folder / LETTER_TO_SOUND).is_file():
        raise TTSError(f"{folder} has no {LETTER_TO_SOUND}. Make the folder with: python -m train.text.new_language")
    trie = NGramTrie.load(folder / LETTER_TO_SOUND)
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
    tokenizer = _tokenizer(letters + letters.upper(), _read_readings(folder / READINGS), can_say)
    function_words = read_words(folder / FUNCTION_WORDS) if (folder / FUNCTION_WORDS).exists() else frozenset()
    cue_words = read_cue_words(folder / CUE_WORDS)
    return Language(folder.name, phones, tokenizer, pronouncer, function_words, cue_words=cue_words, folder=folder)
