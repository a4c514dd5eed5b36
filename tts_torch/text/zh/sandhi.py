"""Tones as they are spoken: the changes of 一, of 不, and of a third tone before another."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

from tts_torch.text.records import Syllable, Word
from tts_torch.text.zh.dictionary import is_listed
from tts_torch.text.zh.libraries import part_of_speech, to_simplified
from tts_torch.text.zh.pinyin import NEUTRAL

_DIGITS = frozenset("〇零一二三四五六七八九幺")
_NUMERALS = _DIGITS | frozenset("十百千万亿")
_ORDINAL_BEFORE = ("第", "初", "星期", "礼拜", "分之", "等于", "负", "加", "减", "乘", "除以")
_ORDINAL_AFTER = ("月", "号", "楼", "年级", "等奖", "季度", "加", "减", "乘", "除以", "等于", "比", "到", "至", "是")
_DEGREE_ADVERBS = frozenset("很挺好")


@dataclass(slots=True)
class _Slot:
    """One syllable of a phrase."""

    character: str  # simplified; a space if the word is not written in characters
    tone: int
    word: str
    index: int  # among the word's syllables
    size: int  # of the word, in syllables


def _slots(word: Word) -> list[_Slot]:
    syllables = word.pronunciations[0]
    text = word.text if word.text.isascii() else to_simplified(word.text)
    characters = text if len(text) == len(syllables) else text[0] + text[1:].replace("儿", "")
    if len(characters) != len(syllables):
        characters = " " * len(syllables)
    return [_Slot(characters[index], each.tone, text, index, len(syllables)) for index, each in enumerate(syllables)]


def _is_counted(before: str, after: str) -> bool:
    """Whether a 一 between these is a digit or an ordinal, which keep the first tone."""
    if before.endswith("第"):
        return True
    if after[0] in "百千万亿":
        return before.endswith(("十", "零")) and after[0] in "万亿"
    is_date = before.endswith("月") and after[0] == "日"
    is_decimal = after[0] == "点" and after[1:2] in _DIGITS and not after[2:].startswith(("点", "滴"))
    is_decimal |= before.endswith("点") and before[-2:-1] in _NUMERALS and after[0] != "刻" and before[-2:] != "一点"
    in_number = before[-1:] in _NUMERALS or after[0] in _DIGITS or after[0] == "十"
    return is_date or is_decimal or in_number or before.endswith(_ORDINAL_BEFORE) or after.startswith(_ORDINAL_AFTER)


def _change_yi_and_bu(slots: list[_Slot]) -> None:
    text = "".join(slot.character for slot in slots)
    for index, (slot, following) in enumerate(pairwise(slots)):
        if (slot.character, slot.tone) not in (("一", 1), ("不", 4)):
            continue
        before, after = text[max(0, index - 3) : index], text[index + 1 : index + 5]
        # 看一看 and 好不好, but not 一步一步.
        is_between_twins = before[-1:] == after[0] and before[-2:-1] != slot.character and after[0] not in _NUMERALS
        if slot.character == "不":
            slot.tone = NEUTRAL if is_between_twins else 2 if following.tone == 4 else 4
        elif (slot.size > 1 and slot.index == slot.size - 1 and _ends_word(slot.word)) or _is_counted(before, after):
            continue
        elif is_between_twins and part_of_speech(after[0])[0] in "va":
            slot.tone = NEUTRAL
        elif slot.index != 1 or slot.word[:2] not in ("统一", "唯一", "单一", "专一", "万一"):
            slot.tone = 2 if following.tone == 4 or after[0] == "个" else 4


def _ends_word(word: str) -> bool:
    """统一 does. In 这一 and 每一 it counts what follows."""
    return word[-2] not in "这那哪每另某上下前后" and (is_listed(word) or word[-2] in _NUMERALS)


def _looseness(left: _Slot, right: _Slot) -> int:
    """Of the bond between two syllables: 0 in a foot, 1 in a word, and more between words."""
    if right.index == 0:
        if left.size == 1 and left.character in _DEGREE_ADVERBS:
            return 2
        return 3 + (left.size > 1) + (right.size > 1)
    word = left.word
    is_one_plus_two = len(word) == left.size == 3 and is_listed(word[1:]) and not is_listed(word[:2])
    return int(right.index % 2 == is_one_plus_two)


def _change_third_tones(slots: list[_Slot]) -> None:
    """From the tightest bond outwards, which makes 展览馆 2 2 3 and 小老虎 3 2 3."""
    pairs = [(left, right) for left, right in pairwise(slots) if left.tone == right.tone == 3]
    for left, right in sorted(pairs, key=lambda pair: _looseness(*pair)):
        if right.tone == 3:
            left.tone = 2


def _phrases(words: list[Word]) -> Iterator[list[Word]]:
    start = 0
    for end, word in enumerate(words, 1):
        if word.punctuation or word.pause or end == len(words):
            yield words[start:end]
            start = end


def apply_sandhi(words: list[Word]) -> None:
    """Also stresses every syllable with a full tone, so that each is an accent group of its own."""
    for phrase in _phrases(words):
        slots = [slot for word in phrase for slot in _slots(word)]
        _change_yi_and_bu(slots)
        _change_third_tones(slots)
        tones = (slot.tone for slot in slots)
        for word in phrase:
            first, *others = word.pronunciations
            spoken = [each._replace(tone=next(tones)) for each in first]
            word.pronunciations = tuple(tuple(map(_stressed, each)) for each in (spoken, *others))


def _stressed(syllable: Syllable) -> Syllable:
    return syllable._replace(stress=int(syllable.tone != NEUTRAL))
