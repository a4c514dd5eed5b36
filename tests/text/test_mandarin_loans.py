"""English words, acronyms and names in pinyin inside Mandarin."""

import subprocess
import sys
from itertools import product

import pytest

from tts_torch.text import load_language
from tts_torch.text.lexicon import with_lexicon
from tts_torch.text.records import Syllable
from tts_torch.text.zh import spoken_pinyin
from tts_torch.text.zh.loans import adapt
from tts_torch.text.zh.pinyin import PLAIN_SYLLABLES

MANDARIN = load_language("zh")


def words(text, language=MANDARIN):
    return [word for sentence in language.sentences(text) for word in sentence.words]


def test_english_words_are_words_with_their_spans():
    text = "用Excel或Word写 email。"
    assert [(word.text, text[slice(*word.span)]) for word in words(text) if word.text.isascii()] == [
        ("excel", "Excel"), ("word", "Word"), ("email", "email"),
    ]  # fmt: skip


@pytest.mark.parametrize(
    ("written", "spoken"),
    [
        ("Google", "gu1 gou5"),
        ("team", "ti4 mu5"),
        ("hello", "he3 lou4"),
        ("style", "si5 tai4 ou5"),
        ("Twitter", "tui1 te5"),
        ("like", "lai4 ke5"),  # could be pinyin
        ("Hangzhou", "hang2 zhou1"),
        ("Shanghai", "shang4 hai3"),  # is English too
        ("Xiaomi", "xiao2 mi3"),
        ("HUAWEI", "hua2 wei2"),
        ("Xi'an", "xi1 an1"),
        ("hmm", "en4"),
    ],
)
def test_pronunciations(written, spoken):
    assert [spoken_pinyin(word) for word in words(written)] == [spoken]


@pytest.mark.parametrize(
    ("written", "spoken"),
    [
        ("GPU USB HTML", "g p u u s b h t m l"),
        ("nba vip pdf", "n b a v i p p d f"),
        ("NaCl", "n a c l"),
        ("CHROME", "chrome"),
        ("ChatGPT", "chat g p t"),
        ("Mate3 demo", "mate 三 demo"),
        ("don't café", "don't cafe"),
        ("taobao.com", "taobao 点 c o m"),
        ("他对我们大家说good\nmorning", "他 对 我们 大家 说 good morning"),
    ],
)
def test_what_is_spelled_and_what_is_said(written, spoken):
    assert " ".join(word.text for word in words(written)) == spoken


def test_every_english_syllable_becomes_mandarin_ones():
    phones = load_language("en").phones
    vowels = [symbol for symbol, phone in phones.items() if phone.manner == "vowel"]
    consonants = [(symbol,) for symbol in phones if symbol not in vowels]
    onsets = [(), *consonants, ("S", "T", "R"), ("K", "W"), ("P", "Y")]
    for onset, vowel, coda in product(onsets, vowels, [(), ("N",), ("NG",), ("L",), ("R",), ("M", "P", "S")]):
        spoken = adapt((Syllable((*onset, vowel, *coda), 1),))
        assert all(each[:-1] in PLAIN_SYLLABLES for each in spoken)
        assert [each[-1] for each in spoken if each[-1] != "5"] == ["4"]


def test_a_lexicon_wins_over_english_and_pinyin():
    language = with_lexicon(MANDARIN, "google gu3 ge1\nBeijing jing1 cheng2\nChatGPT liao2 tian1", "test")
    assert [spoken_pinyin(word) for word in words("Google，Beijing，ChatGPT", language)] == [
        "gu3 ge1", "jing1 cheng2", "liao2 tian1",
    ]  # fmt: skip


def test_english_is_loaded_only_for_an_english_word():
    script = (
        "import sys; from tts_torch.text import load_language\n"
        "for text in sys.argv[1:]:\n"
        "    list(load_language('zh').tokenizer.tokens(text, print)); print('tts_torch.text.en' in sys.modules)"
    )
    texts = ["CPU, HTML, 5km, Beijing, ni3 hao3", "window"]
    result = subprocess.run([sys.executable, "-c", script, *texts], capture_output=True, text=True, check=True)
    assert result.stdout.split() == ["False", "True"]
