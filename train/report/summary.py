"""The last lines that a build prints."""

from pathlib import Path

from train.report.diphones import Coverage
from train.report.samples import Sample
from tts_torch.store.storage import VoiceData

EXAMPLES = 5


def _describe_fit(figures: dict[str, float]) -> str:
    return (
        "Acoustic distance on held-out sentences: {uniform_distance:.3f} dB with uniform weights, "
        "{regressed_distance:.3f} after regression, {tuned_distance:.3f} after tuning.\n"
        "Regression loss, training / validation / closed form on training:\n"
        "  target {target_training_loss:.3f} / {target_validation_loss:.3f} / {target_closed_form_loss:.3f}, "
        "join {join_training_loss:.3f} / {join_validation_loss:.3f} / {join_closed_form_loss:.3f}"
    ).format(**figures)


def describe_gaps(coverage: Coverage) -> list[str]:
    lines = []
    if coverage.absent:
        lines.append(f"Never said, so the nearest phones stand in: {' '.join(coverage.absent)}")
    if examples := list(dict.fromkeys(need.example for need in coverage.missing.values()))[:EXAMPLES]:
        share = "some" if coverage.share is None else f"{1 - coverage.share:.1%}"
        lines.append(f"The voice lacks {share} of the diphones of ordinary text, as in: {', '.join(examples)}.")
    return lines


def summarise_build(
    folder: Path, data: VoiceData, coverage: Coverage, samples: list[Sample], check: Path, report: Path
) -> str:
    lines = [_describe_fit(data.manifest.fit)] if data.manifest.fit else []
    lines += [
        f"Built {folder} from {data.manifest.minutes:.1f} minutes of recordings, as {len(data.inventory)} units.",
        *describe_gaps(coverage),
        f"Report: {report}",
        f"Check sentence, {samples[0].speech.duration:.1f} seconds: {check}",
    ]
    return "\n".join(lines)
