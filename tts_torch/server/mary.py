"""The HTTP interface of MaryTTS 5."""

import io
import logging
from collections.abc import Callable, Collection, Iterable, Mapping
from functools import partial

import soundfile
from fastapi import APIRouter, Request, Response
from fastapi.responses import PlainTextResponse

from tts_torch.errors import TTSError
from tts_torch.output.speech import Speech
from tts_torch.server.bodies import parse_form, read_body
from tts_torch.server.jobs import Job, Service
from tts_torch.server.limits import Refusal
from tts_torch.server.mary_effects import EFFECTS, scale_pitch_range, selected_effects, style_of
from tts_torch.server.replies import Content, JobReply
from tts_torch.server.voices import Listing, Voices, without_spaces
from tts_torch.text.records import Sentence, Style
from tts_torch.voice import Voice
from tts_torch.waveform.encoding import FORMATS, encode, to_pcm16

INPUT_TYPES = {
    "TEXT": "auto", "SSML": "ssml", "SABLE": "sable", "MARKDOWN": "markdown", "HTML": "html", "LITERAL": "text",
}  # fmt: skip
_ENCODED = {"WAVE": "wav", "MP3": "mp3", "Vorbis": "ogg"}
_JAVA_TYPES = {"AU": "audio/basic", "AIFF": "audio/x-aiff"}
AUDIO_FORMATS = [f"{name}_FILE" for name in (*_ENCODED, *_JAVA_TYPES)] + [f"{name}_STREAM" for name in _ENCODED]

_STOCK_SPEAKERS = (
    *("cmu-slt", "cmu-bdl", "cmu-rms", "cmu-nk", "dfki-prudence", "dfki-poppy", "dfki-spike", "dfki-obadiah"),
    *("dfki-pavoque-neutral", "dfki-pavoque-styles", "dfki-ot", "bits1", "bits2", "bits3", "bits4", "marylux"),
    *("enst-camille", "enst-dennys", "upmc-jessica", "upmc-pierre", "istc-lucia", "ac-irina"),
)
STOCK_VOICES = {"male", "female", *_STOCK_SPEAKERS, *(f"{name}-hsmm" for name in _STOCK_SPEAKERS)}
_LOCALES = {"en": "en_US"}  # MaryTTS's clients know no plain "en"
_LOWEST_FEMALE_PITCH = 160  # Hz; the list of voices must give a gender, and a voice records none

log = logging.getLogger(__name__)


def _locale(language: str) -> str:
    return _LOCALES.get(language, language.replace("-", "_"))


def _voice_line(voice: Listing) -> str:
    gender = "female" if voice.median_pitch >= _LOWEST_FEMALE_PITCH else "male"
    return f"{without_spaces(voice.name)} {_locale(voice.languages[0])} {gender} unitselection general"


def _choice(fields: Mapping[str, str], name: str, choices: Collection[str]) -> str:
    """The first choice is the default."""
    value = fields.get(name) or next(iter(choices))
    for choice in choices:
        if value.upper() in (choice.upper(), choice.upper().removesuffix("_FILE")):
            return choice
    raise Refusal(f"{name} cannot be {value[:80]!r}. Use one of: {', '.join(choices)}.")


def _java_file(speech: Speech, container: str) -> Content:
    file = io.BytesIO()
    with soundfile.SoundFile(file, "w", speech.sample_rate, 1, "PCM_16", format=container) as sound:
        sound.buffer_write(to_pcm16(speech.samples), "int16")
    return Content(_JAVA_TYPES[container], file.getvalue())


def _read(job: Job, voice: Voice, text: str, style: Style, markup: str) -> list[Sentence]:
    """A client that says TEXT has promised no markup, so what only looks like it must not fail the request."""
    try:
        return job.read(voice, text, style, markup)
    except TTSError as error:
        if markup != "auto":
            raise
        sentences = job.read(voice, text, style, "text")
        log.warning("A text is read literally, since it fails as markup. %s", error)
        return sentences


def _process(voices: Voices, fields: Mapping[str, str], job: Job) -> Content:
    if "INPUT_TEXT" not in fields:
        raise Refusal("INPUT_TEXT is missing. Send it in the query, or in a URL-encoded form.")
    markup = INPUT_TYPES[_choice(fields, "INPUT_TYPE", INPUT_TYPES)]
    _choice(fields, "OUTPUT_TYPE", ["AUDIO"])
    container, _, file_or_stream = _choice(fields, "AUDIO", AUDIO_FORMATS).partition("_")
    effects = selected_effects(fields)
    voice = voices.choose(fields.get("VOICE"), fields.get("LOCALE"), STOCK_VOICES)
    style = style_of(effects, voice.median_pitch)
    sentences = _read(job, voice, fields["INPUT_TEXT"], style, markup)
    if effects["F0Scale"] != 1:
        for index, sentence in enumerate(sentences):
            preview = Speech(job.preview(voice, [sentence]), voice.sample_rate)
            sentences[index] = job.compute(partial(scale_pitch_range, voice, sentence, preview, effects["F0Scale"]))
    spoken = job.speak(voice, sentences)
    if container in _JAVA_TYPES:
        return _java_file(Speech(list(spoken), voice.sample_rate), container)
    name = _ENCODED[container]
    if file_or_stream == "STREAM":
        return Content(FORMATS[name].media_type, encode((each.samples for each in spoken), voice.sample_rate, name))
    return Content(FORMATS[name].media_type, Speech(list(spoken), voice.sample_rate).encode(name))


def routes(service: Service) -> APIRouter:
    router = APIRouter()

    @router.api_route("/process", methods=["GET", "POST"])
    async def process(request: Request) -> Response:
        # Whatever the Content-Type says: Home Assistant's client sends none.
        fields = parse_form(request.scope["query_string"]) | parse_form(await read_body(request, service.limits))
        return JobReply(service, partial(_process, service.voices, fields))

    def add_list(path: str, lines: Callable[[], Iterable[str]]) -> None:
        router.add_api_route(
            path, lambda: PlainTextResponse("".join(f"{line}\n" for line in lines())), methods=["GET", "POST"]
        )

    listings = service.voices.listings
    add_list("/version", lambda: ["Mary TTS server 5.2 (impl. tts-torch)"])
    add_list("/voices", lambda: map(_voice_line, listings()))
    add_list("/locales", lambda: sorted({_locale(language) for voice in listings() for language in voice.languages}))
    add_list("/datatypes", lambda: [*(f"{name} INPUT" for name in INPUT_TYPES), "AUDIO OUTPUT"])
    add_list("/audioformats", lambda: AUDIO_FORMATS)
    add_list("/audioeffects", lambda: [f"{name} {each.parameter}:{each.default};" for name, each in EFFECTS.items()])
    return router
