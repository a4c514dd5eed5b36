"""Everything that a released manual has named. These lists only ever grow."""

import dataclasses
import inspect
import re
import subprocess
import sys
from contextlib import closing
from importlib import import_module
from pathlib import Path

import hydra
import pytest
from fastapi.testclient import TestClient
from omegaconf import OmegaConf

from train.config.arguments import CONF
from train.config.checks import to_settings
from train.corpus.sources import SOURCES
from train.subset import read_options
from tts_torch.cli import main
from tts_torch.selection.subcosts import JOIN_SUBCOSTS, TARGET_SUBCOSTS
from tts_torch.server.app import make_app
from tts_torch.server.jobs import Service
from tts_torch.server.limits import Limits
from tts_torch.server.voices import Voices
from tts_torch.text import load_language
from tts_torch.waveform.encoding import FORMATS

ROOT = Path(__file__).parent.parent
STYLE = "rate pitch volume markup"

# By module: each callable with its first parameters in order, and each other name alone.
NAMES = {
    "tts_torch": [
        "load_voice voice device lexicon", "TTSError", "Timing text start end span",
        f"Voice.synthesize self text {STYLE}", f"Voice.synthesize_batch self texts {STYLE}",
        f"Voice.stream self text {STYLE}", "Voice.explain self speech",
        f"Voice.read self text {STYLE}", "Voice.speak self sentences", "Speech sentences sample_rate",
        "Speech.duration", "Speech.words", "Speech.phones", "Speech.marks", "Speech.save self path format sample_rate",
        "Speech.encode self format sample_rate", "Speech.save_timings self path", "Speech.timings self format",
        "Timeline sample_rate", "Timeline.add self speech", "Timeline.export self format",
        "UnitReport unit voice word phone part start end recording source_start source_end is_splice pitch target join",
    ],
    "tts_torch.waveform.encoding": [
        "FORMATS", "write_audio path chunks sample_rate", "encode chunks sample_rate format output_rate",
    ],
    "tts_torch.selection.fused": ["search_path node edge"],
    "tts_torch.prosody.duration": ["DURATION_MODELS"],
    "tts_torch.prosody.intonation": ["INTONATION_MODELS"],
    "tts_torch.text": ["load_language code", "Language.sentences self text",
                       "Language.sentences_from_tokens self tokens"],
    "tts_torch.text.lexicon": ["with_lexicon language text origin", "lexicon_line word"],
    "tts_torch.text.pronouncer": ["Pronouncer.overridden_by self source"],
    "tts_torch.text.records": ["Word.text", "Word.span", "Word.punctuation", "Word.pronunciations", "Word.is_guessed"],
    "tts_torch.text.tokens": ["Rule first pattern read", "Tokenizer rules plain_word not_plain", "Token.tag"],
    "tts_torch.text.iberian.wording": ["Wording"],
    "tts_torch.text.en": ["build_language"],
    "tts_torch.text.zh": ["spoken_pinyin word"],
    "train.alignment": [
        "align transcripts frames phones device progress doubted", "mismatched alignments",
        "Alignment choices pauses states scores mismatch",
    ],
    "train.analysis": [
        "analyse waves sample_rate device progress pitch_range", "speaker_pitch_range waves sample_rate device",
        "Frames mfcc energy log_f0 voiced epochs",
    ],
    "train.corpus": [
        "fetch source", "read_corpus folder", "corpus_sample_rate recordings", "load_audio path sample_rate",
        "AudioFault path reason", "Corpus recordings faults credit licence",
    ],
    "train.prosody": ["DURATION_FITTERS", "INTONATION_FITTERS", "ProsodyExamples"],
    "train.prosody.duration": ["DURATION_FITTERS"],
    "train.prosody.intonation": ["INTONATION_FITTERS"],
    "train.prosody.examples": ["ProsodyExamples"],
}  # fmt: skip

FILES = """conf/config.yaml conf/intonation/rules.yaml tts_torch/markup/conventions.toml tts_torch/selection/subcosts.py
    tts_torch/selection/inventory.py tts_torch/server/speech-dispatcher.conf tts_torch/text/en/models.LICENSE
    train/corpus/sources.py train/corpus/asterisk_spanish.py train/evaluation/vocabularies train/prosody/breaks.npz
    benchmarks/sentences.txt tests/gpu/test_traffic.py tests/prosody/test_models.py tests/text/test_iberian.py
    tests/text/test_mandarin.py tests/text/test_normalisation.py"""

FLAGS = {
    "say": """-f -v -o --device --rate --pitch --volume --markup --lexicon --lines --resume --format --sample-rate
        --timings --explain""",
    "ban": "-v --recording --start --end --undo --clear",
    "voices": "",
    "text": "-l --to --lexicon",
    "serve": """--host --port --wyoming-port --wyoming-host -v --voice --device --api-key --max-body-bytes
        --max-characters --max-audio-seconds --max-sentence-seconds --max-requests --max-wait-seconds""",
}

# Modules that run with `python -m`, and their flags.
PROGRAMS = {
    "train.report.needs": "", "train.text.breaks": "", "train.text.catalan_choices": "", "train.text.homographs": "",
    "train.text.letter_to_sound": "--dictionary --output", "train.text.merge_dictionaries": "--main --output",
    "train.text.new_language": "--ipa --stress", "train.text.polyphones": "", "train.text.tagger": "",
    "benchmarks.alignment": "", "benchmarks.corpora": "", "benchmarks.pitch": "", "benchmarks.scaling": "",
    "benchmarks.pruning": "--voice --sentences", "benchmarks.serving": "-v", "benchmarks.speed": "",
    "benchmarks.recorded": "--voice --sentences",
}  # fmt: skip
HYDRA_PROGRAMS = "train.build train.weights train.evaluate train.subset train.labels train.export benchmarks.prosody"

# By the choice that brings them, where that is not the default.
KEYS = {
    "": """seed device held_out prosody_share language system intensity.name
        voice.{name,corpus,source,also,sample_rate,lexicon,labels,share} units.{parts,prune,index,one_of_each}
        units.clusters.{enabled,leaf_size,by,phonetic_only,outliers,join_variances}
        network.{enabled,width,epochs,most_steps,dropout}
        selection.{candidates,neighbours,alternates,beam,sigmoid,target,join} selection.fixed.{target,join}
        selection.clarity.{lengthen,contrast}
        selection.preselection.{spectrum,energy,pitch,voicing,duration,diphone,near_phone,far_phone,tone,cluster}
        weights.{steps,tuning_steps,join_emphasis} weights.distance.{energy,pitch,voicing,duration,join_pitch}
        waveform.{crossfade,max_shift,max_move,match_window,levelling,crossfade_periods,shaping,prosody,smoothing}
        voice.denoise units.keep_pruned network.clear_emphasis selection.{recorded,constraints}
        weights.preselection_steps weights.distance.{phone,neighbour,tone,movement,shortfall,join_movement}
        calibrate units.clusters.frames weights.distance.pitch_miss waveform.{pitch_tolerance,duration_tolerance}
        waveform.{bypass,gain_control} evaluate.{sentences,recognise,recogniser,unpredictable,mos,recordings,output}""",
    "intonation=selection": "intonation.{unit,order,continuity,typicality,leaf_size,shrinkage}",
    "intonation=jema": "intonation.{unit,joint,phrase_order,order,leaf_size,shrinkage,word_classes}",
    "intonation=tree": "intonation.{leaf_size,shrinkage,word_classes}",
    "intonation=rules": "intonation.adapt intonation.patterns.{declarative,question,exclamation,open,accent}",
    "duration=two_step": "duration.{unit,leaf_size,shrinkage}",
    "duration=tree": "duration.{leaf_size,shrinkage,word_classes}",
    **{f"duration={name}": "duration.{formula,shrinkage}" for name in ("sum_of_products", "factorial", "cell_mean")},
    **{f"phrasing={name}": "phrasing.{base_weight,break_bonus}" for name in ("transducer", "ngram")},
    **dict.fromkeys(["intonation=neural", "duration=neural", "phrasing=punctuation"], ""),
    "phrasing=auto": "phrasing.base_weight",
    **dict.fromkeys(["intonation=selection_cubic", "duration=two_step_syllable"], ""),
    **dict.fromkeys(["distance=plain", "distance=phonetic"], ""),
    **{f"system={name}": "" for name in ("hybrid", "ogmios", "ogmios07", "mary", "ibm", "upc98", "syllables")},
    **{f"voice={name}": "" for name in ("A", "B", "C", "slt", "bdl", "es", "ca", "bilingual", "custom")},
    **{f"language={code}": "" for code in ("en", "es", "es-419", "ca", "zh")},
}
SUBSET_KEYS = "text minutes out overwrite cover frequency wanted divisor shortest longest"

TABLES = [
    (TARGET_SUBCOSTS, """duration energy pitch final_pitch pitch_slope pitch_slope_sign accent group_position triphone
        word diphone near_phone far_phone stress role word_edge tone predicted_spectrum predicted_energy
        predicted_pitch predicted_voicing too_short misfit cluster pitch_ratio phrase sentence pitch_miss"""),
    (JOIN_SUBCOSTS, """energy pitch final_pitch spectrum voicing splice phone_boundary edge pitch_step predicted_spread
        mahalanobis"""),
    (SOURCES, "asterisk-en asterisk-es arctic-slt arctic-bdl tuxpaint-ca gcin"),
    (FORMATS, "wav pcm flac ogg opus mp3 ulaw alaw g722"),
]  # fmt: skip

ROUTES = "/ /health /process?INPUT_TEXT=Hi /voices /locales /version /datatypes /audioformats /audioeffects /v1/models"


def flags_in(help_text):
    return set(re.findall(r"(?<![\w-])--?[a-z][a-z-]*", help_text))


@pytest.mark.parametrize("module", NAMES)
def test_python_names(module):
    for path, *parameters in map(str.split, NAMES[module]):
        found = import_module(module)
        for name in path.split("."):
            found = getattr(found, name)
        if parameters:
            assert list(inspect.signature(found).parameters)[: len(parameters)] == parameters, path


def test_members(voice):
    assert {"name", "languages", "sample_rate", "device", "folder", "median_pitch", "lexicon"} <= set(dir(voice))
    assert {"samples", "sample_rate"} <= set(dir(voice.synthesize("Hi.")))
    own = {field.name for field in dataclasses.fields(load_language("en"))}
    assert {"phones", "taggers", "cross_word_rules", "parts_of_speech"} <= own


def test_files():
    assert [name for name in FILES.split() if not (ROOT / name).exists()] == []


@pytest.mark.parametrize("command", FLAGS)
def test_flags(command, capsys):
    with pytest.raises(SystemExit, match="0"):
        main([command, "--help"])
    assert set(FLAGS[command].split()) <= flags_in(capsys.readouterr().out)


@pytest.mark.parametrize("module", PROGRAMS)
def test_programs(module, monkeypatch, capsys):
    monkeypatch.setattr(sys, "argv", [module, "--help"])
    with pytest.raises(SystemExit, match="0"):
        import_module(module).main()
    assert {"--help", *PROGRAMS[module].split()} <= flags_in(capsys.readouterr().out)


@pytest.mark.parametrize("module", HYDRA_PROGRAMS.split())
def test_hydra_programs(module):
    shown = subprocess.run([sys.executable, "-m", module, "--help"], cwd=ROOT, capture_output=True, text=True)
    assert shown.returncode == 0 and "voice" in shown.stdout, shown.stderr


def expanded(patterns):
    for pattern in patterns.split():
        start, _, endings = pattern.partition("{")
        yield from (start + ending for ending in endings.removesuffix("}").split(","))


@pytest.mark.parametrize("choice", KEYS)
def test_configuration_keys(choice):
    with hydra.initialize_config_dir(str(CONF), version_base="1.3"):
        settings = OmegaConf.create(dataclasses.asdict(to_settings(hydra.compose("config", choice.split()))))
    assert [
        key for key in expanded(KEYS[choice]) if OmegaConf.select(settings, key, default=KeyError) is KeyError
    ] == []


def test_subset_keys():
    assert set(SUBSET_KEYS.split()) <= set(vars(read_options({})))


@pytest.mark.parametrize(("table", "names"), TABLES)
def test_names_in_tables(table, names):
    assert set(names.split()) <= set(table)


def test_routes(voice_folder, monkeypatch):
    monkeypatch.setenv("TTS_TORCH_VOICES", str(voice_folder.parent))
    with closing(Service(Voices(voice_folder, "cpu"), Limits())) as service:
        client = TestClient(make_app(service, None))
        assert [route for route in ROUTES.split() if client.get(route).status_code != 200] == []
        assert client.post("/process", data={"INPUT_TEXT": "Hi"}).content.startswith(b"RIFF")
        assert client.post("/v1/audio/speech", json={"input": "Hi"}).headers["content-type"] == "audio/mpeg"
