"""All use of the packages in the `zh` extra. Each is imported when first needed, since the dictionaries are large."""

from collections.abc import Callable, Mapping
from functools import cache, lru_cache
from importlib import import_module
from importlib.util import find_spec
from typing import Any

from tts_torch.errors import TTSError
from tts_torch.text.zh.pinyin import numbered

Phrases = Mapping[str, list[list[str]]]  # for each character of a word, its readings with tone marks

_PACKAGES = ("pypinyin", "pypinyin_dict", "rjieba", "opencc")
_INSTALL = "Install the extra with: pip install 'tts-torch[zh]'"


def require_extra() -> None:
    if missing := [name for name in _PACKAGES if find_spec(name) is None]:
        raise TTSError(f"Mandarin needs {', '.join(missing)}. {_INSTALL}")


@cache
def _module(name: str) -> Any:
    try:
        return import_module(name)
    except ImportError as error:
        raise TTSError(f"Mandarin needs {name}, which does not load ({error}). {_INSTALL}") from None


def cedict_phrases() -> Phrases:
    """CC-CEDICT, which marks neutral tones and erhua."""
    phrases: Phrases = _module("pypinyin_dict.phrase_pinyin_data.cc_cedict").phrases_dict
    return phrases


def pypinyin_phrases() -> Phrases:
    phrases: Phrases = _module("pypinyin.phrases_dict").phrases_dict
    return phrases


@cache
def character_readings(character: str) -> tuple[str, ...]:
    """Numbered pinyin, commonest first; none for a character that is not listed."""
    listed = _module("pypinyin.pinyin_dict").pinyin_dict.get(ord(character), "")
    return tuple(dict.fromkeys(filter(None, map(numbered, listed.split(","))))) if listed else ()


def cut_words(simplified: str) -> list[str]:
    return list(_module("rjieba").cut(simplified))


@lru_cache(50_000)
def part_of_speech(word: str) -> str:
    """The usual one, in jieba's tags: n noun, v verb, a adjective, d adverb, r pronoun, m numeral and so on."""
    return str(_module("rjieba").tag(word)[-1][1])


@cache
def _converter() -> Callable[[str], str]:
    convert: Callable[[str], str] = _module("opencc").OpenCC("t2s").convert
    return convert


def to_simplified(characters: str) -> str:
    """One character for one."""
    converted = _converter()(characters)
    return converted if len(converted) == len(characters) else characters
