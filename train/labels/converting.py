"""Turns one recording's labelled phones into an alignment."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache

import numpy as np

from train.alignment import Alignment
from train.alignment.result import PAUSE_LABEL, spoken_symbols
from train.corpus.silences import TrimMap
from train.labels.matching import MISMATCH, respelled, share_among_words
from tts_torch.errors import TTSError
from tts_torch.features.acoustics import FRAME_RATE
from tts_torch.io.textgrid import Interval
from tts_torch.text import load_language
from tts_torch.text.phones import Phone
from tts_torch.text.records import Word, phone_symbols

PAUSES = frozenset({"", "pau", "sil", "sp", "ssil", "h#", "#", "_", "<p:>", "<sil>", "silence", "pause", "brth"})
LEAST_FRAMES = 4  # of a phone or a pause between words
AGREEING_FRAMES = 5  # a phone whose ends are this near the aligner's keeps the aligner's judgement of it
MOST_OVERRUN_SECONDS = 0.1


@cache
def _spellings(code: str) -> dict[str, Phone]:
    """The ways that labels name a language's phones: by symbol or IPA, in any case, with or without stress."""
    language = load_language(code)
    exact = {phone.ipa: phone for phone in language.phones.values()} | language.phones
    renames = getattr(language.pronouncer.syllabify, "renames", {})
    exact |= {name: exact[renamed.rstrip("012")] for name, renamed in renames.items() if renamed.rstrip("012") in exact}
    return {name.lower(): phone for name, phone in exact.items() if name.lower() not in PAUSES} | exact


def _phone(label: str, codes: Sequence[str]) -> Phone | None:
    """None for a pause."""
    for name in (label, label.lower(), label.strip("ˈˌː012345"), label.strip("ˈˌː012345").lower()):
        for code in codes:
            if name in _spellings(code):
                return _spellings(code)[name]
    if label.lower() in PAUSES:
        return None
    raise TTSError(f"{label[:20]!r} is not a phone; use {' '.join(load_language(codes[0]).phones)}")


def has_phones(intervals: Sequence[Interval]) -> bool:
    return any(label.lower() not in PAUSES for *_, label in intervals)


def _reworded(words: Sequence[Word], heard: Sequence[Phone]) -> tuple[list[Word], list[int]]:
    """The words, with what was heard among their pronunciations, and which that is."""
    reworded, choices = [], []
    for word, (choice, own) in zip(words, share_among_words(words, heard), strict=True):
        table, model = load_language(word.language).phones, word.pronunciations[choice]
        if [table[symbol].ipa for symbol in phone_symbols(model)] != [phone.ipa for phone in heard[own]]:
            by_ipa = {phone.ipa: symbol for symbol, phone in table.items()}
            if not all(phone.ipa in by_ipa for phone in heard[own]):
                raise TTSError(MISMATCH)
            said = respelled(model, [by_ipa[phone.ipa] for phone in heard[own]], table)
            word, choice = replace(word, pronunciations=(*word.pronunciations, said)), len(word.pronunciations)
        reworded.append(word)
        choices.append(choice)
    return reworded, choices


def _edges(spans: np.ndarray, sizes: Sequence[int], frames: int) -> tuple[np.ndarray, np.ndarray]:
    """From the frames [N, 2] of the phones of W words: the edges [P + 1] of phones and pauses, and the pauses [W]."""
    last = np.cumsum(sizes) - 1
    pauses = np.append(spans[last[:-1] + 1, 0] - spans[last[:-1], 1] >= LEAST_FRAMES, True)
    resumes = np.append(spans[last[:-1] + 1, 0], frames)[pauses]
    edges = np.concatenate([[0, spans[0, 0]], np.insert(spans[:, 1], last[pauses] + 1, resumes)])
    # Phones that are too short to cut take frames from their neighbours.
    inner, least = edges[1:-1], LEAST_FRAMES * np.arange(len(edges) - 2)
    inner[:] = np.maximum.accumulate(inner - least).clip(max=frames - least[-1]) + least
    if inner[0] < 0:
        raise TTSError("there are more phones than the recording can hold; check that the labels are its own")
    return edges, pauses


def _borrow_detail(own: Alignment, symbols: list[str], aligned: Alignment, aligned_symbols: list[str]) -> None:
    """Labels say neither where to cut a phone nor how well it was said. The aligner does, where the two agree."""
    start, end = own.states[:, 0], own.states[:, -1]
    rows = np.searchsorted(aligned.states[:, -1], (start + end) // 2, side="right").clip(max=len(aligned.states) - 1)
    rows[0], rows[-1] = 0, len(aligned.states) - 1
    theirs = aligned.states[rows]
    distance = np.maximum(abs(theirs[:, 0] - start), abs(theirs[:, -1] - end))
    agrees = (np.array(aligned_symbols)[rows] == np.array(symbols)) & (distance <= AGREEING_FRAMES)
    own.scores[agrees] = aligned.scores[rows[agrees]]
    fits = agrees & ((distance == 0) | ((theirs[:, 1] > start) & (theirs[:, -2] < end)))
    own.states[fits, 1:-1] = theirs[fits, 1:-1]


def from_labels(
    intervals: Sequence[Interval], words: Sequence[Word], trim_map: TrimMap, frames: int, aligned: Alignment | None
) -> tuple[list[Word], Alignment]:
    """The words as they were said and their alignment over `frames`. `aligned` is the aligner's, if it has one."""
    codes = list(dict.fromkeys(word.language for word in words))
    spoken = [(start, end, name, phone) for start, end, name in intervals if (phone := _phone(name, codes))]
    if not spoken:
        raise TTSError(MISMATCH)
    starts, ends, names, heard = zip(*spoken, strict=True)
    if ends[-1] > trim_map.duration + MOST_OVERRUN_SECONDS:
        raise TTSError("the phones go on after the recording ends; check that the labels are its own")
    aligned_symbols = spoken_symbols(words, aligned) if aligned else []
    if aligned and list(names) == [symbol for symbol in aligned_symbols if symbol != PAUSE_LABEL]:
        said, choices = list(words), aligned.choices.tolist()
    else:
        said, choices = _reworded(words, heard)
    sizes = [len(phone_symbols(word.pronunciations[choice])) for word, choice in zip(said, choices, strict=True)]
    spans = (trim_map.in_voice(np.column_stack([starts, ends])) * FRAME_RATE).round().astype(np.int64)
    # The last frame is centred at or near the end of the recording, and labels cannot go beyond that.
    spans[np.column_stack([starts, ends]) >= trim_map.pieces[-1, 1] - 1e-6] = frames
    edges, pauses = _edges(spans, sizes, frames)
    states = edges[:-1, None] + np.diff(edges)[:, None] * np.arange(5) // 4
    alignment = Alignment(np.array(choices), pauses, states, np.zeros((len(states), 2), np.float32), mismatch=0.0)
    if aligned:
        _borrow_detail(alignment, spoken_symbols(said, alignment), aligned, aligned_symbols)
        if np.array_equal(alignment.states, aligned.states) and choices == aligned.choices.tolist():
            return said, aligned
    return said, alignment
