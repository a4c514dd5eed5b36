"""The corpus as sentences of timed phones, which every later stage learns from."""

from dataclasses import dataclass

from torch import Tensor

from train.units.tracks import Tracks
from tts_torch.features.acoustics import FRAME_RATE
from tts_torch.features.phoneset import PAUSE_ID, PhoneSet
from tts_torch.features.segments import Segments, Utterance

EDGE_FRAMES = 10  # of a pause are kept on each side, as the way into and out of silence


@dataclass(frozen=True)
class AlignedCorpus:
    """B sentences of P phones and pauses. Frames are counted through the whole of the voice's audio."""

    utterances: list[Utterance]
    recording: Tensor  # [B]
    held_out: Tensor  # [B] bool: no model learns from it, though its units are in the voice
    phones: PhoneSet
    segments: Segments
    bounds: Tensor  # [P, 3] the first frame, the mid-phone cut, and one past the last frame
    scores: Tensor  # [P, 2] the aligner's fit of each half, higher being better
    tracks: Tracks
    states: Tensor  # [P, 2] the frames where the aligner leaves the phone's first state, and enters its last

    @property
    def seconds(self) -> Tensor:
        """[P]"""
        return (self.bounds[:, 2] - self.bounds[:, 0]) / FRAME_RATE

    @property
    def is_speech(self) -> Tensor:
        """[P]"""
        return self.segments.phone != PAUSE_ID

    def sentence_scores(self) -> Tensor:
        """[B] the mean fit of each sentence's phones."""
        sentence, fit = self.segments.sentence[self.is_speech], self.scores[self.is_speech].mean(1)
        return sentence.bincount(fit) / sentence.bincount()

    def best_aligned(self, share: float) -> Tensor:
        """[B] bool: that share of the sentences that are not held out."""
        scores = self.sentence_scores()
        return ~self.held_out & (scores >= scores[~self.held_out].quantile(1 - share))
