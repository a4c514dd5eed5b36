"""A transcript with its numbers and abbreviations written out, and all else as it was."""

import unicodedata
from collections.abc import Iterable, Iterator, Sequence

from tts_torch.text.records import Word


def _letters(text: str) -> str:
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKC", text).casefold()))


def _needs_space(before: str, after: str) -> bool:
    """Chinese and Japanese characters are wide, and stand without spaces."""
    edges = before[-1:] + after[:1]
    return len(edges) == 2 and all(each.isalnum() and unicodedata.east_asian_width(each) != "W" for each in edges)


def _joined(pieces: Iterable[str]) -> str:
    text = ""
    for piece in pieces:
        text += " " * _needs_space(text, piece) + piece
    return text


def _readings(words: Sequence[Word]) -> Iterator[tuple[int, int, list[Word]]]:
    """The spans of the text, each with the words that it is read as."""
    start, end = words[0].span
    own: list[Word] = []
    for word in words:
        if own and word.span[0] >= end:
            yield start, end, own
            start, own = word.span[0], []
        end = max(end, word.span[1])
        own.append(word)
    yield start, end, own


def as_spoken(text: str, words: Sequence[Word], is_part: bool = False) -> str:
    """If the `words` are only a part of the text, what lies before and after them is left out."""
    pieces, done, opens_sentence = [""], words[0].span[0] if is_part else 0, True
    for start, end, own in _readings(words):
        written, said = text[start:end], _joined(word.text for word in own)
        pieces[-1] += text[done:start]
        if _letters(written) == _letters(said):
            pieces[-1] += written
        else:
            if opens_sentence or (len(written) > 1 and written[:2].istitle()):
                said = said[:1].upper() + said[1:]
            shares_stop = written.endswith(".") and own[-1].punctuation == "." and text[end : end + 1] != "."
            pieces += [said + "." * shares_stop, ""]
        done, opens_sentence = end, own[-1].punctuation in (".", "?", "!")
    pieces[-1] += "" if is_part else text[done:]
    return _joined(pieces)
