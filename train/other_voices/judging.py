"""Groups recordings that sound alike, and tests each group against the main speaker."""

from collections.abc import Iterator

import numpy as np
from scipy.cluster.hierarchy import fcluster, linkage

from train.other_voices.deviations import Deviations, means_by, sums_by
from train.other_voices.vowels import Vowels

BLOCK_RECORDINGS = 1500  # are grouped at a time, since that takes the square of their number
LEAST_VOWELS = 3  # fewer cannot be told from their channel
LEAST_RECORDINGS = 16

CORE_SHARE = 0.5  # of the vowels: those that agree best are the main speaker's
CORE_GROUPS = 12
CORE_ROUNDS = 4

# One speaker on another microphone, in an echoing room or in noise, is at a distance of up to 0.08.
OTHER_DISTANCE = 0.12
CHANCE_DISTANCE = 7.0  # divided by a group's contexts, and added
LEAST_CONTEXTS = 16

# In nats.
MARGIN = 5.0
MOST_FROM_VOWEL = 3.0
PROFILE_EVIDENCE = (-6.0, 3.0)  # a likeness of pitch and channel is never enough
MOST_FROM_NEIGHBOUR = 3.0
PROFILE_WEIGHT = 4.0
PRIOR_VOWELS = 5.0
GROWING_ROUNDS = 3

# A lone recording needs formants that are this many standard errors from the speaker's.
LONE_SHIFT, LONE_MISFIT = 5.5, 1.5
LONE_SHIFT_WITH_PITCH, LONE_SEMITONES = 3.5, 4.5


def _trees(deviations: Deviations, members: np.ndarray) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """Blocks of the recordings `members`, each with its tree of ever larger groups."""
    for block in np.array_split(members, -(-len(members) // BLOCK_RECORDINGS)):
        yield block, linkage(deviations.profiles[block], "ward")


def _main_speaker(vowels: Vowels, members: np.ndarray) -> Deviations:
    """From the half of the speech that agrees best with itself."""
    own = np.isin(np.arange(len(vowels.pitch)), members)
    deviations = Deviations(vowels, own)
    groups = []
    for block, tree in _trees(deviations, members):
        group = fcluster(tree, CORE_GROUPS, "maxclust")
        groups += [block[group == number] for number in np.unique(group)]
    rows = [np.flatnonzero(np.isin(vowels.recording, group)) for group in groups]
    sizes = np.array([len(each) for each in rows])
    for _ in range(CORE_ROUNDS):
        order = np.argsort([deviations.distance(each)[0] for each in rows], kind="stable")
        count = np.searchsorted(sizes[order].cumsum(), CORE_SHARE * sizes.sum()) + 1
        own = np.isin(np.arange(len(own)), np.concatenate([groups[number] for number in order[:count]]))
        deviations = Deviations(vowels, own)
    return deviations


def _excess(deviations: Deviations, rows: np.ndarray) -> float:
    """Above zero if the vowels at `rows` are another person's."""
    distance, contexts = deviations.distance(rows)
    return distance - OTHER_DISTANCE - CHANCE_DISTANCE / contexts if contexts >= LEAST_CONTEXTS else -np.inf


def _strange_groups(deviations: Deviations, members: np.ndarray) -> list[np.ndarray]:
    """[R] bool for each of some groups that share no recording. Several may be the same person's."""
    recording, counts = deviations.vowels.recording, deviations.vowels.counts
    by_recording = np.split(np.arange(len(recording)), counts.cumsum()[:-1])
    found = []
    for block, tree in _trees(deviations, members):
        nodes = [by_recording[number] for number in block]
        for left, right in tree[:, :2].astype(int):
            nodes.append(np.concatenate([nodes[left], nodes[right]]))
        tested = ((_excess(deviations, rows), rows) for rows in nodes if len(rows) >= LEAST_CONTEXTS)
        # Of nested groups, the one with most evidence: large, and with few of the main speaker's recordings.
        found += [(excess * len(rows) ** 0.5, rows) for excess, rows in tested if excess > 0]
    groups, is_taken = [], np.zeros(len(counts), bool)
    for _, rows in sorted(found, key=lambda each: -each[0]):
        if not is_taken[recording[rows]].any():
            groups.append(np.bincount(recording[rows], minlength=len(counts)) > 0)
            is_taken |= groups[-1]
    return groups


def _evidence(deviations: Deviations, group: np.ndarray, is_trusted: np.ndarray) -> np.ndarray:
    """[R] nats by which each recording is more like the others in `group` [R] than like the main speaker."""
    vowels, residuals, profiles = deviations.vowels, deviations.residuals, deviations.profiles
    weighted = np.column_stack([residuals, np.ones(len(residuals))]) * group[vowels.recording, None]
    _, pair = np.unique(vowels.recording * deviations.phones + vowels.phone, return_inverse=True)
    others = sums_by(weighted, vowels.phone, deviations.phones)[vowels.phone] - sums_by(weighted, pair, len(pair))[pair]
    expected = others[:, :-1] / (others[:, -1:] + PRIOR_VOWELS)
    expected -= means_by(expected, vowels.recording, len(group))[vowels.recording]
    by_vowel = (expected * (residuals - expected / 2)).sum(1).clip(-MOST_FROM_VOWEL, MOST_FROM_VOWEL)

    from_main, from_group = (1 + ((profiles - centre) ** 2).sum(1) for centre in (0, np.median(profiles[group], 0)))
    likeness = (PROFILE_WEIGHT * np.log(from_main / from_group)).clip(*PROFILE_EVIDENCE)
    by_vowels = np.bincount(vowels.recording, by_vowel, len(group))
    return np.where(is_trusted | (likeness > 0), by_vowels + likeness, likeness)


def _grown(deviations: Deviations, group: np.ndarray, is_trusted: np.ndarray) -> np.ndarray:
    """[R] the evidence for a group's voice, once it has gathered its like. -inf if they are not strange after all."""
    for _ in range(GROWING_ROUNDS):
        evidence = _evidence(deviations, group, is_trusted)
        group = is_trusted & (evidence > MARGIN)
        if not group.any():
            return np.full(len(group), -np.inf)
    is_strange = _excess(deviations, np.flatnonzero(group[deviations.vowels.recording])) > 0
    return np.where(is_strange, evidence, -np.inf)


def _lone_strangers(deviations: Deviations, is_trusted: np.ndarray) -> np.ndarray:
    """[R] bool: a man among a woman's recordings, or the like. A lively voice rises without its formants."""
    shifts, pitch = deviations.formant_shifts(), deviations.pitch
    with_pitch = (np.abs(pitch) > LONE_SEMITONES) & (shifts * np.sign(pitch) > LONE_SHIFT_WITH_PITCH)
    return with_pitch | (is_trusted & (np.abs(shifts) > LONE_SHIFT) & (deviations.misfits() > LONE_MISFIT))


def _judge(deviations: Deviations, members: np.ndarray, is_trusted: np.ndarray, follows: np.ndarray) -> np.ndarray:
    evidence = np.full(len(is_trusted), -np.inf)
    for group in _strange_groups(deviations, members):
        if (evidence[group] <= MARGIN).any():
            evidence = np.maximum(evidence, _grown(deviations, group, is_trusted))
    lent = evidence.clip(-MOST_FROM_NEIGHBOUR, MOST_FROM_NEIGHBOUR)
    # A neighbour only helps: a person's turn may be one sentence long.
    support = (np.roll(lent, 1) * follows + np.roll(lent * follows, -1)).clip(min=0)
    return (evidence + support > MARGIN) | _lone_strangers(deviations, is_trusted)


def strangers(vowels: Vowels, is_trusted: np.ndarray, follows: np.ndarray) -> np.ndarray:
    """[R] bool: the recordings that are not the main speaker's.

    Only those whose transcript `is_trusted` [R] describe a voice. One that `follows` [R] the one before it in time
    shares evidence with it.
    """
    members = np.flatnonzero(is_trusted & (vowels.counts >= LEAST_VOWELS))
    if len(members) < LEAST_RECORDINGS:
        return np.zeros(len(is_trusted), bool)
    suspects = _judge(_main_speaker(vowels, members), members, is_trusted, follows)
    own = np.isin(np.arange(len(suspects)), members) & ~suspects
    if not suspects.any() or not own.any():
        return np.zeros_like(suspects)
    # The half that agrees best has less variety than the speaker, so all the rest have the last word.
    return _judge(Deviations(vowels, own), members, is_trusted, follows)
