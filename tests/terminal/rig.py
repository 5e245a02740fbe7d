"""Real processes on real pseudo-terminals and loopback sockets."""

import os
import re
import select
import socket
import subprocess
import sys
import tempfile
import time
import tomllib
from contextlib import closing, contextmanager, suppress
from threading import Lock, Thread

import pyte

from protocol.model.events import NewOrder, Request
from protocol.model.price import SCALE
from workstation.store.journal import FILE_NAME, Journal

HIGHVELD = (sys.executable, "-m", "workstation")
PATIENCE = 60

ESC, ENTER, BACKSPACE, CTRL_C, CTRL_Q = "\x1b", "\r", "\x7f", "\x03", "\x11"
UP, DOWN, F3, F6, F12 = "\x1b[A", "\x1b[B", "\x1bOR", "\x1b[17~", "\x1b[24~"
HEARTBEAT, LOGOUT, NEW_ORDER = b"0", b"5", b"D"


class Terminal:
    """A program on a pseudo-terminal. Its output is read only while something is being waited for."""

    def __init__(self, command, size=(120, 36), **environment):
        self.master, self.slave = os.openpty()
        self.output = b""
        self._screen = pyte.Screen(*size)
        self._stream = pyte.ByteStream(self._screen)
        self._shown, self._text = 0, ""
        self._data = tempfile.TemporaryDirectory()
        self.resize(*size)
        self.process = subprocess.Popen(
            command,
            env={
                **os.environ,
                "PYTHONUNBUFFERED": "",
                "TERM": "xterm-256color",
                "COLORTERM": "truecolor",
                # Practice remembers its layout there, and one test's must not be the next one's.
                "XDG_DATA_HOME": self._data.name,
                **environment,
            },
            preexec_fn=lambda: os.login_tty(self.slave),
        )

    @property
    def text(self):
        if self._shown < len(self.output):
            # pyte does not know the keyboard protocol's sequences, and would print their tails. Colour only slows it.
            self._stream.feed(re.sub(rb"\x1b\[(?:[<>]\d*u|[\d;]*m)", b"", self.output[self._shown :]))
            self._shown, self._text = len(self.output), "\n".join(self._screen.display)
        return self._text

    def resize(self, width, height):
        import termios

        self._screen.resize(height, width)
        termios.tcsetwinsize(self.master, (height, width))

    def type(self, keys):
        os.write(self.master, keys if isinstance(keys, bytes) else keys.encode())

    def read(self, wait=0.02):
        watched = [] if self.master is None else [self.master]
        while select.select(watched, [], [], wait)[0]:
            self.output += os.read(self.master, 1 << 16)
            wait = 0

    def until(self, condition):
        deadline = time.monotonic() + PATIENCE
        while not condition():
            assert time.monotonic() < deadline, f"it did not happen:\n{self.text}"
            self.read()

    def shows(self, *texts):
        self.until(lambda: all(text in self.text for text in texts))

    def ready(self):
        self.shows("TRADING")
        self.until(lambda: "● 5 links" in self.text or ("● equities" in self.text and "● feed" in self.text))

    def exit_status(self):
        self.until(lambda: self.process.poll() is not None)
        self.read(0)
        return self.process.returncode

    def hang_up(self):
        os.close(self.master)
        self.master = None

    def close(self):
        self.process.kill()
        self.process.wait()
        for descriptor in {self.master, self.slave} - {None}:
            os.close(descriptor)
        self._data.cleanup()


class Tap:
    """Stands before the gateway, if there is one, and notes the type and the time of each message sent to it."""

    def __init__(self, gateway=None):
        self.heard = []
        self.held_up = Lock()
        self._gateway = gateway
        self._listener = socket.create_server(("127.0.0.1", 0))
        self.port = self._listener.getsockname()[1]
        Thread(target=self._serve, daemon=True).start()

    def times(self, kind):
        return [at for each, at in self.heard if each == kind]

    def close(self):
        with suppress(OSError):
            self._listener.shutdown(socket.SHUT_RDWR)
        self._listener.close()

    def _serve(self):
        with suppress(OSError):
            while True:
                with self._listener.accept()[0] as client, suppress(ConnectionError):
                    if self._gateway is None:
                        self._carry(client, None)
                        continue
                    with socket.create_connection(self._gateway) as gateway:
                        self._carry(client, gateway)

    def _carry(self, client, gateway):
        ends, unread = [end for end in (client, gateway) if end], b""
        for end in ends:
            end.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        while True:
            source = select.select(ends, [], [])[0][0]
            data, at = source.recv(1 << 16), time.monotonic()
            if not data:
                return
            unread += data if source is client else b""
            while len(unread) >= (length := 3 + int.from_bytes(unread[1:3], "little")):
                self.heard.append((unread[3:4], at))
                unread = unread[length:]
            if gateway:
                with self.held_up:
                    (gateway if source is client else client).sendall(data)


@contextmanager
def practice_exchange(folder, *options):
    """Gives the text of the settings that reach it."""
    path = folder / "exchange.toml"
    command = [*HIGHVELD, "exchange", "--write-config", path, "--seed=1", "--until-stdin-closes", *options]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as process:
        assert process.stdout.readline() == "ready\n"
        yield path.read_text()


class Workstation(Terminal):
    """`highveld --config`, with records of its own and a tap on its line to the gateway."""

    def __init__(self, settings, folder, *, dealer="", more="", program=HIGHVELD, **options):
        read = tomllib.loads(settings)
        address = read["gateways"]["equities"]["address"]
        self.password = read["gateways"]["equities"]["password"]
        self.tap = Tap(("127.0.0.1", int(address.rpartition(":")[2])))
        self.config = folder / "highveld.toml"
        settings = settings.replace(f'"{address}"', f'"127.0.0.1:{self.tap.port}"', 1)
        self.config.write_text(settings.replace("[dealer]\n", f"[dealer]\n{dealer}\n") + more)
        self._journal = folder / read["storage"]["directory"] / FILE_NAME
        self._marks = self._taken = 0
        super().__init__([*program, "--config", self.config], **options)

    def events(self):
        with closing(Journal(self._journal, read_only=True)) as journal:
            return [entry.event for entry in journal.replay()]

    def requests(self):
        """Those made since the last call, once every key typed so far has been dealt with."""
        self._marks += 1
        self.type(f":mark{self._marks}.")
        self.shows(f"mark{self._marks}.")
        self.type(CTRL_C)
        requests = [event for event in self.events() if isinstance(event, Request)]
        new, self._taken = requests[self._taken :], len(requests)
        return new

    def orders(self):
        """As `requests`, each a new order, given as (side, quantity, price)."""
        requests = self.requests()
        assert all(isinstance(request, NewOrder) for request in requests), requests
        return [(each.terms.side, each.terms.quantity, each.terms.price // SCALE) for each in requests]

    def close(self):
        super().close()
        self.tap.close()
