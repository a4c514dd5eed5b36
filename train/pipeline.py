"""A build, from recordings to a published voice, as one table of stages."""

from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import replace

from train.acoustic_model.stage import fit_acoustic_model, network_needed
from train.alignment.spoken_parts import keep_spoken_parts
from train.alignment.stage import ALIGNMENTS, align_recordings, realign_recordings, words_to_align
from train.analysis.stage import FRAMES, analyse_audio
from train.config.settings import Settings
from train.corpus.transcripts import audio_files, gather_corpora, read_lexicon, read_sentences
from train.corpus.voice_audio import AUDIO, decode_audio
from train.cost_weights.audio_log import log_before_and_after
from train.cost_weights.stage import WEIGHTS, fit_weights, search_model
from train.coverage.stage import choose_share
from train.cutting.excerpts import add_sentences
from train.cutting.stage import CUTS, find_sentences, plan_cutting
from train.equalising.stage import CORRECTIONS, corrected_frames, equalise_channels
from train.labels.stage import apply_labels, list_label_files
from train.other_voices.stage import find_other_voices, own_alignments, own_label_files, own_words
from train.prosody.phrase_patterns import fit_phrase_patterns, language_patterns
from train.prosody.stage import checked_fitter, fit_prosody
from train.report.diphones import measure_coverage
from train.report.page import write_report
from train.report.samples import speak_samples, write_check_sentence
from train.report.summary import summarise_build
from train.support.stage_cache import open_cache
from train.support.stages import Stage, StageRunner
from train.support.tensor_files import ARRAYS, TENSOR
from train.support.tensorboard_logger import TensorBoardLogger
from train.units.assembling import assemble_corpus
from train.units.inventory import keep_units
from train.units.measuring import judge_units, measure_units
from train.units.muting import muted_audio, note_unwritten
from train.units.phone_classifier import classify_units
from train.units.prepared_corpus import gather_corpus, name_faults
from train.voice.assembling import assemble_voice
from train.voice.calibration import calibrate
from train.voice.older_bans import move_older_bans, store_moved_bans
from train.voice.publishing import check_place, publish
from tts_torch.compute.devices import Result, resolve_device, run_on
from tts_torch.store.catalogue import voices_folder

# Each row is a result's name, the function that makes it, that function's arguments and, if it is cached, its storage.
STAGES = (
    # Text
    Stage("lexicon", read_lexicon, "settings.voice settings.language"),
    Stage("corpora", gather_corpora, "settings.voice settings.language lexicon"),
    Stage("cutting_jobs", plan_cutting, "corpora"),
    Stage("cutting", find_sentences, "cutting_jobs", CUTS),
    Stage("cut_corpora", add_sentences, "corpora cutting settings.voice.transcribe"),
    Stage("transcripts", read_sentences, "cut_corpora lexicon"),
    Stage("usual_patterns", language_patterns, "settings.language"),
    Stage("text", choose_share, "transcripts settings.voice.share"),
    Stage("label_files", list_label_files, "text settings.voice.labels"),
    # Sound, and where each phone lies in it
    Stage("files", audio_files, "text"),
    Stage("audio", decode_audio, "files settings.voice.sample_rate folder", AUDIO),
    Stage("analysis", analyse_audio, "audio device", FRAMES),
    Stage("words", words_to_align, "text audio analysis"),
    Stage("alignment", align_recordings, "words analysis device", ALIGNMENTS),
    Stage("others", find_other_voices, "text audio words analysis alignment settings.voice"),
    Stage("own_words", own_words, "words others"),
    Stage("own_alignment", own_alignments, "alignment others"),
    Stage("own_labels", own_label_files, "label_files audio others"),
    Stage(
        "equalising", equalise_channels, "own_words audio analysis own_alignment settings.voice.denoise", CORRECTIONS
    ),
    Stage("even_frames", corrected_frames, "analysis equalising"),
    Stage("realignment", realign_recordings, "own_words even_frames own_alignment device", ALIGNMENTS),
    Stage("spoken_text", keep_spoken_parts, "text audio realignment"),
    Stage("with_labels", apply_labels, "own_labels spoken_text audio even_frames realignment"),
    Stage("labelled", note_unwritten, "with_labels audio realignment"),
    Stage("even_audio", muted_audio, "audio equalising labelled"),
    Stage("faults", name_faults, "labelled even_audio others"),
    # Units
    Stage("corpus", assemble_corpus, "labelled even_audio even_frames others settings.held_out"),
    Stage("measured", measure_units, "corpus settings.units.parts"),
    Stage("classifier", classify_units, "measured", TENSOR),
    Stage("units", judge_units, "corpus measured classifier"),
    Stage("prepared", gather_corpus, "labelled even_audio faults corpus units"),
    # Models, the inventory and the cost weights
    Stage("prosody", fit_prosody, "corpus settings.prosody_models settings.prosody_share settings.seed", ARRAYS),
    Stage("network_plan", network_needed, "settings.network settings.model_names"),
    Stage("network", fit_acoustic_model, "corpus units network_plan settings.seed device logger", ARRAYS),
    Stage(
        "patterns",
        fit_phrase_patterns,
        "corpus prosody network settings.model_names usual_patterns settings.prosody_share",
    ),
    Stage("inventory", keep_units, "corpus units even_audio settings.units"),
    Stage("search", search_model, "inventory prosody network patterns settings.model_names settings.selection"),
    Stage("weights", fit_weights, "corpus units search settings.weights settings.seed device logger", WEIGHTS),
    Stage("assembled", assemble_voice, "prepared search weights settings overrides"),
    Stage("voice", calibrate, "assembled prepared settings.calibrate settings.seed device"),
    # The voice's folder, and what the user sees
    Stage("moved_bans", move_older_bans, "prepared destination"),
    Stage("published", publish, "voice destination"),
    Stage("bans", store_moved_bans, "moved_bans published"),
    Stage("audio_log", log_before_and_after, "voice corpus device logger"),
    Stage("samples", speak_samples, "published prepared device"),
    Stage("check", write_check_sentence, "published samples"),
    Stage("coverage", measure_coverage, "prepared"),
    Stage("report", write_report, "published prepared voice coverage samples"),
    Stage("summary", summarise_build, "published voice coverage samples check report"),
)


@contextmanager
def start_build(settings: Settings, overrides: Sequence[str] = (), redo: Collection[str] = ()) -> Iterator[StageRunner]:
    """Holds the voice's lock. The voice remembers the `overrides`, and the stages in `redo` run even if cached."""
    name, device = settings.voice.name, resolve_device(settings.device)
    for task, options in settings.prosody_models.items():
        checked_fitter(task, options)  # a bad option should not wait for the alignment
    with open_cache(voices_folder(), name) as cache, closing(TensorBoardLogger(name)) as logger:
        provided = {
            "device": device,
            "logger": logger,
            "overrides": list(overrides),
            "destination": voices_folder() / name,
        }
        yield StageRunner(STAGES, settings, provided, cache, redo)


def on_working_device(settings: Settings, command: Callable[[Settings], Result]) -> Result:
    """Where the GPU fails under `device=auto`, the command runs again on the CPU, and reuses the finished stages."""
    return run_on(settings.device, lambda device: command(replace(settings, device=str(device))))


def build_voice(settings: Settings, overrides: Sequence[str], redo: Collection[str] = ()) -> None:
    def summarise(settings: Settings) -> str:
        with start_build(settings, overrides, redo) as build:
            check_place(build.provided["destination"])
            summary = build.run("summary")
            build.cache.release_unused()
        return summary

    print(on_working_device(settings, summarise))
