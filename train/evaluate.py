"""Measure a voice on held-out sentences: `python -m train.evaluate voice=A`. A missing voice is built first."""

from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING

from train.config.arguments import override_key
from train.config.entry import run
from train.support.progress import note
from tts_torch.store.catalogue import voices_folder
from tts_torch.store.manifest import MANIFEST

if TYPE_CHECKING:
    from train.config.settings import Settings
    from train.evaluation.report import Report


def _shaping_overrides(overrides: Sequence[str]) -> set[str]:
    """Those that shape a voice, without those that only name it."""
    return {each.lstrip("+") for each in overrides if override_key(each) not in ("voice", "voice.name")}


def evaluate_voice(settings: "Settings", overrides: list[str]) -> "Report":
    """Overrides that the published voice was not built with make a variant, which is measured and not published."""
    from train.pipeline import on_working_device

    return on_working_device(settings, lambda placed: _evaluate(placed, overrides))


def _evaluate(settings: "Settings", overrides: list[str]) -> "Report":
    from train.evaluation.measuring import Evaluator
    from train.evaluation.report import Report
    from train.evaluation.settings import read_settings
    from train.pipeline import build_voice, start_build
    from tts_torch.compute.devices import resolve_device
    from tts_torch.engine import Engine, load_engine

    options, device = read_settings(settings.evaluate), resolve_device(settings.device)
    evaluator, folder = Evaluator(options, device, settings.seed), voices_folder() / settings.voice.name
    overrides = [each for each in overrides if override_key(each).partition(".")[0] != "evaluate"]
    if not (folder / MANIFEST).is_file():
        build_voice(settings, overrides)
    engine = load_engine(folder, device)
    is_published = _shaping_overrides(overrides) == _shaping_overrides(engine.data.manifest.overrides)
    with start_build(settings, overrides) as build:
        prepared = build.run("prepared")
        if not is_published:
            note(f"Measuring a variant with these settings. The voice in {folder} stays as it is.")
            engine = Engine(build.run("voice"), device)
        path = Path(options.output or build.provided["logger"].folder / "evaluation.json").expanduser()

    manifest = engine.data.manifest
    report = Report(settings.voice.name, manifest.system, asdict(manifest.models), overrides, is_published)
    evaluator.measure(engine, prepared, report)
    print(report.table())
    report.write(path)
    print(f"Wrote {path}")
    return report


if __name__ == "__main__":
    run(evaluate_voice)
