"""Writing files so that none is ever half written, and identifying them by their content."""

import contextlib
import hashlib
import os
import uuid
from pathlib import Path

from ddbound.errors import InputError


def write_atomically(path: str | os.PathLike[str], content: str | bytes) -> None:
    """Replace `path` by `content` (text as UTF-8) in one step, making its folder if need be."""
    target = Path(path)
    draft = target.parent / f".{uuid.uuid4().hex}.tmp"
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        draft.write_bytes(content.encode() if isinstance(content, str) else content)
        draft.replace(target)
    except OSError as error:
        raise InputError(f"cannot write {target}: {error.strerror}. Choose a place that you can write to.") from error
    finally:
        with contextlib.suppress(OSError):
            draft.unlink()


def digest(path: Path) -> str:
    """The SHA-256 of a file."""
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
