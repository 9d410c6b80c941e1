import sys
import zipfile

import pytest

from tests.packaging.support import CLEAN, check_service, run, serving
from waverisk import __version__

pytestmark = pytest.mark.system


@pytest.fixture(scope="module")
def wheel(checkout, tmp_path_factory):
    """Built by way of the source archive, so that is checked too."""
    folder = tmp_path_factory.mktemp("dist")
    run([sys.executable, "-m", "build", "--no-isolation", "--outdir", folder, checkout], folder)
    return next(folder.glob("*.whl"))


def test_the_wheel_holds_every_file_of_the_package_and_no_other(checkout, wheel):
    with zipfile.ZipFile(wheel) as archive:
        packed = {name for name in archive.namelist() if ".dist-info/" not in name}
    assert packed == set(run(["git", "ls-files"], checkout / "app").splitlines())


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_pip_gives_a_working_command(checkout, wheel, tmp_path, source):
    run([sys.executable, "-m", "venv", "venv"], tmp_path)
    scripts = tmp_path / "venv" / "bin"
    package = wheel if source == "wheel" else f"git+{checkout.as_uri()}"
    pins = checkout / "requirements" / "runtime.txt"
    run([scripts / "pip", "install", "--no-compile", "--constraint", pins, package], tmp_path)
    assert run([scripts / "waverisk", "--version"], tmp_path) == f"waverisk {__version__}\n"
    with serving([scripts / "waverisk", "serve", "--port", "0"], tmp_path, CLEAN) as url:
        check_service(url)


@pytest.mark.parametrize("python", ["3.11", "3.13"])
@pytest.mark.parametrize(
    "platform", ["x86_64-pc-windows-msvc", "aarch64-apple-darwin", "x86_64-apple-darwin"]
)
@pytest.mark.parametrize(("pins", "macos"), [("cluster", "14.0"), ("image", "15.0")])
def test_every_pin_has_a_wheel_for_windows_and_macos(checkout, tmp_path, platform, python, pins, macos):
    command = [sys.executable, "-m", "uv", "pip", "install", "--dry-run", "--only-binary", ":all:"]
    command += ["--target", tmp_path, "--python-platform", platform, "--python-version", python]
    run(
        [*command, "-r", checkout / f"requirements/{pins}.txt"],
        tmp_path,
        CLEAN | {"MACOSX_DEPLOYMENT_TARGET": macos},
    )
