"""Who may call, from where, and how much at once."""

import ipaddress
import os
import re
from typing import Annotated, Literal, Self

from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    SecretStr,
    field_validator,
    model_validator,
)
from pydantic_settings import NoDecode

HOST_NAME = r"[a-z0-9_][a-z0-9_.-]*"


def _split(given: object) -> object:
    """A list comes as comma-separated text from the environment, and as several such texts from flags."""
    texts = [given] if isinstance(given, str) else given
    if not isinstance(texts, list) or not all(isinstance(text, str) for text in texts):
        return given
    return [item.strip() for text in texts for item in text.split(",") if item.strip()]


def _usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class GuardSettings(BaseModel):
    model_config = ConfigDict(use_attribute_docstrings=True, hide_input_in_errors=True)

    host: str = Field("127.0.0.1", min_length=1)
    """The address to listen on."""
    api_keys: Annotated[list[SecretStr], NoDecode, BeforeValidator(_split)] = []
    """Comma-separated keys that may call /v1. Prefer the variable: other users can see a command line."""
    allow_anonymous: bool = False
    """Listen beyond loopback without API keys: anyone who reaches the port can use the service."""
    allowed_hosts: Annotated[list[str], NoDecode, BeforeValidator(_split)] = []
    """Comma-separated names by which a service without keys is called, besides localhost and IP addresses."""
    cors_origins: Annotated[list[str], NoDecode, BeforeValidator(_split)] = []
    """Comma-separated origins whose pages may call the API, such as https://portal.example."""
    root_path: str = ""
    """The prefix, such as /waverisk, under which a proxy serves this service and which it strips."""
    trusted_proxies: Annotated[list[str], NoDecode, BeforeValidator(_split)] = Field(
        default_factory=lambda: os.environ.get("FORWARDED_ALLOW_IPS", ""), validate_default=True
    )
    """Comma-separated addresses or networks whose X-Forwarded-For and X-Forwarded-Proto count."""
    # Without direct workers each takes a thread, and the ceiling leaves some for job polling.
    max_calculations: int = Field(default_factory=lambda: min(max(_usable_cores(), 2), 8), ge=1, le=32)
    """Direct calculations that run at once. (default: the number of cores, from 2 to 8)"""
    max_waiting_requests: int = Field(256, ge=0)
    """Requests that may wait for their turn."""
    max_waiting_seconds: float = Field(60, gt=0, le=3600)
    """How long a request may wait for its turn."""
    max_buffered_megabytes: int = Field(2000, ge=1)
    """The bodies of all waiting and running requests together, held in the temporary folder."""
    body_timeout_seconds: float = Field(20, gt=0, le=3600)
    """How far a body may fall behind a pace of 50 kB a second."""
    log_level: Literal["debug", "info", "warning", "error"] = "info"
    """debug, info, warning or error. Health checks are logged at debug, other requests at info."""

    @field_validator("api_keys")
    @classmethod
    def _fit_for_a_header(cls, keys: list[SecretStr]) -> list[SecretStr]:
        if not all(re.fullmatch(r"[!-~]+", key.get_secret_value()) for key in keys):
            raise ValueError("A key is printable ASCII without spaces. Separate keys with commas.")
        return keys

    @field_validator("root_path")
    @classmethod
    def _plain_prefix(cls, prefix: str) -> str:
        if not re.fullmatch(r"(/[A-Za-z0-9_~-][A-Za-z0-9_.~-]*)*/?", prefix):
            raise ValueError("Give a path such as /tools/waverisk, of letters, digits and - _ . ~.")
        return prefix.rstrip("/")

    @field_validator("trusted_proxies")
    @classmethod
    def _addresses(cls, proxies: list[str]) -> list[str]:
        return [
            proxy if proxy == "*" else str(ipaddress.ip_network(proxy, strict=False)) for proxy in proxies
        ]

    @field_validator("allowed_hosts")
    @classmethod
    def _bare_names(cls, names: list[str]) -> list[str]:
        for name in names:
            if not re.fullmatch(HOST_NAME, name.lower()):
                raise ValueError(f"{name!r} is not a host name. Give it without scheme, port or wildcard.")
        return [name.lower() for name in names]

    @field_validator("cors_origins")
    @classmethod
    def _as_browsers_send_them(cls, given: list[str]) -> list[str]:
        origins = [re.sub(r"^(http:.*):80$|^(https:.*):443$", r"\1\2", o.lower().rstrip("/")) for o in given]
        for origin in origins:
            if not re.fullmatch(rf"\*|https?://({HOST_NAME}|\[[0-9a-f:]+\])(:\d+)?", origin):
                raise ValueError(f"{origin!r} is not an origin. Write it as https://portal.example[:port].")
        return origins

    @model_validator(mode="after")
    def _no_wildcard_without_keys(self) -> Self:
        if "*" in self.cors_origins and not self.api_keys:
            raise ValueError("The CORS origin * needs API keys: any web page could use the service.")
        return self
