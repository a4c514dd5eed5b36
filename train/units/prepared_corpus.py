"""All that a build knows of its corpus, for the report, the labels and evaluation."""

from dataclasses import dataclass, replace

from train.alignment import Alignment
from train.corpus.faults import summarise
from train.corpus.records import Fault
from train.corpus.transcripts import Transcribed
from train.corpus.voice_audio import Audio
from train.labels.stage import Labelled
from train.other_voices.stage import OTHER_VOICE, OtherVoices
from train.support.progress import note
from train.units.aligned_corpus import AlignedCorpus
from train.units.measuring import CorpusUnits

MISMATCH = "the transcript does not match the audio; correct it"


@dataclass(frozen=True)
class PreparedCorpus:
    """The corpus, analysed, aligned and cut into units. Of the system, only `units.parts` has shaped it."""

    text: Transcribed
    audio: Audio
    alignments: dict[int, Alignment]  # by the recording's number in `audio`
    faults: list[Fault]
    corpus: AlignedCorpus
    units: CorpusUnits


def name_faults(labelled: Labelled, audio: Audio, others: OtherVoices) -> list[Fault]:
    """Tell the user of every recording that is left out."""
    corpus = labelled.text.corpus
    paths = {recording.id: recording.path for recording in corpus.recordings}
    reasons = dict.fromkeys(others, OTHER_VOICE)
    unused = [
        Fault(name, reasons.get(at, MISMATCH)) for at, name in enumerate(audio.ids) if at not in labelled.alignments
    ]
    if faults := [*corpus.faults, *(replace(fault, path=paths[fault.id]) for fault in (*audio.faults, *unused))]:
        note(f"Using {len(labelled.alignments)} recordings.\n{summarise(faults)}")
    return faults


def gather_corpus(
    labelled: Labelled, audio: Audio, faults: list[Fault], corpus: AlignedCorpus, units: CorpusUnits
) -> PreparedCorpus:
    return PreparedCorpus(labelled.text, audio, labelled.alignments, faults, corpus, units)
