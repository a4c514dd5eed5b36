"""The stage that puts a voice together from the results of the others."""

from collections import defaultdict
from dataclasses import replace

from train.config.settings import Settings
from train.cost_weights.fitting import FittedWeights
from train.cost_weights.stage import SearchModel
from train.units.prepared_corpus import PreparedCorpus
from train.voice.languages import carried_files, espeak_versions
from train.voice.readings import recorded_readings
from train.voice.room_tone import room_tone
from train.voice.speaker_statistics import pause_lengths, preferred_pronunciations
from tts_torch.config import CLIPS_FORMAT, FORMAT, Manifest, SpeakerData
from tts_torch.prosody.planning import Planner
from tts_torch.store.storage import VoiceData


def _sources(prepared: PreparedCorpus) -> dict[str, str]:
    decoded = set(prepared.audio.ids)
    return {
        each.id: each.excerpt.source for each in prepared.text.corpus.recordings if each.excerpt and each.id in decoded
    }


def _manifest(prepared: PreparedCorpus, weights: FittedWeights, settings: Settings, overrides: list[str]) -> Manifest:
    text, audio, corpus = prepared.text, prepared.audio, prepared.corpus
    samples = sum(audio.spans[number][1] - audio.spans[number][0] for number in prepared.alignments)
    return Manifest(
        format=FORMAT if _sources(prepared) else CLIPS_FORMAT,
        languages=text.languages,
        espeak=espeak_versions(text),
        system=settings.system,
        sample_rate=audio.sample_rate,
        minutes=round(samples / audio.sample_rate / 60, 2),
        median_pitch=round(corpus.tracks.median_pitch, 2),
        credit=text.corpus.credit,
        licence=text.corpus.licence,
        parts=settings.units.parts,
        models=settings.model_names,
        selection=replace(settings.selection, preselection=weights.preselection),
        waveform=settings.waveform,
        pauses=pause_lengths(corpus),
        phones=corpus.phones.phones,
        fit=weights.figures or None,
        overrides=overrides,
    )


def _speaker(prepared: PreparedCorpus, search: SearchModel) -> SpeakerData:
    """What the voice remembers of its corpus, so that later commands do without it."""
    text, audio = prepared.text, prepared.audio
    written = {recording.id: recording.text for recording in text.corpus.recordings} | text.spoken_parts
    transcripts: defaultdict[str, dict[str, str]] = defaultdict(dict)
    for name in (audio.ids[number] for number in prepared.alignments):
        code, colon, _ = name.partition(":")
        transcripts[code if colon and code in text.languages else text.languages[0]][name] = written[name]
    pronunciations = preferred_pronunciations(prepared.corpus)
    phone_seconds = search.kept.inventory.phone_seconds(prepared.units.layout.parts)
    planner = Planner(search.names.phrasing, search.models, pronunciations, phone_seconds)
    readings = recorded_readings(prepared.corpus, planner) if search.selection.recorded else {}
    starts = [0] * len(audio.ids)  # which an older release needs
    return SpeakerData(audio.ids, pronunciations, text.lexicon, dict(transcripts), starts, readings, _sources(prepared))


def assemble_voice(
    prepared: PreparedCorpus, search: SearchModel, weights: FittedWeights, settings: Settings, overrides: list[str]
) -> VoiceData:
    audio = prepared.audio
    return VoiceData(
        _manifest(prepared, weights, settings, overrides),
        search.kept.audio,
        search.kept.inventory,
        search.models | {"room_tone": room_tone(prepared.corpus, audio.samples, audio.sample_rate)},
        weights.state,
        _speaker(prepared, search),
        carried_files(prepared.text),
    )
