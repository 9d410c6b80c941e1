"""PostgreSQL and Dask as real processes on loopback, for tests and benchmarks."""

import itertools
import os
import shutil
import socket
import subprocess
import sys
import tempfile
from contextlib import closing, contextmanager, suppress
from pathlib import Path

import pg8000.native

from tests.jobs.support import until
from tests.support import ROOT, free_port, need

NO_DASHBOARD = ("--no-dashboard", "--dashboard-address", "127.0.0.1:0")


class PostgreSQL:
    def __init__(self, programs, folder):
        self._programs, self._folder = programs, folder
        self._user = "nobody" if os.getuid() == 0 else None  # it refuses to run as root
        self._names = (f"jobs{number}" for number in itertools.count())
        self.port = free_port()
        if self._user:
            shutil.chown(folder, self._user)
        self._run("initdb", "--username", "waverisk", "--auth", "trust", "--no-sync", "--encoding", "UTF8")

    def start(self):
        options = f"-p {self.port} -c listen_addresses=127.0.0.1 -c unix_socket_directories=''"
        self._run("pg_ctl", "start", "--wait", "--options", options, "--log", "log")

    def crash(self):
        self._run("pg_ctl", "stop", "--wait", "--mode", "immediate")

    def new_database(self):
        name = next(self._names)
        with closing(pg8000.native.Connection("waverisk", "127.0.0.1", "postgres", self.port)) as connection:
            connection.run(f"CREATE DATABASE {name}")
        return f"postgresql://waverisk@127.0.0.1:{self.port}/{name}"

    def _run(self, program, *arguments):
        command = [self._programs / program, *arguments, "-D", "data"]
        subprocess.run(command, cwd=self._folder, user=self._user, stdout=subprocess.DEVNULL, check=True)


@contextmanager
def running_postgresql():
    found = shutil.which("initdb") or max(Path("/usr/lib/postgresql").glob("*/bin/initdb"), default=None)
    need(found, "PostgreSQL")
    with tempfile.TemporaryDirectory() as folder:
        server = PostgreSQL(Path(found).resolve().parent, folder)
        server.start()
        try:
            yield server
        finally:
            server.crash()


class Dask:
    """Starts a scheduler and workers on request, and kills them all at the end."""

    def __init__(self, folder, tls=None):
        self.port = free_port()
        self.address = f"{'tls' if tls else 'tcp'}://127.0.0.1:{self.port}"
        self._folder, self._processes = folder, []
        self._flags = ["--host", "127.0.0.1", *NO_DASHBOARD]
        if tls:
            self._flags += ["--protocol", "tls", "--tls-ca-file", tls["scheduler_ca"]]
            self._flags += ["--tls-cert", tls["scheduler_cert"], "--tls-key", tls["scheduler_key"]]

    def __enter__(self):
        return self

    def __exit__(self, *_):
        for process in self._processes:
            process.kill()
            process.wait()

    def scheduler(self):
        process = self._start("scheduler", "--port", str(self.port))
        until(lambda: is_listening(self.port))
        return process

    def worker(self):
        return self._start("worker", self.address, "--nthreads", "1", "--no-nanny")

    def _start(self, *arguments):
        path = os.pathsep.join([str(ROOT), *sys.path])  # the workers import the tests' own calculation
        environment = os.environ | {"PYTHONPATH": path, "DASK_TEMPORARY_DIRECTORY": str(self._folder)}
        with (Path(self._folder) / "dask.log").open("a") as log:
            command = [sys.executable, "-m", "dask", *arguments, *self._flags]
            self._processes.append(subprocess.Popen(command, env=environment, stdout=log, stderr=log))
        return self._processes[-1]


def is_listening(port):
    with suppress(OSError), socket.create_connection(("127.0.0.1", port)):
        return True
    return False


def certificates(folder, name):
    """A new authority and a certificate that it signed, as the settings that name their files."""
    need(shutil.which("openssl"), "openssl")
    ca, ca_key, cert, key = (folder / f"{name}-{part}.pem" for part in ("ca", "ca-key", "cert", "key"))
    make = ["openssl", "req", "-x509", "-newkey", "rsa:2048", "-nodes", "-days", "2", "-subj"]
    for arguments in (
        [f"/CN={name}-ca", "-keyout", ca_key, "-out", ca, "-addext", "keyUsage=keyCertSign"],
        [f"/CN={name}", "-keyout", key, "-out", cert, "-CA", ca, "-CAkey", ca_key],
    ):
        subprocess.run(make + arguments, check=True, capture_output=True)
    return {"scheduler_ca": ca, "scheduler_cert": cert, "scheduler_key": key}
