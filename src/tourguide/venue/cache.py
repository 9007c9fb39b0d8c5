"""Keeping what was measured on a venue's maps from one command to the next. The cache holds nothing about visitors."""

import hashlib
import pickle
from collections.abc import Callable, Iterable
from contextlib import suppress
from pathlib import Path
from typing import TypeVar

import numpy as np
import scipy

from tourguide.files import cache_folder, write_atomically

Measured = TypeVar("Measured")

_KEPT = 16
_DIGEST = hashlib.sha256().digest_size


def remembered(inputs: Iterable[bytes], measure: Callable[[], Measured]) -> Measured:
    """What `measure` gave for these `inputs` with this very code, or else what it gives now."""
    key = hashlib.sha256(repr((np.__version__, scipy.__version__)).encode())
    core = Path(__file__).parents[1]
    sources = sorted([*core.glob("*.py"), *core.glob("model/*.py"), *core.glob("venue/**/*.py")])
    for part in (*inputs, *map(Path.read_bytes, sources)):
        key.update(hashlib.sha256(part).digest())
    path = cache_folder() / "venues" / key.hexdigest()[:32]
    with suppress(OSError):
        stored = path.read_bytes()
        if hashlib.sha256(stored[_DIGEST:]).digest() == stored[:_DIGEST]:
            known: Measured = pickle.loads(stored[_DIGEST:])
            return known
    measured = measure()
    data = pickle.dumps(measured)
    with suppress(OSError):  # Without a cache, each command measures for itself.
        write_atomically(path, hashlib.sha256(data).digest() + data)
        for older in sorted(path.parent.iterdir(), key=lambda file: file.stat().st_mtime)[:-_KEPT]:
            older.unlink()
    return measured
