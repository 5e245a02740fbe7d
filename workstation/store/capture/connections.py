"""Follows every TCP connection in a capture, and gives the frames of those that speak one protocol."""

import struct
from collections.abc import Callable, Iterator
from typing import TypeAlias

from protocol.layout import MalformedError
from protocol.model.text import plural
from workstation.store.capture.cutter import Cutter
from workstation.store.capture.framings import Framing, nutron_sender
from workstation.store.capture.network import endpoint
from workstation.store.capture.segments import Segments

_HEADER = struct.Struct("!HHI4xBB6x")
_FIN, _SYN, _RESET, _ACK = 1, 2, 4, 16
_MOST_STREAMS = 1024
_MOST_HELD = 32 << 20
_FOR_A_HOLE, _FOR_A_START = 30.0, 1.0
"""Seconds of the capture's time that a stream waits for bytes that it lacks."""

_End: TypeAlias = tuple[bytes, int]
_Key: TypeAlias = tuple[_End, _End]
Framed: TypeAlias = Iterator[tuple[bytes, str]]
"""Frames, each with the name of its stream. The name changes at a hole, so nothing is joined across one."""


class _Stream:
    def __init__(self, key: _Key, number: int, segments: Segments, framing: Framing) -> None:
        self.key = key
        self.title = f"{endpoint(*key[0])} > {endpoint(*key[1])}"
        self.name = f"{self.title} #{number}"
        self.segments = segments
        self.cutter = Cutter(framing, from_start=segments.placed)
        self.is_server: bool | None = None
        self.has_spoken = False
        self.is_ignored = False
        self.lacking = 0


class Connections:
    def __init__(self, framing: Framing, complain: Callable[[str], None]) -> None:
        self.due = float("inf")
        """When to call `expire`."""
        self._framing, self._complain = framing, complain
        self._streams: dict[_Key, _Stream] = {}
        self._waiting: dict[_Stream, float] = {}
        self._held = 0
        self._named = 0

    def take(self, hosts: bytes, segment: bytes, length: int, at: float) -> Framed:
        if len(segment) < _HEADER.size:
            return
        sender, receiver, sequence, words, flags = _HEADER.unpack_from(segment)
        half, start = len(hosts) // 2, (words >> 4) * 4
        key = (hosts[:half], sender), (hosts[half:], receiver)
        data, length, sequence = segment[start:], length - start, sequence + bool(flags & _SYN)
        reverse = self._streams.get((key[1], key[0]))
        if reverse and length > 0 and not reverse.segments.placed:
            # What is being answered comes before its answer.
            yield from self._skip(reverse, at)
        stream = self._streams.pop(key, None)
        if stream and flags & _SYN and sequence != stream.segments.first:
            yield from self._close(stream)
            stream = None
        if stream is None:
            if length <= 0 and not flags & _SYN:
                return
            self._named += 1
            stream = _Stream(key, self._named, Segments(sequence, from_start=bool(flags & _SYN)), self._framing)
            stream.is_server = bool(flags & _ACK) if flags & _SYN else None
        self._streams[key] = stream
        if not stream.is_ignored and not flags & _RESET and (length > 0 or flags & _FIN):
            self._held -= stream.segments.held_bytes
            stream.segments.add(sequence, data, length)
            self._held += stream.segments.held_bytes
            yield from self._release(stream, at)
        while self._held > _MOST_HELD:
            yield from self._skip(max(self._waiting, key=lambda each: each.segments.held_bytes), at)
        if len(self._streams) > _MOST_STREAMS:
            stranger = next((key for key, each in self._streams.items() if not each.has_spoken), key)
            yield from self._close(self._streams.pop(next(iter(self._streams)) if stranger == key else stranger))

    def expire(self, at: float) -> Framed:
        for stream in [stream for stream, until in self._waiting.items() if until <= at]:
            yield from self._skip(stream, at)
        self.due = min(self._waiting.values(), default=float("inf"))

    def finish(self) -> Framed:
        for stream in dict.fromkeys((*self._waiting, *self._streams.values())):
            yield from self._close(stream)

    def _close(self, stream: _Stream) -> Framed:
        while stream.segments.is_waiting:
            yield from self._skip(stream, 0.0)
        self._waiting.pop(stream, None)
        yield from self._give(stream, stream.cutter.finish())
        if stream.cutter.unread and not stream.is_ignored:
            into = plural(stream.cutter.unread, "byte")
            self._complain(f"{stream.title} is cut off {into} into a {self._framing.noun}")

    def _skip(self, stream: _Stream, at: float) -> Framed:
        self._waiting.pop(stream, None)
        if lacking := stream.segments.skip():
            yield from self._give(stream, stream.cutter.finish())
            self._begin_again(stream)
            stream.lacking += lacking
            self._own_up(stream)
        yield from self._release(stream, at)

    def _own_up(self, stream: _Stream) -> None:
        """A hole is worth a word only once its stream is known to be wanted."""
        if stream.lacking and stream.has_spoken and not stream.is_ignored:
            self._complain(f"{stream.title} lacks {plural(stream.lacking, 'byte')}")
            stream.lacking = 0

    def _begin_again(self, stream: _Stream) -> None:
        self._named += 1
        stream.name, stream.cutter = f"{stream.title} #{self._named}", Cutter(self._framing, from_start=False)

    def _release(self, stream: _Stream, at: float) -> Framed:
        segments, held = stream.segments, stream.segments.held_bytes
        for data in segments.in_order():
            self._waiting.pop(stream, None)
            if not stream.is_ignored:
                yield from self._give(stream, stream.cutter.feed(data))
                stream.is_ignored |= stream.cutter.is_foreign
        self._held += segments.held_bytes - held
        if segments.is_waiting:
            until = self._waiting.setdefault(stream, at + (_FOR_A_HOLE if segments.placed else _FOR_A_START))
            self.due = min(self.due, until)

    def _give(self, stream: _Stream, frames: Iterator[bytes]) -> Framed:
        try:
            for frame in frames:
                if not stream.has_spoken:
                    stream.has_spoken, stream.is_ignored = True, not self._is_wanted(stream, frame)
                    self._own_up(stream)
                if stream.is_ignored:
                    return
                yield frame, stream.name
        except MalformedError as error:
            self._complain(f"in {stream.title}, {error}")
            self._begin_again(stream)

    def _is_wanted(self, stream: _Stream, frame: bytes) -> bool:
        """The server is known by the handshake, or else by its first message, or else by its lower port."""
        if self._framing.from_server is None:
            return True
        sender, receiver = stream.key
        reverse = self._streams.get((receiver, sender))
        if stream.is_server is None:
            stream.is_server = nutron_sender(frame)
        if stream.is_server is None and reverse and reverse.is_server is not None:
            stream.is_server = not reverse.is_server
        is_server = sender[1] < receiver[1] if stream.is_server is None else stream.is_server
        return is_server == self._framing.from_server
