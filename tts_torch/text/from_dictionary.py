"""A language that is only a folder of data files, as `python -m train.text.new_language` writes it."""

import unicodedata
from collections.abc import Mapping
from dataclasses import replace
from functools import cache
from pathlib import Path

from tts_torch.errors import TTSError
from tts_torch.text.cue_words import CUE_WORDS, CueWords, read_cue_words
from tts_torch.text.dictionary import Dictionary, Phones
from tts_torch.text.folder_tokens import Script, folder_tokenizer, one_of
from tts_torch.text.from_letters import read_letters
from tts_torch.text.language import Language
from tts_torch.text.letter_to_sound import LetterToSound, NGramTrie
from tts_torch.text.phones import Phone, read_phones
from tts_torch.text.pronouncer import Pronouncer
from tts_torch.text.readings import READINGS, read_readings
from tts_torch.text.spelling_table import SPELLING
from tts_torch.text.syllables import Syllabifier
from tts_torch.text.tables import read_words

PHONES, DICTIONARY, LETTER_TO_SOUND = "phones.tsv", "dictionary.txt", "letter_to_sound.npz"
FUNCTION_WORDS = "function_words.txt"
_FILES = (PHONES, SPELLING, DICTIONARY, LETTER_TO_SOUND, READINGS, FUNCTION_WORDS, CUE_WORDS)


def language_files(folder: Path) -> dict[str, Path]:
    """Those files of a language's folder that speaking reads, by name."""
    return {name: folder / name for name in _FILES if (folder / name).is_file()}


def language_from_folder(folder: Path) -> Language:
    return replace(language_from_files(folder.name, language_files(folder)), folder=folder)


def language_from_files(code: str, files: Mapping[str, Path]) -> Language:
    """`files` is as `language_files` gives it, but its paths may lie anywhere. All are read before this returns."""
    is_from_letters = SPELLING in files and LETTER_TO_SOUND not in files
    needed = [PHONES] if is_from_letters else [PHONES, LETTER_TO_SOUND, DICTIONARY]
    if missing := next((name for name in needed if name not in files), None):
        raise TTSError(
            f"Language {code!r} has no {missing}{f' and no {SPELLING}' * (missing == LETTER_TO_SOUND)}. "
            "Make its folder with: python -m train.text.new_language"
        )
    phones = read_phones(files[PHONES])
    if is_from_letters:
        phones, script, pronouncer = read_letters(files[SPELLING], files.get(DICTIONARY), phones)
        dictionary = Dictionary([])
    else:
        dictionary = Dictionary.read(files[DICTIONARY])
        script, pronouncer = _with_model(dictionary, NGramTrie.load(files[LETTER_TO_SOUND]), phones)

    def can_say(word: str) -> bool:
        try:
            return bool(pronouncer.pronounce(word, ""))
        except TTSError:
            if word in dictionary:
                raise
            return False  # all its letters are silent

    readings = read_readings(files[READINGS], keep_case=True) if READINGS in files else {}
    function_words = read_words(files[FUNCTION_WORDS]) if FUNCTION_WORDS in files else ()
    cues = read_cue_words(files[CUE_WORDS]) if CUE_WORDS in files else CueWords()
    return Language(
        code,
        phones,
        folder_tokenizer(script, {script.plain(written): words for written, words in readings.items()}, can_say),
        pronouncer,
        frozenset(map(script.plain, function_words)),
        cue_words=CueWords(**{kind: frozenset(map(script.plain, listed)) for kind, listed in vars(cues).items()}),
    )


def _equivalents(alphabet: str) -> dict[int, int]:
    """A letter with an accent that the language lacks is read as the letter without it."""
    bases = {chr(code): unicodedata.normalize("NFD", chr(code))[0] for code in range(0xC0, 0x250)}
    foreign = {ord(c): ord(base) for c, base in bases.items() if c not in alphabet and base in alphabet}
    return foreign | {ord("’"): ord("'")}


def _with_model(dictionary: Dictionary, trie: NGramTrie, phones: dict[str, Phone]) -> tuple[Script, Pronouncer]:
    letter_to_sound = cache(lambda: LetterToSound(trie))
    letters = "".join(sorted(set(trie.letters.tolist()))).replace("'", "").replace("-", "")
    alphabet = letters + letters.upper()
    letter = one_of(alphabet)

    def guess(word: str, tag: str) -> list[Phones]:
        return [guessed] if (guessed := letter_to_sound()(word)) else []

    script = Script(letter, letter, f"{letter}(?:['\u00ad]?{letter}|[\u0300-\u036f])*", _equivalents(alphabet))
    return script, Pronouncer([lambda word, tag: dictionary.lookup(word)], guess, Syllabifier(phones))
