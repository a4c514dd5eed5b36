"""A voice's content, and reading it from its folder."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path

import torch
from safetensors import SafetensorError
from safetensors.torch import load_file
from torch import Tensor

from tts_torch.compute.arrays import Arrays, MissingArray, RequiredArrays
from tts_torch.config import NEURAL, Manifest, SpeakerData
from tts_torch.features.phoneset import PhoneSet
from tts_torch.io.pcm import map_int16
from tts_torch.io.records import unknown_name
from tts_torch.prosody.duration import DURATION_MODELS
from tts_torch.prosody.intensity import INTENSITY_MODELS
from tts_torch.prosody.intonation import INTONATION_MODELS
from tts_torch.prosody.phrasing import PHRASING_MODELS
from tts_torch.selection.inventory import Inventory
from tts_torch.selection.layout import LABELS
from tts_torch.selection.subcosts import unknown_fixed_weights, unknown_subcosts
from tts_torch.store.languages import carried_codes
from tts_torch.store.manifest import MANIFEST, checked_file, damaged, read_manifest, read_speaker


@dataclass(frozen=True)
class VoiceData:
    manifest: Manifest
    audio: Tensor  # [samples] int16: every recording, with zeros before, between and after them
    inventory: Inventory
    models: Arrays
    weights: Arrays  # the state of `Costs`; empty for uniform weights
    speaker: SpeakerData
    language_files: dict[str, bytes] = field(default_factory=dict)  # by role, for publishing; they are read in place

    @property
    def phones(self) -> PhoneSet:
        return PhoneSet(self.manifest.phones)


@contextmanager
def blaming_missing_arrays(folder: Path) -> Iterator[None]:
    """No other error is the voice's fault, so any other passes through as it is."""
    try:
        yield
    except MissingArray as error:
        raise damaged(folder, f"its files lack the array {error}, which {MANIFEST} calls for") from error


def _read_audio(path: Path) -> Tensor:
    if not (size := path.stat().st_size) or size % 2:
        raise damaged(path.parent, f"{path.name} is not 16-bit samples")
    return torch.from_numpy(map_int16(path))


def _read_arrays(path: Path) -> Arrays:
    try:
        return RequiredArrays(load_file(path))
    except SafetensorError as error:
        raise damaged(path.parent, f"{path.name} cannot be read ({error})") from error


def _mismatches(data: VoiceData) -> Iterator[str]:
    """What the manifest says that this release or the voice's other files do not bear out."""
    manifest, names, speaker = data.manifest, data.manifest.models, data.speaker
    for task, name, known in (
        ("phrasing", names.phrasing, [*PHRASING_MODELS]),
        ("duration", names.duration, [*DURATION_MODELS, NEURAL]),
        ("intensity", names.intensity, [*INTENSITY_MODELS, NEURAL]),
        ("intonation", names.intonation, [*INTONATION_MODELS, NEURAL]),
    ):
        if name not in known:
            yield unknown_name(f"models.{task}", name, known)
    yield from unknown_subcosts(manifest.selection)
    for side, subcosts in (("target", manifest.selection.target), ("join", manifest.selection.join)):
        if data.weights and data.weights[f"{side}.weights"].shape[1:] != (len(subcosts),):
            yield f"selection.{side} does not fit the stored weights"
    uses_phrases = manifest.selection.recorded or {"phrase", "sentence"} & {*manifest.selection.target}
    if uses_phrases and data.inventory.labels.shape[1] < len(LABELS):
        yield "the selection asks for recorded phrases, which the stored units do not name"
    if len(data.inventory.type_indexed) != len(data.phones) * manifest.parts:
        yield "the phones and their parts do not fit the stored units"
    if (data.inventory.recording >= len(speaker.recordings)).any():
        yield "the speaker's file lists too few recordings"


def read_voice(folder: Path) -> VoiceData:
    manifest = read_manifest(folder)
    with blaming_missing_arrays(folder):
        data = VoiceData(
            replace(manifest, languages=carried_codes(folder, manifest)),
            _read_audio(checked_file(folder, manifest, "audio")),
            Inventory.from_arrays(_read_arrays(checked_file(folder, manifest, "units"))),
            _read_arrays(checked_file(folder, manifest, "models")),
            _read_arrays(checked_file(folder, manifest, "weights")),
            read_speaker(folder, manifest),
        )
        if mismatch := next(_mismatches(data), None):
            raise damaged(folder, f"in {MANIFEST}, {mismatch.rstrip('.')}")
    # Only a build refuses these, because voices were stored with them and must still open.
    for message in unknown_fixed_weights(manifest.selection):
        logging.getLogger(__name__).warning("A fixed weight of the voice in %s has no effect: %s", folder, message)
    return data
