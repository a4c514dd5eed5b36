"""Puts a language together from its wording and its rules of pronunciation."""

import re
from collections.abc import Callable

from tts_torch.text.cue_words import CUE_WORDS, read_cue_words
from tts_torch.text.iberian import (
    abbreviations,
    addresses,
    calendar_names,
    dates,
    durations,
    identifiers,
    marks,
    numerals,
    ordinals,
    quantities,
    signs,
    slashes,
    words,
)
from tts_torch.text.iberian.allophones import onsets
from tts_torch.text.iberian.wording import Wording
from tts_torch.text.language import Language
from tts_torch.text.phones import read_phones
from tts_torch.text.pronouncer import Pronouncer, Source
from tts_torch.text.records import Word
from tts_torch.text.syllables import Syllabifier
from tts_torch.text.tokens import Tokenizer

_SMALL = "a-zàáèéíïòóúüçñ"
# A word with a vowel, in lower case or capitalised, that nothing but a space or plain punctuation follows.
# Words of the letters i, v and x alone may be centuries.
_PLAIN_WORD = re.compile(
    rf"(?<![0-9])(?![ivx]+\b)((?=[A-Z]?[{_SMALL}]*?[aeiouà-ü])[A-Z{_SMALL}][{_SMALL}]++)"
    r"(?: +|(?=[,;?!\r\n]|\.(?:\s|$)))"
)


def _tokenizer(wording: Wording) -> Tokenizer:
    rules = (
        *addresses.rules(wording),
        *durations.rules(wording),
        *dates.rules(wording),
        *slashes.rules(wording),
        *identifiers.rules(wording),
        *ordinals.rules(wording),
        abbreviations.rule(wording),
        *calendar_names.rules(wording),
        *numerals.rules(wording),
        *quantities.rules(wording),
        *signs.rules(wording),
        *marks.rules(wording),
        *words.rules(wording),
    )
    abbreviated = (key.partition(".")[0] for key in wording.abbreviations)
    not_plain = frozenset(
        {
            *abbreviated,
            *wording.months,
            *wording.weekdays,
            *wording.currencies,
            *dates.TIME_ZONES,
            *wording.lists["plain_units"],
        }
    )
    return Tokenizer(rules, _PLAIN_WORD, not_plain, marks.EQUIVALENTS)


def assemble(code: str, wording: Wording, pronounce: Source, join_words: Callable[[list[Word]], None]) -> Language:
    phones = read_phones(wording.folder / "phones.tsv")
    consonants = [symbol for symbol, phone in phones.items() if phone.manner != "vowel"]
    return Language(
        code=code,
        phones=phones,
        tokenizer=_tokenizer(wording),
        # As a source and not a guess: the spelling is as good as a dictionary.
        pronouncer=Pronouncer((pronounce,), lambda word, tag: (), Syllabifier(phones, onsets(consonants))),
        function_words=wording.function_words,
        clause_openers=frozenset(wording.lists["clause_openers"]),
        cross_word_rules=(join_words,),
        cue_words=read_cue_words(wording.folder / CUE_WORDS),
        folder=wording.folder,
    )
