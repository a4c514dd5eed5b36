import numpy as np
import pytest
from speak2mary import MaryTTS

TEXT = "Please enter your number. Thank you, café & co!"


@pytest.fixture
def mary(server):
    return lambda **options: MaryTTS(server.host, server.port, **options)


@pytest.mark.parametrize("codec", MaryTTS.supported_codecs())
def test_home_assistants_client_gets_the_default_voice(mary, voice, pcm_of, codec):
    audio = mary(codec=codec, locale="de").speak(TEXT)
    assert audio[:4] == {"WAVE_FILE": b"RIFF", "AU_FILE": b".snd", "AIFF_FILE": b"FORM"}[codec]
    assert pcm_of(audio) == voice.synthesize(TEXT).encode("pcm")


def test_get_latin_1_and_streaming_give_the_same_speech(server, voice, pcm_of):
    expected = voice.synthesize("Café. Two.").encode("pcm")
    for query in ("Caf%C3%A9.+Two.&LOCALE=en_GB", "Caf%E9.+Two.&VOICE=second_<b>one", "Café. Two.&AUDIO=WAVE_STREAM"):
        assert pcm_of(server.http.get(f"/process?INPUT_TEXT={query}").content) == expected


@pytest.mark.parametrize(
    ("input_type", "markup"),
    [("SSML", '<speak>One <break time="2s"/> two.</speak>'), ("SABLE", '<SABLE>One <BREAK MSEC="2000"/> two.</SABLE>')],
)
def test_markup_is_read_unless_the_text_is_literal(server, mary, voice, pcm_of, input_type, markup):
    spoken = pcm_of(mary(input_type=input_type).speak(markup))
    assert spoken == voice.synthesize(markup).encode("pcm")
    assert len(spoken) / 2 / voice.sample_rate == pytest.approx(voice.synthesize("One two.").duration + 2, abs=0.6)
    assert pcm_of(mary().speak(markup)) == spoken
    literal = server.http.post("/process", data={"INPUT_TEXT": markup, "INPUT_TYPE": "LITERAL"})
    assert pcm_of(literal.content) == voice.synthesize(markup, markup="text").encode("pcm") != spoken


@pytest.mark.parametrize("text", ["<speak> opens R&D notes", "<speak/>", '<speak>Wait <break time="500s"/></speak>'])
def test_text_that_fails_as_markup_is_read_literally(mary, voice, pcm_of, text):
    assert pcm_of(mary().speak(text)) == voice.synthesize(text, markup="text").encode("pcm")


def test_effects_are_prosody_modifications(mary, voice, pcm_of):
    def spoken(**effects):
        return pcm_of(mary().speak("Thank you.", effects))

    higher = 1 + 50 / voice.median_pitch
    assert spoken(Rate="durScale:2.0;") == voice.synthesize("Thank you.", rate=0.5).encode("pcm")
    assert spoken(Volume="amount=0.5") == voice.synthesize("Thank you.", volume=0.5).encode("pcm")
    assert spoken(F0Add="") == voice.synthesize("Thank you.", pitch=higher).encode("pcm")
    assert spoken(Volume="amount:10.0;") == voice.synthesize("Thank you.", volume=4).encode("pcm")
    assert spoken(F0Scale="f0Scale:1.0;") == spoken() != spoken(F0Scale="f0Scale:2.0;")


def test_f0_scale_changes_the_range_and_keeps_the_mean(voice):
    from tts_torch.output.speech import Speech
    from tts_torch.server.mary_effects import scale_pitch_range

    def pitches(speech):
        return np.array([unit.pitch for unit in voice.explain(speech) if unit.pitch])

    [sentence] = voice.read("Please enter your number and then press the pound key.")
    plain = Speech(voice.speak([sentence]), voice.sample_rate)
    flat, lively = (
        pitches(Speech(voice.speak([scale_pitch_range(voice, sentence, plain, scale)]), voice.sample_rate))
        for scale in (0, 2)
    )
    assert flat.std() < pitches(plain).std() < lively.std()
    assert [flat.mean(), lively.mean()] == pytest.approx([pitches(plain).mean()] * 2, rel=0.05)


def test_lists_have_marys_layout_and_every_listed_format_works(server):
    def lines(path):
        return server.http.get(path).text.splitlines()

    assert lines("/voices") == [f"{name} en_US female unitselection general" for name in ("first", "second_<b>one")]
    assert lines("/locales") == ["en_US"]
    assert lines("/version")[0].startswith("Mary TTS server 5")
    inputs = ("TEXT", "SSML", "SABLE", "MARKDOWN", "HTML", "LITERAL")
    assert lines("/datatypes") == [*(f"{name} INPUT" for name in inputs), "AUDIO OUTPUT"]
    assert "Rate durScale:1.5;" in lines("/audioeffects")
    for name in lines("/audioformats"):
        reply = server.http.post("/process", data={"INPUT_TEXT": "One.", "AUDIO": name})
        assert reply.headers["content-type"].startswith("audio/") and len(reply.content) > 1000
        assert ("content-length" in reply.headers) == name.endswith("_FILE")


@pytest.mark.parametrize(
    ("fields", "told"),
    [
        ({"VOICE": "nobody"}, "first, second"),
        ({"LOCALE": "tlh"}, "first (en)"),
        ({"INPUT_TEXT": " "}, "empty"),
        ({"INPUT_TEXT": "a\0b\0\0c"}, "binary"),
        ({"INPUT_TEXT": "<speak>R&D", "INPUT_TYPE": "SSML"}, "Bad markup"),
        ({"INPUT_TYPE": "RAWMARYXML"}, "SSML"),
        ({"OUTPUT_TYPE": "PHONEMES"}, "AUDIO"),
        ({"AUDIO": "MIDI_FILE"}, "WAVE_FILE"),
        ({"effect_Robot_selected": "on"}, "F0Add"),
        ({"effect_Rate_selected": "on", "effect_Rate_parameters": "durScale:nan"}, "durScale:1.5"),
    ],
)
def test_errors_name_the_fix(server, fields, told):
    reply = server.http.post("/process", data={"INPUT_TEXT": "Hello."} | fields)
    assert (reply.status_code, reply.headers["content-type"]) == (400, "text/plain; charset=utf-8")
    assert told in reply.text


@pytest.mark.parametrize(
    ("kind", "text"),
    [
        ("TEXT", "See [this](http://a.example)."),
        ("MARKDOWN", "See *this*.\n\n    code"),
        ("HTML", "<p>See this.<style>a"),
    ],
)
def test_documents_are_read_without_their_markup(server, voice, pcm_of, kind, text):
    reply = server.http.post("/process", data={"INPUT_TEXT": text, "INPUT_TYPE": kind})
    assert pcm_of(reply.content) == voice.synthesize("See this.").encode("pcm")
