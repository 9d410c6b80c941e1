"""A child process and its two pipes, from both ends. A message is its length in eight bytes, then itself."""

import os
import shutil
import signal
import subprocess
import sys
import threading
import traceback
from collections.abc import Callable
from contextlib import suppress
from queue import Queue
from tempfile import mkdtemp
from typing import IO, NoReturn

from waverisk.calculations.framework.threads import ONE_BLAS_THREAD

OWN_FOLDER = "WAVERISK_WORKER_FOLDER"


def _write(pipe: IO[bytes], message: bytes) -> None:
    pipe.write(len(message).to_bytes(8))
    pipe.write(message)
    pipe.flush()


def _read(pipe: IO[bytes]) -> bytes:
    if len(head := pipe.read(8)) == 8 and len(message := pipe.read(size := int.from_bytes(head))) == size:
        return message
    raise EOFError


class Child:
    """Runs a module of ours. With `own_folder`, its temporary files go with it however it ends."""

    def __init__(self, module: str, *, own_folder: bool = False) -> None:
        self._folder = mkdtemp(prefix="waverisk-") if own_folder else ""
        environment = os.environ | ONE_BLAS_THREAD | {"PYTHONPATH": os.pathsep.join(sys.path)}
        if own_folder:
            environment |= {"TMPDIR": self._folder, OWN_FOLDER: self._folder}
        # A group of its own: Ctrl-C is for the service, which then stops its children in order.
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", module],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=environment,
            process_group=None if sys.platform == "win32" else 0,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )

    @property
    def alive(self) -> bool:
        return self._process.poll() is None

    @property
    def exit_code(self) -> int | None:
        return self._process.returncode

    def send(self, message: bytes) -> None:
        """Raises OSError once the child is gone."""
        assert self._process.stdin
        _write(self._process.stdin, message)

    def receive(self) -> bytes:
        """Raises EOFError once the child is gone."""
        assert self._process.stdout
        return _read(self._process.stdout)

    def kill(self) -> None:
        # The whole group, with any reader of files that it started. A reaped id may be another's by now.
        if hasattr(os, "killpg") and self._process.returncode is None:
            with suppress(OSError):
                os.killpg(self._process.pid, signal.SIGKILL)
        self._process.kill()

    def close(self) -> None:
        with suppress(OSError), self._process:
            self.kill()
        self._process.wait()
        if self._folder:
            shutil.rmtree(self._folder, ignore_errors=True)


class Parent:
    """The child's end. The pipe closes however the parent ends, even by SIGKILL, and the child goes too."""

    def __init__(self) -> None:
        messages, self._replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
        # On Windows, loading an extension module hangs while a thread waits on standard input itself.
        os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
        os.dup2(2, 1)  # a stray print must not pass for a reply
        self._inbox: Queue[bytes] = Queue(maxsize=4)
        threading.Thread(target=self._listen, args=[messages], daemon=True).start()

    def receive(self) -> bytes:
        return self._inbox.get()

    def send(self, message: bytes) -> None:
        _write(self._replies, message)

    def _listen(self, messages: IO[bytes]) -> None:
        with suppress(EOFError, OSError):
            while True:
                self._inbox.put(_read(messages))
        _leave(0)


def serve_parent(program: Callable[[Parent], None]) -> None:
    try:
        program(Parent())
    except Exception:
        traceback.print_exc()
    _leave(1)


def _leave(code: int) -> NoReturn:
    if folder := os.environ.get(OWN_FOLDER):
        shutil.rmtree(folder, ignore_errors=True)
    os._exit(code)  # an ordinary exit would wait for the work under way
