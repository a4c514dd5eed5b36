import logging
import re
import sys
import textwrap
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from benchmarks import normalisation
from tts_torch.errors import TTSError
from tts_torch.text import load_language
from tts_torch.text.en import numbers
from tts_torch.text.records import PUNCTUATION
from tts_torch.text.sentences import MAX_WORDS, MIN_PIECE_WORDS
from tts_torch.text.tables import read_table
from tts_torch.text.tokens import RULE_REACH, Rule, Tokenizer

ENGLISH = load_language("en")
SHARED = Path(__file__).parents[3] / "shared" / "text"


def read(text):
    """Words and marks, with letters said by name in capitals."""
    tokens = ENGLISH.tokenizer.tokens(text, lambda character, index: None)
    return " ".join((token.text.upper() if token.is_letter else token.text) + token.punctuation for token in tokens)


def sentences(text):
    return [" ".join(word.text + word.punctuation for word in sentence.words) for sentence in ENGLISH.sentences(text)]


READINGS = """
1,204,017 | one million two hundred four thousand seventeen
-3.07 or .5 | minus three point zero seven or point five
007 | zero zero seven
the 23rd and 40th | the twenty third and fortieth
2/3 or 1 1/2 lb or ¼ tsp | two thirds or one and a half pounds or one quarter teaspoon
in 1905, 2004 and 2019 | in nineteen oh five, two thousand four and twenty nineteen
1812 people | one thousand eight hundred twelve people
1914–18 | nineteen fourteen to eighteen
the '60s and 1880s | the sixties and eighteen eighties
Oct. 3, 1990 | october third nineteen ninety
on 9 June 1851 | on the ninth of june eighteen fifty one
2024-02-29 | february twenty ninth twenty twenty four
13/11/2008 | november thirteenth two thousand eight
you may 5 times | you may five times
7:05 a.m. or 8:00 or 9am-5pm | seven oh five A M or eight o'clock or nine A M to five P M
$1.01 or £0.30 or 6€ | one dollar and one cent or thirty pence or six euros
$2.5bn | two point five billion dollars
a $5 bill | a five dollar bill
1 kg at 60 km/h | one kilogram at sixty kilometers per hour
5 in the box | five in the box
5-10% of 30 m² | five to ten percent of thirty square meters
6'1" | six feet one inch
(212) 555-0147 | two one two, five five five, zero one four seven
500-1000 | five hundred to one thousand
extension 1234 | extension one two three four
Louis XIV in Chapter IX | louis the fourteenth in chapter nine
the part I like | the part i like
St. Paul is on Oak St. now | saint paul is on oak street now
415 N Pine Ave, Reno, NV 89501 | four fifteen north pine avenue, reno, nevada eight nine five zero one
see No. 4, e.g. pp. 2-3 | see number four, for example pages two to three
NATO and the FBI sell CDs | nato and the F B I sell C D'S
TELL US NOW | tell us now
the US and AT&T | the U S and A T and T
Plan A is a plan | plan A is a plan
getHTTPResponse | get H T T P response
H.323 | H three twenty three
jo_lee@mail.example.com | J O underscore lee at mail dot example dot com
www.example.org/faq | W W W dot example dot org slash F A Q
press * or # | press star or pound
**very** #1 | very number one
7-2=5 | seven minus two equals five
“It’s here”—he said (twice): yes | it's here, he said, twice; yes
ﬁne cafe\u0301 hy\u00adphen ＡＢＣ | fine café hyphen A B C
$1.5 M or €3,50 or CHF 20 | one point five million dollars or three euros and fifty cents or twenty swiss francs
10 000 or 1,000s or 2e-5 | ten thousand or thousands or two times ten to the power of minus five
3 million km per hr | three million kilometers per hour
3 mg/kg/day | three milligrams per kilogram per day
2x8 m2 | two by eight square meters
a 12" pie, 6 in. wide | a twelve inch pie, six inches wide
"Take 12" he said | take twelve he said
3/4 inch or 1/2 mile | three quarters of an inch or half a mile
it took 1:02:00 | it took one hour and two minutes
at 1:02:03 | at one oh two and three seconds
Mon-Fri from 12/2020 | monday to friday from december twenty twenty
Sun and sea in 2020/21 | sun and sea in twenty twenty to twenty one
John Smith III in WWII | john smith the third in world war two
Austin, TX and/or I/O | austin, texas and or I O
α rays in λόγος | alpha rays in
ourdailynews.com | our daily news dot com
con-tinue the well-known go-to | continue the well known go to
"""


CASES = [line.split(" | ") for line in READINGS.strip().splitlines()]
CASES += read_table(Path(__file__).with_name("english_readings.tsv"))


@pytest.mark.parametrize(("written", "spoken"), CASES)
def test_readings(written, spoken):
    assert read(written) == spoken


@settings(derandomize=True, database=None)
@given(st.integers(0, 10**numbers.MAX_DIGITS - 1))
def test_a_cardinal_adds_up_to_its_value(value):
    small = {word: index for index, word in enumerate(numbers.ONES)}
    small |= {word: 10 * index for index, word in enumerate(numbers.TENS)}
    scales = {name: size for size, name in numbers.SCALES}
    total = group = 0
    for word in read(f"{value:,}").split():
        if word in small:
            group += small[word]
        elif word == "hundred":
            group *= 100
        else:
            total, group = total + group * scales[word], 0
    assert total + group == value


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Mr. J. R. Hale paid 2.5 euros. Why?!", ["mister j r hale paid two point five euros.", "why?"]),
        ("The U.S. Navy left the U.S. It sank", ["the u s navy left the u s.", "it sank."]),
        ("Figs, etc. Bob came at 5 p.m. Monday.", ["figs, et cetera.", "bob came at five p m monday."]),
        ("So do I. John agrees (mostly)", ["so do i.", "john agrees, mostly."]),
        ("Title\r\n\r\nOne wrapped\r\nline", ["title.", "one wrapped line."]),
        ("Well... Go... now", ["well.", "go, now."]),
        (" ...?! ", []),
        ("", []),
    ],
)
def test_sentence_ends(text, expected):
    assert sentences(text) == expected


def test_an_overlong_sentence_is_cut_at_its_best_place():
    assert [len(text.split()) for text in sentences("go " * 30 + "on, " + "go " * 40)] == [31, 40]
    first, second = sentences("go " * 30 + "because " + "go " * 40)
    assert first.endswith("go,") and second.startswith("because")


def test_text_without_punctuation_comes_in_bounded_pieces():
    lengths = [len(text.split()) for text in sentences("go " * 1000)]
    assert sum(lengths) == 1000 and min(lengths) >= MIN_PIECE_WORDS and max(lengths) <= MAX_WORDS


def test_words_keep_their_spans():
    text = "😀 Dr. O’Neil paid $21."
    (sentence,) = ENGLISH.sentences(text)
    assert [text[slice(*word.span)] for word in sentence.words] == ["Dr.", "O’Neil", "paid", "$21", "$21", "$21"]


def test_the_unspeakable_is_skipped_with_one_warning_when_reached(caplog):
    with caplog.at_level(logging.WARNING):
        stream = ENGLISH.sentences("One here. Two here. Hi 😀 there 你好 Привет.")
        next(stream)
        assert not caplog.records
        assert [word.text for word in list(stream)[-1].words] == ["hi", "there"]
    assert len(caplog.records) == 1 and "😀" in caplog.text


WRITTEN = [line.partition(" | ")[0] for line in READINGS.strip().splitlines()]


def assert_same_as_wrapped(text, wrapped):
    def spoken(source):
        tokens = ENGLISH.tokenizer.tokens(source, lambda character, index: None)
        return [(each.text, each.tag, each.punctuation, "".join(source[slice(*each.span)].split())) for each in tokens]

    assert spoken(wrapped) == spoken(text)


@pytest.mark.parametrize("line_end", ["\n", "\r\n", " \n    ", "  "])
def test_a_line_may_end_at_any_space(line_end):
    for text, _ in CASES:
        assert_same_as_wrapped(text, text.replace(" ", line_end))


@pytest.mark.parametrize("width", [22, 35, 72])
def test_wrapped_text_reads_as_the_clean_text(width):
    text = ". ".join(WRITTEN)
    assert_same_as_wrapped(text, textwrap.fill(text, width, break_long_words=False))


def test_hyphenated_line_ends_and_lists():
    assert read("We con-\ntinue for 5-\n10 days\n* figs\n* tea") == "we continue for five to ten days, figs, tea"


def test_rules_see_a_bounded_window():
    tokenizer = Tokenizer([Rule("a", "a+", lambda match: "run")])
    assert len(list(tokenizer.tokens("a" * 3 * RULE_REACH, print))) == 3


FRAGMENTS = [*"0123456789.,:/-$%'\"#*@()+ \nAIVXaesx½°é\u0301ß", "Dr", "May ", "th", "pm", "km", "www.", ".com", "00"]
FRAGMENTS += [*"€<>\\αΩh\r", "read ", "Mon", "Rs", "e-", "000", "per ", "Henry ", "lives'", "n't"]
FRAGMENTS += [*"~=^²⁻ⁿ₂Ⅳ①º′→★mdK", "Sat", "ooo", "code ", "due ", "wind ", "1/2", "10", ", Wis."]


@settings(derandomize=True, database=None, deadline=None, max_examples=400)
@given(st.text() | st.lists(st.sampled_from(FRAGMENTS), max_size=30).map("".join))
def test_any_text_gives_well_formed_sentences(text):
    last_start = 0
    for sentence in ENGLISH.sentences(text):
        assert 0 < len(sentence.words) <= MAX_WORDS and sentence.words[-1].punctuation
        for word in sentence.words:
            assert last_start <= word.span[0] < word.span[1] <= len(text)
            last_start = word.span[0]
            assert word.text == word.text.lower() and word.punctuation in PUNCTUATION and word.pronunciations
            for syllable in (syllable for form in word.pronunciations for syllable in form):
                assert syllable.phones and set(syllable.phones) <= ENGLISH.phones.keys()


def calls_to_read(text):
    """Work without a clock. No single call can take long, because a rule sees a bounded window."""
    calls = 0

    def count(frame, event, argument):
        nonlocal calls
        calls += 1

    sys.setprofile(count)
    try:
        list(ENGLISH.sentences(text))
    finally:
        sys.setprofile(None)
    return calls


@settings(derandomize=True, database=None, deadline=None, max_examples=20)
@given(st.lists(st.sampled_from(FRAGMENTS), min_size=1, max_size=5).map("".join))
def test_work_grows_in_proportion_to_the_text(piece):
    text = piece * (2 * RULE_REACH // len(piece))
    list(ENGLISH.sentences(text))
    list(ENGLISH.sentences(text * 3))  # fills the caches for both lengths
    assert calls_to_read(text * 3) <= 5 * calls_to_read(text)


def test_bad_input_names_the_fix():
    with pytest.raises(TTSError, match=r"'xx'.*one of: .*en"):
        load_language("xx")
    with pytest.raises(TTSError, match="Decode"):
        ENGLISH.sentences(b"bytes")


@pytest.mark.skipif(not SHARED.is_dir(), reason="needs the reference texts in ../shared/text")
def test_reference_cases():
    rows = [line.split("\t") for line in (SHARED / "cases.tsv").read_text(encoding="utf-8").splitlines()]
    english = [row for row in rows if row[0] == "en"]
    assert english
    for _, written, spoken in english:
        assert re.sub("[,;.?!]", "", read(written).lower()) in spoken.split(" | ")


@pytest.mark.skipif(not SHARED.is_dir(), reason="needs the reference texts in ../shared/text")
def test_agreement_with_nemo():
    cases = normalisation.read_cases(SHARED / "normalisation" / "en.tsv")
    matches = len(cases) - len(normalisation.differing("en", cases))
    assert matches >= 0.8 * len(cases)
