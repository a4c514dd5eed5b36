"""Standard Mandarin, from simplified or traditional characters or from pinyin."""

from tts_torch.text.cue_words import CUE_WORDS, read_cue_words
from tts_torch.text.language import Language
from tts_torch.text.pronouncer import Pronouncer
from tts_torch.text.tables import read_words
from tts_torch.text.zh import lexicon
from tts_torch.text.zh.data import FOLDER
from tts_torch.text.zh.libraries import require_extra
from tts_torch.text.zh.pinyin import PHONES, spoken_pinyin, syllabify
from tts_torch.text.zh.sandhi import apply_sandhi
from tts_torch.text.zh.tokenizer import TOKENIZER

__all__ = ["build_language", "spoken_pinyin"]


def build_language() -> Language:
    require_extra()
    return Language(
        code="zh",
        phones=PHONES,
        tokenizer=TOKENIZER,
        pronouncer=Pronouncer((lexicon.listed,), lexicon.guess, syllabify),
        function_words=read_words(FOLDER / "function_words.txt"),
        clause_openers=read_words(FOLDER / "clause_openers.txt"),
        taggers=(lexicon.tag_readings,),
        cross_word_rules=(apply_sandhi,),
        cue_words=read_cue_words(FOLDER / CUE_WORDS),
        folder=FOLDER,
    )
