"""The numbers in a section of an MSH file, one after the other. A ValueError means that the section is damaged."""

from typing import Any, NamedTuple

import numpy as np

from ddbound.arrays import Floats, Ints

LARGEST_WHOLE = 2**53  # that a float holds exactly


class Layout(NamedTuple):
    """`order` is "<" or ">" for the bytes of a binary file, and None for text. `size` is that of C's size_t."""

    order: str | None
    size: int


class Numbers:
    def __init__(self, section: bytes, layout: Layout) -> None:
        self.section, self.layout, self.place = section, layout, 0
        self.values = np.zeros(0) if layout.order else np.array(section.split(), dtype=float)

    def floats(self, count: int) -> Floats:
        return self._take(count, "f8").astype(float)

    def ints(self, count: int) -> Ints:
        return whole(self._take(count, "i4"))

    def sizes(self, count: int) -> Ints:
        return whole(self._take(count, f"u{self.layout.size}"))

    def size(self) -> int:
        return int(self.sizes(1)[0])

    def finish(self) -> None:
        if self.section[self.place :].strip() if self.layout.order else self.place < len(self.values):
            raise ValueError("it holds more than it announces")

    def _take(self, count: int, code: str) -> Any:
        width, end = (int(code[1:]), len(self.section)) if self.layout.order else (1, len(self.values))
        start, self.place = self.place, self.place + count * width
        if not start <= self.place <= end:
            raise ValueError("it holds less than it announces")
        if self.layout.order:
            return np.frombuffer(self.section, self.layout.order + code, count, start)
        return self.values[start : self.place]


def whole(values: Any) -> Ints:
    if values.dtype.kind == "f" and not ((values == np.round(values)) & (np.abs(values) < LARGEST_WHOLE)).all():
        raise ValueError("it has a fraction where a whole number belongs")
    return values.astype(np.intp)
