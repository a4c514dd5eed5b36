"""Pronounces unknown words with a joint n-gram model (Bisani and Ney 2008), in any language.

A graphone is one letter with the phones that it stands for, stress digits included. Words are read from their
last letter, because in many languages the ending decides the stress.
"""

from dataclasses import dataclass, fields
from pathlib import Path
from zipfile import BadZipFile

import numpy as np

from tts_torch.errors import TTSError
from tts_torch.text.dictionary import Phones

BOUNDARY = 0  # the graphone at both ends of a word
COST_STEP = 0.125  # nats per stored unit
BEAM = 24


@dataclass(frozen=True)
class NGramTrie:
    """A back-off model. Node 0 is the empty history; the others are n-grams, by length, parent and graphone."""

    letters: np.ndarray  # [graphones] str
    phones: np.ndarray  # [graphones] str, separated by spaces
    graphones: np.ndarray  # [nodes] the n-gram's last graphone
    child_counts: np.ndarray  # [nodes]
    costs: np.ndarray  # [nodes] -log probability of that graphone after the parent, in COST_STEPs
    backoff_costs: np.ndarray  # [nodes] of forgetting the n-gram's first graphone, in COST_STEPs

    def save(self, path: Path) -> None:
        with path.open("wb") as file:
            np.savez_compressed(file, **vars(self))

    @classmethod
    def load(cls, path: Path) -> "NGramTrie":
        try:
            with np.load(path, allow_pickle=False) as arrays:
                return cls(*(arrays[field.name] for field in fields(cls)))
        except (OSError, ValueError, KeyError, EOFError, BadZipFile) as error:
            raise TTSError(
                f"Cannot read the letter-to-sound model {path}: {error}. "
                "Reinstall tts-torch, or make it with: python -m train.text.letter_to_sound"
            ) from error


class LetterToSound:
    def __init__(self, trie: NGramTrie) -> None:
        self._size = len(trie.letters)
        self._phones = [tuple(phones.split()) for phones in trie.phones.tolist()]
        self._primary_stresses = np.char.count(trie.phones, "1")
        self._by_letter = {letter: np.flatnonzero(trie.letters == letter) for letter in set(trie.letters.tolist())}
        self._costs, self._backoff_costs = trie.costs.astype(np.int32), trie.backoff_costs.astype(np.int32)
        parents = np.repeat(np.arange(len(trie.graphones)), trie.child_counts)
        self._keys = np.concatenate([[-1], parents * self._size + trie.graphones[1:]])
        self._shorter = np.zeros_like(self._keys)  # the node without its first graphone
        start = 1 + self._size
        while start < len(self._keys):
            end = 1 + int(np.searchsorted(parents, start))
            wanted = self._shorter[parents[start - 1 : end - 1]] * self._size + trie.graphones[start:end]
            self._shorter[start:end] = np.searchsorted(self._keys, wanted)
            start = end

    def __call__(self, word: str) -> Phones:
        """The likeliest phones, with one primary stress if possible. Letters never seen in training are silent."""
        nodes, costs, stresses = np.array([1 + BOUNDARY]), np.zeros(1, np.int64), np.zeros(1, np.int64)
        trail = []
        for letter in reversed(word):
            if (choices := self._by_letter.get(letter)) is None:
                continue
            origins, graphones = np.repeat(np.arange(len(nodes)), len(choices)), np.tile(choices, len(nodes))
            nodes, step_costs = self._step(nodes[origins], graphones)
            costs, stresses = costs[origins] + step_costs, stresses[origins] + self._primary_stresses[graphones]
            ranked = np.lexsort((costs, stresses > 1))[: 4 * BEAM]
            _, first_of_state = np.unique(nodes[ranked] * 2 + (stresses[ranked] > 0), return_index=True)
            kept = ranked[np.sort(first_of_state)[:BEAM]]
            nodes, costs, stresses = nodes[kept], costs[kept], stresses[kept]
            trail.append((origins[kept], graphones[kept]))
        costs = costs + self._step(nodes, np.full_like(nodes, BOUNDARY))[1]
        best = np.lexsort((costs, stresses != 1))[0]
        phones: list[str] = []
        for origins, graphones in reversed(trail):
            phones += self._phones[graphones[best]]
            best = origins[best]
        return tuple(phones)

    def _step(self, nodes: np.ndarray, graphones: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The node that each graphone leads to, and its cost. Every graphone follows node 0, so this ends."""
        reached, costs, pending = np.empty_like(nodes), np.zeros_like(nodes), np.arange(len(nodes))
        while len(pending):
            wanted = nodes * self._size + graphones[pending]
            found = np.minimum(np.searchsorted(self._keys, wanted), len(self._keys) - 1)
            is_listed = self._keys[found] == wanted
            reached[pending] = found
            costs[pending] += np.where(is_listed, self._costs[found], self._backoff_costs[nodes])
            pending, nodes = pending[~is_listed], self._shorter[nodes[~is_listed]]
        return reached, costs
