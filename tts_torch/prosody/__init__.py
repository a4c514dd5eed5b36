"""Prediction of pauses, durations, intensity and pitch. The models are fitted in `train.prosody`."""
