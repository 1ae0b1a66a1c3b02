"""Reading the bytes of mesh files, with a record of which were read."""

import gzip
import hashlib
import os
import zlib
from pathlib import Path

from ddbound.errors import InputError

GZIP_MARK = b"\x1f\x8b"


def read_bytes(path: Path, inputs: dict[str, str]) -> bytes:
    """Unpacks gzip. Enters the file's SHA-256 in `inputs`."""
    try:
        if path.exists() and not path.is_file():
            raise InputError("this is not a file. Name the mesh file itself.")
        raw = path.read_bytes()
    except FileNotFoundError:
        raise InputError("no such file. Check the path, which starts at the file that names it.") from None
    except OSError as error:
        raise InputError(f"cannot read the file: {error.strerror}. Check the path and its permissions.") from None
    except ValueError:
        raise InputError("this cannot be the name of a file. Check the path.") from None
    inputs[os.path.abspath(path)] = hashlib.sha256(raw).hexdigest()
    try:
        return gzip.decompress(raw) if raw.startswith(GZIP_MARK) else raw
    except (OSError, EOFError, zlib.error):
        raise InputError("the compressed file is damaged. Pack it again, or name the file that it came from.") from None
