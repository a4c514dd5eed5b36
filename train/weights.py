"""Fit a voice's cost weights: `python -m train.weights voice=A`. Missing earlier stages run first."""

from typing import TYPE_CHECKING

from train.entry import run

if TYPE_CHECKING:
    from train.settings import Settings


def refit(settings: "Settings", overrides: list[str]) -> None:
    from train.building import build_voice

    build_voice(settings, overrides, refit_weights=True)


if __name__ == "__main__":
    run(refit)
