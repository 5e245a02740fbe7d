"""Reasons for a command to stop. Each message names the cause and the remedy."""


class CommandError(Exception):
    """Something was refused or failed."""

    exit_status = 1


class UsageError(CommandError):
    """The command line or the settings are wrong."""

    exit_status = 2


class TerminalStuckError(Exception):
    """The terminal takes no more output, so even a message about it would block."""
