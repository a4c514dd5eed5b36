"""Writes the sentences that a voice keeps as an LJSpeech folder."""
