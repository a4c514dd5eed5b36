"""The decoders of audio files. Each yields a file's samples in order, and none holds them all."""
