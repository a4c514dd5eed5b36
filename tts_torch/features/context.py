"""Where each phone stands in its syllable, word, accent group, phrase and sentence.

One sentence costs the number of numpy's calls and not their size, so like steps are stacked into one call.
"""

import numpy as np

from tts_torch.text.records import PUNCTUATION

PHONE_COLUMNS = ("phone", "stress", "tone", "role", "opens_syllable", "syllable_size")
WORD_COLUMNS = ("sentence", "word", "mark", "is_function_word", "spelling", "pattern", "word_class")
TONES = 5  # with a column or a level of their own; a sixth takes the place of "none", which its language lacks

CONTEXT_FEATURES = (
    "primary_stress", "secondary_stress", "accent", "function_word", "onset", "coda",
    "opens_syllable", "opens_word", "closes_word", "syllable_size", "first_syllable", "last_syllable", "word_size",
    "syllables_before", "syllables_after", "words_before", "words_after", "groups_before", "groups_after",
    "syllables_since_accent", "syllables_to_group_end", "place_in_phrase", "phrase_size",
    "first_phrase", "last_phrase", "sentence_size",
    *(f"tone_{tone}" for tone in range(1, TONES + 1)),
    *(f"ends_with_{mark or 'nothing'}" for mark in PUNCTUATION),
)  # fmt: skip

_TONE_IDS, _MARK_IDS = np.arange(1, TONES + 1)[:, None], np.arange(len(PUNCTUATION))[:, None]
_TRUE = np.array([True])


def run_edges(values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Which rows are the first of a run of equal values, and which the last."""
    edges = np.concatenate([_TRUE, values[1:] != values[:-1], _TRUE])
    return edges[:-1], edges[1:]


def _counts_around(*pairs: tuple[np.ndarray, np.ndarray]) -> np.ndarray:
    """[2, pairs, N] for each row, how many items come before and after its own inside its span.

    A pair marks the first rows of the items and of the spans. Row 0 must open a span.
    """
    opens_item, opens_span = (np.concatenate(each) for each in zip(*pairs, strict=True))
    item = opens_item.cumsum(dtype=np.int32)
    edges = np.concatenate([opens_span, _TRUE]).nonzero()[0]
    firsts, ends = edges[:-1], edges[1:]
    counts = np.array([item[firsts], item[ends - 1]]).repeat(ends - firsts, axis=1)
    counts -= item
    return abs(counts).reshape(2, len(pairs), -1)


def _nearness(count: np.ndarray) -> np.ndarray:
    return np.reciprocal(np.add(count, 1, dtype=np.float32))


def describe_context(columns: dict[str, np.ndarray]) -> dict[str, np.ndarray]:
    """The derived fields of `Segments`, from [N] arrays named by PHONE_COLUMNS and WORD_COLUMNS."""
    stress, role, mark = columns["stress"], columns["role"], columns["mark"]
    pause = columns["word"] < 0
    speech = ~pause
    opens_word, closes_word = run_edges(columns["word"])
    opens_sentence, _ = run_edges(columns["sentence"])
    opens_syllable = columns["opens_syllable"] > 0
    starts_word, ends_word = opens_word & speech, closes_word & speech
    opens_phrase = starts_word.copy()
    opens_phrase[1:] &= (pause | (mark > 0))[:-1]
    opens_span = opens_phrase | pause  # a pause is a span of its own
    span = opens_span.cumsum() - 1
    punctuation = mark[run_edges(span)[1]][span]

    is_primary = stress == 1
    accent = is_primary & (columns["is_function_word"] == 0)
    opens_accent = accent & opens_syllable
    accents = opens_accent.nonzero()[0]
    accent_span = span[accents]
    opens_group = opens_phrase.copy()
    opens_group[accents[1:][accent_span[1:] == accent_span[:-1]]] = True  # a phrase's first accent opens none

    counts = _counts_around(
        (opens_syllable, opens_span),
        (opens_word, opens_span),
        (opens_group, opens_span),
        (opens_syllable, opens_span | opens_accent),
        (opens_syllable, opens_group | pause),
        (opens_syllable, opens_word),
        (opens_syllable, opens_sentence),
        (opens_phrase, opens_sentence),
        (speech, opens_word),
    )
    syllables, words, groups, from_accent, in_group, in_word, in_sentence, phrases, phones = range(counts.shape[1])
    before, others = counts[0], counts[0] + counts[1]
    is_first, is_last = counts == 0
    near_start, near_end = _nearness(counts[:, : in_group + 1])
    phrase_size = others[syllables] + 1

    context = [
        is_primary, stress == 2, accent, columns["is_function_word"], speech & (role == 0), role == 2,
        opens_syllable, starts_word, ends_word, columns["syllable_size"] / 4,
        is_first[in_word], is_last[in_word] & speech, _nearness(others[in_word] + speech),
        near_start[syllables], near_end[syllables], near_start[words], near_end[words],
        near_start[groups], near_end[groups], near_start[from_accent], near_end[in_group],
        (before[syllables] + 0.5) / phrase_size, _nearness(phrase_size / 4),
        before[phrases] <= 1, is_last[phrases], _nearness(others[in_sentence] / 4),
        *(columns["tone"] == _TONE_IDS), *(punctuation == _MARK_IDS),
    ]  # fmt: skip
    phrase, group, syllable = np.array([opens_phrase, opens_group, opens_syllable]).cumsum(1) * speech - 1
    return {
        "phrase": phrase,
        "group": group,
        "syllable": syllable,
        "accent": accent.astype(np.int64),
        "group_position": np.where(is_last[groups], 2 + is_first[groups], ~is_first[groups]),
        "word_edge": starts_word + 2 * ends_word,
        "place": (np.minimum(before[phones], 255) + 256 * np.minimum(others[phones], 255)).astype(np.int64),
        "is_final": speech & is_last[phrases] & is_last[groups],
        "punctuation": punctuation,
        "context": np.array(context, np.float32).T.copy(),
    }
