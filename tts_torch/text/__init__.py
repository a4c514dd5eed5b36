"""The front end: text to sentences of pronounced words. It never imports torch."""

from tts_torch.text.language import Language, language_codes, load_language

__all__ = ["Language", "language_codes", "load_language"]
