"""The short tags by which subtitles' file names and Whisper know a language."""

# Only where the first part of eSpeak NG's code, or of a file's three-letter tag, is not that tag.
_TAGS = {
    "cmn": "zh", "chi": "zh", "zho": "zh", "nb": "no", "nob": "no", "fil": "tl", "iw": "he",
    "spa": "es", "ger": "de", "dut": "nl", "por": "pt", "pol": "pl", "swe": "sv", "cze": "cs", "ces": "cs",
    "gre": "el", "jpn": "ja", "tur": "tr", "eng": "en", "fra": "fr", "fre": "fr", "deu": "de", "nld": "nl",
    "ita": "it", "rus": "ru", "cat": "ca",
}  # fmt: skip


def language_tag(code: str) -> str:
    first = code.lower().replace("_", "-").partition("-")[0]
    return _TAGS.get(first, first)
