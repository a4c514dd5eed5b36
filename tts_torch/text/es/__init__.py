"""Spanish: Castilian, and with seseo as `es-419`."""

from dataclasses import replace
from functools import partial

from tts_torch.text.es import numbers
from tts_torch.text.es.pronunciation import SPELLING, join_words, pronounce
from tts_torch.text.iberian.assembly import assemble
from tts_torch.text.iberian.wording import Wording
from tts_torch.text.language import Language

VARIANTS = ("419",)

_ONSET = "(?:[bcfgkp][lr]|[dt]r|ch|ll|[^aeiou])?"

WORDING = Wording(
    folder=SPELLING.folder,
    spelling=SPELLING,
    cardinal=numbers.cardinal,
    ordinal=numbers.ordinal,
    denominator=numbers.denominator,
    of=lambda words: f"de {words}",
    singulars=(("s", ""), ("es", ""), ("ces", "z")),
    word_pattern="{letter}+(?:'{letter}+)*",
    acronym_pattern=f"{_ONSET}[aeiou]++(?:(?:[bn]s|[bcdfglmnprstxz])?{_ONSET}[aeiou]++){{0,6}}[bcdfglmnprstxyz]?",
)


def build_language(variant: str = "") -> Language:
    has_seseo = bool(variant)
    wording = replace(WORDING, comma_groups_digits=has_seseo)
    return assemble(f"es-{variant}" if variant else "es", wording, partial(pronounce, has_seseo=has_seseo), join_words)
