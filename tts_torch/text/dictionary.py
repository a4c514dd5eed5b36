"""A pronunciation dictionary in CMUdict's format: `word PHONES`, `word(2) PHONES`, `# comment`."""

from bisect import bisect_left
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path

from tts_torch.io.encodings import read_text

Phones = tuple[str, ...]  # as the dictionary writes them, with stress digits
Lookup = Callable[[str], list[Phones]]


class Dictionary:
    """Keeps its lines sorted and unparsed, which loads several times faster than building a dict."""

    def __init__(self, lines: Iterable[str]) -> None:
        self._lines = tuple(sorted(lines))  # the garbage collector would go through a list again and again

    @classmethod
    def read(cls, path: Path) -> "Dictionary":
        try:
            text = path.read_text(encoding="utf-8-sig")  # much the quickest way through a large file
        except (OSError, UnicodeDecodeError):
            text = read_text(path)
        return cls(text.replace("\t", " ").splitlines())

    def __contains__(self, word: str) -> bool:
        return bool(self.lookup(word))

    def lookup(self, word: str) -> list[Phones]:
        """Every pronunciation of `word`, in the order of their numbers; none if it is not listed."""
        lines, found = self._lines, []
        index = bisect_left(lines, word + " ")
        while index < len(lines) and lines[index].startswith(word):
            mark = lines[index][len(word)]
            if mark > "(":
                break
            if mark not in " (":  # "word's" and its like stand between "word" and "word(2)"
                index = bisect_left(lines, word + "(", index)
                continue
            if entry := _parse(lines[index]):
                found.append(entry[1])
            index += 1
        return found

    def entries(self) -> Iterator[tuple[str, Phones]]:
        return filter(None, map(_parse, self._lines))


def _parse(line: str) -> tuple[str, Phones] | None:
    fields = line.partition("#")[0].split()
    return (fields[0].partition("(")[0], tuple(fields[1:])) if len(fields) > 1 else None
