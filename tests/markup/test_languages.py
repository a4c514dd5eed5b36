"""Markup in the languages other than English."""

import pytest

from tts_torch.decoding import decode_text
from tts_torch.markup import Speaker
from tts_torch.reading import read_sentences
from tts_torch.text import load_language
from tts_torch.text.zh import spoken_pinyin


def words(text, *codes, markup="ssml"):
    speaker = Speaker([load_language(code) for code in codes])
    return [word for sentence in read_sentences(text, speaker, markup=markup) for word in sentence.words]


@pytest.mark.parametrize(
    ("code", "kind", "content", "reading"),
    [
        ("zh", "cardinal", "2008", "两千零八"),
        ("zh", "digits", "2008", "二零零八"),
        ("zh", "ordinal", "2", "第二"),
        ("zh", "date", "2008-03-04", "二零零八年三月四日"),
    ],
)
def test_say_as_speaks_the_language(code, kind, content, reading):
    said = words(f'<say-as interpret-as="{kind}">{content}</say-as>', code)
    assert "".join(word.text for word in said).replace("〇", "零") == reading.replace(" ", "")


@pytest.mark.parametrize(
    ("text", "pinyin"),
    [
        ('<phoneme alphabet="pinyin" ph="shan4">单</phoneme>先生', "shan4 xian1 sheng5"),
        ('<phoneme ph="pä4">吧</phoneme>', "ba4"),
        ("你<emphasis>好</emphasis>", "ni2 hao3"),
        ("你<break/>好", "ni3 hao3"),
    ],
)
def test_tones_follow_the_markup(text, pinyin):
    assert " ".join(map(spoken_pinyin, words(text, "zh"))) == pinyin


def test_a_wrapped_chinese_file_in_gb18030_reads_as_the_clean_text():
    clean = "他在银行工作了2008天，每天都很高兴。"
    wrapped = "\r\n".join(clean[first : first + 3] for first in range(0, len(clean), 3))
    expected = [(word.text, word.pronunciations) for word in words(clean, "zh")]
    for markup in ("text", "ssml"):
        found = words(decode_text(wrapped.encode("gb18030")), "zh", markup=markup)
        assert [(word.text, word.pronunciations) for word in found] == expected
