"""Application messages on their way out: numbered by their partition, kept for recovery, and sent (4.5.2)."""

from collections.abc import Iterator
from contextlib import contextmanager
from random import Random
from typing import NamedTuple

from msgspec.structs import replace

from protocol.native import basic, enhanced
from protocol.native.admin import Sequenced
from protocol.native.codes import ExecutionType
from protocol.native.framing import Message
from protocol.native.rfq import RfqExecutionReport
from protocol.venue.gateway.member import Member
from protocol.venue.parameters import PARTITIONS

NO_PARTITION = 0
"""What refuses a request that reached no partition (3.5). Its messages have no number and are not kept."""
_REPORTS = (basic.ExecutionReport, enhanced.ExecutionReport)


class Letter(NamedTuple):
    member: Member
    message: Message


class Post:
    def __init__(self, random: Random) -> None:
        self.answers_to_lose = 0
        self.fill_first = False
        """Whether the next order that trades on entry is acknowledged after its first fill."""
        self.last_fill: Letter | None = None
        self._random = random
        self._numbers = dict.fromkeys(PARTITIONS, 0)
        self._answer: list[Letter] | None = None

    def send(self, member: Member, message: Message) -> None:
        if self._answer is None:
            self._dispatch(Letter(member, message), live=True)
        else:
            self._answer.append(Letter(member, message))

    @contextmanager
    def answering(self, asker: Member) -> Iterator[None]:
        """Gathers all that one request brings about, so that a fault can treat it as a whole."""
        letters = self._answer = []
        yield
        self._answer = None
        if self.fill_first and _put_fill_first(letters):
            self.fill_first = False
        lost = self.answers_to_lose > 0
        self.answers_to_lose -= lost
        for letter in letters:
            self._dispatch(letter, live=not (lost and letter.member is asker))

    def copy_answer(self, member: Member) -> None:
        """For one who changed a colleague's order: the report itself goes to the owner."""
        if self._answer:
            self._answer.append(Letter(member, self._answer[0].message))

    def start_day(self) -> None:
        self._numbers = dict.fromkeys(PARTITIONS, 0)
        self.last_fill = None

    def _dispatch(self, letter: Letter, *, live: bool) -> None:
        member, message = letter
        if isinstance(message, Sequenced) and (partition := message.partition_id) != NO_PARTITION:
            # The numbers in between stand for messages to other firms.
            self._numbers[partition] += self._random.randint(1, 4)
            message = replace(message, sequence_number=self._numbers[partition])
            member.messages[partition].append(message)
        if _is(message, ExecutionType.TRADE):
            self.last_fill = Letter(member, message)
        if live and member.session:
            member.session.send(message)


def _is(message: Message, execution_type: ExecutionType) -> bool:
    return isinstance(message, (*_REPORTS, RfqExecutionReport)) and message.execution_type == execution_type


def _put_fill_first(letters: list[Letter]) -> bool:
    first = letters[0].message if letters else None
    if not isinstance(first, _REPORTS) or first.execution_type != ExecutionType.NEW:
        return False
    for place, (_, message) in enumerate(letters):
        if isinstance(message, _REPORTS) and message.order_id == first.order_id and message.executed_quantity:
            letters.insert(place, letters.pop(0))
            return True
    return False
