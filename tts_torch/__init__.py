"""Unit-selection text-to-speech in PyTorch."""
