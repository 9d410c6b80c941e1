import shutil
import subprocess

import pytest

from tests.packaging.support import run
from tests.support import ROOT, need


@pytest.fixture(scope="session")
def checkout(tmp_path_factory):
    """A repository of the files that git would keep, as they are now."""
    need(shutil.which("git") and (ROOT / ".git").exists(), "a git checkout")
    folder = tmp_path_factory.mktemp("checkout")
    listing = ["git", "ls-files", "-z", "--cached", "--others", "--exclude-standard"]
    for name in subprocess.check_output(listing, cwd=ROOT, text=True).split("\0"):
        if (ROOT / name).is_file():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(ROOT / name, folder / name)
    run("git init -q && git add -A", folder)
    run("git -c user.name=test -c user.email=test@localhost commit -q --no-gpg-sign -m Test", folder)
    return folder
