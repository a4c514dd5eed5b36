"""The transcripts of Asterisk's sound packages: `id: text` lines, with notes that are not spoken."""

import re
from collections.abc import Mapping
from dataclasses import replace

from train.corpus import asterisk_french, asterisk_italian, asterisk_russian, asterisk_spanish
from train.corpus.records import Corpus, Fault, Recording

TRANSCRIPT_NAME = re.compile(r"(core|extra)-sounds-(?P<language>[a-z]+)[\w-]*\.txt(\.gz)?", re.IGNORECASE)

_PROMPT = re.compile(r"^[ \t]*([^;:\s][^:\n]*):(.*)$", re.MULTILINE)
_INNER_ID = re.compile(r"(?<![\w-])([a-z]+(?:-[a-z]+)+): ")
_NOTE = re.compile(r"\[[^\]]*\]|\([^)]*\)|<[^>]*>")
# In telephone prompts a long number is something to dial, and is said digit by digit.
_DIALLED_NUMBER = re.compile(r"(?:(?<=[A-Za-z])\.)?(?<![\d,])(?<!\d\.)(\d{3,})(?![.,]?\d)")
_KEY_NAMES = {"en": {"*": "star", "#": "pound"}, "fr": {"*": "étoile", "#": "dièse"}}
_CORRECTIONS = {
    "es": asterisk_spanish.correct_prompts,
    "fr": asterisk_french.SPELLING.correct_prompts,
    "it": asterisk_italian.SPELLING.correct_prompts,
    "ru": asterisk_russian.SPELLING.correct_prompts,
}
_RENAMED = {"confbridge-lock-out-0": "confbridge-lock-out"}
_IN_DOUBT = "the words are foreign or in doubt, so their phones are unknown"


def parse_prompts(text: str, language: str) -> list[tuple[str, str]]:
    """The id and spoken words of each prompt. Tones and silences have no words."""
    rows = [(name.strip(), written) for name, written in _PROMPT.findall(text)]
    names = {name for name, _ in rows}
    prompts = [(_RENAMED.get(name, name), _own_text(written, names)) for name, written in rows]
    if language in _CORRECTIONS:
        prompts = _CORRECTIONS[language](prompts)
    return [(name, _spoken_words(written, language)) for name, written in prompts]


def with_words_said(corpus: Corpus, said: Mapping[str, str | None]) -> Corpus:
    """`said` has, by id, the words of prompts whose text is wrong or missing. None leaves a prompt out."""
    paths = {each.id: each.path for each in corpus.faults if each.path} | {
        each.id: each.path for each in corpus.recordings
    }
    recordings = [each for each in corpus.recordings if each.id not in said]
    faults = [each for each in corpus.faults if each.id not in said or each.id not in paths]
    for name in said.keys() & paths.keys():
        if words := said[name]:
            recordings.append(Recording(name, paths[name], words))
        else:
            faults.append(Fault(name, _IN_DOUBT, paths[name]))
    return replace(
        corpus, recordings=sorted(recordings, key=lambda each: each.id), faults=sorted(faults, key=lambda each: each.id)
    )


def _own_text(written: str, names: set[str]) -> str:
    """A row may repeat its id, or run on into a copy of another row."""
    for label in _INNER_ID.finditer(written):
        if label[1] in names:
            return written[: label.start()].strip() or _own_text(written[label.end() :], names)
    return written


def _spoken_words(written: str, language: str) -> str:
    text = _DIALLED_NUMBER.sub(lambda number: " " + " ".join(number[1]), _NOTE.sub(" ", written))
    for symbol, name in _KEY_NAMES.get(language, {}).items():
        text = text.replace(symbol, f" {name} ")
    return re.sub(r" (?=[,?!]|\.(?!\.))", "", " ".join(text.split()))
