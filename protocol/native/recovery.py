"""One pass over the recovery channel: each partition, page by page, from the last number held (5.3 to 5.6)."""

from collections.abc import Callable

from protocol.channel import Backoff, Link
from protocol.layout import Catalogue, Record
from protocol.model.link import Address
from protocol.native import admin, codes
from protocol.native.codes import PartitionStatus, RecoveryStatus, RejectCode
from protocol.native.session import RECOVERY, Session

QUOTA = "recovery requests"
REQUESTS_A_DAY = 1000

_ANSWER_WAIT = 10.0
_UNAVAILABLE_WAIT = 10.0


class Recovery:
    def __init__(
        self,
        link: Link,
        address: Address,
        logon: admin.Logon,
        marks: dict[int, int],
        deliver: Callable[[Record, bytes, float], None],
        *,
        catalogue: Catalogue,
        overdraw: bool = False,
    ) -> None:
        self.problem = ""
        self.stopped = False
        """Asking again would do harm or no good."""
        self._link = link
        self._address = address
        self._logon = logon
        self._marks = dict(marks)
        self._deliver = deliver
        self._overdraw = overdraw
        self._catalogue = catalogue
        self._session: Session | None = None
        self._asked: tuple[int, int] | None = None
        self._progress_at = 0.0
        self._unavailable_until: dict[int, float] = {}
        self._retry = Backoff(0.5, 10.0)

    @property
    def done(self) -> bool:
        return not self._marks

    def abandon(self, now: float) -> None:
        if self._session:
            self._session.leave(now)
            self._session.close()

    def step(self, now: float) -> None:
        session = self._session
        if session is None:
            if now >= self._retry.until and not self.stopped and not self.done:
                self._session = Session(self._address, self._logon, RECOVERY, now, self._catalogue)
                self._link.dials.append(self._session)
            return
        while session.inbox:
            self._progress_at = now
            self._read(*session.inbox.popleft(), now)
        session.step(now)
        if self._asked and now - self._progress_at > _ANSWER_WAIT:
            session.close(f"{self._address} did not answer")
        if self.done or self.stopped:
            self.abandon(now)
        elif session.closed:
            self._lost(session, now)
        elif not self._asked and session.logged_on:
            self._ask(session, now)

    def _ask(self, session: Session, now: float) -> None:
        partition = next((p for p in self._marks if now >= self._unavailable_until.get(p, now)), None)
        if partition is None:
            return
        if self._link.spent(QUOTA) >= REQUESTS_A_DAY and not self._overdraw:
            self._quota_spent()
            return
        self._link.spend(QUOTA)
        self._asked, self._progress_at = (partition, self._marks[partition]), now
        request = admin.MissedMessageRequest(partition_id=partition, sequence_number=self._marks[partition] + 1)
        session.send(request.encode(), now)

    def _read(self, message: Record, frame: bytes, now: float) -> None:
        if isinstance(message, admin.SystemStatus):
            if message.status == PartitionStatus.RESUMED:
                self._unavailable_until.pop(message.partition_id, None)
            return
        if self._asked is None:
            return
        partition, asked_after = self._asked
        match message:
            case admin.Sequenced():
                self._deliver(message, frame, now)
                if message.partition_id == partition:
                    self._marks[partition] = max(self._marks[partition], message.sequence_number)
                return
            case admin.MissedMessageRequestAck(status=RecoveryStatus.OK):
                return
            case admin.MissedMessageRequestAck(status=RecoveryStatus.LIMIT_REACHED):
                self._quota_spent()
            case admin.MissedMessageRequestAck(status=RecoveryStatus.INVALID_PARTITION):
                del self._marks[partition]
                self._link.note(f"There is no partition {partition}: take it out of `partitions`.")
            case admin.TransmissionComplete(status=RecoveryStatus.OK):
                del self._marks[partition]
            case admin.TransmissionComplete(status=RecoveryStatus.LIMIT_REACHED) if (
                self._marks[partition] > asked_after
            ):
                pass
            case _:
                self._unavailable_until[partition] = now + _UNAVAILABLE_WAIT
                self._trouble(f"recovery of partition {partition} is unavailable; waiting for it to resume")
        self._asked = None

    def _lost(self, session: Session, now: float) -> None:
        self._session = self._asked = None
        self._retry.fail(now)
        if session.response is None or session.accepted_at is not None:
            self._trouble(f"recovery failed: {session.problem}; check `recovery` in the settings")
            return
        self.stopped = session.response.reject_code == RejectCode.BAD_CREDENTIALS
        self._trouble(f"the recovery logon was refused: {codes.in_words(session.response.reject_code)}")

    def _quota_spent(self) -> None:
        self.stopped = True
        self._trouble("today's recovery requests are spent; ask the exchange to reset them, then reconnect")

    def _trouble(self, problem: str) -> None:
        if problem != self.problem:
            self.problem = problem
            self._link.note(f"{problem[0].upper()}{problem[1:]}.", urgent=self.stopped)
