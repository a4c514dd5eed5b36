"""Lists the Russian words whose stress eSpeak NG misplaces, from the dictionary in Debian's festvox-ru."""

import argparse
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import chain
from pathlib import Path

from train.text.command import reported_errors
from tts_torch.errors import TTSError
from tts_torch.io.encodings import read_text
from tts_torch.text.espeak.assembly import SHIPPED, reader_of
from tts_torch.text.espeak.reading import Reader
from tts_torch.text.espeak.sounds import Sound
from tts_torch.text.espeak.stress_marks import STRESSED_WORDS, restressed

WORDS_AT_ONCE = 200

_ENTRY = re.compile(r'\("([а-яё]+)" (\S+) \(([0-9]+)\)( fix_yo)?\)')
_VOWEL = re.compile("[аеёиоуыэюя]")
_HEADER = "# Words with a stress or a ё that eSpeak NG misses. From festvox-ru: see stressed_words.LICENSE.\n"


def stressed_forms(dictionary: str) -> dict[str, str]:
    """Each word with an accent, or with its ё. Surnames and words with several readings are left out."""
    forms: defaultdict[str, set[str]] = defaultdict(set)
    for word, kind, number, has_yo in _ENTRY.findall(dictionary):
        vowels = [found.end() for found in _VOWEL.finditer(word)]
        if kind not in ("surname", "sname") and 0 < int(number) <= len(vowels) and "ё" not in word:
            end = vowels[int(number) - 1]
            vowel = "ё" if has_yo and word[end - 1] == "е" else word[end - 1] + "\u0301"
            forms[word].add(word[: end - 1] + vowel + word[end:])
    for own in forms.values():  # a word that takes a ё is often listed without it too
        own -= {form.replace("ё", "е\u0301") for form in own if "ё" in form}
    return {word: own.pop() for word, own in forms.items() if len(own) == 1 and len(_VOWEL.findall(word)) > 1}


def _stressed(sounds: list[Sound]) -> set[int]:
    return {index for index, sound in enumerate(sounds) if sound.stress == "1"}


def misread(forms: dict[str, str], reader: Reader) -> Iterator[str]:
    words = sorted(forms)
    for start in range(0, len(words), WORDS_AT_ONCE):
        batch = words[start : start + WORDS_AT_ONCE]
        for word, read in zip(batch, reader.read(batch), strict=True):
            sounds = list(chain.from_iterable(read))
            if "ё" in forms[word] or _stressed(restressed(forms[word], sounds)) - _stressed(sounds):
                yield forms[word]


def main(arguments: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(prog="python -m train.text.russian_stress", description=__doc__)
    parser.add_argument("dictionary", type=Path, help="msu_ru_nsh_dict.scm")
    parser.add_argument("--output", type=Path, default=SHIPPED / "ru" / STRESSED_WORDS)
    options = parser.parse_args(arguments)
    with reported_errors():
        if not (forms := stressed_forms(read_text(options.dictionary))):
            raise TTSError(f"{options.dictionary} has no entries. Give festvox-ru's msu_ru_nsh_dict.scm.")
        listed = list(misread(forms, reader_of("ru")))
        options.output.write_text(_HEADER + "".join(f"{form}\n" for form in listed), encoding="utf-8")
    print(f"Wrote {options.output}: {len(listed)} of {len(forms)} words.")


if __name__ == "__main__":
    main()
