"""What a program can call besides the routes: the library's names, and the command's flags."""

import argparse
import importlib
import inspect

import waverisk
from waverisk.cli import COMMANDS


def library_signatures():
    """The parameters of each public name, as `name kind` with `?` for an optional one."""

    def parameters(value):
        signature = inspect.signature(value.__init__ if inspect.isclass(value) else value)
        return [
            f"{p.name} {p.kind.name.lower()}" + "?" * (p.default is not p.empty)
            for p in signature.parameters.values()
        ]

    return {name: parameters(getattr(waverisk, name)) for name in waverisk.__all__}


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
