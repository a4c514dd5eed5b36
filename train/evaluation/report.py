"""An evaluation's results, as a table and as JSON."""

import json
from dataclasses import asdict, dataclass, field
from pathlib import Path

from train.evaluation.figures import Figures
from tts_torch.io.atomic import atomic_write

# Each figure's label and decimal places.
_ROWS = {
    "sentences": ("Sentences", 0),
    "mel_cepstral_distortion_db": ("Mel-cepstral distortion, dB", 2),
    "f0_rmse_hz": ("F0 error, Hz", 1),
    "f0_rmse_semitones": ("F0 error, semitones", 2),
    "f0_correlation": ("F0 correlation", 3),
    "voicing_errors_percent": ("Voicing errors, %", 1),
    "duration_rmse_ms": ("Duration error, ms", 1),
    "duration_correlation": ("Duration correlation", 3),
    "seconds_ratio": ("Pace: seconds / recorded", 3),
    "pitch_range_ratio": ("Pitch range / recorded", 2),
    "target_f0_correlation": ("F0 correlation with targets", 3),
    "question_rise_semitones": ("Question rise, semitones", 1),
    "questions_rising_percent": ("Questions that rise, %", 1),
    "break_f1_percent": ("Break F1, %", 1),
    "break_precision_percent": ("Break precision, %", 1),
    "break_recall_percent": ("Break recall, %", 1),
    "recorded_breaks": ("Breaks in the recordings", 0),
    "units_spliced_percent": ("Units spliced, %", 1),
    "own_units_percent": ("Units of the own recording, %", 1),
    "word_errors_percent": ("Word errors, %", 1),
    "phone_errors_percent": ("Phone errors, %", 1),
    "predicted_mos": ("Predicted MOS", 2),
}
_COLUMNS = {"held_out": "Held out", "unpredictable": "Unpredictable", "recordings": "Recordings"}


@dataclass
class Report:
    voice: str
    system: str
    models: dict[str, str]
    overrides: list[str]
    published: bool  # false for a variant that was built only to be measured
    recogniser: str | None = None
    figures: dict[str, Figures] = field(default_factory=dict)  # by set of sentences, as in _COLUMNS
    misheard: dict[str, list[dict[str, str]]] = field(default_factory=dict)

    def table(self) -> str:
        columns = {title: self.figures[name] for name, title in _COLUMNS.items() if name in self.figures}
        rows = [["", *columns]]
        for name, (label, places) in _ROWS.items():
            if any(name in figures for figures in columns.values()):
                rows.append([label, *(_cell(figures, name, places) for figures in columns.values())])
        models = ", ".join(f"{task} {model}" for task, model in self.models.items())
        lines = [(f"{label:<30}" + "".join(f"{cell:>15}" for cell in cells)).rstrip() for label, *cells in rows]
        return "\n".join([f"{self.voice}: system {self.system}, {models}", *lines])

    def write(self, path: Path) -> None:
        with atomic_write(path) as file:
            text = json.dumps(asdict(self), indent=1, ensure_ascii=False, allow_nan=False)
            file.write(text.encode(errors="replace") + b"\n")


def _cell(figures: Figures, name: str, places: int) -> str:
    if name not in figures:
        return ""
    return "n/a" if figures[name] is None else f"{figures[name]:.{places}f}"
