"""One conversation with the exchange's file server, over explicit FTPS (RFC 4217) or plain FTP."""

import ftplib
import re
import socket
import ssl
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from datetime import UTC, datetime
from pathlib import Path
from typing import NamedTuple

from protocol.model.link import Address
from protocol.model.secret import Secret
from protocol.model.text import printable
from workstation.errors import CommandError, UsageError

LARGEST_LISTING = 4 << 20
_MOST_REPLY_LINES = 1000
_BLOCK = 1 << 16
_FAREWELL_SECONDS = 1
_FOLDERS = ("dir", "cdir", "pdir")
# ftplib raises the last two for a reply that holds a bad number.
_FAILURES = (ftplib.Error, OSError, EOFError, ValueError, OverflowError)


class TransientError(Exception):
    """A failure that another try may not meet."""


class Entry(NamedTuple):
    """What a listing says. The name is the server's, and not to be trusted."""

    folder: str
    name: str
    size: int | None = None
    modified: datetime | None = None
    is_folder: bool = False


def tls_context(ca_file: Path | None) -> ssl.SSLContext:
    try:
        return ssl.create_default_context(cafile=ca_file)
    except ssl.SSLError:
        raise UsageError(f"files.ca_file: {ca_file} holds no certificate. It must be in PEM form.") from None
    except OSError as error:
        raise UsageError(f"files.ca_file: cannot read {ca_file}: {error.strerror}. Check the path.") from None


class _Control(ftplib.FTP_TLS):
    """It speaks in clear until `auth` is called."""

    # Data comes from the host that we called, whichever one a passive reply names.
    trust_server_pasv_ipv4_address = False
    _lines = 0

    def getmultiline(self) -> str:
        self._lines = 0
        return super().getmultiline()

    def getline(self) -> str:
        self._lines += 1
        if self._lines > _MOST_REPLY_LINES:
            raise ftplib.error_proto("a reply that does not end")
        return super().getline()

    def ntransfercmd(self, cmd: str, rest: int | str | None = None) -> tuple[socket.socket, int | None]:
        data, size = ftplib.FTP.ntransfercmd(self, cmd, rest)
        if isinstance(self.sock, ssl.SSLSocket):
            # Many servers take only a data channel that resumes this session, as proof of who opened it.
            data = self.context.wrap_socket(data, server_hostname=self.host, session=self.sock.session)
        return data, size


class FileServer:
    """Logs on when first asked for something, and again after a failure. With no `tls`, it is plain FTP."""

    def __init__(
        self, address: Address, user: str, password: Secret, tls: ssl.SSLContext | None, timeout: float
    ) -> None:
        self.address = address
        self._user = user
        self._password = password
        self._tls = tls
        self._timeout = timeout
        self._control: _Control | None = None
        self._password_worked = False
        self._home = ""
        self._folder = "."

    def listing(self, folder: str) -> list[Entry]:
        with self._asking(folder, f"list {folder}", "Check files.remote.") as control:
            try:
                return [_entry(folder, line) for line in self._lines(control, "MLSD")]
            except ftplib.error_perm:
                pass
            try:
                return [Entry(folder, name.removeprefix("./")) for name in self._lines(control, "NLST")]
            except ftplib.error_perm as refusal:
                # Older servers answer so for an empty folder.
                if str(refusal).startswith("550"):
                    return []
                raise

    def described(self, entry: Entry) -> Entry:
        """With the size and time that its listing left out, where the server will give them (RFC 3659)."""
        with self._asking(entry.folder, f"describe {entry.name}", "Ask the exchange.") as control:
            if entry.size is None:
                with suppress(ftplib.error_perm):
                    entry = entry._replace(size=_number(control.sendcmd(f"SIZE {entry.name}")[4:]))
            if entry.modified is None:
                with suppress(ftplib.error_perm):
                    entry = entry._replace(modified=_moment(control.sendcmd(f"MDTM {entry.name}")[4:]))
        return entry

    def download(self, entry: Entry, take: Callable[[bytes], None]) -> None:
        remedy = "Try again later, or ask the exchange whether this user may have it."
        with self._asking(entry.folder, f"send {entry.name}", remedy) as control:
            _transfer(control, f"RETR {entry.name}", take)

    def log_off(self) -> None:
        if self._control and self._control.sock:
            with suppress(*_FAILURES):
                self._control.sock.settimeout(_FAREWELL_SECONDS)
                self._control.quit()
        self.close()

    def close(self) -> None:
        if self._control:
            with suppress(OSError):
                self._control.close()
        self._control = None

    @contextmanager
    def _asking(self, folder: str, action: str, remedy: str) -> Iterator[_Control]:
        try:
            control = self._control or self._log_on()
            self._enter(control, folder)
            yield control
        except _FAILURES as failure:
            self.close()
            if isinstance(failure, ssl.SSLCertVerificationError):
                raise CommandError(self._distrust(failure)) from None
            if isinstance(failure, ftplib.error_perm):
                raise CommandError(f"{self.address} will not {action}: {self._words(failure)}. {remedy}") from None
            raise TransientError(self._words(failure)) from None

    def _log_on(self) -> _Control:
        # Latin-1 reads any byte, so a strange name in a listing cannot stop the rest.
        control = self._control = _Control(context=self._tls, timeout=self._timeout, encoding="latin-1")
        self._folder = "."
        try:
            control.connect(*self.address)
        except ftplib.error_perm as refusal:
            raise CommandError(f"{self.address} turned us away: {self._words(refusal)}. Ask the exchange.") from None
        if self._tls:
            self._insist_on(control.auth, "does not offer FTPS")
        self._identify(control)
        if self._tls:
            self._insist_on(control.prot_p, "will not encrypt the files")
        control.voidcmd("TYPE I")
        return control

    def _insist_on(self, protection: Callable[[], str], lack: str) -> None:
        try:
            protection()
        except (ftplib.error_perm, ftplib.error_reply) as refusal:
            raise CommandError(
                f"{self.address} {lack}: {self._words(refusal)}. Check files.address. On a network that you trust, "
                'protocol = "ftp" under [files] does without TLS, and sends the password unencrypted.'
            ) from None

    def _identify(self, control: _Control) -> None:
        sent = False
        try:
            if control.sendcmd(f"USER {self._user}").startswith("3"):
                sent = True
                control.voidcmd(f"PASS {self._password.reveal()}")
        except _FAILURES as failure:
            # Repeated failures lock an account, so even silence ends it for a password that has not yet worked.
            if not isinstance(failure, ftplib.error_perm) and (self._password_worked or not sent):
                raise
            advice = "" if self._tls else ", and whether the server takes plain FTP"
            raise CommandError(
                f"{self.address} did not accept the logon of {self._user}: {self._words(failure)}. "
                f"It was not tried again. Check files.user and the password{advice}."
            ) from None
        self._password_worked = True

    def _enter(self, control: _Control, folder: str) -> None:
        if folder == self._folder:
            return
        if self._folder == ".":
            self._home = control.pwd()
        elif not folder.startswith("/"):
            control.cwd(self._home)
        if folder != ".":
            control.cwd(folder)
        self._folder = folder

    def _lines(self, control: _Control, command: str) -> list[str]:
        text = bytearray()

        def take(block: bytes) -> None:
            text.extend(block)
            if len(text) > LARGEST_LISTING:
                raise CommandError(
                    f"A listing from {self.address} is over {LARGEST_LISTING >> 20} MiB. "
                    "Set files.remote to the folders that hold the day's files."
                )

        _transfer(control, command, take)
        return [line.decode("latin-1") for line in text.splitlines() if line]

    def _distrust(self, failure: ssl.SSLCertVerificationError) -> str:
        return (
            f"The certificate of {self.address} is not trusted: {self._words(failure)}. files.address must be a name "
            "that it bears. If the exchange has its own authority, give that certificate as files.ca_file."
        )

    def _words(self, failure: Exception) -> str:
        match failure:
            case TimeoutError():
                text = f"no answer for {self._timeout:g} s"
            case EOFError() | ssl.SSLEOFError():
                text = "the server closed the connection"
            case ssl.SSLCertVerificationError():
                text = failure.verify_message
            case ssl.SSLError():
                text = f"TLS failed ({failure.reason})"
            case OSError():
                text = failure.strerror or str(failure)
            case ftplib.Error():
                # A server may repeat what it was sent.
                text = re.sub(re.escape(self._password.reveal()), "***", str(failure), flags=re.IGNORECASE)
            case _:
                text = "the server's answer is not FTP"
        return printable(text)[:200].rstrip(". ")


def _transfer(control: _Control, command: str, take: Callable[[bytes], None]) -> None:
    with control.transfercmd(command) as data:
        while block := data.recv(_BLOCK):
            take(block)
        if isinstance(data, ssl.SSLSocket):
            # Some servers want a TLS close and some never answer one. The reply below says whether all was sent.
            with suppress(OSError):
                data.settimeout(_FAREWELL_SECONDS)
                data.unwrap()
    control.voidresp()


def _entry(folder: str, line: str) -> Entry:
    """A line of MLSD is facts, a space and the name (RFC 3659 7.2)."""
    text, _, name = line.partition(" ")
    facts = dict(fact.partition("=")[::2] for fact in text.lower().split(";"))
    kind = facts.get("type", "file")
    if kind != "file":
        # A link's size and time are not those of its file.
        return Entry(folder, name, is_folder=kind in _FOLDERS)
    return Entry(folder, name, _number(facts.get("size", "")), _moment(facts.get("modify", "")))


def _number(text: str) -> int | None:
    return int(text) if re.fullmatch(r"\s*[0-9]{1,19}\s*", text) else None


def _moment(text: str) -> datetime | None:
    """Always UTC (RFC 3659 2.3)."""
    with suppress(ValueError):
        moment = datetime.strptime(text.strip()[:14], "%Y%m%d%H%M%S").replace(tzinfo=UTC)
        # Outside these years it is a server's way of saying that it does not know, and a disk may refuse it.
        if 1980 < moment.year < 2100:
            return moment
    return None
