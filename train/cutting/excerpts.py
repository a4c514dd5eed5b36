"""The stage that adds the sentences that were found to the corpus, and tells the user of the rest."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from itertools import count, islice

from train.corpus.audio import file_seconds, none_usable
from train.corpus.faults import printable
from train.corpus.records import Corpus, Excerpt, Fault, Recording, Stretch, Timeline, Uncut
from train.corpus.transcripts import LanguageCorpus
from train.cutting.sentences import Piece
from train.cutting.stage import Cut
from train.support.progress import note
from tts_torch.errors import TTSError

NOTHING_FOUND = "no passage of the text is spoken in it just as it is written; check that they belong together"
# Less than both is a notice that two books share, or chance.
LEAST_SECONDS, LEAST_SHARE = 120, 0.1

_OPENING_MARKS = re.compile(r"(?<!\S)[\"'“‘„«»(\[¿¡]+\Z")
# French sets some marks off by a space.
_CLOSING_MARKS = re.compile(r"(?:[.,;:!?…\"'”’»)\]。，、；：！？」』）।॥؟،؛]|[^\S\n](?=[;:!?]|»\s))*+")
_PAUSE_MARKS = frozenset(",;:，、；：،؛")
_LONGEST_MARKS = 8


def sentence_text(text: str, span: tuple[int, int], is_unfinished: bool) -> str:
    """With the punctuation around it. An unfinished one ends in a comma, or it would be read as whole."""
    first, end = span
    opening = _OPENING_MARKS.search(text, max(first - _LONGEST_MARKS, 0), first)
    closing = next(_CLOSING_MARKS.finditer(text, end, end + _LONGEST_MARKS))[0]
    written = " ".join((text[opening.start() if opening else first : end] + closing).split())
    return written + "," * (is_unfinished and _PAUSE_MARKS.isdisjoint(closing))


def _excerpts(uncut: Uncut, pieces: Sequence[Piece], taken: set[str]) -> tuple[list[Recording], Timeline]:
    names = (name for number in count(1) if (name := f"{uncut.id}-{number:04}") not in taken)
    recordings, stretches = [], []
    for piece in pieces:
        stretches.append(Stretch(piece.start, piece.end, next(names) if piece.span else "", piece.reason))
        if piece.span:
            text = sentence_text(uncut.text.text, piece.span, piece.is_unfinished)
            excerpt = Excerpt(uncut.id, piece.start, piece.end)
            recordings.append(Recording(stretches[-1].sentence, uncut.path, text, excerpt))
    return recordings, Timeline(uncut.id, max(file_seconds(uncut.path), pieces[-1].end), stretches)


def _refusal(code: str, uncut: Sequence[Uncut], cuts: Sequence[Cut], kept: float, is_transcribed: bool) -> TTSError:
    if all(each.fault for each in cuts):
        return none_usable({recording.id: each.fault for recording, each in zip(uncut, cuts, strict=True)})
    found = f"only {kept:.0f} seconds of these match" if kept >= 1 else "no passage of these matches"
    if is_transcribed:
        return TTSError(
            f"The text does not fit the recordings: {found}. Check that language={code} is right, that the speech is "
            "clear, and that any text in the folder is theirs. Or correct the transcripts."
        )
    names = list(dict.fromkeys(printable(each.text.name) for each in uncut))
    texts = f"The text {names[0]} belongs" if len(names) == 1 else f"The texts, such as {names[0]}, belong"
    return TTSError(
        f"{texts} to other recordings, it seems: {found}. Check that it is what is read there, that language={code} "
        "is right, and that the speech is clear. Or remove the text and set voice.transcribe=true."
    )


def _has_other_speech(corpus: Corpus, cuts: Sequence[Cut]) -> bool:
    """Whether it has clips to build from. If not even they could be matched, a few are likely to be wrong too."""
    if any(each.pieces for each in cuts) or all(each.fault for each in cuts):
        return bool(corpus.recordings)
    return sum(file_seconds(each.path) for each in corpus.recordings) >= LEAST_SECONDS


def _with_sentences(code: str, corpus: Corpus, cuts: Sequence[Cut], is_transcribed: bool) -> Corpus:
    seconds: defaultdict[str, float] = defaultdict(float)
    for piece in (piece for each in cuts for piece in each.pieces):
        seconds[piece.reason] += piece.end - piece.start
    kept = seconds.pop("", 0)
    is_little = kept < LEAST_SECONDS and kept <= LEAST_SHARE * (kept + sum(seconds.values()))
    if is_little and not _has_other_speech(corpus, cuts):
        raise _refusal(code, corpus.uncut, cuts, kept, is_transcribed)
    recordings, faults, timelines = list(corpus.recordings), list(corpus.faults), []
    taken = {each.id for own in (recordings, faults, corpus.uncut) for each in own}
    for uncut, (pieces, fault) in zip(corpus.uncut, cuts, strict=True):
        if any(piece.span for piece in pieces):
            sentences, timeline = _excerpts(uncut, pieces, taken)
            recordings += sentences
            timelines.append(timeline)
        else:
            faults.append(Fault(uncut.id, fault or NOTHING_FOUND, uncut.path))
    found = len(recordings) - len(corpus.recordings)
    lines = [f"Cut {found} sentences, {kept / 60:.1f} minutes, from {len(timelines)} of {len(cuts)} recordings."]
    lines += (f"  Left out {lost / 60:.1f} minutes where {reason}." for reason, lost in seconds.items() if lost >= 3)
    note("\n".join(lines))
    return replace(corpus, recordings=recordings, faults=faults, uncut=[], timelines=timelines)


def add_sentences(corpora: list[LanguageCorpus], cuts: list[Cut], is_transcribed: bool = False) -> list[LanguageCorpus]:
    waiting, added = iter(cuts), []
    for code, language, corpus in corpora:
        if corpus.uncut:
            corpus = _with_sentences(code, corpus, list(islice(waiting, len(corpus.uncut))), is_transcribed)
        added.append(LanguageCorpus(code, language, corpus))
    return added
