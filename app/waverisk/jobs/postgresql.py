"""Connections to PostgreSQL through libpq, which then reads every option of the URL itself."""

import functools
import os
import re
import ssl
import tempfile
import time
import weakref
from collections.abc import Generator
from pathlib import Path
from typing import Any
from urllib.parse import unquote

import psycopg
import sqlalchemy as sa
from psycopg.conninfo import conninfo_to_dict, make_conninfo

from waverisk.engine.errors import InputError

SSL_MODES = ("disable", "allow", "prefer", "require", "verify-ca", "verify-full")
FORM = "Give the database URL as postgresql://user:password@host:port/name?option=value."


def postgresql_engine(address: str, timeout_seconds: int) -> sa.Engine:
    options = {"connect_timeout": timeout_seconds, "application_name": "waverisk", **libpq_options(address)}

    class Connection(psycopg.Connection[Any]):
        def wait(self, gen: Any, *arguments: Any, **keywords: Any) -> Any:
            return super().wait(_within(timeout_seconds, gen, self), *arguments, **keywords)

    engine = sa.create_engine(
        "postgresql+psycopg://",
        # A pooler may give each transaction another server connection, so nothing is prepared.
        creator=lambda: Connection.connect(make_conninfo(**options), prepare_threshold=None),
        pool_pre_ping=True,
        pool_timeout=timeout_seconds,
    )
    if options.get("sslrootcert") == "system":
        options["sslrootcert"] = _system_authorities(engine)
    return engine


def libpq_options(address: str) -> dict[str, Any]:
    scheme, _, rest = address.partition("://")
    if scheme.partition("+")[0] not in ("postgresql", "postgres"):
        raise InputError(FORM)
    try:
        options = conninfo_to_dict(make_conninfo(**_parts(f"postgresql://{rest}")))
    except psycopg.ProgrammingError as error:
        # Other messages of libpq quote the URL, and so its password.
        unknown = str(error).strip() if str(error).startswith("invalid connection option") else None
        raise InputError(f"The database URL has an {unknown}." if unknown else FORM) from None
    if not re.fullmatch(r"[0-9,]*", str(options.get("port", ""))):
        raise InputError(FORM)
    mode = options.get("sslmode")
    if mode not in (None, *SSL_MODES):
        raise InputError(f"The database URL's sslmode must be one of {', '.join(SSL_MODES)}.")
    if (
        options.get("sslrootcert") == "system"
        and options.setdefault("sslmode", "verify-full") != "verify-full"
    ):
        raise InputError(
            "Anyone can get a certificate that sslrootcert=system trusts. Use sslmode=verify-full."
        )
    if mode in ("verify-ca", "verify-full") and not _has_own_authority():
        options.setdefault("sslrootcert", "system")
    for name in ("sslrootcert", "sslcert", "sslkey"):
        if (file := options.get(name)) not in (None, "", "system") and not Path(str(file)).is_file():
            raise InputError(f"The database URL's {name} must be a PEM file, and there is no {file}.")
    return options


def _parts(url: str) -> dict[str, Any]:
    """SQLAlchemy reads a password with a bare / or % in it, and libpq a list of hosts with ports."""
    try:
        parsed = sa.make_url(url)
    except (sa.exc.ArgumentError, ValueError):
        return conninfo_to_dict(url)
    if "," in (parsed.host or ""):
        return conninfo_to_dict(url)
    host = parsed.host and unquote(parsed.host)
    return {
        **{"user": parsed.username, "password": parsed.password, "dbname": parsed.database or None},
        **{"host": host, "port": parsed.port},
        **{name: values[-1] for name, values in parsed.normalized_query.items()},
    }


def _has_own_authority() -> bool:
    return "PGSSLROOTCERT" in os.environ or Path(os.path.expanduser("~/.postgresql/root.crt")).is_file()  # noqa: PTH111


def _system_authorities(engine: sa.Engine) -> str:
    """A file of the authorities that Python trusts. The OpenSSL in psycopg's wheels does not find them."""
    if bundle := ssl.get_default_verify_paths().cafile:
        return bundle
    trusted = ssl.create_default_context().get_ca_certs(binary_form=True)
    with tempfile.NamedTemporaryFile("w", suffix=".pem", delete=False) as file:
        file.writelines(map(ssl.DER_cert_to_PEM_cert, trusted))
    weakref.finalize(engine, functools.partial(Path(file.name).unlink, missing_ok=True))
    return file.name


def _within(seconds: float, steps: Generator[Any, Any, Any], connection: Any) -> Generator[Any, Any, Any]:
    """libpq would wait for ever for a server that is frozen. psycopg resumes us ten times a second."""
    try:
        wanted, last_heard = next(steps), time.monotonic()
        while time.monotonic() < last_heard + seconds:
            if ready := (yield wanted):
                last_heard = time.monotonic()
            wanted = steps.send(ready)
    except StopIteration as end:
        return end.value
    connection.pgconn.finish()
    raise psycopg.OperationalError(f"the server was silent for {seconds} s")
