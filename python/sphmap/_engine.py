"""The one `sphmap serve` of this process. It ends when its input closes, and so with Python, however Python ends."""
from __future__ import annotations

import atexit
import contextlib
import io
import json
import logging
import os
import re
import shutil
import subprocess
import sys
import tempfile
import threading
import time
import warnings
from typing import Any, Callable, Mapping, Sequence, cast

from ._errors import ERRORS, EngineError, SphmapError, SphmapWarning, UsageError, with_python_names
from ._version import PROTOCOL, VERSION
from ._wire import Wire

OnProgress = Callable[[str, float], None]

INSTALLING = (
    "Install Node 20.19 or later and then sphmap, with `npm install -g sphmap-VERSION.tgz`; "
    "or set SPHMAP_COMMAND to the program, or to the package's dist/bin/sphmap.cjs."
)

#: A call that ends sooner shows no progress.
PROGRESS_DELAY_SECONDS = 0.5


def find_command() -> list[str]:
    name = os.path.expanduser(os.environ.get("SPHMAP_COMMAND") or "sphmap")
    is_script = name.endswith((".js", ".cjs")) and os.path.isfile(name)
    program = shutil.which("node" if is_script else name)
    if program is None:
        raise EngineError(f"The command {'node' if is_script else name!r} was not found. {INSTALLING}")
    return [program, name] if is_script else [program]


def _numbers(version: str) -> list[int]:
    return [int(part) for part in re.findall(r"\d+", version)[:3]]


class Engine:
    def __init__(self) -> None:
        self.command = find_command()
        self.log = tempfile.TemporaryFile(buffering=0)
        # In a session of its own it does not get the terminal's Ctrl-C, which cancels only the call.
        pipe = subprocess.PIPE
        self.process = subprocess.Popen(
            [*self.command, "serve"], stdin=pipe, stdout=pipe, stderr=self.log, bufsize=0, start_new_session=True
        )
        self.requests = cast(io.RawIOBase, self.process.stdin)
        self.answers = io.BufferedReader(cast(io.RawIOBase, self.process.stdout))
        self.last_id = 0
        self.is_cancelling = False
        try:
            self.wire = Wire(self._read_greeting())
            # Any line tells it that the file is open here, and needs no name any more.
            self._write(b"\n")
        except BaseException:
            self.stop()
            raise

    def call(self, request: Mapping[str, Any], on_message: Callable[[dict[str, Any]], None]) -> dict[str, Any]:
        """The last message of the answer. All others go to `on_message`."""
        self._finish_cancelling()
        self.last_id += 1
        line = json.dumps(self.wire.encode({"id": self.last_id, **request})).encode() + b"\n"
        try:
            self._write(line)
            while True:
                message: dict[str, Any] = json.loads(self._read(), object_hook=self.wire.decode)
                if "result" in message or "error" in message:
                    break
                on_message(message)
        except BaseException:
            self.last_id += 1
            self.is_cancelling = True
            with contextlib.suppress(EngineError):
                self._write(b'\n{"id":%d,"call":"cancel"}\n' % self.last_id)
            raise
        self.wire.shrink()
        return message

    def stop(self) -> None:
        self.requests.close()
        try:
            self.process.wait(timeout=2)
        except subprocess.TimeoutExpired:
            self.process.kill()
            self.process.wait()
        self.answers.close()
        self.log.close()

    def _finish_cancelling(self) -> None:
        """A cancelled call may still use the file of arrays. A further Ctrl-C during this wait ends the engine."""
        try:
            while self.is_cancelling:
                self.is_cancelling = b'{"id":%d,' % self.last_id not in self._read()
        except KeyboardInterrupt:
            self.process.kill()
            self.process.wait()
            raise

    def _read_greeting(self) -> str:
        line = self.answers.readline()
        if not line.startswith(b'{"protocol":'):
            said = line.decode(errors="replace").strip() or self._last_words()
            raise EngineError(f"{self.command[-1]} is not sphmap {VERSION} or later. It said: {said}\n{INSTALLING}")
        greeting = json.loads(line)
        if greeting["protocol"] != PROTOCOL or _numbers(greeting["version"]) < _numbers(VERSION):
            raise EngineError(
                f"This package is sphmap {VERSION}, which does not suit {self.command[-1]}, version "
                f"{greeting['version']}. Install that command's own package: pip install \"$(sphmap python)\"."
            )
        return str(greeting["arrays"])

    def _write(self, line: bytes) -> None:
        try:
            while line:
                line = line[self.requests.write(line):]
        except OSError:
            raise self._death() from None

    def _read(self) -> bytes:
        line = self.answers.readline()
        if not line.endswith(b"\n"):
            raise self._death()
        return line

    def _last_words(self) -> str:
        self.process.wait()
        self.log.seek(0)
        return self.log.read()[-2000:].decode(errors="replace").strip()

    def _death(self) -> EngineError:
        words, code = self._last_words(), self.process.returncode
        how = f"was ended by signal {-code}, as when memory runs out" if code < 0 else f"ended with code {code}"
        return EngineError(f"The engine of sphmap {how}. The next call starts it again. {words}".strip())


class ProgressLine:
    """One line that rewrites itself, in a terminal or a notebook."""

    def __init__(self) -> None:
        self.started = time.monotonic()
        self.width = 0

    def __call__(self, stage: str, fraction: float) -> None:
        in_notebook = type(sys.stderr).__module__.startswith("ipykernel")  # Other packages merely import that.
        is_seen = in_notebook or (sys.stderr is not None and sys.stderr.isatty())
        if is_seen and time.monotonic() - self.started > PROGRESS_DELAY_SECONDS:
            text = f"{'#' * round(20 * fraction):-<20} {fraction:4.0%}  {stage}"
            print("\r" + text.ljust(self.width), end="", file=sys.stderr, flush=True)
            self.width = len(text)

    def clear(self) -> None:
        if self.width:
            print("\r" + " " * self.width + "\r", end="", file=sys.stderr, flush=True)


_lock = threading.RLock()
_engine: Engine | None = None
_is_busy = False
#: The engines of parent processes. Collecting one could wait for a lock that a thread of that parent held.
_inherited: list[Engine] = []


def close() -> None:
    """Ends the engine, which frees its memory and threads. Results stay valid, and the next call starts it again."""
    global _engine
    with _lock:
        if _engine is not None:
            _engine.stop()
            _engine.wire.close()
        _engine = None


def _leave_to_parent() -> None:
    global _lock, _engine, _is_busy
    if _engine is not None:
        _engine.requests.close()
        _engine.wire.close()
        _engine.process.returncode = 0
        _inherited.append(_engine)
    _lock, _engine, _is_busy = threading.RLock(), None, False


@atexit.register
def _close_unless_busy() -> None:
    if not _is_busy:
        close()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_leave_to_parent)


def warn(message: str) -> None:
    """Blames the first caller outside this package."""
    level, frame = 1, sys._getframe()
    while frame.f_back is not None and frame.f_globals.get("__package__") == __package__:
        level, frame = level + 1, frame.f_back
    warnings.warn(with_python_names(message), SphmapWarning, stacklevel=level)


def request(call: str, args: Sequence[Any], options: Mapping[str, Any], on_progress: OnProgress | None = None) -> Any:
    """Threads take turns, since the engine gives each call all cores."""
    global _engine, _is_busy
    line, warned = ProgressLine(), []

    def on_message(message: dict[str, Any]) -> None:
        if "progress" in message:
            (on_progress or line)(message["progress"]["stage"], message["progress"]["fraction"])
        elif "warning" in message:
            warned.append(message["warning"])
        elif "note" in message:
            logging.getLogger("sphmap").info(with_python_names(message["note"]))
        elif "text" in message and call == "run":
            print(message["text"])

    with _lock:
        if _is_busy:
            raise UsageError("`on_progress` cannot call sphmap, whose engine is still at work.")
        try:
            _is_busy = True
            if _engine is not None and _engine.process.poll() is not None:
                warned.append("The engine of sphmap had ended since the last call, and was started again.")
                close()
            _engine = _engine or Engine()
            answer = _engine.call({"call": call, "args": args, "options": options, "folder": os.getcwd()}, on_message)
        finally:
            _is_busy = False
            line.clear()
            if _engine is not None and _engine.process.returncode is not None:
                close()
    for message in dict.fromkeys(warned):
        warn(message)
    if "error" in answer:
        raise ERRORS.get(answer["error"]["code"], SphmapError)(with_python_names(answer["error"]["message"]))
    return answer["result"]
