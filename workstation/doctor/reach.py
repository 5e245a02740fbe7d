"""Whether a name resolves, and whether an address takes a connection."""

import os
import socket
from functools import partial

from protocol.channel import CONNECT_TIMEOUT
from protocol.model.link import Address
from workstation.doctor.aside import Aside
from workstation.doctor.verdict import Grade, Verdict, ok

NAME_WAIT = 2.0
_EXAMPLES = ("192.0.2.", "233.252.0.")
"""Kept for documentation (RFC 5737 and 6676), so nothing real is there."""


class UnreachableError(Exception):
    """The message gives the cause and the remedy."""


def is_example(host: str) -> bool:
    return host.startswith(_EXAMPLES)


def resolve(address: Address) -> Address:
    if is_example(address.host):
        raise UnreachableError(f"{address} is from the example settings. Put in the address that the exchange gave.")
    try:
        return Address(Aside(partial(socket.gethostbyname, address.host), NAME_WAIT).result(), address.port)
    except (OSError, UnicodeError):
        raise UnreachableError(
            f"The name {address.host} does not resolve. Check its spelling and the name server, or give its number."
        ) from None


def connect(address: Address) -> socket.socket:
    try:
        return socket.create_connection(resolve(address), CONNECT_TIMEOUT)
    except TimeoutError:
        cause = f"no answer in {CONNECT_TIMEOUT:.0f} s. Check the address, the route and the firewall"
    except ConnectionRefusedError:
        cause = "connection refused. Check the port, and that the service is open at this hour"
    except OSError as error:
        cause = f"{os.strerror(error.errno or 0).lower()}. Check the address and the network"
    raise UnreachableError(f"Cannot reach {address}: {cause}.")


def knock(subject: str, address: Address, remark: str = "", if_not: Grade = Grade.FAIL) -> list[Verdict]:
    """Connects and hangs up. It sends nothing, so it spends none of the day's logins or requests."""
    try:
        connect(address).close()
    except UnreachableError as error:
        return [Verdict(if_not, subject, str(error))]
    return [ok(subject, f"{address} takes a connection. {remark}")]


def look_up(subject: str, address: Address) -> list[Verdict]:
    """For a secondary site, which is dialled only when the exchange asks."""
    try:
        resolve(address)
    except UnreachableError as error:
        return [Verdict(Grade.WARNING, subject, str(error))]
    return [ok(subject, f"{address} resolves. It is not dialled until the exchange asks.")]
