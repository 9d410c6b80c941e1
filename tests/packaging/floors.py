"""Print the requirements of the quick tests at the oldest versions that pyproject.toml allows."""

import itertools
import tomllib

from tests.support import ROOT

TOOLS = ("httpx", "hypothesis", "openpyxl", "pandas", "playwright", "pytest", "pytest-xdist", "xarray")

if __name__ == "__main__":
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    pins = (ROOT / "requirements/dev.txt").read_text(encoding="utf-8").splitlines()
    for requirement in itertools.chain(project["dependencies"], *project["optional-dependencies"].values()):
        print(requirement.replace(">=", "=="))
    print(*(pin for pin in pins if pin.partition("==")[0] in TOOLS), sep="\n")
