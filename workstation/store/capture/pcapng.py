"""Reads the packets of a pcapng file, through any number of sections and interfaces."""

import struct
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

from dpkt import UnpackError, pcapng

from protocol.layout import MalformedError
from workstation.store.capture.blocks import WHEN_DAMAGED, CaptureError
from workstation.store.capture.pcap import LARGEST_RECORD, Packet, cut_off

_SECTION = b"\n\r\r\n"
_ORDERS = {b"\x4d\x3c\x2b\x1a": "<", b"\x1a\x2b\x3c\x4d": ">"}
_SHORTEST_BLOCK = 12
_MOST_INTERFACES = 4096
_PACKET_HEADERS = {pcapng.PCAPNG_BT_EPB: "8xIIII4x", pcapng.PCAPNG_BT_PB: "8xH2xIII4x"}
"""The interface, the two halves of the time, and the length. dpkt would make an object of each."""


class _Interface(NamedTuple):
    link: int
    ticks: int
    epoch: int


class _Section:
    def __init__(self, order: str) -> None:
        self.header_at = struct.Struct(f"{order}II").unpack_from
        self._order = order
        self._headers = {kind: struct.Struct(order + fields) for kind, fields in _PACKET_HEADERS.items()}
        self._interfaces: list[_Interface] = []
        self._time = 0.0

    def read(self, kind: int, block: bytes, offset: int) -> Packet | None:
        if block[4:8] != block[-4:]:
            raise MalformedError("a block's two lengths differ")
        if header := self._headers.get(kind):
            interface, high, low, length = header.unpack_from(block)
            link, ticks, epoch = self._interface(interface)
            if header.size + length + 4 > len(block):
                raise MalformedError("a packet does not fit in its block")
            self._time = epoch + (high << 32 | low) / ticks
            return self._time, link, block[header.size : header.size + length], offset
        if kind == pcapng.PCAPNG_BT_SPB:
            # It has no time of its own.
            return self._time, self._interface(0).link, block[12:-4], offset
        if kind == pcapng.PCAPNG_BT_IDB:
            self._describe(block)
        return None

    def _interface(self, number: int) -> _Interface:
        if number >= len(self._interfaces):
            raise MalformedError(f"a packet is from interface {number}, which is not described")
        return self._interfaces[number]

    def _describe(self, block: bytes) -> None:
        if len(self._interfaces) == _MOST_INTERFACES:
            raise MalformedError(f"there are more than {_MOST_INTERFACES} interfaces")
        layout = pcapng.InterfaceDescriptionBlockLE if self._order == "<" else pcapng.InterfaceDescriptionBlock
        described, ticks, epoch = layout(block), 10**6, 0
        for option in described.opts:
            if option.code == pcapng.PCAPNG_OPT_IF_TSRESOL and option.data:
                ticks = (2 if option.data[0] & 0x80 else 10) ** (option.data[0] & 0x7F)
            elif option.code == pcapng.PCAPNG_OPT_IF_TSOFFSET:
                (epoch,) = struct.unpack(f"{self._order}q", option.data)
        self._interfaces.append(_Interface(described.linktype, ticks, epoch))


def packets(path: Path, blocks: Iterable[bytes]) -> Iterator[Packet]:
    data, passed, section = b"", 0, _Section("<")
    for block in blocks:
        data, at = data + block, 0
        try:
            while at + _SHORTEST_BLOCK <= len(data):
                if data.startswith(_SECTION, at):
                    if data[at + 8 : at + 12] not in _ORDERS:
                        raise MalformedError("a section has no byte order")
                    section = _Section(_ORDERS[data[at + 8 : at + 12]])
                kind, length = section.header_at(data, at)
                if not _SHORTEST_BLOCK <= length <= LARGEST_RECORD:
                    raise MalformedError(f"a block claims {length} bytes")
                if at + length > len(data):
                    break
                if packet := section.read(kind, data[at : at + length], passed + at + length):
                    yield packet
                at += length
        except (MalformedError, UnpackError, UnicodeError, struct.error) as error:
            cause = error if isinstance(error, MalformedError) else "a block is malformed"
            raise CaptureError(f"{path}, byte {passed + at}: {cause}. {WHEN_DAMAGED}") from None
        data, passed = data[at:], passed + at
    if data:
        raise cut_off(path, passed, len(data), "a block")
