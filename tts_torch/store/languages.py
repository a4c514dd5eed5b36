"""The languages that a voice carries: an added language's files, or what it adds to one of eSpeak NG."""

import logging
from functools import partial
from pathlib import Path

from tts_torch.config import Manifest
from tts_torch.store.manifest import checked_file
from tts_torch.text.language import CarriedCode, Language, load_language

LANGUAGE_ROLE = "language"


def file_role(code: str, name: str) -> str:
    """Its key among the manifest's files."""
    return f"{LANGUAGE_ROLE}/{code}/{name}"


def _uncarried(code: str) -> Language:
    language = load_language(str(code))
    if language.espeak_version:
        logging.getLogger(__name__).warning(
            "The folder of the language %s, which this voice was built with, is missing, so eSpeak NG reads in its "
            "place. Set TTS_TORCH_LANGUAGES to the folder that holds it.",
            code,
        )
    return language


def _language(folder: Path, manifest: Manifest, code: str) -> Language:
    prefix = file_role(code, "")
    roles = (role for role in manifest.files if role.startswith(prefix))
    files = {role.removeprefix(prefix): checked_file(folder, manifest, role) for role in roles}
    if code in manifest.espeak:
        from tts_torch.text.espeak.assembly import espeak_language

        return espeak_language(code, files)
    if files:
        from tts_torch.text.from_dictionary import language_from_files

        return language_from_files(code, files)
    return _uncarried(code)


def carried_codes(folder: Path, manifest: Manifest) -> list[str]:
    """The manifest's languages, as codes for which `load_language` gives the voice's own."""
    return [CarriedCode(code, partial(_language, folder, manifest, code)) for code in manifest.languages]
