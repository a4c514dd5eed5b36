"""What is typed after each Hydra command."""

import argparse
import runpy
import sys
import warnings

import pytest

from train.config.arguments import group_names
from train.config.entry import run

COMMANDS = ["train.build", "train.weights", "train.evaluate", "train.subset", "train.labels"]
AWKWARD = [
    "resultats d’Àngels",
    "José's (2), [new]",
    "録音/голос",
    "a=b;c#d",
    "100% {x}",
    "a${b}c\\${d",
    "tail\\",
    "007",
]


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("TTS_TORCH_VOICES", str(tmp_path / "voices"))
    monkeypatch.setattr(warnings, "showwarning", warnings.showwarning)  # which a command replaces


@pytest.fixture
def jobs(monkeypatch):
    """The settings of each job that these arguments start."""

    def start(*arguments):
        found = []
        monkeypatch.setattr(sys, "argv", ["build.py", *arguments])
        run(lambda settings, _: found.append(settings))
        return found

    return start


@pytest.fixture
def exit_of(monkeypatch):
    def start(module, *arguments):
        monkeypatch.setattr(sys, "argv", [module, *arguments])
        monkeypatch.delitem(sys.modules, module, raising=False)
        with pytest.raises(SystemExit) as raised:
            runpy.run_module(module, run_name="__main__")
        return raised.value.code

    return start


@pytest.fixture
def strict_argparse(monkeypatch):
    """From Python 3.14, argparse looks for `%` in a flag's help and fills it in, as soon as the flag is added."""
    add_action = argparse.ArgumentParser._add_action

    def checking(parser, action):
        try:
            if action.help and "%" in action.help:
                action.help % vars(action)
        except (ValueError, TypeError, KeyError) as error:
            raise ValueError("badly formed help string") from error
        return add_action(parser, action)

    monkeypatch.setattr(argparse.ArgumentParser, "_add_action", checking)
    with pytest.raises(ValueError, match="badly formed"):
        argparse.ArgumentParser().add_argument("--lazy", help=object())


@pytest.mark.parametrize("module", COMMANDS)
def test_every_command_starts_where_argparse_checks_help(strict_argparse, exit_of, module):
    assert exit_of(module, "intonation=nope").startswith("Error: 'nope' is unknown in intonation. Give one of: jema")


@pytest.mark.parametrize(("flag", "shown"), [("--help", "held_out: 0.05"), ("--hydra-help", "-sc install=bash")])
def test_help_works_where_argparse_checks_it(strict_argparse, exit_of, capsys, flag, shown):
    assert exit_of("train.build", flag) == 0
    assert shown in capsys.readouterr().out


@pytest.mark.parametrize(("text", "prefix"), list(zip(AWKWARD, ["", "++"] * 4, strict=True)))
def test_a_path_or_a_name_arrives_as_typed(jobs, tmp_path, text, prefix):
    (tmp_path / text).mkdir(parents=True)
    keys = ["voice.corpus", "voice.labels", "voice.speaker", "evaluate.output", "evaluate.recogniser", "hydra.run.dir"]
    (settings,) = jobs(*(f"{prefix}{key}={text}" for key in keys), f"+voice.lexicon={text}", f"+voice.also.es={text}")
    voice = settings.voice
    assert {voice.corpus, voice.labels, voice.lexicon, voice.also["es"]} == {str(tmp_path / text)}
    assert {voice.speaker, settings.evaluate["output"], settings.evaluate["recogniser"]} == {text}


def test_null_quotes_references_and_sources_keep_their_meaning(jobs, tmp_path, monkeypatch):
    monkeypatch.setenv("RECORDINGS", "/sons")
    (tmp_path / "més, sons").mkdir()
    (settings,) = jobs(
        *("++voice.lexicon=null", "evaluate.recogniser='à b'", "evaluate.output=é/${system}.json"),
        *("voice.corpus=${oc.env:RECORDINGS}/é", "+voice.also={ca: més, sons, es: asterisk-es}"),
    )
    assert (settings.voice.lexicon, settings.voice.corpus) == (None, "/sons/é")
    assert (settings.evaluate["recogniser"], settings.evaluate["output"]) == ("à b", "é/hybrid.json")
    assert settings.voice.also == {"ca": str(tmp_path / "més, sons"), "es": "asterisk-es"}


def test_a_sweep_splits_at_commas_that_are_not_in_a_name(jobs, tmp_path):
    (tmp_path / "a,b").mkdir()
    found = jobs("voice=A,B", "--multirun", "voice.corpus=a,b", "evaluate.output=sí, 1.json,'x,y.json'")
    assert [(each.voice.name, each.evaluate["output"]) for each in found] == [
        (name, output) for name in "AB" for output in ("sí, 1.json", "x,y.json")
    ]
    assert {each.voice.corpus for each in found} == {str(tmp_path / "a,b")}


def test_a_commands_own_paths_take_a_plus_too(tmp_path, monkeypatch):
    (tmp_path / "el text, è.txt").write_text("The beige mirage was a pleasure to watch.")
    monkeypatch.setattr(sys, "argv", ["subset.py", "++text=el text, è.txt", "+out=guió (1).txt"])
    runpy.run_module("train.subset", run_name="__main__")
    assert "beige mirage" in (tmp_path / "guió (1).txt").read_text()


@pytest.mark.parametrize("group", sorted(set(group_names()) - {"voice", "language"}))
def test_a_misspelt_choice_gets_one_line_with_the_options(exit_of, capsys, group):
    message = exit_of("train.build", f"{group}=nope")
    assert message.startswith(f"Error: 'nope' is unknown in {group}. ") and "Give one of: " in message
    assert "\n" not in message and not capsys.readouterr().err


def test_a_misspelt_language_gets_one_line_with_the_ways_to_find_one(exit_of, capsys):
    message = exit_of("train.build", "language=nope")
    assert message.startswith("Error: Unknown language 'nope'. Choose one of: ca, en, es") and "eSpeak NG" in message
    assert "\n" not in message and not capsys.readouterr().err


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("--multirun intonation=rules,rulse", "'rulse' is unknown in intonation. Did you mean rules? Give one of: j"),
        ("-m voice=A,nope", "'nope' is unknown in voice. Give one of: A, B"),
        ("-m duration=tree,3", "'3' is unknown in duration."),
        ("++system=marí --help", "'marí' is unknown in system. Did you mean mary?"),
        ("phrasing=null --cfg job", "'null' is unknown in phrasing."),
        ("system=mary,ibm", "add --multirun"),
        ("distanse=plain", "Did you mean distance?"),
        ("voice.corpos=é", "'corpos' is unknown in voice. Did you mean corpus?"),
        ("waveform.prosody=suavé", "Give one of: recorded"),
        ("recordings", "Write key=value"),
    ],
)
def test_other_slips_get_one_line_before_any_job(monkeypatch, arguments, message):
    monkeypatch.setattr(sys, "argv", ["build.py", *arguments.split()])
    with pytest.raises(SystemExit) as raised:
        run(lambda *_: pytest.fail("a job was started"))
    assert message in raised.value.code and "\n" not in raised.value.code
