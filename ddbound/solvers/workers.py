"""Child processes that run one function at a time.

multiprocessing would either fork, under which CBC hangs, or import the caller's script again, which needs a main
guard. These children start a fresh interpreter that imports only what it is sent.
"""

from __future__ import annotations

import contextlib
import os
import pickle
import queue
import signal
import subprocess
import sys
import threading
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from typing import IO, Any, TypeVar

T = TypeVar("T")

START = "import sys; sys.path[:] = sys.argv[1:]; from ddbound.solvers.workers import serve; serve()"
ONE_THREAD = {name: "1" for name in ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS")}


class WorkerLost(RuntimeError):
    """The process ended, or could not start, without giving an answer."""


class Worker:
    def __init__(self) -> None:
        self._process: subprocess.Popen[bytes] | None = None
        self._lock = threading.Lock()
        self._retired = False

    def call(self, function: Callable[..., T], *arguments: Any, timeout: float = float("inf")) -> T:
        """Run the function in the child. A timeout or an interrupt kills the child; the next call starts another."""
        request = pickle.dumps((function, arguments))
        replies: queue.SimpleQueue[tuple[bool, Any]] = queue.SimpleQueue()
        try:
            # A thread does the talking, because even writing blocks when the child has stalled.
            threading.Thread(target=_exchange, args=(self._running(), request, replies), daemon=True).start()
            succeeded, value = replies.get(timeout=min(timeout, threading.TIMEOUT_MAX / 2))
        except BaseException as error:
            self.stop()
            if isinstance(error, queue.Empty):
                raise TimeoutError from None
            raise
        if not succeeded:
            self.stop()
            raise value
        return value

    def stop(self, for_good: bool = False) -> None:
        with self._lock:
            process, self._process = self._process, None
            self._retired |= for_good
        if process is not None:
            process.kill()
            with contextlib.suppress(OSError), process:  # closes the pipes and waits
                pass

    def _running(self) -> subprocess.Popen[bytes]:
        with self._lock:
            if self._retired:
                raise WorkerLost("its process was shut down")
            if self._process is None:
                try:
                    self._process = subprocess.Popen(
                        [sys.executable, "-c", START, *map(str, sys.path)],
                        stdin=subprocess.PIPE,
                        stdout=subprocess.PIPE,
                        stderr=subprocess.DEVNULL,
                        env=os.environ | ONE_THREAD,
                        start_new_session=True,  # Ctrl-C is for the caller to handle; CBC would catch it
                    )
                except OSError as error:
                    raise WorkerLost(f"its process could not start ({error})") from error
            return self._process


class WorkerPool(ThreadPoolExecutor):
    """An executor on `jobs` workers. Shutting it down kills them."""

    def __init__(self, jobs: int) -> None:
        super().__init__(jobs)
        self._workers = [Worker() for _ in range(jobs)]
        self._idle = list(self._workers)

    def submit(self, function: Callable[..., T], /, *arguments: Any) -> Future[T]:  # type: ignore[override]
        return super().submit(self._call, function, *arguments)

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = True) -> None:
        for worker in self._workers:
            worker.stop(for_good=True)
        super().shutdown(wait, cancel_futures=cancel_futures)

    def _call(self, function: Callable[..., T], *arguments: Any) -> T:
        worker = self._idle.pop()
        try:
            return worker.call(function, *arguments)
        finally:
            self._idle.append(worker)


def _exchange(process: subprocess.Popen[bytes], request: bytes, replies: queue.SimpleQueue[tuple[bool, Any]]) -> None:
    assert process.stdin is not None and process.stdout is not None
    try:
        pickle.dump(request, process.stdin)
        process.stdin.flush()
        replies.put(pickle.load(process.stdout))
    except Exception:
        replies.put((False, WorkerLost(f"its process {_fate(process)}")))


def _fate(process: subprocess.Popen[bytes]) -> str:
    try:
        code = process.wait(timeout=1)
    except subprocess.TimeoutExpired:
        return "gave an answer that could not be read"
    return f"was ended by signal {-code} ({signal.strsignal(-code)})" if code < 0 else f"ended with exit code {code}"


def serve() -> None:
    """The child's main loop."""
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # CBC prints from C, whatever it is told
    requests: queue.SimpleQueue[bytes] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(os.fdopen(os.dup(0), "rb"), requests), daemon=True).start()
    while True:
        try:
            function, arguments = pickle.loads(requests.get())
            reply = pickle.dumps((True, function(*arguments)))
        except Exception as error:
            reply = pickle.dumps((False, error))
        replies.write(reply)
        replies.flush()


def _listen(stream: IO[bytes], requests: queue.SimpleQueue[bytes]) -> None:
    """The pipe closes when the parent ends, however it ends. The child then follows, even in mid-solve."""
    try:
        while True:
            requests.put(pickle.load(stream))
    finally:
        os._exit(0)
