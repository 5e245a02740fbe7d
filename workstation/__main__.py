"""Lets a child process be started as `python -P -m workstation`."""

from workstation.cli import main

main()
