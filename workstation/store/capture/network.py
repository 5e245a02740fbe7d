"""Finds the UDP or TCP in a packet: under its link header and tags, and across IP fragments."""

import ipaddress
import struct
from typing import TypeAlias

TCP, UDP = 6, 17

Carried: TypeAlias = tuple[int, bytes, bytes, int]
"""The IP protocol, the sender's and receiver's addresses together, the payload, and its length before any cut."""

_ETHERTYPE_AT = {1: (12, 14), 113: (14, 16), 276: (0, 20)}
"""For Ethernet and Linux cooked v1 and v2: where the type is, and where the header ends."""

_IP_AT = {0: 4, 108: 4, 12: 0, 14: 0, 101: 0, 228: 0, 229: 0}
"""For loopback and raw IP."""

_TAGS = (b"\x81\x00", b"\x88\xa8", b"\x91\x00")
_IP = (b"\x08\x00", b"\x86\xdd")
_IPV4 = struct.Struct("!BxHHHxB2x8s")
_IPV6 = struct.Struct("!4xHBx32s")
_MORE_FRAGMENTS, _FRAGMENT_OFFSET = 0x2000, 0x1FFF
_MOST_UNFINISHED, _MOST_FRAGMENTS = 256, 256
_FRAGMENT_LIFE = 2.0
"""Short, since a busy sender soon uses an id again."""


class _Fragmented:
    def __init__(self, at: float) -> None:
        self.began = at
        self.pieces: dict[int, bytes] = {}
        self.length = 0

    def whole(self) -> bytes | None:
        joined = b""
        for start, piece in sorted(self.pieces.items()):
            if start > len(joined):
                return None
            joined += piece[len(joined) - start :]
        return joined[: self.length] if len(joined) >= self.length else None


class Network:
    def __init__(self) -> None:
        self.unknown_links: set[int] = set()
        self._unfinished: dict[tuple[int, bytes, int], _Fragmented] = {}

    def carried_by(self, link: int, packet: bytes, at: float) -> Carried | None:
        if link in _ETHERTYPE_AT:
            type_at, start = _ETHERTYPE_AT[link]
            kind = packet[type_at : type_at + 2]
            while kind not in _IP:
                if kind not in _TAGS:
                    return None
                kind, start = packet[start + 2 : start + 4], start + 4
        elif link in _IP_AT:
            start = _IP_AT[link]
        else:
            self.unknown_links.add(link)
            return None
        if len(packet) < start + _IPV4.size:
            return None
        first, total, identity, fragment, protocol, hosts = _IPV4.unpack_from(packet, start)
        if first >> 4 != 4:
            return _in_ipv6(packet, start)
        # A network card that cuts up segments itself leaves the length at zero.
        end = start + total if total else len(packet)
        start += (first & 15) * 4
        if not fragment & (_MORE_FRAGMENTS | _FRAGMENT_OFFSET):
            return protocol, hosts, packet[start:end], end - start
        if end > len(packet):
            return None
        whole = self._join((protocol, hosts, identity), fragment, packet[start:end], at)
        return (protocol, hosts, whole, len(whole)) if whole else None

    def _join(self, key: tuple[int, bytes, int], fragment: int, piece: bytes, at: float) -> bytes | None:
        held = self._unfinished.pop(key, None)
        if held is None or at - held.began > _FRAGMENT_LIFE or len(held.pieces) == _MOST_FRAGMENTS:
            held = _Fragmented(at)
        start = (fragment & _FRAGMENT_OFFSET) * 8
        held.pieces[start] = piece
        if not fragment & _MORE_FRAGMENTS:
            held.length = start + len(piece)
        if held.length and (whole := held.whole()):
            return whole
        # No datagram is longer than 64 KiB, so pieces that add up to far more are not one.
        if sum(map(len, held.pieces.values())) < 1 << 17:
            self._unfinished[key] = held
        if len(self._unfinished) > _MOST_UNFINISHED:
            del self._unfinished[next(iter(self._unfinished))]
        return None


def _in_ipv6(packet: bytes, start: int) -> Carried | None:
    if packet[start] >> 4 != 6 or len(packet) < start + _IPV6.size:
        return None
    length, protocol, hosts = _IPV6.unpack_from(packet, start)
    start += _IPV6.size
    return protocol, hosts, packet[start : start + length], length


def endpoint(host: bytes, port: int) -> str:
    address = ipaddress.ip_address(host)
    return f"{address}:{port}" if address.version == 4 else f"[{address}]:{port}"
