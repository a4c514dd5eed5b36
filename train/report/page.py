"""Fills in the report's template."""

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from train.corpus.audio import file_seconds
from train.corpus.faults import by_cause
from train.corpus.records import NO_WORDS
from train.report.diphones import Coverage
from train.report.media import audio_url
from train.report.samples import Sample
from train.report.suspects import guessed_lines, worst_aligned
from train.support.byproducts import MARK, REPORT, byproduct_path
from train.units.prepared_corpus import PreparedCorpus
from tts_torch.io.atomic import atomic_write
from tts_torch.store.storage import VoiceData
from tts_torch.text.phones import MANNERS


class Portion(NamedTuple):
    """Some of the corpus, and what became of it."""

    fate: str
    recordings: int
    minutes: float
    details: Sequence[tuple[str, str]] = ()  # ids and transcripts


def _minutes(paths: Iterable[Path | None]) -> float:
    return sum(file_seconds(path) for path in paths if path) / 60


def _portions(prepared: PreparedCorpus, used_minutes: float) -> list[Portion]:
    text, audio = prepared.text, prepared.audio
    written = {recording.id: recording.text for recording in text.corpus.recordings}
    portions = [Portion("Used", len(prepared.alignments), used_minutes)]
    used = (audio.trim_maps[number] for number in prepared.alignments)
    if silences := [each.removed for each in used if each.removed > 0.01]:
        portions.append(Portion("Long silences cut from those", len(silences), sum(silences) / 60))
    if text.spoken_parts:
        spans = (span for name, span in zip(audio.ids, audio.spans, strict=True) if name in text.spoken_parts)
        seconds = sum(end - start for start, end in spans) / audio.sample_rate
        fate = "Of those, only this part of the transcript was heard; correct it"
        portions.append(Portion(fate, len(text.spoken_parts), seconds / 60, list(text.spoken_parts.items())))
    if text.unchosen:
        portions.append(
            Portion("Beyond voice.share", len(text.unchosen), _minutes(each.path for each in text.unchosen))
        )
    for cause, faults in by_cause(prepared.faults).items():
        fate = "No words, as in tones and silences" if cause == NO_WORDS else f"Left out: {cause}"
        details = [(fault.id, written.get(fault.id, "")) for fault in faults]
        portions.append(Portion(fate, len(faults), _minutes(fault.path for fault in faults), details))
    return portions


def _weights(data: VoiceData) -> dict[str, dict[str, list[float]]]:
    """For each of the two costs that was fitted, each sub-cost's weight by phone class."""
    return {
        side: dict(zip(subcosts, data.weights[f"{side}.weights"].T.tolist(), strict=True))
        for side, subcosts in (("target", data.manifest.selection.target), ("join", data.manifest.selection.join))
        if f"{side}.weights" in data.weights
    }


def write_report(
    folder: Path, prepared: PreparedCorpus, data: VoiceData, coverage: Coverage, samples: list[Sample]
) -> Path:
    loader = FileSystemLoader(Path(__file__).parent)
    templates = Environment(
        loader=loader, autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    page = templates.get_template("page.html").render(
        mark=MARK,
        name=folder.name,
        manifest=data.manifest,
        units=len(data.inventory),
        samples=[(text, audio_url(speech.samples, speech.sample_rate)) for text, speech in samples],
        portions=_portions(prepared, data.manifest.minutes),
        guesses=guessed_lines(prepared),
        coverage=coverage,
        clips=worst_aligned(prepared),
        weights=_weights(data),
        manners=MANNERS,
    )
    path = byproduct_path(folder, REPORT)
    with atomic_write(path) as file:
        file.write(page.encode(errors="replace"))
    return path
