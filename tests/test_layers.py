"""Each package imports only from those before it. docs/architecture.md gives the same order."""

import ast
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
SPEAKING = """errors io compute text markup features config prosody selection store waveform output
    engine explain voice __init__ server cli __main__"""
BUILDING = """__init__ support config corpus analysis cutting alignment other_voices equalising labels units
    prosody acoustic_model cost_weights coverage voice text report evaluation export recording pipeline build weights
    evaluate subset record __main__"""
LAYERS = [
    (package, name) for package, names in (("tts_torch", SPEAKING), ("train", BUILDING)) for name in names.split()
]
ONLY_FOR_BUILDING = {"hydra", "omegaconf", "scipy", "sklearn", "tensorboard", "torchaudio"}


def layer_of(module):
    package, name, *_ = parts = [*module.split("."), "__init__"]
    return package, "__main__" if "__main__" in parts else name


def trees(package):
    for path in sorted((ROOT / package).rglob("*.py")):
        yield ".".join(path.relative_to(ROOT).with_suffix("").parts), ast.parse(path.read_bytes())


def imported(tree):
    """Every import counts, also inside a function or for the type checker."""
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert not node.level, "imports are absolute"
            yield node.module


def upward_imports(module, tree):
    own = LAYERS.index(layer_of(module))
    ours = (name for name in imported(tree) if name.partition(".")[0] in ("tts_torch", "train"))
    return [(module, name) for name in ours if LAYERS.index(layer_of(name)) > own]


@pytest.mark.parametrize("package", ["tts_torch", "train"])
def test_no_module_imports_from_a_later_layer(package):
    assert {layer_of(module) for module, _ in trees(package)} == {each for each in LAYERS if each[0] == package}
    assert [found for module, tree in trees(package) for found in upward_imports(module, tree)] == []


@pytest.mark.parametrize(
    "source", ["import train.build", "def late():\n    from tts_torch.output.speech import Speech"]
)
def test_an_upward_import_would_be_seen(source):
    assert upward_imports("tts_torch.waveform.joins", ast.parse(source))


def test_speaking_imports_no_library_of_building():
    assert not {name.partition(".")[0] for _, tree in trees("tts_torch") for name in imported(tree)} & ONLY_FOR_BUILDING


def test_only_the_voice_uses_its_private_members(voice):
    private = {name for name in dir(voice) if name.startswith("_") and not name.startswith("__")}
    uses = [
        (module, node.attr)
        for package in ("tts_torch", "train", "benchmarks")
        for module, tree in trees(package)
        for node in ast.walk(tree)
        if isinstance(node, ast.Attribute) and node.attr in private and ast.unparse(node.value) != "self"
    ]
    assert {module for module, _ in uses} == {"tts_torch.voice"}


def test_the_tests_folders_mirror_the_packages():
    folders = {path.parent.relative_to(ROOT / "tests") for path in (ROOT / "tests").rglob("test_*.py")}
    strays = {str(each) for each in folders if not ((ROOT / "tts_torch" / each).is_dir() or (ROOT / each).is_dir())}
    assert strays == {"gpu"}  # which tests every layer on one kind of device
