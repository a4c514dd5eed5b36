"""How often a language needs each diphone. To count a text: `python -m train.report.needs LANGUAGE FILE`."""

import argparse
from collections import Counter, defaultdict
from collections.abc import Iterable
from itertools import pairwise, product
from pathlib import Path
from typing import NamedTuple

from tts_torch.io.encodings import read_text
from tts_torch.text import load_language
from tts_torch.text.alphabet import encoding_hints
from tts_torch.text.phones import PAUSE
from tts_torch.text.records import Sentence, Word, phone_symbols

TABLES = Path(__file__).with_name("counts")
LEAST_COUNT = 3

Diphone = tuple[str, str]  # in IPA


class Need(NamedTuple):
    share: float  # of the diphones of running text
    example: str


def _sounds(word: Word) -> list[str]:
    table = load_language(word.language).phones
    return [table[symbol].ipa for symbol in phone_symbols(word.pronunciations[0])]


def _counted(sentences: Iterable[Sentence]) -> dict[Diphone, Counter[str]]:
    """The word or two words of each occurrence."""
    found: defaultdict[Diphone, Counter[str]] = defaultdict(Counter)
    for sentence in sentences:
        chain = [(PAUSE.ipa, -1, "")]
        for index, word in enumerate(sentence.words):
            chain += [(sound, index, word.text) for sound in _sounds(word)] + [(PAUSE.ipa, -1, "")] * bool(
                word.punctuation
            )
        for (left, first, before), (right, second, after) in pairwise(chain):
            found[left, right][before if first == second else f"{before} {after}".strip()] += 1
    return found


def _where_words_meet(words: list[Word]) -> dict[Diphone, Need]:
    """Any word may follow any other, so a corpus's own words show pairs that it lacks."""
    sides: list[defaultdict[str, Counter[str]]] = [defaultdict(Counter), defaultdict(Counter)]
    total = 0
    for word in words:
        sounds = _sounds(word)
        sides[0][sounds[-1]][word.text] += 1
        sides[1][sounds[0]][word.text] += 1
        total += len(sounds)
    endings, beginnings = (
        [(sound, own.total(), own.most_common(1)[0][0]) for sound, own in side.items()] for side in sides
    )
    return {
        (left, right): Need(ending * beginning / len(words) / total, f"{before} {after}")
        for (left, ending, before), (right, beginning, after) in product(endings, beginnings)
    }


def _table(code: str) -> Path:
    return TABLES / f"{code}.tsv"


def is_counted(code: str) -> bool:
    return _table(code).is_file()


def diphone_needs(code: str, words: list[Word]) -> dict[Diphone, Need]:
    """From the language's table, or without one from the `words` of a corpus."""
    if not is_counted(code):
        return _where_words_meet(words)
    lines = _table(code).read_text(encoding="utf-8").splitlines()
    rows = [line.split("\t") for line in lines if not line.startswith("#")]
    total = sum(int(row[2]) for row in rows)
    return {(left, right): Need(int(count) / total, example) for left, right, count, example in rows}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("language")
    parser.add_argument("file", type=Path)
    parser.add_argument("--credit", default="", help="the text's source and licence")
    arguments = parser.parse_args()
    text = read_text(arguments.file, encoding_hints([arguments.language], None, ""))
    sentences = load_language(arguments.language).sentences(text)
    counts = _counted(each for each in sentences if not any(word.is_guessed for word in each.words))
    rows = sorted((-own.total(), *pair, own.most_common(1)[0][0]) for pair, own in counts.items())
    lines = [f"{left}\t{right}\t{-count}\t{example}\n" for count, left, right, example in rows if -count >= LEAST_COUNT]
    _table(arguments.language).write_text(f"# {arguments.credit}\n" + "".join(lines), encoding="utf-8")


if __name__ == "__main__":
    main()
