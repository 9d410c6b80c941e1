"""`waverisk serve`."""

import argparse

import uvicorn

from waverisk.api.app import create_app
from waverisk.api.settings import Settings
from waverisk.cli.flags import add_flags, given_flags


def configure(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "Each flag is also an environment variable: --data-dir is WAVERISK_DATA_DIR."
    add_flags(parser, Settings)


def run(arguments: argparse.Namespace) -> None:
    settings = Settings(**given_flags(arguments, Settings))
    uvicorn.run(create_app(settings), host=settings.host, port=settings.port)
