"""The part-of-speech tagger. It sees the tags that a word's neighbours can have, not those chosen for them,
so one word can be tagged without tagging its sentence.
"""

import re
from collections.abc import Iterable, Mapping, Sequence
from functools import cache, lru_cache
from string import ascii_lowercase, ascii_uppercase, digits
from typing import NamedTuple

from tts_torch.text.en.data import TAGGER_PATH, cmudict
from tts_torch.text.linear import LinearModel
from tts_torch.text.records import Word

REACH = 5  # tokens to the left that features look at
_CLITIC = re.compile(r"(?i)(?<=\w)(?=n't$|'(?:s|m|d|ll|ve|re)$)")
_ZEROS = str.maketrans(digits, "0" * 10)
_SHAPES = _ZEROS | str.maketrans(ascii_lowercase + ascii_uppercase, "a" * 26 + "A" * 26)
_REPEATED = re.compile(r"(.)(?=\1)")
_AUXILIARIES = {
    word: kind
    for kind, words in {
        "be": "am is are was were be been being 'm 're get got",
        "have": "have has had having 've",
        "modal": "will would shall should can could may might must do does did ca wo 'll to please let",
        "'s": "'s",
        "'d": "'d",
    }.items()
    for word in words.split()
}


class Entry(NamedTuple):
    """What is known of a word apart from its context."""

    word: str  # in lower case
    shape: str
    tags: str  # its Penn tags in training, commonest first, or else the endings that the dictionary has it with
    usual: str


_EDGE = Entry("", "", "", "")


@lru_cache(1 << 14)
def _endings(word: str) -> str:
    stem = word.removesuffix("s").removesuffix("e")
    forms = {"w": (word,), "v": (stem + "ing", stem + "ed"), "a": (word + "ly", word + "ness"), "s": (word + "s",)}
    return "?" + "".join(flag for flag, spellings in forms.items() if any(map(cmudict().lookup, spellings)))


def describe(token: str, known_tags: Mapping[str, str]) -> Entry:
    word, shape = token.lower().translate(_ZEROS), _REPEATED.sub("", token.translate(_SHAPES))[:5]
    tags = known_tags.get(word) or _endings(word)
    usual = tags.partition(" ")[0] if word in known_tags else f"?{shape[:1]}{word[-2:]}"
    return Entry(word, shape, tags, usual)


@lru_cache(1 << 14)
def _own_features(entry: Entry) -> tuple[str, ...]:
    word, shape, tags, usual = entry
    return (
        *(f"w {word}", f"s {shape}", f"t {tags}", f"ts {tags} {shape}", f"us {usual} {shape}"),
        *[f"-{word[-size:]}" for size in range(1, 6)],
        *[f"+{word[:size]}" for size in range(1, 4)],
        f"e {_endings(word)} {shape[:1]}",
        *[f"c {tag}" for tag in tags.split()],
    )


def neighbour(entries: Sequence[Entry], index: int) -> Entry:
    return entries[index] if 0 <= index < len(entries) else _EDGE


def auxiliary_before(entries: Sequence[Entry], index: int) -> str:
    """The kind of the nearest auxiliary, and what stands between."""
    between = ""
    for entry in reversed(entries[max(0, index - REACH) : index]):
        if entry.word in _AUXILIARIES:
            return f"{_AUXILIARIES[entry.word]} {between}"
        if entry.usual not in ("RB", "PRP"):
            between = "verb" if between == "verb" or entry.usual.startswith("V") else "other"
    return "none"


def context_features(entries: Sequence[Entry], index: int) -> list[str]:
    far_left, left, right, far_right = [neighbour(entries, index + offset) for offset in (-2, -1, 1, 2)]
    return [
        "bias",
        f"w-1 {left.word}",
        f"w+1 {right.word}",
        f"w-2 {far_left.word}",
        f"w+2 {far_right.word}",
        f"t-1 {left.tags}",
        f"t+1 {right.tags}",
        f"u-1 {left.usual}",
        f"u+1 {right.usual}",
        f"u-2-1 {far_left.usual} {left.usual}",
        f"u-1+1 {left.usual} {right.usual}",
        f"u+1+2 {right.usual} {far_right.usual}",
        f"u-2w-1 {far_left.usual} {left.word}",
        f"x-1 {left.word[-3:]}",
        f"x+1 {right.word[-3:]}",
        f"aux {auxiliary_before(entries, index)}",
    ]


def word_features(entries: Sequence[Entry], index: int) -> list[str]:
    left, this, right = neighbour(entries, index - 1), entries[index], neighbour(entries, index + 1)
    return [
        *_own_features(this),
        f"ww-1 {this.word} {left.word}",
        f"ww+1 {this.word} {right.word}",
        f"wu-1 {this.word} {left.usual}",
        f"wu+1 {this.word} {right.usual}",
        f"wu+2 {this.word} {neighbour(entries, index + 2).usual}",
        f"tu-1 {this.tags} {left.usual}",
        f"tu+1 {this.tags} {right.usual}",
        f"sss {left.shape} {this.shape} {right.shape}",
    ]


def treebank_tokens(words: Iterable[tuple[str, str]]) -> tuple[list[str], list[int]]:
    """Words and their punctuation, split as the treebank does ("do n't ,"); and where each word starts."""
    tokens: list[str] = []
    starts = []
    for text, punctuation in words:
        starts.append(len(tokens))
        tokens += _CLITIC.split(text) if "'" in text else (text,)
        if punctuation:
            tokens.append(punctuation)
    return tokens, starts


class Tagger:
    """Its labels are a universal tag and a Penn tag, as in "VERB VBD"."""

    def __init__(self, model: LinearModel) -> None:
        self.model = model
        self.describe = lru_cache(1 << 14)(lambda token: describe(token, model.notes))

    def tag(self, tokens: Sequence[str]) -> list[str]:
        entries = [self.describe(token) for token in tokens]
        cases = [context_features(entries, index) + word_features(entries, index) for index in range(len(entries))]
        return [self.model.labels[best] for best in self.model.scores(cases).argmax(1).tolist()] if cases else []


@cache
def load_tagger() -> Tagger:
    return Tagger(LinearModel.load(TAGGER_PATH))


def parts_of_speech(words: Sequence[Word]) -> list[str]:
    """The universal tag of each word of a sentence."""
    tokens, starts = treebank_tokens((word.text, word.punctuation) for word in words)
    labels = load_tagger().tag(tokens)
    return [labels[start].partition(" ")[0] for start in starts]
