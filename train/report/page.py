"""Fills in the report's template."""

from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from train.corpus.originals import clock
from train.report.diphones import Coverage
from train.report.media import audio_url
from train.report.portions import portions_of
from train.report.samples import Sample
from train.report.suspects import guessed_lines, worst_aligned
from train.report.timelines import account_for, minutes_by_fate
from train.support.byproducts import MARK, REPORT, byproduct_path
from train.units.prepared_corpus import PreparedCorpus
from tts_torch.io.atomic import atomic_write
from tts_torch.store.storage import VoiceData
from tts_torch.text.phones import MANNERS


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
    templates.filters["clock"] = clock
    accounts = account_for(prepared)
    page = templates.get_template("page.html").render(
        mark=MARK,
        name=folder.name,
        manifest=data.manifest,
        units=len(data.inventory),
        samples=[(text, audio_url(speech.samples, speech.sample_rate)) for text, speech in samples],
        portions=portions_of(prepared, accounts, data.manifest.minutes),
        accounts=accounts,
        minutes=minutes_by_fate(accounts),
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
