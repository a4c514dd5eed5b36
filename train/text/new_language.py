"""Makes a language from a pronunciation dictionary or, if its spelling is regular, from its letters."""

import argparse
import io
import re
import sys
import tempfile
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path

from train.text import letter_to_sound
from train.text.alphabet import first_table
from train.text.command import reported_errors
from train.text.entries import Entries, dictionary_lines, read_entries
from tts_torch.errors import TTSError
from tts_torch.io.encodings import read_text
from tts_torch.text.cue_words import CUE_WORDS
from tts_torch.text.dictionary import Phones
from tts_torch.text.from_dictionary import DICTIONARY, FUNCTION_WORDS, LETTER_TO_SOUND, PHONES, language_from_folder
from tts_torch.text.ipa import phone_from_ipa
from tts_torch.text.language import built_in_codes, languages_folder
from tts_torch.text.phones import Phone
from tts_torch.text.readings import READINGS
from tts_torch.text.speller import stressed_vowel
from tts_torch.text.spelling_table import SPELLING, STRESSED_VOWEL
from tts_torch.text.syllables import STRESS_DIGITS

STRESS_MARKS = {"ˈ": "1", "'": "1", "ˌ": "2"}
_IGNORED = ".‿/[]"  # syllable breaks, links, and the brackets around a transcription
_TO_FILL = {
    READINGS: ["# A digit, number, symbol or abbreviation, then the words to say for it.\n"],
    FUNCTION_WORDS: ["# Words that are normally unaccented: articles, pronouns, prepositions.\n"],
    CUE_WORDS: ["# A kind of cue, then its words, parted by commas. For example: wh who, what, how many\n"],
}


class PhoneTable:
    """Gathers the phones of a dictionary while putting its entries in the front end's notation."""

    def __init__(self, ipa_names: Mapping[str, str], stress: str | None) -> None:
        self.phones: dict[str, Phone] = {}
        self._ipa_names, self._stress = ipa_names, stress

    def convert(self, word: str, written: Phones) -> Phones:
        symbols, stresses, pending = [], {}, ""
        for item in (each.strip(_IGNORED) for each in written):
            if item[:1] in STRESS_MARKS and item not in self._ipa_names:
                pending, item = STRESS_MARKS[item[0]], item[1:]
            if item[-1:].isdigit() and item[-1] in STRESS_DIGITS and item not in self._ipa_names:
                pending, item = item[-1], item[:-1]
            if item:
                symbols.append(self._symbol(item, word))
                if self.phones[symbols[-1]].manner == "vowel":
                    stresses[len(symbols) - 1], pending = pending, ""
        if self._stress and stresses and "1" not in stresses.values():
            stresses[stressed_vowel(list(stresses), self._stress)] = "1"
        return tuple(symbol + stresses.get(index, "") for index, symbol in enumerate(symbols))

    def _symbol(self, item: str, word: str) -> str:
        name = self._ipa_names.get(item, item)
        symbol = name if item[-1].isdigit() else item  # a final digit would be taken for stress
        if symbol not in self.phones:
            phone = phone_from_ipa(name)
            if phone is None:
                raise TTSError(
                    f"{name!r}, in the entry for {word!r}, is not one IPA phone. Put spaces between phones, "
                    "or give --ipa a file with each symbol and its IPA on a line."
                )
            self.phones[symbol] = phone
        return symbol

    def lines(self) -> list[str]:
        rows = [[symbol, *phone[:2], *(f"{n:g}" for n in phone[2:])] for symbol, phone in sorted(self.phones.items())]
        return ["\t".join(map(str, row)) + "\n" for row in (["symbol", *Phone._fields], *rows)]


def _new_folder(code: str) -> Path:
    folder = languages_folder() / code
    if not re.fullmatch("[a-z][a-z0-9_]+", code) or code in built_in_codes():
        raise TTSError(f"{code!r} cannot name a new language. Use an unused code in lower case, such as eu or fin.")
    if folder.exists():
        raise TTSError(f"{folder} exists. Remove it, or choose another code.")
    return folder


def _read_dictionary(path: Path | None, ipa: Path | None, stress: str | None) -> tuple[Entries, PhoneTable]:
    names = {row[0]: row[-1] for line in read_text(ipa).split("\n") if (row := line.split())} if ipa else {}
    table = PhoneTable(names, stress)
    entries = {
        word: list(dict.fromkeys(filter(None, (table.convert(word, phones) for phones in variants))))
        for word, variants in (read_entries(path) if path else {}).items()
    }
    return entries, table


@contextmanager
def _writing(folder: Path, files: Mapping[str, Iterable[str]]) -> Iterator[Path]:
    """Yields a scratch folder with the files, so that the language appears whole or not at all."""
    folder.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=folder.parent) as scratch:
        partial = Path(scratch, folder.name)
        partial.mkdir()
        for name, lines in {**_TO_FILL, **files}.items():
            (partial / name).write_text("".join(lines), encoding="utf-8")
        yield partial
        partial.rename(folder)


def make_language(code: str, dictionary: Path, ipa: Path | None = None, stress: str | None = None) -> Path:
    folder = _new_folder(code)
    entries, table = _read_dictionary(dictionary, ipa, stress)
    with _writing(folder, {PHONES: table.lines(), DICTIONARY: dictionary_lines(entries)}) as partial:
        letter_to_sound.run(partial / DICTIONARY, partial / LETTER_TO_SOUND)
    print(f"Wrote {folder}: {len(entries)} words, {len(table.phones)} phones.")
    return folder


def make_language_from_letters(
    code: str,
    source: Path,
    digraphs: Path | None = None,
    stress: str | None = None,
    exceptions: Path | None = None,
    ipa: Path | None = None,
) -> Path:
    """`source` is a text file or a corpus folder. `exceptions` is a dictionary, and `ipa` names its symbols."""
    folder = _new_folder(code)
    entries, table = _read_dictionary(exceptions, ipa, None)
    spelling = first_table(source, digraphs, stress)
    table.phones |= spelling.phones
    listed = ["# Words that spelling.tsv gets wrong: a word, then its phones.\n", *dictionary_lines(entries)]
    with _writing(folder, {PHONES: table.lines(), SPELLING: [spelling.text], DICTIONARY: listed}) as partial:
        language_from_folder(partial)  # a folder that does not load is not kept
    print(f"Wrote {folder}: {len(table.phones)} phones.", *spelling.notes, sep="\n")
    print(f'Try it with: tts-torch text -l {code} --to phones "TEXT". Correct it in {folder / SPELLING}.')
    return folder


def main(arguments: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(prog="python -m train.text.new_language", description=__doc__)
    parser.add_argument("code", help="the language's name in later commands")
    parser.add_argument(
        "dictionary", type=Path, nargs="?", help="lines of a word and its phones; with --letters, only the exceptions"
    )
    parser.add_argument("--letters", type=Path, metavar="SOURCE", help="a text or a corpus folder, for the alphabet")
    parser.add_argument("--digraphs", type=Path, metavar="TABLE", help="with --letters: lines of letters and their IPA")
    parser.add_argument("--ipa", type=Path, help="if a dictionary's phones are not IPA: lines of a symbol and its IPA")
    parser.add_argument("--stress", choices=STRESSED_VOWEL, help="the stressed syllable of words that mark none")
    options = parser.parse_intermixed_args(arguments)
    if not options.letters and (options.digraphs or not options.dictionary):
        parser.error(f"give {'' if options.digraphs else 'a dictionary, or '}--letters with a text or a corpus folder")
    if options.ipa and not options.dictionary:
        parser.error("--ipa names the symbols of a dictionary; give the sounds of letters with --digraphs")
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # the console may lack the letters
    with reported_errors():
        if options.letters:
            make_language_from_letters(
                options.code, options.letters, options.digraphs, options.stress, options.dictionary, options.ipa
            )
        else:
            make_language(options.code, options.dictionary, options.ipa, options.stress)


if __name__ == "__main__":
    main()
