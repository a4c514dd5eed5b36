"""What a voice takes along of its languages, so that it speaks wherever it is copied."""

from train.corpus.transcripts import Transcribed
from tts_torch.store.languages import file_role
from tts_torch.text.espeak.assembly import tables_in
from tts_torch.text.from_dictionary import FUNCTION_WORDS, language_files
from tts_torch.text.language import added_codes, languages_folder, load_language


def espeak_versions(text: Transcribed) -> dict[str, str]:
    return {code: version for code in text.languages if (version := load_language(code).espeak_version)}


def carried_files(text: Transcribed) -> dict[str, bytes]:
    """By role: the files in the user's folder for each language, and the function words that were guessed."""
    files: dict[str, bytes] = {}
    read_by_espeak = espeak_versions(text)
    for code in text.languages:
        folder = languages_folder() / code
        paths = tables_in(folder) if code in read_by_espeak else language_files(folder) if code in added_codes() else {}
        files |= {file_role(code, name): path.read_bytes() for name, path in paths.items()}
        if guessed := text.guessed_function_words.get(code):
            lines = ["# Guessed from the transcripts.", *sorted(guessed), ""]
            files[file_role(code, FUNCTION_WORDS)] = "\n".join(lines).encode()
    return files
