"""Captures built by dpkt and by hand, so that the reader is held to more than its own writer."""

import io
import struct

import dpkt
from dpkt import ip, tcp, udp

SERVER, CLIENT = b"\xc0\0\2\x0a", b"\xc0\0\2\x4d"
MORNING = 1_799_740_800


def datagram(payload, port=60001):
    body = udp.UDP(sport=9, dport=port, ulen=8 + len(payload), data=payload)
    return bytes(ip.IP(src=SERVER, dst=b"\xe9\xfc\0\1", p=17, data=body))


def fragments(packet, size=24):
    whole = ip.IP(packet)
    body = packet[20:]
    for start in range(0, len(body), size):
        piece = ip.IP(src=whole.src, dst=whole.dst, p=whole.p, id=7, data=body[start : start + size])
        piece.offset, piece.mf = start // 8, start + size < len(body)
        yield bytes(piece)


def segment(payload, sequence, *, flags=tcp.TH_ACK, from_server=True, ports=(9001, 50000)):
    (source, sport), (target, dport) = list(zip((SERVER, CLIENT), ports, strict=True))[:: 1 if from_server else -1]
    body = tcp.TCP(sport=sport, dport=dport, seq=sequence % 2**32, flags=flags, data=payload)
    return bytes(ip.IP(src=source, dst=target, p=6, data=body))


def segments(stream, size, first=1000, **options):
    return [segment(stream[at : at + size], first + at, **options) for at in range(0, len(stream), size)]


def handshake(first=1000, **options):
    return [
        segment(b"", first - 1, flags=tcp.TH_SYN, from_server=False, **options),
        segment(b"", first - 1, flags=tcp.TH_SYN | tcp.TH_ACK, **options),
    ]


def pcap(packets, link=101, order="<", ticks=10**6, snap=65535):
    """One packet every quarter of a millisecond."""
    magic = 0xA1B2C3D4 if ticks == 10**6 else 0xA1B23C4D
    records = [
        struct.pack(f"{order}IIII", MORNING, index * ticks // 4000, len(each[:snap]), len(each)) + each[:snap]
        for index, each in enumerate(packets)
    ]
    return struct.pack(f"{order}IHHiIII", magic, 2, 4, 0, 0, snap, link) + b"".join(records)


def pcapng(packets, link=101):
    file = io.BytesIO()
    writer = dpkt.pcapng.Writer(file, linktype=link)
    for index, each in enumerate(packets):
        writer.writepkt(each, MORNING + index / 4000)
    return file.getvalue()
