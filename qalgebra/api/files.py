"""Writing a file so that it is either as it was or complete."""

from __future__ import annotations

import os
import secrets
import shutil
from pathlib import Path

from qalgebra.errors import ParseError


def as_path(path: object) -> Path:
    if not isinstance(path, (str, os.PathLike)):
        raise ParseError(f"expected the name of a file, not a {type(path).__name__}")
    return Path(path)


def write_atomically(path: Path, text: str) -> None:
    data = text.encode("utf-8", errors="replace")
    try:
        if path.exists() and not path.is_file():
            # A pipe or a device must stay what it is.
            path.write_bytes(data)
        else:
            _replace(path.resolve(), data)
    except (OSError, ValueError, RuntimeError) as error:
        raise ParseError(f"cannot write {path}: {getattr(error, 'strerror', error)}") from None


def _replace(target: Path, data: bytes) -> None:
    draft = target.with_name(f".qalgebra-{secrets.token_hex(8)}")
    try:
        with draft.open("xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)
