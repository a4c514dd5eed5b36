"""Measures a voice against the recordings that its models never saw."""
