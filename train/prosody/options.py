"""Checks the options of prosody models, which reach their fitting functions straight from the configuration."""

import inspect
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Annotated, Any, get_args, get_origin

from tts_torch.errors import TTSError


@dataclass(frozen=True)
class Between:
    lowest: float
    highest: float


class OneOf:
    def __init__(self, *choices: str) -> None:
        self.choices = choices


LeafSize = Annotated[int, Between(1, 1_000_000)]
Order = Annotated[int, Between(1, 8)]
Weight = Annotated[float, Between(0, 1_000_000)]

_KINDS = {bool: "true or false", int: "a whole number", float: "a number", str: "text"}


def _problem(value: Any, annotation: Any) -> str | None:
    """What to give in place of a bad value."""
    kind, *limits = get_args(annotation) if get_origin(annotation) is Annotated else (annotation,)
    is_kind = kind not in _KINDS or type(value) is kind or (kind is float and type(value) is int)
    for limit in limits:
        if isinstance(limit, OneOf) and value not in limit.choices:
            return f"one of: {', '.join(limit.choices)}"
        if isinstance(limit, Between) and not (is_kind and limit.lowest <= value <= limit.highest):
            return f"{_KINDS[kind]} from {limit.lowest} to {limit.highest}"
    return None if is_kind else _KINDS[kind]


def check_options(task: str, name: str, fit: Callable[..., object], options: Mapping[str, Any]) -> None:
    """Compare the options with the annotated parameters that follow the first of `fit`."""
    known = dict(list(inspect.signature(fit).parameters.items())[1:])
    for key, value in options.items():
        if key not in known:
            others = f"Its options are: {', '.join(known)}" if known else "Remove it"
            raise TTSError(f"The {task} model {name} has no option {key!r}. {others}.")
        if wanted := _problem(value, known[key].annotation):
            raise TTSError(f"{task}.{key}={value} is not allowed. Give {wanted}.")
    for key, parameter in known.items():
        if key not in options and parameter.default is parameter.empty:
            raise TTSError(f"The {task} model {name} lacks its option {key!r}. Choose the model with {task}={name}.")
