"""Reads a command's own arguments before Hydra reads the voice's."""

import os
import re
import sys
from collections.abc import Iterable
from pathlib import Path

import yaml
from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.core.override_parser.types import Override
from hydra.errors import HydraException

from tts_torch.store.catalogue import voice_names

_PACKAGED = Path(__file__).parents[1] / "conf"
CONF = _PACKAGED if _PACKAGED.is_dir() else Path(__file__).parents[2] / "conf"
_REMEMBERED_PATHS = ("voice.corpus", "voice.labels", "voice.lexicon")  # made absolute, to work from any folder
_OTHER_LANGUAGE = "voice.also."  # a folder or the name of a source
_RECOGNISER = "voice.recogniser"  # a folder or the name of a model
_TEXT_KEYS = (
    *_REMEMBERED_PATHS,
    "voice.name",
    "voice.speaker",
    "voice.encoding",
    _RECOGNISER,
    "evaluate.output",
    "evaluate.recogniser",
)
_HYDRA_FOLDERS = ("hydra.run.dir", "hydra.sweep.dir", "hydra.sweep.subdir")
# A comma with a space after it is part of a name.
_SWEPT_VALUE = re.compile(r"""('[^']*'(?=,|$)|"[^"]*"(?=,|$)|(?:\$\{[^}]*\}|, |[^,])+)""")
_TABLE_ENTRY = re.compile(r"\s*([\w-]+)\s*:\s*(.*?)\s*(?:,(?=\s*[\w-]+\s*:)|$)")
_REFERENCE_START = re.compile(r"(\\*)\$\{(?=(?:(\w+)[\w.]*(:[^}]*)?\})?)")


def override_key(override: str) -> str:
    return override.partition("=")[0].lstrip("+~")


def _is_override(argument: str) -> bool:
    return argument.startswith("~") or ("=" in argument and not argument.startswith("-"))


def _unquoted(value: str) -> str:
    return value[1:-1] if len(value) > 1 and value[0] == value[-1] and value[0] in "'\"" else value


def group_names() -> list[str]:
    """The keys whose value chooses a file."""
    return sorted(path.name for path in CONF.iterdir() if path.is_dir())


def _escape_unless_reference(found: re.Match[str]) -> str:
    """`${system}` and `${oc.env:HOME}` keep their meaning. Any other `${` is part of a name."""
    backslashes, root, resolver = found.groups()
    keys = {*yaml.safe_load((CONF / "config.yaml").read_bytes()), *group_names()}
    return backslashes * 2 + ("${" if resolver or root in keys else "\\${")


def _quoted(text: str) -> str:
    text = _REFERENCE_START.sub(_escape_unless_reference, text)
    return "'" + re.sub(r"(\\*)('|\Z)", lambda found: found[1] * 2 + (found[2] and "\\'"), text) + "'"


def _text_value(key: str, value: str) -> str:
    if value == "null":
        return value
    text = _unquoted(value)
    path = os.path.expanduser(text)
    may_be_folder = key == _RECOGNISER or key.startswith(_OTHER_LANGUAGE)
    is_remembered = key in _REMEMBERED_PATHS or (may_be_folder and os.path.isdir(path))
    begins_with_reference = _quoted(text).startswith("'${")
    return _quoted(str(Path(path).absolute()) if is_remembered and not begins_with_reference else text)


def _swept_values(value: str) -> list[str]:
    """Commas separate the values of a sweep, unless they lie in the name of a folder or file that exists."""
    path = Path(os.path.expanduser(value))
    if any("," in each.name and os.path.exists(each) for each in (path, *path.parents)):
        return [value]
    return _SWEPT_VALUE.findall(re.sub(r"^choice\((.*)\)$", r"\1", value)) or [value]


def _parsed(override: str) -> Override | None:
    try:
        return OverridesParser.create().parse_overrides([override])[0]
    except HydraException:
        return None


def _choice(value: str) -> str:
    """Hydra fails with a traceback on a choice that it reads as a number or as null."""
    parsed = _parsed(f"key={value}")
    return value if parsed and isinstance(parsed.value(), str) else _quoted(value)


def quote_override(override: str, sweeps: bool = False) -> str:
    """Let a path or a name hold spaces, accents and commas, which Hydra's grammar reads as syntax.

    Any other value that the grammar refuses is quoted too, so that its own check can say what is wrong with it.
    """
    key, (typed_key, equals, value) = override_key(override), override.partition("=")
    if not equals:
        return override
    values = _swept_values(value) if sweeps and key not in _HYDRA_FOLDERS else [value]
    if key in _TEXT_KEYS or key.startswith(_OTHER_LANGUAGE):
        return f"{typed_key}={','.join(_text_value(key, each) for each in values)}"
    if key == "voice.also" and value.startswith("{") and (entries := _TABLE_ENTRY.findall(value[1:-1])):
        table = ",".join(f"{code}:{_text_value(_OTHER_LANGUAGE + code, place)}" for code, place in entries)
        return f"{typed_key}={{{table}}}"
    if key in group_names() and not (sweeps and "(" in value):  # as in glob(*)
        return f"{typed_key.lstrip('+')}={','.join(map(_choice, values))}"
    if key not in _HYDRA_FOLDERS and _parsed(override):
        return override
    return f"{typed_key}={','.join(_quoted(_unquoted(each)) for each in values)}"


def allow_any_fixed_weight(override: str) -> str:
    """Hydra wants a `+` for a name that the system has not set, and would advise one for a misspelt name too."""
    return f"++{override}" if override.startswith(("selection.fixed.", "selection.fixed=")) else override


def preset_names() -> set[str]:
    return {path.stem for path in (CONF / "voice").glob("*.yaml")}


def asks_for_help() -> bool:
    return bool({"-h", "--help"} & set(sys.argv))


def take_arguments(keys: Iterable[str]) -> dict[str, str]:
    """Remove these `key=value` arguments from the command line, and return their values."""
    prefixes = tuple(f"{key}=" for key in keys)
    taken = [argument for argument in sys.argv[1:] if argument.lstrip("+").startswith(prefixes)]
    sys.argv[1:] = [argument for argument in sys.argv[1:] if argument not in taken]
    return {override_key(argument): _unquoted(argument.partition("=")[2]) for argument in taken}


def _choosing_voice(name: str, sweeps: bool) -> list[str]:
    """Let `voice=mine` stand for `voice=custom voice.name=mine`."""
    names = set(_swept_values(name) if sweeps else [name])
    if names <= preset_names() or (len(names) > 1 and not names <= set(voice_names())):
        return [f"voice={name}"]
    return ["voice=custom", f"voice.name={name}"]


def prepare_for_hydra() -> None:
    """Rewrite the command line in Hydra's grammar. The overrides come first, since argparse wants them together."""
    sweeps = any(each in ("-m", "hydra.mode=MULTIRUN") or each.startswith("--m") for each in sys.argv[1:])
    name = take_arguments(["voice"]).get("voice")
    overrides = [*(_choosing_voice(name, sweeps) if name else ()), *filter(_is_override, sys.argv[1:])]
    flags = [each for each in sys.argv[1:] if not _is_override(each)]
    sys.argv[1:] = [*(allow_any_fixed_weight(quote_override(each, sweeps)) for each in overrides), *flags]
