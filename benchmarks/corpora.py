"""Makes altered copies of a corpus, and counts the swapped transcripts that a build left out.

python -m benchmarks.corpora make CORPUS OUT     # OUT/swapped, OUT/chosen and OUT/random
python -m benchmarks.corpora check OUT VOICE     # VOICE was built from OUT/swapped
"""

import argparse
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from train.corpus import Recording, read_corpus
from train.corpus.audio import file_seconds
from train.coverage.greedy import Criteria, choose_recordings
from train.coverage.table import coverage_table
from train.coverage.units import describe_sounds
from tts_torch.store.catalogue import find_voice
from tts_torch.store.storage import read_voice
from tts_torch.text import load_language

SWAPPED_SHARE = 0.05
SWAPPED_IDS = "swapped-ids"


def link_corpus(recordings: Sequence[Recording], folder: Path) -> None:
    for recording in recordings:
        link = folder / "wavs" / f"{recording.id}{recording.path.suffix}"
        link.parent.mkdir(parents=True, exist_ok=True)
        link.symlink_to(recording.path)
    (folder / "metadata.csv").write_text("".join(f"{each.id}|{each.text}\n" for each in recordings), encoding="utf-8")
    minutes = sum(file_seconds(each.path) for each in recordings) / 60
    print(f"{folder}: {len(recordings)} recordings, {minutes:.1f} minutes")


def make(corpus: Path, out: Path, code: str, seed: int) -> None:
    out.mkdir(parents=True)
    recordings, generator = read_corpus(corpus).recordings, np.random.default_rng(seed)
    picked = generator.choice(len(recordings), round(SWAPPED_SHARE * len(recordings)), replace=False).tolist()
    texts = {index: recordings[other].text for index, other in zip(picked, np.roll(picked, 1), strict=True)}
    link_corpus([replace(each, text=texts.get(at, each.text)) for at, each in enumerate(recordings)], out / "swapped")
    (out / SWAPPED_IDS).write_text("\n".join(recordings[index].id for index in picked), encoding="utf-8")

    sounds = describe_sounds((list(load_language(code).sentences(each.text)) for each in recordings), [code])
    chosen = choose_recordings(sounds, sounds.seconds.sum() / 3, Criteria())
    # The random third gets as much real time as the chosen one turned out to have.
    seconds, order = np.array([file_seconds(each.path) for each in recordings]), generator.permutation(len(recordings))
    thirds = {"chosen": chosen, "random": order[seconds[order].cumsum() <= seconds[chosen].sum()].tolist()}
    for name, third in thirds.items():
        link_corpus([recordings[index] for index in sorted(third)], out / name)
    print(coverage_table(sounds, thirds))


def check(out: Path, voice: str) -> None:
    swapped = set((out / SWAPPED_IDS).read_text(encoding="utf-8").split("\n"))
    good = {each.id for each in read_corpus(out / "swapped").recordings} - swapped
    transcripts = read_voice(find_voice(voice)).speaker.transcripts or {}
    used = {name for own in transcripts.values() for name in own}
    print(f"Named {len(swapped - used)} of {len(swapped)} swapped and {len(good - used)} of {len(good)} good")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("action", choices=["make", "check"])
    parser.add_argument("source", type=Path)
    parser.add_argument("target")
    parser.add_argument("--language", default="en")
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    if arguments.action == "make":
        make(arguments.source, Path(arguments.target), arguments.language, arguments.seed)
    else:
        check(arguments.source, arguments.target)


if __name__ == "__main__":
    main()
