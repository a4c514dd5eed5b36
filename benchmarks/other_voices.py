"""Mixes a second speaker's clips into a corpus, and counts those of each that a build takes for another person's.

python -m benchmarks.other_voices CORPUS [GUEST]    # each a folder or a known source
"""

import argparse

import numpy as np
import torch

from benchmarks.clips import analysed, read_clips
from train.alignment.result import mismatched
from train.alignment.stage import align_recordings
from train.other_voices.stage import in_other_voices


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("corpus")
    parser.add_argument("guest", nargs="?")
    parser.add_argument("--language", default="en")
    parser.add_argument("--clips", type=int, default=200, help="how many of the corpus to use, from the first")
    parser.add_argument("--guest-clips", type=int, nargs="+", default=[3, 20, 100], help="how many, in each trial")
    arguments = parser.parse_args()

    own = read_clips(arguments.corpus, arguments.language, arguments.clips)
    counts = arguments.guest_clips if arguments.guest else [0]
    # Two readers of one script should not say the same sentences.
    guest = read_clips(arguments.guest, arguments.language, max(counts), len(own)) if arguments.guest else []
    for count in counts:
        clips = own + guest[:count]
        words, frames = analysed(clips)
        alignments = align_recordings(words, frames, torch.device("cpu"))
        numbers, lengths = np.arange(len(clips)), np.array([len(clip.samples) for clip in clips])
        is_named = np.isin(numbers, in_other_voices(words, frames, alignments, [None] * len(clips)))
        is_guest = numbers >= len(own)
        print(f"Named {(is_named & ~is_guest).sum()} of the speaker's {len(own)} clips")
        if count:
            is_doubted = is_guest & ~is_named & np.isin(numbers, mismatched(alignments))
            print(
                f"  and {(is_named & is_guest).sum()} of the guest's {is_guest.sum()}, "
                f"which are {lengths[is_guest].sum() / lengths.sum():.0%} of the sound; "
                f"{is_doubted.sum()} more do not match their transcripts"
            )


if __name__ == "__main__":
    main()
