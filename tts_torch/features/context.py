"""Where each phone stands in its syllable, word, accent group, phrase and sentence."""

import numpy as np

from tts_torch.text.records import PUNCTUATION

PHONE_COLUMNS = ("phone", "stress", "tone", "role", "opens_syllable", "syllable_size", "syllable_index", "syllables")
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


def _changes(values: np.ndarray) -> np.ndarray:
    return np.concatenate([[True], values[1:] != values[:-1]])


def _first_and_last(opens: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """For each row, the first and last row of its span, where `opens` marks the first rows."""
    firsts = np.flatnonzero(opens)
    span = np.cumsum(opens) - 1
    return firsts[span], np.append(firsts[1:] - 1, len(opens) - 1)[span]


def _counts_around(opens_item: np.ndarray, opens_span: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """For each row, how many items come before and after its own inside its span."""
    item = np.cumsum(opens_item)
    first, last = _first_and_last(opens_span)
    return item - item[first], item[last] - item


def describe_context(columns: dict[str, np.ndarray]) -> dict[str, np.ndarray]:
    """The derived fields of `Segments`, from [N] arrays named by PHONE_COLUMNS and WORD_COLUMNS."""
    speech = columns["word"] >= 0
    opens_word = _changes(columns["word"])
    opens_sentence = _changes(columns["sentence"])
    opens_syllable = columns["opens_syllable"] > 0
    after_break = np.roll(~speech | (columns["mark"] > 0), 1)
    opens_phrase = opens_word & speech & after_break
    opens_span = opens_phrase | ~speech  # a pause is a span of its own

    accent = (columns["stress"] == 1) & (columns["is_function_word"] == 0)
    opens_accent = accent & opens_syllable
    phrase_first, phrase_last = _first_and_last(opens_span)
    accents = np.cumsum(opens_accent)
    accents_so_far = accents - (accents - opens_accent)[phrase_first]
    opens_group = opens_phrase | (opens_accent & (accents_so_far > 1))

    syllables_before, syllables_after = _counts_around(opens_syllable, opens_span)
    words_before, words_after = _counts_around(opens_word, opens_span)
    groups_before, groups_after = _counts_around(opens_group, opens_span)
    since_accent, _ = _counts_around(opens_syllable, opens_span | opens_accent)
    _, to_group_end = _counts_around(opens_syllable, opens_group | ~speech)
    phrases_before, phrases_after = _counts_around(opens_phrase, opens_sentence)
    phones_before, phones_after = _counts_around(np.ones_like(speech), opens_word)
    phrase_size = syllables_before + syllables_after + 1
    other_syllables = np.add(*_counts_around(opens_syllable, opens_sentence))
    punctuation = columns["mark"][phrase_last]

    def nearness(count: np.ndarray) -> np.ndarray:
        return 1 / (1 + count)

    context = [
        columns["stress"] == 1, columns["stress"] == 2, accent, columns["is_function_word"],
        speech & (columns["role"] == 0), columns["role"] == 2,
        opens_syllable, opens_word & speech, np.roll(opens_word, -1) & speech, columns["syllable_size"] / 4,
        columns["syllable_index"] == 0, columns["syllable_index"] == columns["syllables"] - 1,
        nearness(columns["syllables"]),
        *map(nearness, (syllables_before, syllables_after, words_before, words_after, groups_before, groups_after)),
        nearness(since_accent), nearness(to_group_end),
        (syllables_before + 0.5) / phrase_size, nearness(phrase_size / 4),
        phrases_before <= 1, phrases_after == 0, nearness(other_syllables / 4),
        *(columns["tone"] == tone for tone in range(1, TONES + 1)),
        *(punctuation == mark for mark in range(len(PUNCTUATION))),
    ]  # fmt: skip

    def numbered(opens: np.ndarray) -> np.ndarray:
        return np.where(speech, np.cumsum(opens) - 1, -1)

    return {
        "phrase": numbered(opens_phrase),
        "group": numbered(opens_group),
        "syllable": numbered(opens_syllable),
        "accent": accent.astype(np.int64),
        "group_position": np.where(groups_after == 0, 2 + (groups_before == 0), groups_before > 0),
        "word_edge": (opens_word + 2 * np.roll(opens_word, -1)) * speech,
        "place": (phones_before.clip(max=255) + 256 * (phones_before + phones_after).clip(max=255)) * speech,
        "is_final": speech & (phrases_after == 0) & (groups_after == 0),
        "punctuation": punctuation,
        "context": np.array(context, np.float32).T,
    }
