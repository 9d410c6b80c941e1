"""Where jobs are kept and how they are run."""

from pathlib import Path

from pydantic import BaseModel, ConfigDict


class JobSettings(BaseModel):
    model_config = ConfigDict(use_attribute_docstrings=True)

    data_dir: Path = Path("waverisk-data")
    """The folder that holds the job database."""
