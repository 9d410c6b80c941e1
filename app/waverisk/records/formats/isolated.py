"""A process of its own for the readers that hold a whole file in memory.

A small workbook can claim billions of cells, and HDF5 is not thread-safe and crashes on some damaged files.
Here such a file costs one refusal. The service itself never loads these libraries.
"""

import os
import pickle
import shutil
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from contextlib import ExitStack, suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import IO, Concatenate, ParamSpec, TypeVar, cast

from waverisk.engine.errors import InputError
from waverisk.records.formats.uploads import refusal, too_slow
from waverisk.records.limits import MAX_READER_BYTES, MAX_READING_SECONDS

# The limit is on processor time, so that a busy machine does not refuse a good file.
WALL_SECONDS = 4 * MAX_READING_SECONDS
# Only Linux enforces a limit on a process's memory. Elsewhere the reader is watched from outside.
KERNEL_LIMITS = sys.platform == "linux"
WATCH_SECONDS = 0.02

Arguments = ParamSpec("Arguments")
Answer = TypeVar("Answer")


class Isolation(ExitStack):
    """Starts on first use, serves all the files of one request, and ends with it."""

    _process: subprocess.Popen[bytes] | None = None
    _copy: Path
    _copy_bytes = 0
    _out_of_time = False

    def run(
        self,
        reader: Callable[Concatenate[Path, Arguments], Answer],
        stream: IO[bytes],
        *arguments: Arguments.args,
        **keywords: Arguments.kwargs,
    ) -> Answer:
        """Call `reader` on a copy of the stream, in a folder where it may write."""
        process = self._process or self._start()
        assert process.stdin
        assert process.stdout
        with suppress(OSError):  # Windows keeps a file that the reader still has mapped
            self._copy.unlink()
        self._copy = self._copy.with_name(str(int(self._copy.name) + 1))
        with self._copy.open("wb") as copy:
            shutil.copyfileobj(stream, copy)
            self._copy_bytes = copy.tell()
        try:
            pickle.dump((reader, (self._copy, *arguments), keywords), process.stdin)
            process.stdin.flush()
            answer = pickle.load(process.stdout)
        except (EOFError, OSError, pickle.UnpicklingError):
            used_up = sys.platform == "linux" and process.wait() == -signal.SIGXCPU
            raise (too_slow() if used_up or self._out_of_time else _too_large()) from None
        if isinstance(answer, InputError):
            raise answer
        return cast("Answer", answer)

    def _start(self) -> subprocess.Popen[bytes]:
        folder = TemporaryDirectory(prefix="waverisk-", ignore_cleanup_errors=True)
        self._copy = Path(self.enter_context(folder)) / "0"
        environment = {name: value for name, value in os.environ.items() if not name.startswith("WAVERISK_")}
        environment |= {"OPENBLAS_NUM_THREADS": "1", "PYTHONPATH": os.pathsep.join(filter(None, sys.path))}
        command = [sys.executable, "-P", "-c", f"from {__name__} import serve; serve({KERNEL_LIMITS})"]
        process = subprocess.Popen(
            command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, env=environment
        )
        self._process = process
        self.enter_context(suppress(BrokenPipeError))
        self.enter_context(process)
        self.callback(process.kill)
        done = threading.Event()
        threading.Thread(target=self._watch, args=(process, done), daemon=True).start()
        self.callback(done.set)
        return process

    def _watch(self, process: subprocess.Popen[bytes], done: threading.Event) -> None:
        deadline = time.monotonic() + WALL_SECONDS
        while not done.wait(WALL_SECONDS if KERNEL_LIMITS else WATCH_SECONDS):
            memory, seconds = (0, 0.0) if KERNEL_LIMITS else _usage(process.pid)
            self._out_of_time = seconds > MAX_READING_SECONDS or time.monotonic() >= deadline
            # The mapped pages of the upload count as resident, but have a limit of their own.
            if self._out_of_time or memory > MAX_READER_BYTES + self._copy_bytes:
                process.kill()
                return


def _usage(pid: int) -> tuple[int, float]:
    """Resident bytes and processor seconds. On Windows, the reader is a child of Python's launcher."""
    import psutil

    try:
        first = psutil.Process(pid)
        family = [first, *(first.children() if sys.platform == "win32" else [])]
        return sum(one.memory_info().rss for one in family), sum(sum(one.cpu_times()[:2]) for one in family)
    except psutil.Error:  # it has ended
        return 0, 0.0


def _too_large() -> InputError:
    return refusal(
        f"The file is damaged, or needs more than the limit of {MAX_READER_BYTES // 10**6} MB of memory to "
        "open. Save the record as CSV.",
        "record_too_large",
    )


def serve(kernel_limits: bool) -> None:
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # what a library prints must not get among the answers
    if sys.platform == "linux" and kernel_limits:
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_CPU, (MAX_READING_SECONDS, MAX_READING_SECONDS + 1))
        resource.setrlimit(resource.RLIMIT_DATA, (MAX_READER_BYTES, MAX_READER_BYTES))
    while True:
        reader, arguments, keywords = pickle.load(sys.stdin.buffer)
        try:
            answer = reader(*arguments, **keywords)
        except InputError as error:
            answer = error
        except MemoryError:
            answer = _too_large()
        except Exception as error:  # the libraries raise all kinds on a damaged file
            answer = refusal(
                f"The file is truncated, damaged or protected by a password ({type(error).__name__}). "
                "Upload it again, or save the record as CSV.",
                "damaged_file",
            )
        pickle.dump(answer, answers)
        answers.flush()
        del answer
