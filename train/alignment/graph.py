"""A transcript as a network of HMM states, with every pronunciation and every possible pause.

A step from phone p to phone q is a chain of four states: the right half of p before q, then the left half of q
after p. Paths therefore branch only in mid-phone, and every state knows its context.
"""

from collections import defaultdict
from collections.abc import Container, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from tts_torch.text.phones import PAUSE, Phone
from tts_torch.text.records import Word

STATES_PER_PHONE = 4
PAUSE_STATES = 12  # the shortest pause between words, in frames: 60 ms
PAUSE_STATES_BEFORE_CLOSURE = 22  # without punctuation, a shorter gap before an obstruent is part of it
SONORANTS = ("vowel", "glide", "liquid", "nasal")
SILENCE = 0  # the label of every state of a pause
UNWRITTEN = -1  # and of any sound within a pause that may be interrupted

# In nats.
VARIANT_COST = 6.0
PAUSE_COST = 60.0
PUNCTUATED_PAUSE_COST = 5.0
UNWRITTEN_COST = 125.0
ABUTTING_COST = 75.0  # more, where no silence parts unwritten sound from a word


class Label(NamedTuple):
    """What a state sounds like."""

    phone: Phone
    position: int  # 0 and 1 are the left demiphone, 2 and 3 the right
    neighbour: Phone  # on that side


class Labels:
    """Numbers the labels that a corpus needs. Phones with the same IPA name share theirs."""

    def __init__(self) -> None:
        self.all = [Label(PAUSE, 0, PAUSE)]
        self._numbers: dict[tuple[str, int, str], int] = {}

    def number(self, phone: Phone, position: int, neighbour: Phone) -> int:
        number = self._numbers.setdefault((phone.ipa, position, neighbour.ipa), len(self.all))
        if number == len(self.all):
            self.all.append(Label(phone, position, neighbour))
        return number


class Slot(NamedTuple):
    """One phone of one pronunciation, or the pause after a word."""

    phone: Phone
    word: int  # -1 for the opening pause
    choice: int


@dataclass
class Graph:
    """S states. Each loops on itself, and is entered from the one before it unless `sources` says otherwise."""

    slots: list[Slot]
    slot: np.ndarray  # [S] index into `slots`
    label: np.ndarray  # [S]
    cost: np.ndarray  # [S] of entering
    sources: dict[int, list[int]]
    initial: list[int]
    final: list[int]
    shortest: int  # frames on the shortest path

    def __len__(self) -> int:
        return len(self.label)


class _Builder:
    def __init__(self, labels: Labels) -> None:
        self.labels = labels
        self.slots: list[Slot] = []
        self.states: list[tuple[int, int, float]] = []  # slot, label, cost
        self.sources: dict[int, list[int]] = {}
        self.arrivals: dict[int, list[int]] = defaultdict(list)  # slot -> the states that its next chains follow

    def add_slot(self, phone: Phone, word: int, choice: int = 0) -> int:
        self.slots.append(Slot(phone, word, choice))
        return len(self.slots) - 1

    def link(self, left: int, right: int, cost: float = 0.0) -> int:
        """Adds the chain between two slots, and returns its first state."""
        before, after = self.slots[left].phone, self.slots[right].phone
        chain = []
        if before is not PAUSE:
            chain += [(left, self.labels.number(before, position, after)) for position in (2, 3)]
        if after is not PAUSE:
            chain += [(right, self.labels.number(after, position, before)) for position in (0, 1)]
        return self._append(chain, self.arrivals[left], right, cost)

    def hold(self, pause: int, frames: int) -> int:
        """Adds the states of a pause after the links that lead to it, and returns the first."""
        return self._append([(pause, SILENCE)] * frames, self.arrivals.pop(pause, []), pause, 0.0)

    def interrupt(self, pause: int, words: list[int]) -> int:
        """Adds ways through a pause with unwritten sound, and returns the state of that which follows silence.

        `words` are the states that lead into the pause, or none for the opening one. The sound has silence on one side
        at least.
        """
        silence, sound = [(pause, SILENCE)] * PAUSE_STATES, [(pause, UNWRITTEN)]
        plain = self.arrivals.pop(pause)
        if words:
            self._append(silence, words, pause, 0.0)
        sounds = [self._append(sound, self.arrivals.pop(pause, plain), pause, UNWRITTEN_COST)]
        if words:
            sounds.append(self._append(sound, words, pause, UNWRITTEN_COST + ABUTTING_COST))
        self.arrivals[pause] = plain
        self._append(silence, sounds, pause, 0.0)
        self._append(sound, sounds[:1], pause, ABUTTING_COST)
        return sounds[0]

    def _append(self, chain: list[tuple[int, int]], sources: list[int], target: int, cost: float) -> int:
        first = len(self.states)
        if sources != [first - 1]:
            self.sources[first] = list(sources)
        self.states += [(slot, label, 0.0 if step else cost) for step, (slot, label) in enumerate(chain)]
        self.arrivals[target].append(len(self.states) - 1)
        return first


def _variants(word: Word, table: Mapping[str, Phone]) -> dict[tuple[Phone, ...], int]:
    """Each way to say a word, and its first index. Pronunciations that differ only in stress or tone are one."""
    variants: dict[tuple[Phone, ...], int] = {}
    for choice, syllables in enumerate(word.pronunciations):
        if spoken := tuple(table[symbol] for syllable in syllables for symbol in syllable.phones):
            variants.setdefault(spoken, choice)
    return variants


def build_graph(
    words: Sequence[Word],
    phones: Mapping[str, Mapping[str, Phone]],
    labels: Labels,
    any_run: bool = False,
    interrupted: Container[int] = (),
) -> Graph | None:
    """The network of a transcript, or None if it is empty or has a word without phones.

    With `any_run`, a path may begin and end at any word. The pauses after the words numbered in `interrupted` may
    hold unwritten sound; -1 is the opening one.
    """
    spoken_words = [_variants(word, phones[word.language]) for word in words]
    if not spoken_words or not all(spoken_words):
        return None
    builder = _Builder(labels)
    pause = builder.add_slot(PAUSE, -1)
    initial = [builder.hold(pause, 1)]
    if -1 in interrupted:
        initial.append(builder.interrupt(pause, []))
    final: list[int] = []
    endings: list[int] = []
    for index, (word, variants) in enumerate(zip(words, spoken_words, strict=True)):
        previous_endings, endings = endings, []
        for spoken, choice in variants.items():
            slots = [builder.add_slot(phone, index, choice) for phone in spoken]
            for previous in (pause, *previous_endings):
                first = builder.link(previous, slots[0], VARIANT_COST if choice else 0.0)
                if index == 0 or (any_run and previous == pause):
                    initial.append(first)
            for slot in slots[1:]:
                builder.link(slot - 1, slot)
            endings.append(slots[-1])

        is_last = index == len(words) - 1
        pause = builder.add_slot(PAUSE, index)
        for ending in endings:
            builder.link(ending, pause, 0.0 if is_last else PUNCTUATED_PAUSE_COST if word.punctuation else PAUSE_COST)
        arrivals = list(builder.arrivals[pause])
        if is_last:
            silence = builder.hold(pause, 1)
        elif word.punctuation or any(spoken[0].manner in SONORANTS for spoken in spoken_words[index + 1]):
            silence = builder.hold(pause, PAUSE_STATES)
        else:
            silence = builder.hold(pause, PAUSE_STATES_BEFORE_CLOSURE)
        if is_last or any_run:
            final += [*arrivals, silence]
        if index in interrupted:
            sound = builder.interrupt(pause, arrivals)
            final += [sound, *builder.arrivals[pause]] * is_last
        if any_run and not is_last:
            initial += builder.arrivals[pause]

    least_phones = [min(map(len, variants)) for variants in spoken_words]
    slot_numbers, label_numbers, costs = zip(*builder.states, strict=True)
    return Graph(
        builder.slots,
        np.array(slot_numbers, np.int32),
        np.array(label_numbers, np.int32),
        np.array(costs, np.float32),
        builder.sources,
        initial,
        final,
        STATES_PER_PHONE * (min(least_phones) if any_run else sum(least_phones)),
    )
