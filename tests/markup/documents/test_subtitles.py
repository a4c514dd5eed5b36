"""SRT and WebVTT, as words and as sound."""

import numpy as np
import pytest

from tts_torch import TTSError

LONG = "Please leave your message after the tone and hang up"


def srt(*cues):
    def clock(seconds):
        return f"00:{int(seconds // 60):02}:{seconds % 60:06.3f}".replace(".", ",")

    return "".join(f"{n}\n{clock(start)} --> {clock(end)}\n{text}\n\n" for n, (start, end, text) in enumerate(cues, 1))


def heard(speech, source, text):
    """When the words of that part of the source start and end."""
    start = source.index(text)
    own = [word for word in speech.words if start <= word.span[0] < start + len(text)]
    return own[0].start, own[-1].end


@pytest.mark.parametrize(
    ("text", "reading"),
    [
        (
            srt((1, 2, "{\\an8}<b>Is it</b>\n<font color=red>late?</font>"), (3, 4, "♪"), (5, 6, "42")),
            "is it late? / forty two.",
        ),
        (srt((1, 2, "- Tea\n- No"), (2, 3, "We walked"), (3, 4, "to town.")), "tea. / no. / we walked, / to town."),
        (srt((5, 6, "Later."), (1, 2, "Sooner.")), "sooner. / later."),
        ("0:00:01.5 --> 0:00:02.0 X1:5\r\nOne\r\n2\r\n0:00:03,000-->0:00:04,000\r\n\r\nTwo", "one. / two."),
        (srt((1, 2, "Good"), (2, 2.01, "Good"), (2.01, 3, "Good\nDay"), (3, 4, "Day")), "good. / day. / day."),
        (
            "WEBVTT - a talk\n\nSTYLE\n::cue { color: red }\n\nintro\n00:01.000 --> 00:02.000 align:start\n"
            "<v Ann>Salt &amp; <00:00:01.500><c.loud>oil</c>.\n\nNOTE not\nthis\n\nend\n01:00.000 --> 01:02.000\nBye",
            "salt and oil. / bye.",
        ),
    ],
)
def test_only_the_text_of_cues_is_read(said, text, reading):
    assert said(text) == reading


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (srt((1, 2, "A"), (4, 3, "B")), "line 6, .*ends before it starts"),
        (srt((1, 2, "A")) + "2\n00:00:0x,000 --> 00:00:04,000\nB", "line 6, .*cannot be read"),
        ("1\n99:00:01,000 --> 99:00:02,000\nA", "past 24 hours"),
        ("Just words.", "no cue"),
        (srt((1, 2, "♪")), "no words"),
    ],
)
def test_faults_are_named(read, text, cause):
    with pytest.raises(TTSError, match=cause):
        read(text, "srt")


def test_cues_are_spoken_at_their_times_and_hurried_only_if_short(voice, caplog):
    natural = voice.synthesize(f"{LONG}.").words
    length = natural[-1].end - natural[0].start
    cues = [
        (1.5, 9, f"{LONG}."),
        (10, 10 + 0.7 * length, f"{LONG}!"),
        (10 + 0.7 * length, 20, "Yes. No."),
        (95, 97, "Bye."),
    ]
    source = srt(*cues)
    speech = voice.synthesize(source)
    times = [heard(speech, source, text) for _, _, text in cues]
    for (start, end, _), (first, last) in zip(cues, times, strict=True):
        assert first == pytest.approx(start, abs=0.03) and last <= end
    assert times[0][1] - times[0][0] == pytest.approx(length, abs=0.01)
    assert times[1][1] > cues[1][1] - 0.3 and speech.duration == pytest.approx(97) and not caplog.records
    assert np.array_equal(np.concatenate([each.samples for each in voice.stream(source)]), speech.samples)
    assert "Yes.\n" in speech.timings("srt") and "00:01:3" in speech.timings("srt")


def test_a_cue_that_cannot_fit_warns_loses_no_word_and_shifts_no_later_cue(voice, caplog):
    source = srt((1, 1.4, f"{LONG}."), (1.4, 6, "Thank you."), (8, 9, "Bye."))
    speech = voice.synthesize(source)
    (warning,) = caplog.messages
    assert "00:00:01.000 cannot fit" in warning and len(speech.words) == 13
    assert heard(speech, source, "Thank")[0] > heard(speech, source, LONG)[1]
    assert heard(speech, source, "Bye")[0] == pytest.approx(8, abs=0.03)
