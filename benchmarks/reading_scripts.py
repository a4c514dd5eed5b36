"""The diphones of the scripts that people read aloud, and those of the English one beside CMU ARCTIC's prompts.

python -m benchmarks.reading_scripts cmu_us_slt_arctic ordinary.txt
"""

import argparse
import sys
from collections import Counter
from collections.abc import Iterable, Sequence
from pathlib import Path

import numpy as np

import train
from train.corpus.reading import read_corpus
from train.coverage.greedy import Criteria, choose
from train.coverage.units import Sounds, describe_sounds
from tts_torch.errors import TTSError
from tts_torch.io.encodings import read_text
from tts_torch.text import load_language
from tts_torch.text.alphabet import encoding_hints

SCRIPTS = Path(train.__file__).parent / "recording" / "scripts"
MINUTES = (5, 10, 30)


def script(code: str) -> list[str]:
    return (SCRIPTS / f"{code}.txt").read_text(encoding="utf-8").splitlines()


def sounds_of(lines: Iterable[str], code: str) -> Sounds:
    language = load_language(code)
    return describe_sounds((list(language.sentences(line)) for line in lines), [code])


def beginning(sounds: Sounds, order: Sequence[int], minutes: float) -> np.ndarray:
    """Whether each sound is among those read by then."""
    texts = np.array(order)
    return np.isin(sounds.text, texts[sounds.seconds[texts].cumsum() <= 60 * minutes])


def _ordinary_diphones(path: Path) -> Counter[int]:
    """Guessed words are mostly names and typing errors, so their sentences are left out."""
    sentences = load_language("en").sentences(read_text(path, encoding_hints(["en"], None, "")))
    sounds = describe_sounds(([each] for each in sentences), ["en"])
    counts = Counter(sounds.units("simple diphones")[~sounds.has_guess[sounds.text]].tolist())
    if not counts:
        raise TTSError(f"{path} has no sentence whose words are all in the dictionary. Give some English prose.")
    return counts


def _coverage_row(name: str, sounds: Sounds, order: Sequence[int], ordinary: Counter[int]) -> str:
    cells = [name]
    for minutes in MINUTES:
        held = np.unique(sounds.units("simple diphones")[beginning(sounds, order, minutes)]).tolist()
        cells.append(f"{len(held):,} ({sum(ordinary[each] for each in held) / ordinary.total():.1%})")
    return f"| {' | '.join(cells)} |"


def compare_english(corpus: Path, text: Path) -> None:
    prompts = [recording.text for recording in read_corpus(corpus).recordings]
    ordinary = _ordinary_diphones(text)
    print(f"Different diphones, and their share of the {ordinary.total():,} in {text.name}:\n")
    print(f"| Script | {' | '.join(f'{minutes} minutes' for minutes in MINUTES)} |\n|---|{'---|' * len(MINUTES)}")
    for name, lines in (("English", script("en")), ("ARCTIC", prompts)):
        sounds, own = sounds_of(lines, "en"), range(len(lines))
        print(_coverage_row(f"{name}, in its own order", sounds, own, ordinary))
        print(_coverage_row(f"{name}, by the chooser", sounds, choose(sounds, own, np.inf, Criteria()), ordinary))
    print(f"\nARCTIC's {len(prompts):,} prompts are estimated at {sounds.seconds.sum() / 60:.1f} minutes.\n")


def describe_scripts() -> None:
    print("| Script | Sentences | Minutes | Questions | Diphones after 5 minutes | After 10 | In all |")
    print("|---" * 7 + "|")
    for code in sorted(path.stem for path in SCRIPTS.glob("*.txt")):
        lines = script(code)
        sounds, questions = sounds_of(lines, code), sum(line.endswith(("?", "？")) for line in lines)
        diphones = sounds.units("simple diphones")
        held = (len(np.unique(diphones[beginning(sounds, range(len(lines)), minutes)])) for minutes in (5, 10, np.inf))
        counts = " | ".join(f"{count:,}" for count in held)
        print(f"| `{code}` | {len(lines):,} | {sounds.seconds.sum() / 60:.1f} | {questions} | {counts} |")


def main(arguments: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("arctic", type=Path, help="the folder of a CMU ARCTIC speaker")
    parser.add_argument("text", type=Path, help="ordinary English that neither script was made with")
    options = parser.parse_args(arguments)
    try:
        compare_english(options.arctic, options.text)
        describe_scripts()
    except TTSError as error:
        sys.exit(f"Error: {error}")


if __name__ == "__main__":
    main()
