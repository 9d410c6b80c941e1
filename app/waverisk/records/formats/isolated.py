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
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import IO, Concatenate, ParamSpec, TypeVar, cast

from waverisk.engine.errors import InputError
from waverisk.records.formats.uploads import refusal, too_slow
from waverisk.records.limits import MAX_READER_BYTES, MAX_READING_SECONDS

# The limit is on processor time, so that a busy machine does not refuse a good file.
WALL_SECONDS = 4 * MAX_READING_SECONDS

Arguments = ParamSpec("Arguments")
Answer = TypeVar("Answer")


class Isolation(ExitStack):
    """Starts on first use, serves all the files of one request, and ends with it."""

    _process: subprocess.Popen[bytes] | None = None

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
        with self._copy.open("wb") as copy:
            shutil.copyfileobj(stream, copy)
        try:
            pickle.dump((reader, (self._copy, *arguments), keywords), process.stdin)
            process.stdin.flush()
            answer = pickle.load(process.stdout)
        except (EOFError, OSError, pickle.UnpicklingError):
            used_up = sys.platform == "linux" and process.wait() == -signal.SIGXCPU
            raise (too_slow() if used_up or time.monotonic() >= self._deadline else _too_large()) from None
        if isinstance(answer, InputError):
            raise answer
        return cast("Answer", answer)

    def _start(self) -> subprocess.Popen[bytes]:
        self._copy = Path(self.enter_context(TemporaryDirectory(prefix="waverisk-"))) / "upload"
        environment = {name: value for name, value in os.environ.items() if not name.startswith("WAVERISK_")}
        environment |= {"OPENBLAS_NUM_THREADS": "1", "PYTHONPATH": os.pathsep.join(filter(None, sys.path))}
        command = [sys.executable, "-P", "-c", f"from {__name__} import serve; serve()"]
        process = subprocess.Popen(
            command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, env=environment
        )
        self._process = process
        self.enter_context(suppress(BrokenPipeError))
        self.enter_context(process)
        self.callback(process.kill)
        self._deadline = time.monotonic() + WALL_SECONDS
        timer = threading.Timer(WALL_SECONDS, process.kill)
        timer.daemon = True
        timer.start()
        self.callback(timer.cancel)
        return process


def _too_large() -> InputError:
    return refusal(
        f"The file is damaged, or needs more than the limit of {MAX_READER_BYTES // 10**6} MB of memory to "
        "open. Save the record as CSV.",
        "record_too_large",
    )


@contextmanager
def no_other_files() -> Iterator[None]:
    """HDF5 can name other files on the server as the source of its values."""
    if sys.platform == "win32":
        yield
        return
    import resource

    before = resource.getrlimit(resource.RLIMIT_NOFILE)
    resource.setrlimit(resource.RLIMIT_NOFILE, (0, before[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_NOFILE, before)


def serve() -> None:
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # what a library prints must not get among the answers
    if sys.platform == "linux":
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
