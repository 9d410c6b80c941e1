from pathlib import Path
from tempfile import NamedTemporaryFile

import netCDF4
import numpy as np
import pytest

from waverisk.records.formats.isolated import Isolation


@pytest.fixture
def netcdf(tmp_path):
    """Each variable is its dimensions, values, type and attributes. NaN becomes the fill value."""

    def write(kind="NETCDF4", **variables):
        with netCDF4.Dataset(tmp_path / "waves.nc", "w", format=kind) as dataset:
            for name, (dimensions, values, dtype, attributes) in variables.items():
                for dimension, size in zip(dimensions, np.shape(values), strict=True):
                    if dimension not in dataset.dimensions:
                        dataset.createDimension(dimension, size)
                variable = dataset.createVariable(
                    name, dtype, dimensions, fill_value=-127 if dtype == "i1" else -32767
                )
                variable.setncatts(attributes)
                variable[...] = np.ma.array(np.nan_to_num(values), mask=np.isnan(values))
        return tmp_path / "waves.nc"

    return write


@pytest.fixture
def in_process(monkeypatch, tmp_path):
    """Saves starting the isolated reader, in tests of what is read."""

    def run(_, reader, stream, *arguments):
        with NamedTemporaryFile(dir=tmp_path, delete=False) as copy:
            copy.write(stream.read())
        return reader(Path(copy.name), *arguments)

    monkeypatch.setattr(Isolation, "run", run)
