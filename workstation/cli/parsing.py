"""Reads a command line with argparse, and answers a mistake in one line."""

import argparse
import os
from collections.abc import Collection, Iterator
from contextlib import suppress
from functools import partial
from typing import Any, NoReturn

from workstation.cli.command import Command, Parameter
from workstation.errors import UsageError

_YES, _NO = ("yes", "y", "true", "t", "1"), ("no", "n", "false", "f", "0")
_NARROWEST, _USUAL, _WIDEST = 40, 80, 120


class Parser(argparse.ArgumentParser):
    def __init__(self, name: str, command: Command) -> None:
        layout = partial(argparse.RawDescriptionHelpFormatter, width=text_width())
        super().__init__(name, formatter_class=layout, add_help=False, allow_abbrev=False)
        self._options = {each.name: each for each in command.parameters if each.is_option}
        self._arguments = [each for each in command.parameters if not each.is_option]
        arguments, self.options = self.add_argument_group("Arguments"), self.add_argument_group("Options")
        for each in command.parameters:
            (self.options if each.is_option else arguments).add_argument(each.name, **self._declaration(each))

    def read(self, words: list[str]) -> dict[str, object]:
        """What to call the command's function with."""
        return vars(self.parse_args(self._respelt(iter(words))))

    def error(self, message: str) -> NoReturn:
        if missing := message.partition("the following arguments are required: ")[2]:
            message = f"{missing.replace(', ', ' and ')} must be given."
        raise UsageError(f"{message} See {self.prog} --help.")

    def _declaration(self, parameter: Parameter) -> dict[str, Any]:
        choices = f" One of: {', '.join(parameter.choices)}." if parameter.choices else ""
        default = "" if parameter.default is None else f" Default: {parameter.default}."
        said = f"{parameter.help}{choices}{default}".replace("%", "%%") or argparse.SUPPRESS
        if parameter.read is None:
            return {"help": said, "action": "store_true"}
        need = {"required": parameter.required} if parameter.is_option else {} if parameter.required else {"nargs": "?"}
        read = partial(self._value, parameter)
        return {"help": said, "type": read, "metavar": _shown(parameter), "default": parameter.default, **need}

    def _value(self, parameter: Parameter, text: str) -> object:
        assert parameter.read is not None
        name = parameter.name if parameter.is_option else _shown(parameter)
        if parameter.choices and text not in parameter.choices:
            listed = ", ".join(f'"{each}"' for each in parameter.choices)
            self.error(f'{name} cannot be "{text}". Choose from: {listed}.{did_you_mean(text, parameter.choices)}')
        try:
            return parameter.read(text)
        except (ValueError, OverflowError):
            self.error(f'{name} takes a number, and "{text}" is not one.')

    def _respelt(self, words: Iterator[str]) -> list[str]:
        """As `--name=value … -- argument …`, the one spelling that every version of argparse reads alike.

        An option is refused the second time, where argparse would let the later of two `--config`s win unseen.
        """
        options: dict[str, list[str]] = {}
        arguments: list[str] = []
        for word in words:
            if word == "--":
                arguments += words
            elif _is_value(word, self._arguments[len(arguments) :][:1]):
                arguments.append(word)
            else:
                option = self._option(word.partition("=")[0])
                if option.name in options:
                    self.error(f"{option.name} is given twice.")
                options[option.name] = self._spelling(option, word, words)
        if stray := arguments[len(self._arguments) :]:
            self.error(f"{stray[0]} is not expected.")
        return [word for spelling in options.values() for word in spelling] + (["--", *arguments] if arguments else [])

    def _option(self, typed: str) -> Parameter:
        option = self._options.get(f"--{typed[2:].replace('_', '-')}") if typed.startswith("--") else None
        if option is None:
            known = [name for name, each in self._options.items() if each.help]
            self.error(f"{typed} is not an option.{did_you_mean(typed, known)}")
        return option

    def _spelling(self, option: Parameter, word: str, rest: Iterator[str]) -> list[str]:
        _, joined, value = word.partition("=")
        if option.read is None:
            if joined and value.lower() not in (*_YES, *_NO):
                self.error(f'{option.name} is "yes" or "no", or stands alone.')
            return [] if value.lower() in _NO else [option.name]
        value = value if joined else next(rest, "--")
        if value == "--" or not (joined or _is_value(value, [option])):
            self.error(f"{option.name} needs a value, as in {option.name} {_shown(option)}.")
        return [f"{option.name}={value}"]


def _is_value(word: str, wanted_by: list[Parameter]) -> bool:
    if word == "-":
        return any(each.takes_dash for each in wanted_by)
    with suppress(ValueError):
        float(word)
        return True
    return not word.startswith("-") or word[1:3].lower() in ("0x", "0o", "0b")


def _shown(parameter: Parameter) -> str:
    return parameter.shown_as or parameter.name.removeprefix("--").upper()


def did_you_mean(word: str, known: Collection[str]) -> str:
    import difflib

    close = difflib.get_close_matches(word.lower(), known, 1, 0.7)
    return f" Did you mean {close[0]}?" if close else ""


def text_width() -> int:
    """argparse would load shutil to find this, and three compression libraries with it, for every command."""
    columns = _USUAL
    with suppress(OSError, ValueError):
        columns = int(os.environ.get("COLUMNS") or os.get_terminal_size().columns) or _USUAL
    return min(max(columns, _NARROWEST), _WIDEST) - 2
