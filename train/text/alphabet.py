"""Writes a language's first spelling table, from the letters of its texts."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import count, product
from pathlib import Path

from tts_torch.errors import TTSError
from tts_torch.io.encodings import read_text
from tts_torch.text.dictionary import Phones
from tts_torch.text.letter_sounds import (
    SILENT,
    is_syllable,
    letters_of,
    replaces_inherent_vowel,
    sounds_by_name,
    usual_sounds,
    without_accents,
)
from tts_torch.text.phones import Phone
from tts_torch.text.speller import Speller
from tts_torch.text.spelling_table import SpellingTable, read_spelling_table

_HELP = """\
# A letter or digraph, then its phones in IPA, or - if it is silent. The longest spelling that fits wins.
# For example:   ch tʃ     x k s     h -     c s before e i     ^r r     y$ i     á ˈa     ◌́ ˈ     stress first
"""
_APOSTROPHE_LETTERS = "ʼʻ"  # those that Unicode counts as letters
_DISTINCTIONS = "ᵃᵇᶜᵈᵉᶠᵍᵏᵐᵒᵖᵗᵘᵛᶻ"  # marks that give a phone another name and the same features
_TURKISH_SHARE = 0.005  # of letters that are ı, above which they are more than a few foreign names
_MOST_SHOWN = 60


@dataclass(frozen=True)
class FirstTable:
    text: str
    phones: dict[str, Phone]
    notes: list[str]  # what the user should check


def _source_text(source: Path) -> str:
    if not source.is_dir():
        return read_text(source)
    from train.corpus.reading import read_corpus  # late, as they are slow to import
    from train.corpus.speakers import EVERYONE

    return "\n".join(recording.text for recording in read_corpus(source, EVERYONE).recordings)


def first_table(source: Path, digraphs: Path | None, stress: str | None) -> FirstTable:
    """The table `digraphs`, followed by a line for each other letter of `source`, a text file or a corpus folder."""
    table = read_spelling_table(digraphs, {}) if digraphs else SpellingTable({})
    if stress and table.stresses.get((), stress) != stress:
        raise TTSError(f"{digraphs} puts the stress on the {table.stresses[()]} syllable. Leave out --stress.")
    text, speller = _source_text(source), Speller(table)
    written = Counter(each for each in letters_of(text) if unicodedata.category(each[0])[0] in "LM")
    known = {letter: speller.known_letter(letter) for letter in written}
    unlisted = sorted({letter for letter, _ in known.values()} - {*speller.alone, *_APOSTROPHE_LETTERS})
    usual = {letter: usual_sounds()[letter] for letter in unlisted if letter in usual_sounds()}
    others = [letter for letter in unlisted if letter not in usual and without_accents(letter) == letter]
    guessed = _distinct({letter: found for letter in others if (found := sounds_by_name(letter)) is not None})
    if not any([*usual.values(), *guessed.values(), *(speller.alone.get(letter) for letter, _ in known.values())]):
        raise TTSError(
            f"{source} has no letters that stand for sounds. Give a text in the language, or a folder of recordings "
            "with transcripts. Characters that stand for words need a dictionary."
        )
    if "'" not in speller.listed and written.keys() & {*_APOSTROPHE_LETTERS}:
        guessed["'"] = ("ʔ",)

    settings = [f"stress\t{stress}\n"] * bool(stress and () not in table.stresses)
    if written["ı"] > _TURKISH_SHARE * written.total() and not table.has_turkish_capitals:
        settings.append("capitals\tturkish\n")
    if not table.inherent and any(map(replaces_inherent_vowel, guessed)):
        table.read_sounds(["a"])
        settings.append("inherent\ta\n")
    for phones in (*usual.values(), *guessed.values()):
        table.read_sounds(phones)
    sections = [
        _HELP,
        read_text(digraphs).strip("\n") + "\n" if digraphs else "",
        "".join(settings),
        _section("The usual sounds of these letters. Correct those that the language says otherwise.", usual),
        _section("Guessed from the letters' names. A raised letter only keeps two phones apart.", guessed),
    ]

    plain = [letter for letter, (read, marks) in known.items() if read != letter and not marks]
    left_out = {*others} - {*guessed}
    notes = [
        _note("Letters given their usual sounds", map(_shown, usual.items())),
        _note("Letters guessed from their names, which need checking", map(_shown, guessed.items())),
        _note("Letters read without their accents", sorted(plain)),
        _note("Characters that are skipped, since nothing tells their sound", sorted(left_out)),
    ]
    if "'" not in {*speller.listed, *guessed} and re.search(r"\w['’]\w", text):
        notes.append("Apostrophes are silent. If they stand for a sound, add a line such as: ' ʔ")
    if not stress and not table.stresses:
        notes.append("No rule gives the stress. If words have one, add a line such as: stress first")
    return FirstTable("\n".join(filter(None, sections)), table.phones, list(filter(None, notes)))


def _distinctions() -> Iterator[str]:
    return ("".join(marks) for length in count() for marks in product(_DISTINCTIONS, repeat=length))


def _distinct(guesses: dict[str, Phones]) -> dict[str, Phones]:
    """Letters with like names may sound quite unlike, so each gets a phone of its own, to learn from the recordings."""
    taken: dict[Phones, object] = {}
    distinct = {}
    for letter, phones in guesses.items():
        # A vowel sign is its vowel, and a final form its letter. A syllable's sounds recur by design.
        name = re.sub("VOWEL SIGN|LETTER FINAL", "LETTER", unicodedata.name(letter[0], ""))
        if phones and not is_syllable(letter):
            choices = ((*phones[:-1], phones[-1] + marks) for marks in _distinctions())
            phones = next(each for each in choices if taken.setdefault(each, name) == name)
        distinct[letter] = phones
    return distinct


def _shown(entry: tuple[str, Phones]) -> str:
    return f"{entry[0]} /{' '.join(entry[1])}/" if entry[1] else f"{entry[0]} silent"


def _section(heading: str, sounds: dict[str, Phones]) -> str:
    lines = [f"{letter}\t{' '.join(phones) or SILENT}\n" for letter, phones in sounds.items()]
    return f"# {heading}\n{''.join(lines)}" if lines else ""


def _note(heading: str, items: Iterable[str]) -> str:
    shown = list(items)
    more = f" and {len(shown) - _MOST_SHOWN} more" * (len(shown) > _MOST_SHOWN)
    return f"{heading}: {', '.join(shown[:_MOST_SHOWN])}{more}" if shown else ""
