"""A hash of a value's content, which is the same in every process."""

import hashlib
import json
from dataclasses import fields, is_dataclass
from functools import cache

import numpy as np
from torch import Tensor

from tts_torch.features.phoneset import PhoneSet


def fingerprint(value: object) -> str:
    """A hash of the content of records, collections and tensors. A field with `compare=False` does not count."""
    return hashlib.sha256(json.dumps(value, default=_as_plain, check_circular=False).encode()).hexdigest()[:20]


@cache
def _compared_fields(kind: type) -> list[str] | None:
    return [field.name for field in fields(kind) if field.compare] if is_dataclass(kind) else None


def _as_plain(value: object) -> object:
    kind: type = type(value)
    if (names := _compared_fields(kind)) is not None:
        return [getattr(value, name) for name in names]
    if isinstance(value, Tensor):
        return value.detach().cpu().numpy()
    if isinstance(value, np.ndarray):
        return value.dtype.str, value.shape, hashlib.sha1(np.ascontiguousarray(value).data).hexdigest()
    if isinstance(value, np.generic):
        return value.item()
    if isinstance(value, PhoneSet):
        return value.phones
    raise TypeError(f"A {type(value).__name__} has no fingerprint, so a cached stage cannot take one.")
