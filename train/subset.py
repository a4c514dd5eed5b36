"""Choose sentences for their coverage: `python -m train.subset text=FILE minutes=30`."""

import gc
import sys
from pathlib import Path
from typing import TYPE_CHECKING, cast

from omegaconf import OmegaConf
from omegaconf.errors import OmegaConfBaseException
from yaml import YAMLError

from train.config.arguments import CONF, asks_for_help, override_key, take_arguments
from train.config.entry import run
from tts_torch.errors import TTSError

if TYPE_CHECKING:
    from train.config.settings import Settings
    from train.corpus.transcripts import Transcribed
    from train.coverage.scripts import SubsetOptions

DEFAULTS = CONF / "subset.yaml"
_TEXT_KEYS = ("text", "out", "encoding")


def read_options(given: dict[str, str]) -> "SubsetOptions":
    from train.coverage.scripts import SubsetOptions

    config = OmegaConf.merge(OmegaConf.structured(SubsetOptions), OmegaConf.load(DEFAULTS))
    for key, value in given.items():
        try:
            if key not in _TEXT_KEYS:
                config.merge_with_dotlist([f"{key}={value}"])
            OmegaConf.to_object(config)
        except (OmegaConfBaseException, YAMLError, ValueError) as error:
            raise TTSError(f"Bad setting {key}={value}: {str(error).splitlines()[0]}. See --help.") from error
    options = cast(SubsetOptions, OmegaConf.to_object(config))
    options.text, options.out, encoding = (given.get(key) for key in _TEXT_KEYS)
    options.encoding = None if encoding == "null" else encoding
    if options.minutes is not None and not options.minutes > 0:
        raise TTSError(f"minutes={options.minutes:g} is out of range. Give a value above 0.")
    return options


def _cut_into_sentences(settings: "Settings") -> "Transcribed":
    from train.pipeline import start_build

    with start_build(settings) as build:
        return build.run("transcripts")


def main() -> None:
    if asks_for_help():
        print(DEFAULTS.read_text(encoding="utf-8"), end="")
        return
    given = take_arguments(map(str, OmegaConf.load(DEFAULTS)))
    names_voice = any(override_key(each) in ("voice", "voice.name", "voice.corpus") for each in sys.argv[1:])
    if not names_voice:
        sys.argv += ["voice=custom", "voice.name=no voice"]

    def choose(settings: "Settings", overrides: list[str]) -> None:
        from train.coverage.scripts import part_of_corpus, script_from_text

        gc.freeze()  # or a large text makes the collector walk all of torch again and again
        options = read_options(given)
        if options.text:
            script_from_text(Path(options.text).expanduser(), settings, options, extends_voice=names_voice)
        elif names_voice:
            part_of_corpus(settings, options, _cut_into_sentences)
        else:
            raise TTSError("There is nothing to choose from. Give text=FILE, or a voice such as voice=B. See --help.")

    run(choose)


if __name__ == "__main__":
    main()
