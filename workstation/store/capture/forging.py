"""Wraps what a socket received in the headers that it came with, as records of a pcap file."""

import socket
import struct
from collections.abc import Iterator

from protocol.model.link import Address
from workstation.store.capture.network import TCP, UDP

FILE_HEADER = struct.pack("<IHHiIII", 0xA1B2C3D4, 2, 4, 0, 0, 262_144, 1)
"""Version 2.4, in microseconds, on Ethernet."""

SYN_ACK, PUSH_ACK, FIN_ACK = 0x12, 0x18, 0x11

_RECORD = struct.Struct("<IIII")
_IP = struct.Struct("!14sHH4sHH8s")
_UDP = struct.Struct("!4sH2x")
_TCP = struct.Struct("!4sIIBBHH2x")
_ETHERNET = bytes(12) + b"\x08\x00"
_IP_HEADER = _IP.size - len(_ETHERNET)
_VERSION, _UNFRAGMENTED, _HOPS = 0x4500, b"\0\0\x40\0", 64 << 8
_LARGEST_SEGMENT = 0xFFFF - _IP_HEADER - _TCP.size


class Flow:
    """From one socket to another. A socket does not tell the hardware addresses, so those are zero."""

    def __init__(self, sender: Address, receiver: Address, *, is_line: bool) -> None:
        self._is_line = is_line
        self._hosts = socket.inet_aton(sender.host) + socket.inet_aton(receiver.host)
        self._ports = struct.pack("!HH", sender.port, receiver.port)
        self._carries = _HOPS | (UDP if is_line else TCP)
        self._sum: int = _VERSION + self._carries + sum(struct.unpack("!6H", _UNFRAGMENTED + self._hosts))

    def records(self, nanoseconds: int, data: bytes, sequence: int, flags: int) -> Iterator[bytes]:
        if self._is_line:
            yield self._record(nanoseconds, _UDP.pack(self._ports, _UDP.size + len(data)) + data)
            return
        for start in range(0, len(data) or 1, _LARGEST_SEGMENT):
            fields = (self._ports, (sequence + start) % 2**32, 1, _TCP.size << 2, flags, 0xFFFF)
            body = data[start : start + _LARGEST_SEGMENT]
            # Read as one number, 16-bit words leave the same remainder as their sum does.
            words = int.from_bytes(self._hosts + _TCP.pack(*fields, 0) + body + bytes(len(body) % 2))
            checksum = -(words + TCP + _TCP.size + len(body)) % 0xFFFF
            yield self._record(nanoseconds, _TCP.pack(*fields, checksum) + body)

    def _record(self, nanoseconds: int, payload: bytes) -> bytes:
        length, size = _IP_HEADER + len(payload), _IP.size + len(payload)
        checksum = -(self._sum + length) % 0xFFFF
        return (
            _RECORD.pack(*divmod(nanoseconds // 1000, 10**6), size, size)
            + _IP.pack(_ETHERNET, _VERSION, length, _UNFRAGMENTED, self._carries, checksum, self._hosts)
            + payload
        )
