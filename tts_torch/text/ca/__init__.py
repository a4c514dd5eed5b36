"""Central Catalan."""

import re

from tts_torch.text.ca import numbers
from tts_torch.text.ca.pronunciation import SPELLING, pronounce
from tts_torch.text.ca.sandhi import join_words
from tts_torch.text.iberian.assembly import assemble
from tts_torch.text.iberian.wording import Wording
from tts_torch.text.language import Language

_ONSET = "(?:[bcfgkp][lr]|[dt]r|ll|[^aeiou])?"

WORDING = Wording(
    folder=SPELLING.folder,
    spelling=SPELLING,
    cardinal=numbers.cardinal,
    ordinal=numbers.ordinal,
    denominator=numbers.denominator,
    of=lambda words: f"d'{words}" if re.match("h?(?:[aeoàèéíòóú]|[iu](?![aeo]))", words) else f"de {words}",
    singulars=(("s", ""), ("es", "a"), ("ns", ""), ("os", ""), ("ques", "ca"), ("ges", "ja"), ("gues", "ga")),
    # Hyphens and apostrophes hold a verb and its pronouns together. "l'" stands alone before a figure or a quotation.
    word_pattern=r"""[dlDL]'(?=[-−]?[0-9"])|{letter}+(?:(?:['-]|(?<=[lL])[·•](?=[lL])|(?<=l)\.(?=l)){letter}+)*""",
    acronym_pattern=f"{_ONSET}[aeiou]++(?:(?:[bn]s|[bcdfglmnprstxz])?{_ONSET}[aeiou]++){{0,6}}(?:[bcdfglmnprstxz]|[nr][ct])?",
)


def build_language() -> Language:
    return assemble("ca", WORDING, pronounce, join_words)
