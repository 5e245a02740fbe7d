"""What a check found: one line, which says what to change."""

from enum import StrEnum
from typing import NamedTuple

from protocol.model.text import printable


class Grade(StrEnum):
    OK = "ok"
    WARNING = "warning"
    FAIL = "FAIL"


class Verdict(NamedTuple):
    grade: Grade
    subject: str
    text: str

    def __str__(self) -> str:
        return printable(f"{self.grade:<8} {self.subject}: {' '.join(self.text.split())}")


def ok(subject: str, text: str) -> Verdict:
    return Verdict(Grade.OK, subject, text)


def warning(subject: str, text: str) -> Verdict:
    return Verdict(Grade.WARNING, subject, text)


def failure(subject: str, text: str) -> Verdict:
    return Verdict(Grade.FAIL, subject, text)
