"""Checks the options that reach a function straight from the configuration against its annotations."""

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
    def __init__(self, *choices: str | bool) -> None:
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
            return f"one of: {', '.join(str(choice).lower() for choice in limit.choices)}"
        if isinstance(limit, Between) and not (is_kind and limit.lowest <= value <= limit.highest):
            return f"{_KINDS[kind]} from {limit.lowest} to {limit.highest}"
    return None if is_kind else _KINDS[kind]


def check_options(group: str, owner: str, taker: Callable[..., object], options: Mapping[str, Any]) -> None:
    """`taker` has one parameter for each option of the Hydra `group`, and `owner` names it in messages."""
    known = inspect.signature(taker).parameters
    for key, value in options.items():
        if key not in known:
            others = f"Its options are: {', '.join(known)}" if known else "Remove it"
            raise TTSError(f"{owner} has no option {key!r}. {others}.")
        if wanted := _problem(value, known[key].annotation):
            raise TTSError(f"{group}.{key}={value} is not allowed. Give {wanted}.")
    for key, parameter in known.items():
        if key not in options and parameter.default is parameter.empty:
            raise TTSError(f"{owner} lacks its option {key!r}. Add +{group}.{key}=VALUE.")
