"""Choosing sentences for their coverage of a language's sounds, from text alone."""
