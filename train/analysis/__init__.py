"""Acoustic analysis: MFCC, energy, F0 and voicing every 5 ms, and glottal closure instants."""

from train.analysis.frames import FRAME_RATE, Frames
from train.analysis.pipeline import analyse, speaker_pitch_range

__all__ = ["FRAME_RATE", "Frames", "analyse", "speaker_pitch_range"]
