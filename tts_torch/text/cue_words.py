"""The words that tell kinds of question apart and hint at phrasing, from a language's `cue_words.tsv`."""

import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, fields
from pathlib import Path

from tts_torch.errors import TTSError
from tts_torch.text.tables import read_table

CUE_WORDS = "cue_words.tsv"
PATTERNS = "patterns.tsv"  # the melodies of the kinds of phrase, which a build reads from a language's folder
LONGEST_CUE = 3  # words

Cues = frozenset[str]


@dataclass(frozen=True)
class CueWords:
    wh: Cues = frozenset()  # open a question that falls
    wh_or_clause: Cues = frozenset()  # the same, unless the question itself follows the phrase that they open
    not_wh: Cues = frozenset()  # begin like one of those, but ask nothing
    yes_no: Cues = frozenset()  # open a question that rises
    lead_in: Cues = frozenset()  # may stand before any of the above
    alternative: Cues = frozenset()  # part the choices of a question
    not_alternative: Cues = frozenset()  # show that a question offers no choice after all
    coordinator: Cues = frozenset()  # may join two nouns as well as two clauses
    link: Cues = frozenset()  # tie a noun to the one before it
    enclitic: Cues = frozenset()  # lean on the word before them, not on the next


def starts_with(texts: Sequence[str], cues: Cues) -> bool:
    return any(" ".join(texts[:length]) in cues for length in range(1, LONGEST_CUE + 1))


def read_cue_words(path: Path) -> CueWords:
    """Each line is a kind and its cues, parted by commas, semicolons or tabs. A language without the file has none."""
    cues: dict[str, set[str]] = {kind.name: set() for kind in fields(CueWords)}
    for row in read_table(path) if path.exists() else ():
        line = unicodedata.normalize("NFC", ",".join(row)).lower().replace("’", "'").replace('"', "").replace(";", ",")
        kind = next(iter(line.replace(",", " ").split()), "#")
        if kind.startswith("#"):
            continue
        if kind not in cues:
            raise TTSError(f"{path} has a line of the unknown kind {kind!r}. Start it with one of: {', '.join(cues)}.")
        listed = [words for cue in line.partition(kind)[2].split(",") if (words := cue.split())]
        if long := next((words for words in listed if len(words) > LONGEST_CUE), None):
            raise TTSError(f"{path} has a cue of over {LONGEST_CUE} words, {' '.join(long)!r}. Part cues by commas.")
        cues[kind].update(map(" ".join, listed))
    return CueWords(**{kind: frozenset(listed) for kind, listed in cues.items()})
