"""The uses of `train.subset`: a recording script, the next one for a voice, and a part of a corpus."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from itertools import chain, count
from pathlib import Path

from train.config.settings import Settings
from train.corpus.transcripts import Transcribed, read_lexicon, read_transcripts
from train.coverage.greedy import Criteria, choose, choose_randomly, choose_recordings
from train.coverage.prompts import Prompts
from train.coverage.table import coverage_table
from train.coverage.units import describe_sounds
from tts_torch.config import SpeakerData
from tts_torch.errors import TTSError
from tts_torch.io.atomic import atomic_write
from tts_torch.io.encodings import read_text
from tts_torch.store.catalogue import find_voice
from tts_torch.store.manifest import read_manifest, read_speaker
from tts_torch.text import load_language
from tts_torch.text.alphabet import encoding_hints
from tts_torch.text.lexicon import with_lexicon

SCRIPT_MINUTES = 30
DEFAULT_SCRIPT = Path("outputs/script.txt")


@dataclass
class SubsetOptions:
    """`conf/subset.yaml` explains each key."""

    text: str | None
    minutes: float | None
    out: str | None
    overwrite: bool
    cover: str
    frequency: str
    wanted: list[float]
    divisor: float
    shortest: int
    longest: int
    encoding: str | None = None

    @property
    def criteria(self) -> Criteria:
        return Criteria(self.cover, self.frequency, tuple(self.wanted), self.divisor)


def _write_script(rows: Iterable[tuple[str, str]], options: SubsetOptions) -> Path:
    """An earlier script may be the only transcript of somebody's recordings, so it stays."""
    content = "".join(f"{name}|{text}\n" for name, text in rows).encode(errors="replace")

    def is_free(path: Path) -> bool:
        return options.overwrite or not path.is_file() or path.read_bytes() == content

    numbered = (DEFAULT_SCRIPT.with_stem(f"{DEFAULT_SCRIPT.stem}-{number}") for number in count(2))
    path = Path(options.out).expanduser() if options.out else next(filter(is_free, chain([DEFAULT_SCRIPT], numbered)))
    if not is_free(path):
        raise TTSError(f"{path} exists and would be lost. Give another out=, or overwrite=true.")
    with atomic_write(path) as file:
        file.write(content)
    return path


def _speaker_of(voice: str) -> SpeakerData:
    folder = find_voice(voice)
    speaker = read_speaker(folder, read_manifest(folder))
    if speaker.transcripts is None:
        raise TTSError(f"The voice {voice} does not list its transcripts. Build it again with train.build.")
    return speaker


def _new_ids(speaker: SpeakerData) -> Iterable[str]:
    taken = [*speaker.recordings, *(speaker.sources or {}).values()]
    numbers = [int(name[1:]) for name in taken if name[:1] in "sS" and name[1:].isdecimal()]
    return (f"s{number:04}" for number in count(max(numbers, default=0) + 1))


def _nothing_fits(minutes: float) -> TTSError:
    return TTSError(f"No sentence fits in {minutes:g} minutes. Raise minutes=.")


def script_from_text(source: Path, settings: Settings, options: SubsetOptions, extends_voice: bool) -> None:
    criteria, minutes = options.criteria, options.minutes or SCRIPT_MINUTES
    speaker = _speaker_of(settings.voice.name) if extends_voice else SpeakerData([], {})
    lexicon = speaker.lexicon or read_lexicon(settings.voice, settings.language)
    language = with_lexicon(load_language(settings.language), lexicon, settings.voice.lexicon or "The lexicon")
    transcripts = (speaker.transcripts or {}).get(settings.language, {})
    recorded = [read for text in transcripts.values() if (read := list(language.sentences(text)))]
    prompts = Prompts(language, range(options.shortest, options.longest + 1), chain.from_iterable(recorded))
    prose = read_text(source, encoding_hints([settings.language], options.encoding, "encoding="))
    sounds = describe_sounds(chain(recorded, ([each] for each in prompts.read(prose))), [settings.language])
    left_out = "; ".join(f"{number} {reason}" for reason, number in prompts.left_out.most_common()) or "none"
    if not prompts.written:
        raise TTSError(
            f"{source} has no sentence to record (left out: {left_out}). Give more text, or set language= to its own."
        )
    had, candidates = range(len(recorded)), range(len(recorded), len(sounds.seconds))
    chosen = choose(sounds, candidates, minutes * 60, criteria, had)
    if not chosen:
        raise _nothing_fits(minutes)
    texts = (prompts.written[text - len(recorded)] for text in chosen)
    path = _write_script(zip(_new_ids(speaker), texts, strict=False), options)
    random = choose_randomly(sounds, candidates, sounds.seconds[chosen].sum())
    sets = {"recorded": list(had), "+ chosen": [*had, *chosen], "+ random": [*had, *random]}
    print(coverage_table(sounds, sets if recorded else {"chosen": chosen, "random": random}))
    print(f"Sentences left out: {left_out}.")
    if len(chosen) == len(candidates):
        print(f"The text has less than the {minutes:g} minutes asked for, so all of it is chosen.")
    print(f"Wrote {len(chosen)} sentences, most useful first, to {path}. Record each under the name before its `|`.")


def part_of_corpus(
    settings: Settings, options: SubsetOptions, cut: Callable[[Settings], Transcribed] | None = None
) -> None:
    """`cut` gives the sentences of a corpus that has long recordings, as a build finds them."""
    criteria = options.criteria
    if options.minutes is None and settings.voice.share == 1:
        raise TTSError("Say how much of the corpus to choose: minutes=20, or voice.share=0.33.")
    text = read_transcripts(settings.voice, settings.language)
    if text.corpus.uncut:
        if cut is None:
            raise TTSError("The corpus has recordings that must be cut into sentences. Run train.export first.")
        text = cut(settings)
    recordings = text.corpus.recordings
    sounds = describe_sounds((text.sentences[each.id] for each in recordings), text.languages)
    seconds = options.minutes * 60 if options.minutes else settings.voice.share * sounds.seconds.sum()
    chosen = choose_recordings(sounds, seconds, criteria)
    if not chosen:
        raise _nothing_fits(seconds / 60)
    path = _write_script(((recordings[index].id, recordings[index].text) for index in chosen), options)
    random = choose_randomly(sounds, range(len(recordings)), seconds)
    print(coverage_table(sounds, {"chosen": chosen, "random": random}))
    print(f"Wrote the {len(chosen)} chosen recordings' names and texts to {path}.")
    if excerpts := sum(bool(recordings[index].excerpt) for index in chosen):
        print(
            f"{excerpts} of them are sentences of longer recordings, and have no files. To get files, run train.export "
            "with voice.share=, or export all and choose from that folder."
        )
