"""The transcripts of Asterisk's sound packages: `id: text` lines, with notes that are not spoken."""

import re

from train.corpus.asterisk_spanish import correct_prompts

TRANSCRIPT_NAME = re.compile(r"(core|extra)-sounds-(?P<language>[a-z]+)[\w-]*\.txt(\.gz)?", re.IGNORECASE)

_PROMPT = re.compile(r"^[ \t]*([^;:\s][^:\n]*):(.*)$", re.MULTILINE)
_NOTE = re.compile(r"\[[^\]]*\]|\([^)]*\)|<[^>]*>")
# In telephone prompts a long number is something to dial, and is said digit by digit.
_DIALLED_NUMBER = re.compile(r"(?:(?<=[A-Za-z])\.)?(?<![\d,])(?<!\d\.)(\d{3,})(?![.,]?\d)")
_KEY_NAMES = {"en": {"*": "star", "#": "pound"}}
_CORRECTIONS = {"es": correct_prompts}


def parse_prompts(text: str, language: str) -> list[tuple[str, str]]:
    """The id and spoken words of each prompt. Tones and silences have no words."""
    prompts = [(name.strip(), written) for name, written in _PROMPT.findall(text)]
    if language in _CORRECTIONS:
        prompts = _CORRECTIONS[language](prompts)
    return [(name, _spoken_words(written, language)) for name, written in prompts]


def _spoken_words(written: str, language: str) -> str:
    text = _DIALLED_NUMBER.sub(lambda number: " " + " ".join(number[1]), _NOTE.sub(" ", written))
    for symbol, name in _KEY_NAMES.get(language, {}).items():
        text = text.replace(symbol, f" {name} ")
    return re.sub(r" (?=[,?!]|\.(?!\.))", "", " ".join(text.split()))
