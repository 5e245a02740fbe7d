"""A real FTP server on loopback, with or without TLS, that a test can make misbehave."""

import socket
import threading
import warnings
from contextlib import contextmanager

with warnings.catch_warnings():
    warnings.simplefilter("ignore", DeprecationWarning)
    from pyftpdlib.authorizers import DummyAuthorizer
    from pyftpdlib.handlers import FTPHandler, TLS_FTPHandler
    from pyftpdlib.ioloop import IOLoop
    from pyftpdlib.servers import FTPServer

USER, PASSWORD = "ABCM", "Karoo-7731"


class Served:
    def __init__(self, root):
        self.root = root
        self.port = 0
        self.heard = []
        self._faults = {}

    def upon(self, start, fault, times=1000):
        """Meets commands that start so with `fault(connection)`. If that returns true, the command goes on as usual."""
        self._faults[start] = [fault] * times

    def count(self, start):
        return sum(line.startswith(start) for line in self.heard)

    def lets_through(self, connection, line):
        self.heard.append(line)
        faults = next((faults for start, faults in self._faults.items() if line.startswith(start) and faults), None)
        return faults.pop()(connection) if faults else True


def answer(reply):
    return lambda connection: connection.respond(reply)


def send(data):
    """Sends these bytes in place of the real ones, and reports success."""
    return lambda connection: connection.push_dtp_data(data, cmd="RETR")


def cut(connection):
    """Starts a transfer, and then drops both channels."""
    connection.respond("150 Here it comes.")
    connection.close()


def stall(connection):
    connection.respond("150 Here it comes.")


@contextmanager
def serving(root, certificate=None):
    """With a certificate, it demands TLS on both channels."""
    served, base = Served(root), TLS_FTPHandler if certificate else FTPHandler

    class Data(base.dtp_handler):
        def __init__(self, sock, cmd_channel):
            # Otherwise each handshake waits for a delayed acknowledgement.
            sock.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            super().__init__(sock, cmd_channel)

    class Connection(base):
        dtp_handler = Data
        authorizer = DummyAuthorizer()
        auth_failed_timeout = 0.001
        certfile = certificate and str(certificate)
        tls_control_required = tls_data_required = True
        use_sendfile = False

        def pre_process_command(self, line, cmd, arg):
            if served.lets_through(self, line):
                super().pre_process_command(line, cmd, arg)

    Connection.authorizer.add_user(USER, PASSWORD, str(root))
    server, stopping = FTPServer(("127.0.0.1", 0), Connection, ioloop=IOLoop()), threading.Event()
    served.port = server.address[1]

    def run():
        while not stopping.is_set():
            server.ioloop.loop(0.002, blocking=False)
        server.close_all()

    thread = threading.Thread(target=run)
    thread.start()
    try:
        yield served
    finally:
        stopping.set()
        thread.join()
