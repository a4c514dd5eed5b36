"""Has a voice speak, and takes every measure of an evaluation."""

from collections.abc import Sequence

import torch

from train.analysis import speaker_pitch_range
from train.evaluation import quality, recognition
from train.evaluation.comparison import compare_breaks, compare_durations, compare_sound
from train.evaluation.delivery import compare_pace, compare_range, compare_targets, measure_questions, pitch_tracks
from train.evaluation.figures import Figures
from train.evaluation.report import Report
from train.evaluation.settings import EvaluationSettings, is_on
from train.evaluation.speaking import count_splices, recording_numbers, speak_without
from train.evaluation.takes import Take, recorded_take, synthetic_take
from train.evaluation.unpredictable import unpredictable_sentences
from train.support.progress import note
from train.units.prepared_corpus import PreparedCorpus
from tts_torch.engine import Engine
from tts_torch.text import load_language
from tts_torch.waveform.spoken import Spoken


def _takes(engine: Engine, sentences: Sequence[Spoken]) -> list[Take]:
    return [synthetic_take(spoken, engine.data.manifest.sample_rate) for spoken in sentences]


def measure_held_out(engine: Engine, prepared: PreparedCorpus, most: int) -> tuple[Figures, list[Take], list[Take]]:
    """The figures, the sentences as the voice says them from their text alone, and their recordings."""
    corpus, audio = prepared.corpus, prepared.audio
    chosen = corpus.held_out.nonzero()[:, 0].tolist()
    count = min(most, len(chosen))
    chosen = [chosen[step * len(chosen) // count] for step in range(count)]
    avoid = recording_numbers(engine, [audio.ids[number] for number in corpus.recording[chosen].tolist()])
    recorded = [recorded_take(prepared, index) for index in chosen]

    # With the speaker's own pauses and pronunciations, every phone has a counterpart to be compared with.
    utterances = [corpus.utterances[index] for index in chosen]
    copied = _takes(engine, speak_without(engine, utterances, avoid))
    planned = [engine.planner.plan(each.words, readings={}) for each in utterances]
    spoken = speak_without(engine, planned, avoid)
    pitch_range = speaker_pitch_range(audio.waves(), audio.sample_rate, engine.device)
    takes = _takes(engine, spoken)
    true_tracks, tracks = (pitch_tracks(side, pitch_range, engine.device) for side in (recorded, takes))
    figures = {
        **compare_sound(recorded, copied, pitch_range, engine.device),
        **compare_durations(recorded, copied),
        **compare_pace(recorded, takes),
        **compare_range(true_tracks, tracks),
        **compare_targets(engine, spoken, tracks),
        **measure_questions(engine, planned, avoid, pitch_range),
        **compare_breaks([each.pauses for each in utterances], [each.pauses for each in planned]),
        **count_splices(engine, spoken, avoid),
    }
    return figures, takes, recorded


def _speak_unpredictable(engine: Engine, count: int, seed: int) -> list[Take]:
    code = engine.data.manifest.languages[0]
    texts = unpredictable_sentences(code, count, seed)
    if count and not texts:
        note(f"There is no vocabulary for unpredictable sentences in the language {code}.")
    return _takes(engine, engine.speak([each for text in texts for each in load_language(code).sentences(text)]))


def _load_recogniser(options: EvaluationSettings) -> recognition.Recogniser | None:
    modules = recognition.MODULES + ([] if options.recogniser else recognition.PACKAGED)
    switch = True if options.recogniser and options.recognise else options.recognise
    return recognition.Recogniser(options.recogniser) if is_on(switch, "word errors", modules) else None


class Evaluator:
    """Loads the models that listen at once, so that a missing one does not wait for a build."""

    def __init__(self, options: EvaluationSettings, device: torch.device, seed: int) -> None:
        self.options, self.seed = options, seed
        self.recogniser = _load_recogniser(options)
        self.rater = quality.QualityModel(device) if is_on(options.mos, "predicted MOS", quality.MODULES) else None

    def measure(self, engine: Engine, prepared: PreparedCorpus, report: Report) -> None:
        """Fill in the report."""
        options, recogniser, rater = self.options, self.recogniser, self.rater
        report.figures["held_out"], spoken, recorded = measure_held_out(engine, prepared, options.sentences)
        sets = {"held_out": spoken}
        if recogniser and (unpredictable := _speak_unpredictable(engine, options.unpredictable, self.seed)):
            sets["unpredictable"] = unpredictable
        if options.recordings and (recogniser or rater):
            sets["recordings"] = recorded
        for name, takes in sets.items():
            figures = report.figures.setdefault(name, {})
            figures["sentences"] = len(takes)
            if recogniser:
                hearings = recogniser.hear(takes)
                figures |= recognition.error_rates(hearings)
                report.recogniser, report.misheard[name] = recogniser.name, recognition.misheard(hearings)
            if rater:
                figures["predicted_mos"] = rater.predict(takes)
