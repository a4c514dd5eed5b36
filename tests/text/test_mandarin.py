import logging
import random
import re
import textwrap
from pathlib import Path

import pytest

from benchmarks import normalisation
from train.text import polyphones
from tts_torch.errors import TTSError
from tts_torch.markup.requests import read_sentences
from tts_torch.text import load_language
from tts_torch.text.lexicon import lexicon_line, with_lexicon
from tts_torch.text.records import Word
from tts_torch.text.zh import build_language, libraries, spoken_pinyin
from tts_torch.text.zh.numbers import cardinal
from tts_torch.text.zh.pinyin import PHONES, PLAIN_SYLLABLES, syllabify
from tts_torch.text.zh.polyphones import choose_reading

MANDARIN = load_language("zh")
SHARED = Path(__file__).parents[3] / "shared" / "text"
needs_shared = pytest.mark.skipif(not SHARED.is_dir(), reason="the reference texts in ../shared are absent")


def words(text, language=MANDARIN):
    return [word for sentence in language.sentences(text) for word in sentence.words]


def said(text):
    return "".join(word.text for word in words(text))


def pinyin(text, language=MANDARIN):
    return " ".join(map(spoken_pinyin, words(text, language)))


def pairs(table):
    return [tuple(line.strip().split(" → ")) for line in table.strip().splitlines()]


READINGS = """
    1,234,567元 → 一百二十三万四千五百六十七元
    22000 → 两万两千
    2個蘋果 → 两個蘋果
    第2个 → 第二个
    2年级 → 二年级
    -0.05 → 负零点零五
    3 1/2 → 三又二分之一
    2-3天 → 两到三天
    10%-20% → 百分之十到百分之二十
    3月-5月 → 三月到五月
    1990-1995年 → 一九九零到一九九五年
    2000年 → 二零零零年
    有2000年的历史 → 有两千年的历史
    2031 年 3 月 → 二零三一年三月
    2024-01-05 → 二零二四年一月五日
    2:05 → 两点零五分
    8 p.m. → 晚上八点
    以21:19战胜 → 以二十一比十九战胜
    ￥12.50 → 十二点五元
    US$3.5亿 → 三点五亿美元
    120km/h → 每小时一百二十公里
    -5℃ → 零下五摄氏度
    5G网络 → 五g网络
    010-12345678 → 零幺零幺二三四五六七八
    拨打110 → 拨打幺幺零
    110个人 → 一百一十个人
    第IV章 → 第四章
    X光 → x光
    A4纸 → a四纸
    No.1 → 第一
    a_b@163.com → a下划线b艾特一六三点com
    5-3=2 → 五减三等于二
    １，２３４ → 一二百三十四
"""


@pytest.mark.parametrize(("written", "spoken"), pairs(READINGS))
def test_written_forms(written, spoken):
    assert said(written) == spoken


@pytest.mark.parametrize(
    ("digits", "spoken"),
    pairs("""
        10 → 十
        1010 → 一千零一十
        100001 → 十万 零一
        100001000 → 一亿 零一千
        1000000000000 → 一万亿
    """),
)
def test_zeros_in_cardinals(digits, spoken):
    assert cardinal(digits) == spoken


SPOKEN = """
    你好 → ni2 hao3
    你，好 → ni3 hao3
    展览馆 → zhan2 lan2 guan3
    小老虎 → xiao3 lao2 hu3
    我也很好 → wo2 ye3 hen2 hao3
    一个，一天，1个 → yi2 ge4 yi4 tian1 yi2 ge4
    第一次，十一个，统一思想 → di4 yi1 ci4 shi2 yi1 ge4 tong3 yi1 si1 xiang3
    1月1日 → yi1 yue4 yi1 ri4
    1.5，1100 → yi1 dian2 wu3 yi4 qian1 yi4 bai3
    看一看，一步一步 → kan4 yi5 kan4 yi2 bu4 yi2 bu4
    不是，不好，好不好 → bu2 shi4 bu4 hao3 hao3 bu5 hao3
    哪儿，一点儿，女儿，儿子 → nar3 yi4 dianr3 nv3 er2 er2 zi5
    银行行长 → yin2 hang2 hang2 zhang3
    他慢慢地走，跑得很快，他得去 → ta1 man4 man4 de5 zou3 pao3 de5 hen3 kuai4 ta1 dei3 qu4
    音乐让人快乐 → yin1 yue4 rang4 ren2 kuai4 le4
    他看著一隻貓 → ta1 kan4 zhe5 yi4 zhi1 mao1
    ni3 hao3 → ni2 hao3
    Nǐ hǎo ma? → ni2 hao3 ma5
    ni\u030c ha\u030co a → ni2 hao3 a5
    Xī'ān, fāngàn, xièxie → xi1 an1 fan1 gan4 xie4 xie5
    lü4 lv4 lu:4 na3r → lv4 lv4 lv4 nar3
    潜水员下水了，猪下水 → qian2 shui3 yuan2 xia4 shui3 le5 zhu1 xia4 shui5
    正当权益，正当他出门时 → zheng4 dang4 quan2 yi4 zheng4 dang1 ta1 chu1 men2 shi2
    妻子和金子 → qi1 zi5 he2 jin1 zi5
    还款，偏好，重设 → huan2 kuan3 pian1 hao4 chong2 she4
    地方政府，这个地方 → di4 fang1 zheng4 fu3 zhe4 ge5 di4 fang5
    嗯，是的。嗯？哼！呣，噷，行哦 → en4 shi4 de5 en2 heng1 mu2 hen4 xing2 o5
    CEO和NASA → xi1 yi4 ou1 he2 na4 sa5
"""


@pytest.mark.parametrize(("written", "spoken"), pairs(SPOKEN))
def test_spoken_pinyin(written, spoken):
    assert pinyin(written) == spoken


def test_every_syllable_has_its_own_phones():
    for name in [*PLAIN_SYLLABLES, *(name + "r" for name in PLAIN_SYLLABLES if name != "er")]:
        pronunciation = syllabify([name + "2"])
        assert set(pronunciation[0].phones) <= set(PHONES)
        assert spoken_pinyin(Word(name, (0, 0), (pronunciation,), "zh")) == name + "2"


def test_sentences_do_not_end_at_initials_or_decimals():
    sentences = list(MANDARIN.sentences("J.K.罗琳赚了3.5亿。真的吗？“真的！”"))
    assert [sentence.words[-1].punctuation for sentence in sentences] == [".", "?", "!"]


def test_words_keep_their_spans():
    text = "我们 在图\r\n书馆花了$25。"
    assert [(word.text, text[slice(*word.span)]) for word in words(text)] == [
        ("我们", "我们"), ("在", "在"), ("图书馆", "图\r\n书馆"), ("花", "花"), ("了", "了"),
        ("二十五", "$25"), ("美元", "$25"),
    ]  # fmt: skip


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_hard_wrapped_lines_speak_as_the_clean_text(line_end):
    text = "银行行长在2031年3月9日说，价格上涨了15.5%，请拨打13812345678。你好，一点儿也不贵。"

    def heard(text):
        return [(word.text, word.pronunciations, word.punctuation) for word in words(text)]

    for width in range(5, 30):
        assert heard(line_end.join(textwrap.wrap(text, width))) == heard(text), width


def test_a_blank_line_ends_a_sentence_and_listed_numbers_stay_apart():
    assert len(list(MANDARIN.sentences("标题\n\n正文"))) == 2
    assert said("电话\n13812345678\n13912345678").count("幺三") == 2
    assert said("数字：\n12\n34") == "数字十二三十四"


def test_what_cannot_be_spoken_is_skipped_with_one_warning(caplog):
    with caplog.at_level(logging.WARNING):
        assert said("你 好😀こん\U0003134a。") == "你好"
    assert len(caplog.records) == 1 and "character 3" in caplog.text


def test_any_text_gives_speakable_words_in_order():
    generator = random.Random(0)
    pieces = [
        *"0123456789.,:/-~%$¥年月一不儿好第著乾嗯〇。，\n\r '@#^<(aeIVXǎüİß①Ⅳ²⁻₂½º>*=hms℃😀\0\ud800\u0301",
        "km",
        "ni3",
        "pm",
        "万",
    ]
    for _ in range(400):
        text = "".join(generator.choices(pieces, k=generator.randint(1, 24)))
        found = words(text)
        assert [word.span for word in found] == sorted(word.span for word in found), text
        for word in found:
            assert 0 <= word.span[0] < word.span[1] <= len(text), text
            assert re.fullmatch("[a-z]+[1-5]( [a-z]+[1-5])*", spoken_pinyin(word)), text


def test_a_lexicon_overrides_readings_and_segmentation():
    language = with_lexicon(MANDARIN, "单雄信 shan4 xiong2 xin4\n行长 xíng zhǎng\nGitHub k_h a _n 4", "test")
    assert pinyin("是单雄信的GitHub", language) == "shi4 shan4 xiong2 xin4 de5 kan4"
    assert pinyin("银行行长", language) == "yin2 hang2 xing2 zhang3"
    assert pinyin("进行长期", language) == pinyin("进行长期")
    assert pinyin("哪儿", with_lexicon(MANDARIN, lexicon_line(words("哪儿")[0]), "test")) == "nar3"
    with pytest.raises(TTSError, match=r"line 1.*not pinyin"):
        with_lexicon(MANDARIN, "好 xyz3", "test")


def test_markup():
    text = (
        '<speak>银行<break time="750ms"/><sub alias="2个">二</sub><say-as interpret-as="characters">AB</say-as></speak>'
    )
    found = [word for sentence in read_sentences(text, MANDARIN) for word in sentence.words]
    assert " ".join(map(spoken_pinyin, found)) == "yin2 hang2 liang3 ge4 ei1 bi4"
    assert found[0].pause == 0.75


def test_a_missing_extra_names_the_install_command(monkeypatch):
    monkeypatch.setattr(libraries, "find_spec", lambda name: None)
    with pytest.raises(TTSError, match=r"pip install 'tts-torch\[zh\]'"):
        build_language()


def test_the_polyphone_model_learns_from_context(tmp_path):
    path = tmp_path / "examples.tsv"
    path.write_text(
        "他姓▁曾▁。\tzeng1\n我姓▁曾▁。\tzeng1\n他▁曾▁去过。\tceng2\n我▁曾▁去过。\tceng2\n", encoding="utf-8"
    )
    examples, _ = polyphones.read_examples(path)
    model = polyphones.train(examples[::2])
    assert [choose_reading(place, model) for place, *_ in examples[1::2]] == ["zeng1", "ceng2"]


def shared_rows(name):
    return [line.split("\t") for line in (SHARED / name).read_text(encoding="utf-8").splitlines()]


@needs_shared
def test_reported_cases():
    cases = [row[1:] for row in shared_rows("cases.tsv") if row[0] == "zh"]
    assert cases and all(said(written) in readings.split(" | ") for written, readings in cases)


@needs_shared
def test_agreement_with_nemo():
    cases = normalisation.read_cases(SHARED / "normalisation/zh.tsv")
    matches = len(cases) - len(normalisation.differing("zh", cases))
    assert matches >= 174


def test_a_character_whose_simplified_form_has_no_reading_keeps_its_own():
    assert pinyin("王煇") == "wang2 hui1"
