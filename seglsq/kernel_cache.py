"""Numba's cache, with a checksum on each file, so that a damaged kernel is compiled again.

Catching errors would not do: machine code with a changed byte loads without one, and then crashes or computes wrongly.
"""

import contextlib
import hashlib
import io
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numba
from numba.core.caching import FunctionCache, IndexDataCacheFile

CHECKSUM_BYTES = hashlib.sha256().digest_size


def cached_kernel(function: Callable[..., Any], **options: Any) -> Any:
    """`numba.njit` with a cache. Where no folder can be written to, every process compiles for itself."""
    kernel: Any = numba.njit(function, **options)
    with contextlib.suppress(RuntimeError):
        kernel._cache = _CheckedCache(function)
    return kernel


class _CheckedCache(FunctionCache):
    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        stamp = self._impl.locator.get_source_stamp()
        self._cache_file = _CheckedFiles(self.cache_path, self._impl.filename_base, stamp)


class _CheckedFiles(IndexDataCacheFile):
    """The checksum ends each file, where pickle does not look."""

    def save(self, key: object, data: object) -> None:
        with contextlib.suppress(OSError):  # the kernel works without being stored
            super().save(key, (key, data))

    def load(self, key: object) -> object:
        """The data repeat their key, since a new index gives their file's name to another signature."""
        stored_key, data = super().load(key) or (None, None)
        return data if stored_key == key else None

    def _load_index(self) -> Any:
        return super()._load_index() if self._is_intact(self._index_path) else {}

    def _load_data(self, name: str) -> Any:
        return super()._load_data(name) if self._is_intact(self._data_path(name)) else None

    @contextlib.contextmanager
    def _open_for_write(self, filepath: str) -> Iterator[io.BytesIO]:
        content = io.BytesIO()
        yield content
        with super()._open_for_write(filepath) as file:
            file.write(content.getvalue() + self._checksum(filepath, content.getvalue()))

    def _is_intact(self, path: str) -> bool:
        try:
            stored = Path(path).read_bytes()
        except OSError:
            return False
        return stored[-CHECKSUM_BYTES:] == self._checksum(path, stored[:-CHECKSUM_BYTES])

    def _checksum(self, path: str, content: bytes) -> bytes:
        """A whole file of another name, source or Numba fails it too."""
        origin = Path(path).name, self._source_stamp, numba.__version__
        return hashlib.sha256(repr(origin).encode() + content).digest()
