"""A damaged cache is compiled again, and is whole afterwards."""

import numba
import pytest

from ddbound.bounds.compiled import compiled
from seglsq.kernel_cache import cached_kernel


def scaled(x):
    return x * 1234567


def change_a_byte(files):
    for file in files:
        content = bytearray(file.read_bytes())
        content[len(content) // 3] ^= 1
        file.write_bytes(content)


def rotate(files):
    contents = [file.read_bytes()[::-1] if len(files) == 1 else file.read_bytes() for file in files]
    for file, content in zip(files, contents[1:] + contents[:1], strict=True):
        file.write_bytes(content)


DAMAGES = {
    "emptied": lambda files: [file.write_bytes(b"") for file in files],
    "cut short": lambda files: [file.write_bytes(file.read_bytes()[:-40]) for file in files],
    "removed": lambda files: [file.unlink() for file in files],
    "a changed byte": change_a_byte,
    "mixed up": rotate,
}


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path))
    return tmp_path


def hits(compile_kernel):
    """A new kernel knows only what the files hold, like that of a new process."""
    kernel = compile_kernel(scaled)
    assert (kernel(2), kernel(0.5)) == (2469134, 617283.5)
    return len(kernel.stats.cache_hits)


@pytest.mark.parametrize("files", ["*.nbi", "*.nbc"])
def test_damage_is_mended(folder, files):
    assert hits(cached_kernel) == 0
    for name, damage in DAMAGES.items():
        damage(sorted(folder.rglob(files)))
        assert (hits(cached_kernel), hits(cached_kernel)) == (0, 2), name


def test_the_kernels_of_the_bounds_work_where_the_index_cannot_be_replaced(folder):
    assert (hits(compiled), hits(compiled)) == (0, 2)
    [index] = folder.rglob("*.nbi")
    index.unlink()
    index.mkdir()
    assert hits(compiled) == 0
