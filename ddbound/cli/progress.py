"""A line on the terminal that shows how far a run has come."""

import shutil
import sys
import threading
import time
from types import TracebackType
from typing import Self

REFRESH_SECONDS = 0.25  # also the wait before the first line, so a quick run shows none
BAR_WIDTH = 24


class ProgressLine:
    """Redraws one line of standard error until the `with` block ends. Silent unless that is a terminal.

    A thread keeps the clock going, because a single bound can take a minute.
    """

    def __init__(self, activity: str) -> None:
        """`activity` is shown until there are bounds to count."""
        self.activity, self.done, self.total = activity, 0, 0
        self._stop = threading.Event()
        self._thread = threading.Thread(target=self._keep_drawing, daemon=True)

    def __enter__(self) -> Self:
        if sys.stderr.isatty():
            self._thread.start()
        return self

    def __exit__(self, kind: type | None, error: BaseException | None, trace: TracebackType | None) -> None:
        self._stop.set()
        if self._thread.is_alive():
            self._thread.join()

    def _keep_drawing(self) -> None:
        start, shown = time.monotonic(), 0
        while not self._stop.wait(REFRESH_SECONDS):
            line = self._text(time.monotonic() - start)[: shutil.get_terminal_size().columns - 1]
            print(f"\r{line:<{shown}}", end="", file=sys.stderr, flush=True)
            shown = len(line)
        if shown:
            print(f"\r{'':<{shown}}\r", end="", file=sys.stderr, flush=True)

    def _text(self, seconds: float) -> str:
        if not self.total:
            return f"{self.activity}, {seconds:.0f} s"
        filled = "#" * (BAR_WIDTH * self.done // self.total)
        return f"[{filled:.<{BAR_WIDTH}}] {self.done:,} of {self.total:,} bounds, {seconds:.0f} s"
