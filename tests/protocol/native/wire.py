"""Native frames as plain bytes, placed and read by the specification's offsets alone."""

from protocol.venue.exchange import Service


def le(number, length):
    return number.to_bytes(length, "little", signed=number < 0)


def cents(whole):
    return le(whole * 10**8, 8)


def frame(kind, size, placed):
    """Zeros, but for the header and these fields at their offsets."""
    built = bytearray(b"\x02" + le(size - 3, 2) + kind).ljust(size, b"\0")
    for offset, raw in placed.items():
        built[offset : offset + len(raw)] = raw
    assert len(built) == size
    return bytes(built)


def split(data):
    frames = []
    while data:
        size = 3 + int.from_bytes(data[1:3], "little")
        frames.append(bytes(data[:size]))
        data = data[size:]
    return frames


def sent(world, kinds, service=Service.GATEWAY):
    """The frames of these types that the workstation has written since it started."""
    frames = split(b"".join(data for to, data in world.wires.sent if to is service))
    return [each for each in frames if each[3] in kinds]


def number_at(raw, offset, length=4):
    return int.from_bytes(raw[offset : offset + length], "little")


def text_at(raw, offset, length):
    return raw[offset : offset + length].rstrip(b"\0").decode()
