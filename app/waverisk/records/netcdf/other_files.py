"""HDF5, which NetCDF-4 is built on, can name other files on the server as the source of its values."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from waverisk.records.formats.uploads import printable, refusal


def refuse_other_files(path: Path) -> None:
    """Look at every link and every dataset's storage, without following any of them."""
    with path.open("rb") as stream:
        if stream.read(3) == b"CDF":
            return  # NetCDF-3 has no links
        import h5py

        with no_other_files(), h5py.File(stream) as file:

            def names_another(name: bytes, link: Any) -> bytes | None:
                if link.type != h5py.h5l.TYPE_HARD:
                    return None if link.type == h5py.h5l.TYPE_SOFT else name
                item = h5py.h5o.open(file.id, name)
                if not isinstance(item, h5py.h5d.DatasetID):
                    return None
                storage = item.get_create_plist()
                return (
                    name if storage.get_external_count() or storage.get_layout() == h5py.h5d.VIRTUAL else None
                )

            found = file.id.links.visit(names_another, info=True)
    if found:
        raise refusal(
            f"{printable(found.decode(errors='replace'))} takes its values from another file. Save a copy "
            "that holds all its values, or save the record as CSV.",
            "unknown_format",
        )


@contextmanager
def no_other_files() -> Iterator[None]:
    """A second barrier, where the system has one: no file can be opened."""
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
