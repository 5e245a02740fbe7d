"""The daily files that the practice exchange publishes, made from what it lists and enforces."""

from protocol.venue.daily.publishing import day_set, files

__all__ = ["day_set", "files"]
