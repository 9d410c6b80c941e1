"""PostgreSQL and Dask as real processes on loopback, for tests and benchmarks."""

import itertools
import os
import shutil
import socket
import subprocess
import sys
import tempfile
from contextlib import contextmanager, suppress
from pathlib import Path

import psycopg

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

    def use_tls(self):
        """With a role that needs a password, and one that needs the files in `client_files`."""
        data = Path(self._folder, "data")
        ca, cert, key = certificates(data, "by_certificate").values()
        self.client_files = {"ca": ca, "cert": cert, "key": key}
        for file, name in ((ca, "root.crt"), (cert, "server.crt"), (key, "server.key")):
            shutil.copy(file, data / name)
            if self._user:
                shutil.chown(data / name, self._user)
        with (data / "postgresql.conf").open("a") as settings:
            settings.write("ssl = on\nssl_ca_file = 'root.crt'\n")
        rules = "hostssl all by_password all scram-sha-256\nhostssl all by_certificate all cert\n"
        (data / "pg_hba.conf").write_text(rules + "host all waverisk all trust\n")

    def start(self):
        options = f"-p {self.port} -c listen_addresses=127.0.0.1 -c unix_socket_directories=''"
        self._run("pg_ctl", "start", "--wait", "--options", options, "--log", "log")

    def crash(self):
        self._run("pg_ctl", "stop", "--wait", "--mode", "immediate")

    def new_database(self):
        name = next(self._names)
        self.execute(f"CREATE DATABASE {name}")
        return f"postgresql://waverisk@127.0.0.1:{self.port}/{name}"

    def execute(self, statement):
        with psycopg.connect(
            f"postgresql://waverisk@127.0.0.1:{self.port}/postgres", autocommit=True
        ) as connection:
            connection.execute(statement)

    def _run(self, program, *arguments):
        command = [self._programs / program, *arguments, "-D", "data"]
        subprocess.run(command, cwd=self._folder, user=self._user, stdout=subprocess.DEVNULL, check=True)


@contextmanager
def running_postgresql(tls=False):
    found = shutil.which("initdb") or max(Path("/usr/lib/postgresql").glob("*/bin/initdb"), default=None)
    need(found, "PostgreSQL")
    with tempfile.TemporaryDirectory() as folder:
        server = PostgreSQL(Path(found).resolve().parent, folder)
        if tls:
            server.use_tls()
        server.start()
        try:
            if tls:
                server.execute("CREATE USER by_password SUPERUSER PASSWORD 'secret'")
                server.execute("CREATE USER by_certificate SUPERUSER")
            yield server
        finally:
            server.crash()


@contextmanager
def running_pgbouncer(postgresql):
    """The URL of a new database behind a pooler that hands its one connection on after each transaction."""
    program = shutil.which("pgbouncer") or shutil.which("/usr/sbin/pgbouncer")
    need(program, "PgBouncer")
    port, url = free_port(), postgresql.new_database()
    with tempfile.TemporaryDirectory() as folder:
        (settings := Path(folder, "pgbouncer.ini")).write_text(
            f"[databases]\n* = host=127.0.0.1 port={postgresql.port} user=waverisk\n"
            f"[pgbouncer]\nlisten_addr = 127.0.0.1\nlisten_port = {port}\nunix_socket_dir =\n"
            "auth_type = any\npool_mode = transaction\ndefault_pool_size = 1\n"
        )
        user = ["--user", "nobody"] if os.getuid() == 0 else []
        with subprocess.Popen([program, "--quiet", *user, settings]) as process:
            try:
                until(lambda: is_listening(port))
                yield url.replace(f":{postgresql.port}/", f":{port}/")
            finally:
                process.kill()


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
        [
            f"/CN={name}",
            "-keyout",
            key,
            "-out",
            cert,
            "-CA",
            ca,
            "-CAkey",
            ca_key,
            "-addext",
            "subjectAltName=IP:127.0.0.1",
        ],
    ):
        subprocess.run(make + arguments, check=True, capture_output=True)
    return {"scheduler_ca": ca, "scheduler_cert": cert, "scheduler_key": key}
