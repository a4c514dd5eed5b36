"""How much of a long recording a build keeps, and how rightly, when the text differs from it.

python -m benchmarks.long_recordings joined CORPUS OUT [--copies 10] [--misread 0.1]
python -m benchmarks.long_recordings folder FOLDER OUT --language fr [--one-text]

`joined` makes one recording of a corpus of clips. It builds OUT/voices/long from that, and OUT/voices/clips from
the matching sentences. `folder` builds OUT/voices/long from recordings that have a .txt file each.
All work is done in other processes. This one imports no torch, which would count towards their peak memory.
"""

import argparse
import sys
from pathlib import Path

from benchmarks.arguments import positive
from benchmarks.timing import Usage, in_other_process, time_command
from tts_torch.errors import TTSError

ROOT = Path(__file__).resolve().parent.parent
GB = 1e9


def _join(corpus: Path, out: Path, copies: int, misread: float) -> None:
    from benchmarks.corpora import link_corpus
    from benchmarks.joined import join_corpus
    from train.corpus import read_corpus

    recordings = read_corpus(corpus).recordings
    matching = {said.id for said in join_corpus(recordings, out / "long", copies, misread) if said.is_written}
    link_corpus([each for each in recordings if each.id in matching], out / "clips")


def _link(folder: Path, out: Path, has_one_text: bool) -> None:
    (out / "long").mkdir(parents=True)
    for path in folder.iterdir():
        if not (has_one_text and path.suffix == ".txt"):
            (out / "long" / path.name).symlink_to(path.resolve())
    if has_one_text:
        (out / "long" / "book.txt").write_bytes(b"\n\n".join(map(Path.read_bytes, sorted(folder.glob("*.txt")))))


def _judge(out: Path, is_joined: bool) -> str:
    from benchmarks.joined import judge, kept_sentences, read_truth, spellings
    from tts_torch.store.storage import read_voice

    kept = kept_sentences(read_voice(out / "voices" / "long"))
    if is_joined:
        score = judge(kept, read_truth(out / "long"))
        return (
            f"Kept whole: {score.whole:.1%} of the matching sentences. "
            f"With wrong words: {score.wrong} of the {len(kept)} kept, {score.wrong / len(kept):.1%}."
        )
    written = sum(len(spellings(path.read_text(encoding="utf-8"))) for path in (out / "long").glob("*.txt"))
    return f"Kept {sum(len(spellings(each.text)) for each in kept) / written:.1%} of the text's {written} words."


def _build(name: str, out: Path, code: str) -> Usage:
    build = ["train.build", "voice=custom", f"voice.name={name}", f"voice.corpus={out / name}", f"language={code}"]
    variables = {"TTS_TORCH_VOICES": str(out / "voices"), "PYTHONPATH": str(ROOT)}
    usage = time_command([sys.executable, "-m", *build], variables, out)
    print(f"Built {name} in {usage.wall:.0f} s, with at most {usage.peak_bytes / GB:.2f} GB.", flush=True)
    return usage


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("kind", choices=["joined", "folder"])
    parser.add_argument("source", type=Path)
    parser.add_argument("out", type=Path, help="a new folder")
    parser.add_argument("--language", default="en")
    parser.add_argument("--copies", type=positive, default=1, help="of the corpus, each in another order")
    parser.add_argument("--misread", type=float, default=0.0, help="share of the sentences that differ in one word")
    parser.add_argument("--one-text", action="store_true", help="join the texts into one")
    options = parser.parse_args()
    out, is_joined = options.out.resolve(), options.kind == "joined"
    try:
        if is_joined:
            in_other_process(_join, options.source, out, options.copies, options.misread)
        else:
            _link(options.source, out, options.one_text)
        long = _build("long", out, options.language)
        print(in_other_process(_judge, out, is_joined), flush=True)
        if is_joined and options.copies == 1:
            clips = _build("clips", out, options.language)
            print(f"The long recording takes {long.wall / clips.wall:.2f} times as long.")
    except (TTSError, OSError) as error:
        sys.exit(f"Error: {error}")


if __name__ == "__main__":
    main()
