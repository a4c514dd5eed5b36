"""What a voice must remember to plan each recorded phrase with the pauses and pronunciations that it has."""

from collections import defaultdict
from collections.abc import Iterator

from train.units.aligned_corpus import AlignedCorpus
from tts_torch.config import Reading
from tts_torch.features.segments import Utterance
from tts_torch.prosody.planning import NARROW, WIDE, Planner, contexts
from tts_torch.text.preferences import spell

LONGEST_PAUSE = 2.0  # seconds


def _as_recorded(corpus: AlignedCorpus) -> Iterator[list[Reading]]:
    """For each sentence, its words. The last one's pause is the voice's to choose, and counts as none."""
    follows_word = ~corpus.is_speech & corpus.is_speech.roll(1)
    seconds = iter(corpus.seconds[follows_word].clamp(0.005, LONGEST_PAUSE).tolist())
    for utterance in corpus.utterances:
        pauses = [round(next(seconds), 3) if pause else 0.0 for pause in utterance.pauses]
        yield list(map(Reading, map(spell, utterance.pronunciations), [*pauses[:-1], 0.0]))


def _is_planned(reading: Reading, plan: Utterance, index: int) -> bool:
    pause = plan.pauses[index] and index < len(plan.words) - 1
    return (spell(plan.pronunciations[index]), pause) == (reading.pronunciation, reading.pause > 0)


def recorded_readings(corpus: AlignedCorpus, planner: Planner) -> dict[str, Reading]:
    """By context: each pause inside a sentence, and each word that the planner would get wrong.

    Of a sentence that was recorded twice, the first take counts.
    """
    sentences = [(each.words, own) for each, own in zip(corpus.utterances, _as_recorded(corpus), strict=True)]
    takes: defaultdict[str, list[Reading]] = defaultdict(list)
    needed = {}
    for words, own in sentences:
        plan = planner.plan(words, {})
        for index, (context, reading) in enumerate(zip(contexts(words, NARROW), own, strict=True)):
            takes[context].append(reading)
            if reading.pause or not _is_planned(reading, plan, index):
                needed[context] = takes[context][0]
    narrow = {
        context: reading
        for context, reading in needed.items()
        if len({(each.pronunciation, each.pause > 0) for each in takes[context]}) == 1
    }
    wide: dict[str, Reading | None] = {}
    for words, own in sentences:
        plan = planner.plan(words, narrow)
        for index, (context, reading) in enumerate(zip(contexts(words, WIDE), own, strict=True)):
            is_known = _is_planned(reading, plan, index) and reading.pause == (plan.words[index].pause or 0)
            wide.setdefault(context, None if is_known else reading)
    return narrow | {context: reading for context, reading in wide.items() if reading}
