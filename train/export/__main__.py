"""Export the sentences that a voice keeps as an LJSpeech folder: `python -m train.export voice=NAME out=FOLDER`.

For a voice that is not built, add its recordings and language: `voice.corpus=PATH language=fr`.
"""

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

    def export(settings: "Settings", overrides: list[str]) -> None:
        from train.export.folder import check_free, whole_folder
        from train.export.ljspeech import write_ljspeech
        from train.pipeline import on_working_device, start_build

        folder = Path(out).expanduser() if out else Path("outputs", settings.voice.name, "ljspeech")
        corpora = [Path(each) for each in (settings.voice.corpus, *settings.voice.also.values()) if each]
        check_free(folder, corpora)

        def write(settings: "Settings") -> str:
            with start_build(settings) as build:
                prepared = build.run("prepared")
                with whole_folder(folder, build.provided["destination"]) as partial:
                    return write_ljspeech(prepared, corpora, partial)

        print(f"Wrote {folder}: {on_working_device(settings, write)}")

    run(export)


if __name__ == "__main__":
    main()
