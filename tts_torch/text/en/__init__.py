"""US English."""

from collections.abc import Sequence

from tts_torch.text.cue_words import CUE_WORDS, read_cue_words
from tts_torch.text.en import lexicon, rules
from tts_torch.text.en.connected_speech import offer_connected_forms
from tts_torch.text.en.data import FOLDER, FUNCTION_WORDS
from tts_torch.text.en.homographs import tag_homographs
from tts_torch.text.en.weak_forms import choose_weak_forms
from tts_torch.text.language import Language
from tts_torch.text.phones import read_phones
from tts_torch.text.pronouncer import Pronouncer
from tts_torch.text.records import Word
from tts_torch.text.syllables import Syllabifier
from tts_torch.text.tables import read_words


def _parts_of_speech(words: Sequence[Word]) -> list[str]:
    from tts_torch.text.en.tagger import parts_of_speech  # late, as it loads numpy

    return parts_of_speech(words)


def build_language() -> Language:
    phones = read_phones(FOLDER / "phones.tsv")
    onsets = frozenset(tuple(onset.split("-")) for onset in read_words(FOLDER / "onsets.txt"))
    return Language(
        code="en",
        phones=phones,
        tokenizer=rules.TOKENIZER,
        pronouncer=Pronouncer(lexicon.SOURCES, lexicon.guess, Syllabifier(phones, onsets, {"AH0": "AX0"})),
        function_words=FUNCTION_WORDS,
        clause_openers=read_words(FOLDER / "clause_openers.txt"),
        taggers=(tag_homographs,),
        parts_of_speech=_parts_of_speech,
        cross_word_rules=(choose_weak_forms, offer_connected_forms),
        inflect=lexicon.inflect,
        cue_words=read_cue_words(FOLDER / CUE_WORDS),
        folder=FOLDER,
    )
