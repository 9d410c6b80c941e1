"""What a program can call besides the routes: the library, its results and the command's flags."""

import argparse
import importlib
import inspect

from pydantic import BaseModel

import waverisk
from waverisk.calculations.framework.base import Result
from waverisk.cli import COMMANDS
from waverisk.reports.sources import ReportRequest


def parameters_of(value):
    """Each as `name kind`, with `?` for an optional one."""
    signature = inspect.signature(value.__init__ if inspect.isclass(value) else value)
    return [
        f"{p.name} {p.kind.name.lower()}" + "?" * (p.default is not p.empty)
        for p in signature.parameters.values()
    ]


def library_signatures():
    """The parameters of each public name, and of each method that we give to every result."""
    named = {name: getattr(waverisk, name) for name in waverisk.__all__}
    methods = {
        f"Result.{name}": method
        for name, method in inspect.getmembers(Result, inspect.isfunction)
        if not hasattr(BaseModel, name) and (not name.startswith("_") or name.startswith("_repr_"))
    }
    return {name: parameters_of(value) for name, value in (named | methods).items()}


def views_of(result):
    """The columns of each DataFrame, those of the default one, and the names of the plots."""
    return {
        "frames": {name: list(frame.columns) for name, frame in result.to_frames().items()},
        "default_frame": list(result.to_frame().columns),
        "plots": list(ReportRequest(result=result).report().plots),
    }


def command_flags(names=COMMANDS):
    """For each command, whether each flag or argument is required, and whether it takes a value."""
    commands = {}
    for name in names:
        parser = argparse.ArgumentParser()
        importlib.import_module(f"waverisk.cli.{name}").configure(parser)
        commands[name] = {
            flag: ("required" if action.required else "optional") + (" switch" if action.nargs == 0 else "")
            for action in parser._actions
            for flag in action.option_strings or [action.dest]
        }
    return commands
