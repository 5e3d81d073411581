"""The engine: child processes that are kept warm, each of which serves one request at a time over its pipes."""

from __future__ import annotations

import atexit
import contextlib
import io
import json
import os
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, cast

from retrocost_command import executable

from ._messages import EngineError

CORES = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1

# A call this young has nothing to lose, so Ctrl-C is raised as usual, and a loop of small solves can be ended.
_YOUNG_SECONDS = 0.2


@dataclass
class Reply:
    """All that the engine said to one request."""

    code: int = 0
    text: str = ""
    json: str = ""
    data: Any = None
    errors: list[dict[str, Any]] = field(default_factory=list)
    warnings: list[dict[str, str]] = field(default_factory=list)
    why_stopped: list[str] = field(default_factory=list)
    pieces: dict[str, list[bytes]] = field(default_factory=dict)
    was_interrupted: bool = False

    def take(self, kind: str, value: Any) -> None:
        if kind == "log":
            _show(value)
        elif kind == "note" and value["code"] == "stopped":
            self.why_stopped.append(value["message"])
        elif kind == "note":
            _show(f"{value['code']}: {value['message']}\n")
        elif kind == "error":
            self.errors.append(value)
        elif kind == "warning":
            self.warnings.append(value)
        elif kind == "exit":
            self.code = value
        else:
            setattr(self, kind, value)


class Engine:
    """One child process. It ends when its input does, and so when this process does, however that comes about."""

    def __init__(self) -> None:
        # In a group of its own it does not hear the terminal's Ctrl-C, which would end it while it is idle.
        own_group = getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0)
        try:
            self._process = subprocess.Popen(
                [executable(), "serve"],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.STDOUT,
                bufsize=0,
                # Otherwise .NET listens for debuggers on a socket.
                env=os.environ | {"DOTNET_EnableDiagnostics": "0"},
                start_new_session=True,
                creationflags=own_group,
            )
        except OSError as fault:
            raise EngineError(f"the engine cannot start: {fault}. Install Retrocost's wheel again.") from fault
        self._input = cast(io.FileIO, self._process.stdin)
        self._output = io.BufferedReader(cast(io.FileIO, self._process.stdout))

    @property
    def is_alive(self) -> bool:
        return self._process.poll() is None

    def send(self, request: dict[str, Any]) -> None:
        rest = json.dumps(request).encode() + b"\n"
        # An engine that has died says so when it is read.
        with contextlib.suppress(OSError):
            while rest:
                rest = rest[self._input.write(rest) :]

    def receive(self) -> Reply:
        reply = Reply()
        stray = b""
        for line in self._output:
            if not (line.startswith(b'["') and line.endswith(b"]\n")):
                stray += line.lstrip(b"\n")
                continue
            kind, value = json.loads(line)
            if kind == "piece":
                reply.pieces.setdefault(value["file"], []).append(self._output.read(value["length"]))
            else:
                reply.take(kind, value)
            if kind == "exit":
                return reply
        raise EngineError(_obituary(self._process.wait(), stray))

    def end(self) -> None:
        self._process.kill()
        self._process.wait()
        self.close_pipes()

    def close_pipes(self) -> None:
        self._input.close()
        # The buffer has a lock, which after a fork may belong to a thread that is no more.
        self._output.raw.close()


class Pool:
    """Lends each caller an engine of its own, so that threads never share one."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._idle: list[Engine] = []
        self._all: set[Engine] = set()

    @contextlib.contextmanager
    def borrow(self) -> Iterator[Engine]:
        engine = self._take()
        try:
            yield engine
        except BaseException:
            # It may be in the middle of a reply.
            self._end(engine)
            raise
        with self._lock:
            is_kept = len(self._idle) < CORES
            if is_kept:
                self._idle.append(engine)
        if not is_kept:
            self._end(engine)

    def end_idle(self) -> None:
        while self._idle:
            self._end(self._idle.pop())

    def before_fork(self) -> None:
        self._lock.acquire()

    def after_fork_in_parent(self) -> None:
        self._lock.release()

    def after_fork_in_child(self) -> None:
        """The engines stay the parent's. A copy of their pipes would keep them alive after it."""
        for engine in self._all:
            engine.close_pipes()
            # Asking tells the handle that the process is no child of ours, so that it is dropped quietly.
            _ = engine.is_alive
        self._idle.clear()
        self._all.clear()
        self._lock.release()

    def _take(self) -> Engine:
        with self._lock:
            while self._idle:
                engine = self._idle.pop()
                if engine.is_alive:
                    return engine
                self._all.discard(engine)
                engine.close_pipes()
            engine = Engine()
            self._all.add(engine)
            return engine

    def _end(self, engine: Engine) -> None:
        with self._lock:
            self._all.discard(engine)
            engine.end()


class Interruption:
    """Asks the engines that work for one call to stop with what they have."""

    def __init__(self) -> None:
        self.is_requested = False
        # A signal's handler runs on a thread that may hold the lock already.
        self._lock = threading.RLock()
        self._engines: list[Engine] = []

    def request(self) -> None:
        with self._lock:
            self.is_requested = True
            for engine in self._engines:
                engine.send({"do": "stop"})

    @contextlib.contextmanager
    def reaching(self, engine: Engine) -> Iterator[None]:
        with self._lock:
            self._engines.append(engine)
            if self.is_requested:
                self.request()
        try:
            yield
        finally:
            with self._lock:
                self._engines.remove(engine)

    @contextlib.contextmanager
    def on_ctrl_c(self) -> Iterator[None]:
        """The first Ctrl-C is the request, and a second is the usual KeyboardInterrupt."""
        is_ours_to_handle = (
            threading.current_thread() is threading.main_thread()
            and signal.getsignal(signal.SIGINT) is signal.default_int_handler
        )
        if not is_ours_to_handle:
            yield
            return

        start = time.monotonic()

        def handle(_number: int, _frame: object) -> None:
            if time.monotonic() - start < _YOUNG_SECONDS:
                raise KeyboardInterrupt
            signal.signal(signal.SIGINT, signal.default_int_handler)
            self.request()

        signal.signal(signal.SIGINT, handle)
        try:
            yield
        finally:
            signal.signal(signal.SIGINT, signal.default_int_handler)


def ask(request: dict[str, Any], interruption: Interruption | None = None) -> Reply:
    """Has an engine serve the request. With no interruption, Ctrl-C ends the engine and is raised as usual."""
    with _pool.borrow() as engine:
        engine.send({**request, "interactive": _is_watched()})
        if interruption is None:
            return engine.receive()
        with interruption.on_ctrl_c(), interruption.reaching(engine):
            reply = engine.receive()
        reply.was_interrupted = interruption.is_requested
        return reply


def _is_watched() -> bool:
    """Whether standard error is a terminal or a notebook, either of which can redraw a line."""
    return sys.stderr is not None and (sys.stderr.isatty() or type(sys.stderr).__module__.startswith("ipykernel"))


def _show(text: str) -> None:
    if sys.stderr is not None:
        print(text, end="", file=sys.stderr, flush=True)


def _obituary(code: int, last_words: bytes) -> str:
    was_killed = code == -getattr(signal, "SIGKILL", 9)
    how = "was killed, perhaps for want of memory" if was_killed else f"ended with the code {code}"
    said = last_words.decode(errors="replace").strip()
    return f"the engine {how}. The next call starts another.\n{said}".strip()


_pool = Pool()
atexit.register(_pool.end_idle)
if sys.platform != "win32":
    os.register_at_fork(
        before=_pool.before_fork,
        after_in_parent=_pool.after_fork_in_parent,
        after_in_child=_pool.after_fork_in_child,
    )
