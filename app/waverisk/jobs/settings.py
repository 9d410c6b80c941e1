"""Where jobs are kept and how they are run."""

import ipaddress
import os
from pathlib import Path
from typing import Self
from urllib.parse import urlsplit

from pydantic import BaseModel, ConfigDict, Field, FilePath, SecretStr, model_validator

MAX_DEFAULT_WORKERS = 8


def _usable_cores() -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(cores or 1, MAX_DEFAULT_WORKERS)


class JobSettings(BaseModel):
    model_config = ConfigDict(use_attribute_docstrings=True)

    data_dir: Path = Path("waverisk-data")
    """The folder that holds the SQLite job database."""
    database_url: SecretStr | None = None
    """Keep jobs in PostgreSQL instead, shared by all replicas: postgresql://user:password@host/name."""
    workers: int = Field(default_factory=_usable_cores, ge=0, le=1024)
    """Worker processes, when there is no scheduler. 0 leaves jobs to other replicas. (default: one a core,
    at most 8)"""
    scheduler: str | None = None
    """Run jobs on the Dask cluster at this address: tls://host:port, or tcp://host:port on loopback."""
    scheduler_ca: FilePath | None = None
    """The PEM certificate of the authority that signs for the cluster."""
    scheduler_cert: FilePath | None = None
    """This service's PEM certificate, signed by that authority."""
    scheduler_key: FilePath | None = None
    """The private key of that certificate."""
    max_jobs: int = Field(200, ge=1)
    """How many jobs may be unfinished at once."""
    max_jobs_per_caller: int = Field(100, ge=1)
    """How many of them may belong to one API key."""
    job_retention_hours: float = Field(168, gt=0, le=1e6)
    """How long a job is kept after it ends."""
    lease_seconds: float = Field(10, ge=2, le=3600)
    """How long a replica may be silent before its jobs are taken over."""
    step_timeout_seconds: float = Field(300, gt=0, le=1e6)
    """A step of a job that takes longer counts as a crash."""

    @model_validator(mode="after")
    def _require_mutual_tls(self) -> Self:
        files = (self.scheduler_ca, self.scheduler_cert, self.scheduler_key)
        flags = "--scheduler-ca, --scheduler-cert and --scheduler-key"
        scheme, host = _split_address(self.scheduler) if self.scheduler else ("", "")
        if scheme == "tls" and not all(files):
            raise ValueError(f"A tls:// scheduler needs {flags}.")
        if scheme != "tls" and any(files):
            raise ValueError(f"{flags} need a scheduler address that starts with tls://.")
        if scheme == "tcp" and not _is_loopback(host):
            raise ValueError(
                "Whoever reaches a Dask port can run code there, so a scheduler off loopback needs "
                f"mutual TLS. Give a tls:// address with {flags}."
            )
        return self


def _split_address(address: str) -> tuple[str, str]:
    parts = urlsplit(address if "://" in address else f"tcp://{address}")
    # Dask must see the same host as we do, so nothing may stand around host and port.
    extras = "@" in parts.netloc or parts.path or parts.query or parts.fragment
    if parts.scheme not in ("tcp", "tls") or not parts.hostname or not parts.port or extras:
        raise ValueError("Give the scheduler's address as tls://host:port or tcp://host:port.")
    return parts.scheme, parts.hostname


def _is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"
