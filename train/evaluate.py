"""Measure a voice on held-out sentences: `python -m train.evaluate voice=A`. A missing voice is built first."""

from typing import TYPE_CHECKING

from train.entry import run

if TYPE_CHECKING:
    from train.settings import Settings


def evaluate(settings: "Settings", overrides: list[str]) -> None:
    from train.evaluation.running import evaluate_voice

    evaluate_voice(settings, overrides)


if __name__ == "__main__":
    run(evaluate)
