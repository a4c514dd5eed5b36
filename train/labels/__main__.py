"""Export a voice's alignments for Praat: `python -m train.labels voice=A out=FOLDER`."""

import shlex
from pathlib import Path
from typing import TYPE_CHECKING

from train.config.arguments import asks_for_help, take_arguments
from train.config.entry import run

if TYPE_CHECKING:
    from train.config.settings import Settings


def main() -> None:
    if asks_for_help():
        print(__doc__)
        return
    out = take_arguments(["out"]).get("out")

    def export(settings: "Settings") -> None:
        from train.labels.exporting import export_labels
        from train.pipeline import start_build

        folder = Path(out).expanduser() if out else Path("outputs", settings.voice.name, "labels")
        with start_build(settings) as build:
            prepared = build.run("prepared")
            written, kept = export_labels(prepared.text, prepared.audio, prepared.alignments, folder)
        print(f"Wrote {written} TextGrids to {folder}" + (f", and kept the {kept} that were there." if kept else "."))
        print(f"Correct them in Praat, then build again with {shlex.quote(f'voice.labels={folder}')}")

    def export_anywhere(settings: "Settings", overrides: list[str]) -> None:
        from train.pipeline import on_working_device

        on_working_device(settings, export)

    run(export_anywhere)


if __name__ == "__main__":
    main()
