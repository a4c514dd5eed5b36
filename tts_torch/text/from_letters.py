"""The parts of a language that is read from its letters."""

import re
import unicodedata
from collections.abc import Mapping
from pathlib import Path

from tts_torch.errors import TTSError
from tts_torch.io.encodings import read_text
from tts_torch.text.dictionary import Phones
from tts_torch.text.folder_tokens import Script, one_of
from tts_torch.text.letter_sounds import ACCENTS, letters_of, sounds_by_name, usual_sounds, without_accents
from tts_torch.text.lexicon import lexicon_rows
from tts_torch.text.phones import Phone
from tts_torch.text.pronouncer import Pronouncer
from tts_torch.text.speller import Speller
from tts_torch.text.spelling_table import APOSTROPHES, Sounds, SpellingTable, naming_line, read_spelling_table

_BLOCK = 128  # Unicode keeps a script's letters together, in runs of about this many
_HANGUL_LETTER, _HANGUL_SYLLABLES = "[ᄀ-ᇿ]", "가-힣"
_JOINERS = "'\u00ad\u200c\u200d"


def read_letters(
    spelling: Path, exceptions: Path | None, phones: Mapping[str, Phone]
) -> tuple[dict[str, Phone], Script, Pronouncer]:
    """The phones are `phones` and any others that the two files use."""
    table = read_spelling_table(spelling, phones)
    if not phones:  # nothing tells which of the usual letters the language has
        table.read_sounds([ipa for usual in usual_sounds().values() for ipa in usual])
    speller = Speller(table)
    script = _script(speller)
    entries = _read_exceptions(exceptions, table, script) if exceptions else {}

    def listed(word: str, tag: str) -> list[Phones]:
        return [each for sounds in entries.get(script.plain(word), ()) for each in speller.finished(word, sounds)]

    def regular(word: str, tag: str) -> list[Phones]:
        return speller(word) if any(map(str.isalpha, word)) else []  # digits and signs are letters only beside others

    return table.phones, script, Pronouncer([listed, regular], lambda word, tag: [], speller.notation.read)


def _read_exceptions(path: Path, table: SpellingTable, script: Script) -> dict[str, list[Sounds]]:
    entries: dict[str, list[Sounds]] = {}
    for number, word, items in lexicon_rows(read_text(path)):
        with naming_line(path, number):
            sounds = table.read_sounds(items)
            if not any(sound.symbol for sound in sounds):
                raise TTSError(f"{word[:40]!r} has no phones. Write them after it, with spaces.")
        entries.setdefault(script.plain(word), []).append(sounds)
    return entries


def _is_letter(character: str) -> bool:
    return unicodedata.category(character)[0] in "LM"


def _alphabet(listed: set[str]) -> str:
    """Every character that is read as letters: the listed, the others of their scripts, the usual, and their forms."""
    own = {character for letter in listed for character in letter if _is_letter(character)}
    blocks = {ord(character) // _BLOCK for character in own if character > "\u052f"}
    neighbours = (chr(code) for block in blocks for code in range(block * _BLOCK, (block + 1) * _BLOCK))
    known = own | {*usual_sounds()} | {each for each in neighbours if sounds_by_name(each) is not None}
    compound = filter(str.isalpha, filter(unicodedata.decomposition, map(chr, range(0x10000))))
    known |= {each for each in compound if known.issuperset(map(without_accents, letters_of(each)))}
    return "".join(sorted(known | {each.upper() for each in known if len(each.upper()) == 1} | {"ẞ"}))


def _script(speller: Speller) -> Script:
    alphabet = _alphabet(speller.listed)
    letter = one_of(alphabet)
    if re.search(_HANGUL_LETTER, alphabet):
        letter = f"[{_HANGUL_SYLLABLES}{letter[1:]}"
    # An apostrophe, digit or other sign belongs to a word where a line has it.
    spellings = {"".join(line.letters) for line in speller.table.lines}
    signed = sorted((each for each in spellings if not all(map(_is_letter, each))), key=lambda each: (-len(each), each))
    start = "|".join([*(f"(?i:{re.escape(each)})" for each in signed), letter])
    equivalents = dict.fromkeys(APOSTROPHES if "'" in speller.listed else "’ʼ", "'")
    if speller.table.has_turkish_capitals:
        equivalents |= {"I": "ı", "İ": "i"}
    return Script(
        letter,
        "|".join([letter, *(f"(?i:{re.escape(each[0])})" for each in signed)]),
        f"(?:{start})(?:[{_JOINERS}]??(?:{start})|[{ACCENTS}])*",
        {ord(written): ord(read) for written, read in equivalents.items()},
    )
