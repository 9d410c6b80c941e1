"""Each setting is a flag of `waverisk serve` and an environment variable WAVERISK_*."""

from pydantic import Field
from pydantic_settings import BaseSettings, SettingsConfigDict

from waverisk.api.guards import GuardSettings
from waverisk.jobs.settings import JobSettings


class Settings(BaseSettings, GuardSettings, JobSettings):
    model_config = SettingsConfigDict(
        env_prefix="WAVERISK_", env_ignore_empty=True, use_attribute_docstrings=True
    )

    port: int = Field(8000, ge=0, le=65535)
    """The port to listen on."""
    direct_workers: bool | None = None
    """Run direct calculations in worker processes. Without them the service needs less memory, but has one
    core and cannot stop work. (default: on, except where another program calls `create_app`)"""
