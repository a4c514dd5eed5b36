"""Finds the recordings that are not in the voice of the corpus's main speaker, by its own statistics."""
