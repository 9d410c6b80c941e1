"""`waverisk serve`."""

import argparse
import gc
import logging
import sys

from waverisk import __version__
from waverisk.api.app import create_app
from waverisk.api.guards.keys import caller_name
from waverisk.api.guards.logs import configure_logs
from waverisk.api.server import Server, listen, url_of
from waverisk.api.settings import Settings
from waverisk.api.uploads import keep_uploads_on_disk
from waverisk.cli.flags import add_flags, read_settings
from waverisk.jobs.service import check_setup

SHORT_KEY = 16

log = logging.getLogger(__name__)


def configure(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "Each flag is also an environment variable: --data-dir is WAVERISK_DATA_DIR."
    add_flags(parser, Settings)


def run(arguments: argparse.Namespace) -> None:
    settings = read_settings(arguments, Settings)
    if settings.direct_workers is None:
        settings.direct_workers = True
    with listen(settings) as listener:
        configure_logs(settings.log_level)
        check_setup(settings)
        server = Server(create_app(settings), proxies=settings.trusted_proxies)
        _tune_process()
        _announce(settings, url_of(listener))
        server.run_until_signal(listener)
    log.info("stopped")


def _tune_process() -> None:
    # The event loop waits this long for a busy calculation thread after every read and write.
    sys.setswitchinterval(0.001)
    # Collections, which stop every thread, need not walk the modules again.
    gc.freeze()
    keep_uploads_on_disk()


def _announce(settings: Settings, url: str) -> None:
    keys = [key.get_secret_value() for key in settings.api_keys]
    fields = {"url": url, "version": __version__, "callers": [caller_name(key) for key in keys]}
    if sys.stdout.isatty() or not log.isEnabledFor(logging.INFO):
        print(f"waverisk is at {url} and its API is described at {url}/docs", flush=True)
    log.info("listening", extra={"fields": fields})
    if any(len(key) < SHORT_KEY for key in keys):
        log.warning(f"An API key of fewer than {SHORT_KEY} characters can be guessed.")
