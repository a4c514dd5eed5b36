"""The cutting stages: what is to be matched with what, and the pieces of each recording."""

import json
from pathlib import Path
from typing import NamedTuple

from train.corpus.blocks import mono_blocks
from train.corpus.formats.sound import SILENT, AudioFault
from train.corpus.records import Recording, RunningText
from train.corpus.transcripts import LanguageCorpus
from train.corpus.voice_audio import AudioFile
from train.cutting.cutter import cut
from train.cutting.passages import SAMPLE_RATE, Passage, split_into_passages
from train.cutting.phone_text import PhoneNumbers, PhoneText, read_as_phones
from train.cutting.sentences import Piece
from train.cutting.sources import Sources
from train.support.progress import progress_bar
from train.support.stage_storage import Storage
from tts_torch.compute.workers import map_on_cores
from tts_torch.text.phones import Phone

TEACHING_CLIPS = 100  # of a corpus that has clips too


class Job(NamedTuple):
    """One language's recordings: those to cut, then clips to learn from."""

    files: list[AudioFile]
    uncut: int
    text_numbers: list[int]  # for each file
    texts: list[PhoneText]
    phones: list[Phone]


class Cut(NamedTuple):
    """A recording. It has no pieces if its text was not found, and a `fault` if that could not even be tried."""

    pieces: list[Piece]
    fault: str = ""


def plan_cutting(corpora: list[LanguageCorpus]) -> list[Job]:
    """A job for each corpus that has something to cut."""
    jobs = []
    for _, language, corpus in (each for each in corpora if each.corpus.uncut):
        clips = corpus.recordings[:: len(corpus.recordings) // TEACHING_CLIPS + 1]
        files = AudioFile.of_all([*(Recording(each.id, each.path, "") for each in corpus.uncut), *clips])
        running = [*(each.text for each in corpus.uncut), *(RunningText(each.id, each.text) for each in clips)]
        text_numbers, phone_numbers = (
            {text: number for number, text in enumerate(dict.fromkeys(running))},
            PhoneNumbers(),
        )
        texts = [read_as_phones(text, language, phone_numbers) for text in text_numbers]
        jobs.append(Job(files, len(corpus.uncut), [text_numbers[text] for text in running], texts, list(phone_numbers)))
    return jobs


def _passages(job: Job, number: int) -> list[Passage] | str:
    """Or what is wrong with the file."""
    if not len(job.texts[job.text_numbers[number]]):
        return "the text has no words in the voice's language; correct it, or set language= to its own"
    try:
        passages = split_into_passages(mono_blocks(job.files[number].recording.path, SAMPLE_RATE), number)
    except AudioFault as fault:
        return fault.reason
    return passages or SILENT


def _run(job: Job) -> list[Cut]:
    read = []
    with progress_bar("Finding pauses", len(job.files)) as bar:
        for passages in map_on_cores(lambda number: _passages(job, number), range(len(job.files))):
            read.append(passages)
            bar.update()
    recordings = [each for each in read[: job.uncut] if isinstance(each, list)]
    clips = [passage for each in read[job.uncut :] if isinstance(each, list) for passage in each]
    found = iter(cut(recordings, Sources(job.phones, job.texts, job.text_numbers), clips) if recordings else ())
    return [Cut([], each) if isinstance(each, str) else Cut(next(found, [])) for each in read[: job.uncut]]


def find_sentences(jobs: list[Job]) -> list[Cut]:
    """For the uncut recordings of all the jobs, in order."""
    return [each for job in jobs for each in _run(job)]


def _save(cuts: list[Cut], folder: Path) -> None:
    (folder / "cuts.json").write_text(json.dumps(cuts))


def _load(folder: Path) -> list[Cut]:
    rows = json.loads((folder / "cuts.json").read_text())
    return [Cut([Piece(*piece) for piece in pieces], fault) for pieces, fault in rows]


CUTS = Storage(_save, _load)
