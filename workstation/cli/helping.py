"""What `--help` prints."""

import textwrap
from collections.abc import Mapping

from workstation.cli.command import Command
from workstation.cli.parsing import Parser, text_width


def help_for(name: str, command: Command, within: Mapping[str, Command]) -> str:
    parser, width = Parser(name, command), text_width()
    parser.options.add_argument("-h", "--help", action="store_true", help="Show this help.")
    if " " not in name:
        parser.options.add_argument("--version", action="store_true", help="Show the version.")
    sections = [textwrap.fill(paragraph, width) for paragraph in _paragraphs(command)]
    if within:
        parser.usage = f"{name} {'[COMMAND]' if command.parameters else 'COMMAND'} [OPTIONS]"
        indent = max(map(len, within)) + 4
        rows = (
            textwrap.fill(
                _paragraphs(each)[0], width, initial_indent=f"  {word:{indent - 2}}", subsequent_indent=" " * indent
            )
            for word, each in within.items()
        )
        sections.append("\n".join(["Commands:", *rows]))
    parser.description = "\n\n".join(sections)
    return parser.format_help().replace("usage:", "Usage:", 1)


def _paragraphs(command: Command) -> list[str]:
    return [" ".join(paragraph.split()) for paragraph in (command.run.__doc__ or "").split("\n\n")]
