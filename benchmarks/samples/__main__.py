"""Write a page where the systems and the intonation models say the same sentences: python -m benchmarks.samples"""

import argparse
import sys
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from benchmarks.samples.page import check_folder, write_page
from benchmarks.samples.sentences import chosen_sentences
from benchmarks.samples.variants import choices, compose_variants, usual_choices
from train.config.entry import run

if TYPE_CHECKING:
    from train.config.settings import Settings


def write_samples(options: argparse.Namespace, settings: "Settings", overrides: list[str]) -> None:
    from benchmarks.samples.clips import read_corpus, variant_clips  # imports torch, which --help need not wait for

    check_folder(options.output)
    sentences = chosen_sentences(options.text, options.file, settings.language, options.encoding)
    variants = compose_variants(settings, overrides, {"system": options.systems, "intonation": options.intonations})
    corpus, texts = read_corpus(settings), [sentence.text for sentence in sentences]
    heard = [(variant, variant_clips(variant, corpus, texts)) for variant in variants]
    print(f"Wrote {write_page(options.output, settings, corpus, sentences, heard)}. Open it in a browser.")


def _names(group: str, text: str) -> list[str]:
    names = [] if text == "none" else list(dict.fromkeys(name.strip() for name in text.split(",")))
    if unknown := [name for name in names if name not in choices(group)]:
        raise argparse.ArgumentTypeError(f"{unknown[0]!r} is unknown. Use none, or any of: {', '.join(choices(group))}")
    return names


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.samples", description=__doc__)
    parser.add_argument("overrides", nargs="*", metavar="KEY=VALUE", help="as for train.build (default: voice=A)")
    parser.add_argument("--text", action="append", default=[], help="a sentence of your own; can be repeated")
    parser.add_argument("-f", "--file", type=Path, help="a file of your own sentences, one a line")
    parser.add_argument("--encoding", help="that file's, if it is not Unicode and cannot be told")
    parser.add_argument("-o", "--output", type=Path, default="outputs/samples", help="a folder (default: %(default)s)")
    for flag, group in (("--systems", "system"), ("--intonations", "intonation")):
        usual = ",".join(usual_choices(group))
        parser.add_argument(flag, type=partial(_names, group), default=usual, help=f"or none (default: {usual})")
    options = parser.parse_intermixed_args()
    if not options.systems and not options.intonations:
        parser.error("there is nothing to hear. Name a system or an intonation model")
    sys.argv[1:] = options.overrides  # which Hydra reads
    run(partial(write_samples, options), rebuilds=True)


if __name__ == "__main__":
    main()
