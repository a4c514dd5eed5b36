"""The manual's links lead somewhere, and its reference of keys is that of the code."""

import re
from pathlib import Path

import hydra
import pytest
import yaml
from omegaconf import OmegaConf

from train.config.arguments import CONF

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", ROOT / "voices" / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def prose(page):
    return re.sub(r"(?s)```.*?```", "", page.read_text(encoding="utf-8"))


def anchors(page):
    return {
        re.sub(r"[^\w -]", "", title).lower().replace(" ", "-") for title in re.findall(r"(?m)^#+ (.*)", prose(page))
    }


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_links_within_the_project_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", re.sub("`[^`]*`", "", prose(page))):
        target = page.parent / path if path else page
        assert target.exists(), path
        assert not anchor or anchor in anchors(target), f"{path}#{anchor}"


def leaves(values, prefix=""):
    for key, value in values.items():
        if isinstance(value, dict) and value:
            yield from leaves(value, f"{prefix}{key}.")
        else:
            yield prefix + key, value


def test_the_reference_has_every_key_with_its_default():
    with hydra.initialize_config_dir(str(CONF), version_base="1.3"):
        defaults = dict(leaves(OmegaConf.to_container(hydra.compose("config"))))
    choices = {group: defaults.pop(f"{group}.name") for group in ("phrasing", "duration", "intonation")}
    defaults |= choices | {"voice": defaults["voice.name"], "distance": "phonetic"}
    text = prose(ROOT / "docs" / "configuration.md") + prose(ROOT / "docs" / "evaluation.md")
    rows = re.findall(r"(?m)^\| (`[a-z][^|]*`) \| ([^|]*) \|", text)
    listed = {key: default for keys, default in rows for key in re.findall("`(.*?)`", keys)}
    assert listed.keys() == defaults.keys()
    shown = {
        key: yaml.safe_load(default.strip("`")) for key, default in listed.items() if not default.startswith("See")
    }
    assert shown == {key: defaults[key] for key in shown}
