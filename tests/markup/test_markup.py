"""What markup does to the words. tests/output/test_markup_audio.py measures it in the sound."""

import string
import textwrap
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tts_torch import TTSError
from tts_torch.io.encodings import decode_text
from tts_torch.markup import Speaker
from tts_torch.markup.conventions import matching_language
from tts_torch.markup.requests import read_sentences, silence_seconds
from tts_torch.text import load_language
from tts_torch.text.records import Style

ENGLISH = load_language("en")
SPEAKER = Speaker([ENGLISH], median_pitch=200.0)
SABLE_HEAD = (
    '<?xml version="1.0"?>\n<!DOCTYPE SABLE PUBLIC "-//SABLE//DTD SABLE speech mark up//EN"\n "Sable.v0_2.dtd"\n[]>\n'
)


def read(text, markup="auto", speaker=SPEAKER):
    return list(read_sentences(text, speaker, markup=markup))


def words(text, markup="ssml", speaker=SPEAKER):
    return [word for sentence in read(text, markup, speaker) for word in sentence.words]


def said(text, markup="ssml", speaker=SPEAKER):
    return " ".join(word.text + word.punctuation for word in words(text, markup, speaker))


def without_places(sentences):
    return [
        (
            [replace(word, span=None) for word in each.words],
            [mark._replace(span=None) for mark in each.marks],
            each.silence,
        )
        for each in sentences
    ]


@pytest.mark.parametrize(
    ("marked", "plain"),
    [
        ("Dr. <emphasis>Smith</emphasis> paid $5 <mark name='m'/>million.", "Dr. Smith paid $5 million."),
        ("Press a <break/> key<break/>, please<break/>!", "Press a key, please!"),
        ("Hello.<break/> A dog barks.", "Hello. A dog barks."),
        ("5<break/>6 and May <break/> 7", "five six and May seven"),
        ("one<mark name='m'/>two", "one two"),
        ("It is 5 p.m. <break/> Then we go.", "It is 5 p.m. Then we go."),
        ("<s>One</s><s>Two?</s><p>Three</p>Four", "One. Two? Three. Four."),
        ("Hello\n  <mark name='m'/>\n\n  world", "Hello world"),
        ("AT&amp;T caf&#233; &#x41;nn <![CDATA[1 < 2]]><!-- no --><?no?>", "AT&T café Ann 1 < 2"),
        ('The <sub alias="World Wide Web">WWW</sub>, 1st', "The World Wide Web, first"),
        ("<meta name='a'/><audio src='x.wav'><desc>a bell</desc>Ding</audio>", "Ding"),
    ],
)
def test_tags_leave_the_reading_of_the_text_around_them_alone(marked, plain):
    expected, found = words(plain, "text"), words(marked)
    assert [(w.text, w.punctuation, w.pronunciations) for w in found] == [
        (w.text, w.punctuation, w.pronunciations) for w in expected
    ]


@pytest.mark.parametrize(
    ("kind", "format", "content", "reading"),
    [
        ("characters", "", "am1", "a m one"),
        ("spell-out", "", "a.b c", "a dot b, c"),
        ("characters", "", "Qz7#!", "q z seven pound exclamation mark"),
        ("characters", "", "x, (y).", "x, left parenthesis y right parenthesis dot"),
        ("digits", "", "-3.5", "minus three point five"),
        ("telephone", "", "-555.01#", "five five five, zero one pound"),
        ("digits", "", "1984", "one nine eight four"),
        ("telephone", "", "+1 (555) 0100", "plus one, five five five, zero one zero zero"),
        ("cardinal", "", "1984", "one thousand nine hundred eighty four"),
        ("cardinal", "", "-01200.1234", "minus one thousand two hundred point one two three four"),
        ("cardinal", "", "xiv", "fourteen"),
        ("ordinal", "", "22", "twenty second"),
        ("number", "ordinal", "III", "third"),
        ("date", "dmy", "3/4/2008", "april third two thousand eight"),
        ("date", "mdy", "3/4/2008", "march fourth two thousand eight"),
        ("date", "yyyymmdd", "19600910", "september tenth nineteen sixty"),
        ("date", "ymd", "????0922", "september twenty second"),
        ("date", "", "12/1999", "december nineteen ninety nine"),
        ("date", "dm", "10-9", "september tenth"),
        ("time", "hms24", "1430", "fourteen thirty"),
        ("fraction", "", "3+1/2", "three and a half"),
        ("currency", "", "$2", "two dollars"),
    ],
)
def test_say_as(kind, format, content, reading):
    assert said(f'Room <say-as interpret-as="{kind}" format="{format}">{content}</say-as>?') == f"room {reading}?"


def test_spelled_letters_are_said_by_name_and_keep_their_own_spans():
    text = '<say-as interpret-as="characters"> ai </say-as>'
    assert [(text[slice(*w.span)], w.pronunciations[0][0].phones) for w in words(text)] == [
        ("a", ("EY",)),
        ("i", ("AY",)),
    ]


@pytest.mark.parametrize(
    "attributes",
    [
        'alphabet="ipa" ph="təˈmɑːtəʊ"',
        'ph="tə.ˈmɑ.to͡ʊ"',
        "alphabet='x-sampa' ph='t@\"mA:toU'",
        'alphabet="cmu-arpabet" ph="T AH0 M AA1 T OW0"',
    ],
)
def test_phoneme_gives_the_pronunciation_in_any_alphabet(attributes):
    text = f"A <phoneme {attributes}>Tomato</phoneme>, a tomato"
    _, told, _, usual = words(text)
    assert (told.text, told.punctuation, text[slice(*told.span)]) == ("tomato", ",", "Tomato")
    assert [[(" ".join(s.phones), s.stress) for s in each] for each in told.pronunciations] == [
        [("T AX", 0), ("M AA", 1), ("T OW", 0)]
    ]
    assert usual.pronunciations[0] != told.pronunciations[0]


def test_phoneme_needs_no_readable_content_and_takes_an_ending(caplog):
    omega, name = words('<phoneme ph="oʊˈmeɪɡə">Ω</phoneme> <phoneme ph="wɪn">Nguyen</phoneme>\'s')
    assert len(omega.pronunciations[0]) == 3 and name.pronunciations[0][0].phones == ("W", "IH", "N", "Z")
    assert not caplog.records


@pytest.mark.parametrize(
    ("tags", "style"),
    [
        (['rate="50%"'], Style(rate=0.5)),
        (['rate="+50%"', 'rate="-50%"'], Style(rate=0.75)),
        (['rate="x-slow"', 'rate="default"'], Style()),
        (['rate="0%" pitch="0%" volume="0%"'], Style()),
        (['rate="fast"', 'rate="0" pitch="0Hz" volume="+0.00%"'], Style(rate=1.3)),
        (['rate="20%"'], Style(rate=0.25)),
        (['rate="10%" pitch="20%"'], Style(1.1, 1.2)),
        (['rate="1.5"', 'pitch="+12st"'], Style(1.5, 2.0)),
        (['pitch="150Hz"', 'pitch="+20Hz"'], Style(pitch=0.85)),
        (['volume="-20dB"'], Style(volume=0.1)),
        (['volume="50"'], Style(volume=0.5)),
        (['volume="silent"', 'volume="+6dB"'], Style(volume=0.0)),
        (['rate="900%" pitch="-999st" volume="+99999dB"'], Style(4.0, 0.5, 4.0)),
    ],
)
def test_prosody_applies_inside_its_element_only(tags, style):
    opening = "".join(f"<prosody {attributes}>" for attributes in tags)
    before, inside, after = words(f"one {opening}two{'</prosody>' * len(tags)} three")
    assert inside.style == pytest.approx(style) and before.style == after.style == Style()


@pytest.mark.parametrize("opening", ['<voice name="en-US-AvaNeural">', '<voice xmlns:mstts="urn:x">'])
def test_in_a_document_for_azure_every_percentage_is_a_change(opening):
    (word,) = words(f'{opening}<prosody rate="30%" pitch="50%" volume="20%">Hi</prosody></voice>')
    assert word.style == pytest.approx(Style(1.3, 1.5, 1.2))


@pytest.mark.parametrize(
    ("text", "is_silent"),
    [
        ('<prosody volume="0">Hi</prosody>', True),
        ('<prosody volume="-100%">Hi</prosody>', True),
        ("?! <break/>", True),
        ('<prosody volume="silent">Hi</prosody> you', False),
    ],
)
def test_speech_that_is_all_silence_warns(caplog, text, is_silent):
    read(text, "ssml")
    assert ("all silence" in caplog.text) == is_silent


@pytest.mark.parametrize("code", ["en", "es", "ca", "zh"])
@pytest.mark.parametrize("amount", ["${}", "-{}", "{} €", "{}%"])
def test_a_sign_outside_say_as_stays_with_its_number(code, amount):
    speaker, tagged = Speaker([load_language(code)]), amount.format('<say-as interpret-as="cardinal">25</say-as>')
    assert said(tagged, speaker=speaker) == said(amount.format(25), speaker=speaker)


@pytest.mark.parametrize(
    ("code", "text", "name"),
    [
        ("en", ";", "semicolon."),
        ("en", " ! ", "exclamation mark."),
        ("en", "-", "dash."),
        ("en", "<", "less than."),
        ("en", "<speak><mark name='m'/>&amp;</speak>", "ampersand."),
        ("es", "¿", "abrir interrogación."),
        ("ca", ":", "dos punts."),
        ("zh", "，", "逗号."),
    ],
)
def test_a_sign_that_stands_alone_is_said_by_name(code, text, name):
    assert said(text, "auto", Speaker([load_language(code)])) == name


@pytest.mark.parametrize("code", ["en", "es", "ca", "zh"])
def test_every_sign_of_the_keyboard_is_spelled(code, caplog):
    speaker = Speaker([load_language(code)])
    text = f'<say-as interpret-as="characters"><![CDATA[{string.punctuation}]]></say-as>'
    assert len({word.span for word in words(text, speaker=speaker)}) == len(string.punctuation) and not caplog.records


def test_sable_as_people_write_it_equals_its_ssml():
    sable = f"""{SABLE_HEAD}<Sable><LANGUAGE ID=ENGLISH><div type="paragraph">
        Tom & Ren&eacute; <EMPH LEVEL="2.0">won</emph> <BREAK MSEC=750> <Rate Speed="-50%">slowly</RATE>
        <MARKER MARK="here"><PITCH BASE="20%">up</PITCH> <break level="Large"></break>
        <VOLUME LEVEL="quiet" MARK="there">low</VOLUME><BREAK TYPE="?"/></DIV>
        <SAYAS MODE="literal">ab</SAYAS> <SAYAS MODE="date" MODETYPE="DMY">3/4/2008</SAYAS>
        <PRON SUB="toe">x</PRON> <PRON IPA="wɪn">Nguyen</PRON></LANGUAGE></SABLE>"""
    ssml = """<speak xmlns="http://www.w3.org/2001/10/synthesis" xml:lang="en-GB"><p>
        Tom &amp; René <emphasis level="strong">won</emphasis><break time=".75s"/><prosody rate="50%">slowly</prosody>
        <mark name="here"/><prosody pitch="+20%">up</prosody><break strength="strong"/>
        <mark name="there"/><prosody volume="soft">low</prosody>?<break/></p>
        <say-as interpret-as="characters">ab</say-as> <say-as interpret-as="date" format="dmy">3/4/2008</say-as>
        <sub alias="toe">x</sub> <phoneme ph="wɪn">Nguyen</phoneme></speak>"""
    assert without_places(read(sable)) == without_places(read(ssml))
    assert [word.pause for word in read(sable)[0].words] == [None, None, None, 0.75, None, 0.7, 0.4]


def test_silence_is_known_before_any_work():
    text = '<break time="1s"/>One<break time="2s"/><break time="500ms"/>two<break time="60s"/>three.<break time="3s"/>'
    assert sum(map(silence_seconds, read(text, "ssml"))) == pytest.approx(66.5)


def test_lang_switches_within_a_sentence_by_primary_tag(caplog):
    other = replace(ENGLISH, code="es-419")
    text = 'Say <lang xml:lang="es-MX">no 2</lang>, then <lang xml:lang="fr">non</lang>.'
    (sentence,) = read(text, "ssml", Speaker([ENGLISH, other]))
    assert [(w.language, w.punctuation) for w in sentence.words] == [
        ("en", ""), ("es-419", ""), ("es-419", ","), ("en", ""), ("en", "."),
    ]  # fmt: skip
    assert "does not speak 'fr'" in caplog.text and len(caplog.records) == 1
    assert matching_language("Spanish", [ENGLISH, other]) is matching_language("ES_es", [ENGLISH, other]) is other


def test_unknown_tags_warn_once_each_and_their_text_is_spoken(caplog):
    assert said("<speak>\n<amazon:effect name='x'>Hi</amazon:effect> <b>you</b> <b>two</b></speak>") == "hi you two."
    assert len(caplog.records) == 2 and "line 2, column 1" in caplog.text and "'amazon:effect'" in caplog.text


@pytest.mark.parametrize(
    ("text", "place", "cause"),
    [
        ("<speak>\n Hi <s>there</speak>", (2, 13), "<s> of line 2, column 5 is open"),
        ("<speak>\r\nHi", (1, 1), "never closed"),
        ("<speak>Hi</speak></p>", (1, 18), "closes nothing"),
        ("<speak>a & b</speak>", (1, 10), "&amp;"),
        ("<speak>1 < 2</speak>", (1, 10), "&lt;"),
        ('<speak><break time="1s/></speak>', (1, 14), "broken"),
        ("<speak><!-- Hi</speak>", (1, 8), "-->"),
        ("<speak>&#xD800;</speak>", (1, 8), "no character"),
        ('<speak>Hi<break time="soon"/></speak>', (1, 10), "no length"),
        ('<speak>Hi<break time="-1s"/></speak>', (1, 10), "no length"),
        ('<speak>Hi<break time="9999s"/></speak>', (1, 10), "too long"),
        ('<speak>Hi<break time="400s"/><break time="400s"/></speak>', (1, 30), "too long"),
        ('<speak><prosody rate="nan">Hi</prosody></speak>', (1, 8), "rate 'nan'"),
        ('<speak><phoneme ph="ʘa">Hi</phoneme></speak>', (1, 8), "no sound 'ʘ'"),
        ("<speak><mark/>Hi</speak>", (1, 8), "name"),
        ("<speak>&secret;</speak>", (1, 8), "refused"),
        ('<!DOCTYPE speak [<!ENTITY a "aaa">]><speak>&a;</speak>', (1, 1), "refused"),
        ('<?xml version="1.0"?>\n<!DOCTYPE speak SYSTEM "notes.txt"><speak>Hi</speak>', (2, 1), "refused"),
        ("<speak>" + "<s>" * 100 + "Hi", (1, 305), "100 deep"),
    ],
)
def test_bad_markup_names_its_line_and_column(text, place, cause):
    with pytest.raises(TTSError, match=f"line {place[0]}, column {place[1]}: .*{cause}"):
        read(text)


def test_the_deepest_nesting_allowed_is_spoken():
    assert said("<SABLE>" + "<EMPH MARK=a>" * 99 + "Hi" + "</EMPH>" * 99 + "</SABLE>", "auto") == "hi."


@pytest.mark.parametrize("text", ["1 < 2 & 3 > 2", "<3 you", "<speaker> Hi"])
def test_plain_text_with_angle_brackets_stays_plain(text):
    assert read(text) == list(ENGLISH.sentences(text))


def test_the_markup_can_be_turned_off_and_must_be_known():
    assert said("<speak>Hi", "text") == "speak hi."
    with pytest.raises(TTSError, match="ssml, sable"):
        read("Hi", "latex")


FRAGMENTS = [
    *("<s>", "</s>", "<p>", "</p>", "<break/>", '<break time="9s"/>', '<mark name="m"/>', "<emphasis>", "</emphasis>"),
    *('<sub alias="5 kg">a</sub>', '<phoneme ph="a"/>', '<say-as interpret-as="characters">a 1.</say-as>'),
    *('<say-as interpret-as="date">3/4</say-as>', '<lang xml:lang="xx">b</lang>', '<voice name="v">c</voice>'),
    *("&amp;", "<", "5", "May", "a", "'s", "Dr.", "$", ".", ",", "-", "/", "@b.com", " ", "\n\n", "🙂", "ß"),
]


@settings(max_examples=300, derandomize=True, deadline=None)
@given(st.lists(st.sampled_from(FRAGMENTS), max_size=10), st.sampled_from(["ssml", "sable", "text"]))
def test_any_mixture_is_read_in_order_or_refused(fragments, markup):
    text, other = "".join(fragments), Speaker([ENGLISH], name="v")
    try:
        sentences = read(text, markup, Speaker([ENGLISH, replace(ENGLISH, code="xx")], find=lambda name: other))
    except TTSError as error:
        assert "line" in str(error) or "at least one word" in str(error)
        return
    spans = [word.span for sentence in sentences for word in sentence.words]
    assert all(0 <= start < end <= len(text) for start, end in spans)
    assert [start for start, _ in spans] == sorted(start for start, _ in spans)
    assert all(sentence.words[-1].punctuation for sentence in sentences if sentence.words)
    assert sum(len(sentence.marks) for sentence in sentences) == text.count("<mark") * (markup != "text")


PROSE = [
    "Dr. Hale’s café, a well-known place, took $5 million on May 3, 2008 - or 1 1/2 times that. Call (555) 555-0147,",
    "Press * or # at 221 N. Oak St. in Reno, NV 89501. It is 5 x 3 km long, and Henry VIII is a king.",
]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252", "gb18030"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r", " \r\n  "])
def test_wrapped_and_encoded_files_read_as_the_clean_text(encoding, line_end):
    clean = without_places(read("\n\n".join(PROSE)))
    for width in (12, 17, 23, 40):
        wrapped = (line_end * 2).join(line_end.join(textwrap.wrap(paragraph, width)) for paragraph in PROSE)
        assert without_places(read(decode_text(wrapped.encode(encoding)))) == clean
        assert without_places(read(wrapped)) == clean
    assert wrapped[slice(*words(wrapped, "text")[-1].span)] == "king"


def test_a_given_pronunciation_is_kept_and_its_neighbours_adapt_to_it():
    strong, _, article, _ = words('<phoneme ph="ðiː">the</phoneme> dog, the <phoneme ph="ˈɛks">twenty</phoneme>')
    assert [each[0].phones for each in strong.pronunciations] == [("DH", "IY")] == [article.pronunciations[0][0].phones]
