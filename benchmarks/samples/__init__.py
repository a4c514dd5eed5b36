"""A page where the systems and the intonation models can be heard side by side."""
