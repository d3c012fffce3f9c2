"""A message names an input. The command line names it as the running command does."""

import click

from fragcat_catalog.text import InputName, reworded


def with_flags(message: str) -> str:
    return reworded(message, InputName, _flag)


def _flag(named: InputName) -> str:
    context = click.get_current_context(silent=True)
    for parameter in context.command.params if context else ():
        if parameter.name == named.name:
            is_option = isinstance(parameter, click.Option)
            return parameter.opts[0] if is_option else named.name.upper()
    return f"--{named.name.replace('_', '-')}"
