"""The container of an XLS workbook: a small file system, which Microsoft describes in [MS-CFB]."""

import struct
from collections.abc import Collection, Sequence

HEADER_TABLE = slice(76, 512)  # lists the first sectors of the allocation table
ENTRY_BYTES, MINI_SECTOR_BYTES = 128, 64


def read_streams(raw: bytes, names: Collection[str]) -> list[bytes]:
    """The streams that have one of these names, in lower case."""
    shift, directory, mini_below, mini_table, more_tables = struct.unpack_from("<30xH16xI4xII4xI", raw)
    size = 1 << shift
    sectors = _split(raw[size:], size)
    listed = _numbers(raw[HEADER_TABLE])
    onward = [int.from_bytes(sector[-4:], "little") for sector in sectors]
    for sector in _chain(more_tables, onward):
        listed += _numbers(sectors[sector][:-4])
    table = _numbers(b"".join(sectors[sector] for sector in listed[: len(sectors)] if sector < len(sectors)))
    entries = _split(_joined(directory, table, sectors), ENTRY_BYTES)
    streams = []
    for entry in entries:
        if entry[:64].decode("utf-16-le", "replace").partition("\0")[0].lower() in names:
            first, length = _place(entry)
            if length < mini_below:  # short streams share the stream of the first entry
                shared = _split(_joined(_place(entries[0])[0], table, sectors), MINI_SECTOR_BYTES)
                streams.append(_joined(first, _numbers(_joined(mini_table, table, sectors)), shared)[:length])
            else:
                streams.append(_joined(first, table, sectors)[:length])
    return streams


def _place(entry: bytes) -> tuple[int, int]:
    """The first sector of a stream, and its length."""
    return struct.unpack_from("<116xII", entry)


def _joined(first: int, table: Sequence[int], sectors: Sequence[bytes]) -> bytes:
    return b"".join(sectors[sector] for sector in _chain(first, table[: len(sectors)]))


def _chain(sector: int, following: Sequence[int]) -> list[int]:
    chain: list[int] = []
    while sector < len(following):
        if len(chain) == len(following):
            raise ValueError("its sectors form a loop")
        chain.append(sector)
        sector = following[sector]
    return chain


def _split(data: bytes, size: int) -> list[bytes]:
    return [data[start : start + size] for start in range(0, len(data), size)]


def _numbers(data: bytes) -> list[int]:
    return list(struct.unpack_from(f"<{len(data) // 4}I", data))
