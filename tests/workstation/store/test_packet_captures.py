"""However the packets were captured, the same frames come out, and what is lacking is named."""

import json
import random
import struct

import pytest

from protocol.mitch import messages as m
from protocol.mitch.framing import pack_unit
from protocol.model.secret import Secret
from protocol.native.admin import Logon, MissedMessageRequest
from protocol.nutron import framing, outputs
from protocol.nutron.inputs.orders import EditPrice
from tests.workstation.store.packets import MORNING, datagram, fragments, handshake, pcap, pcapng, segment, segments
from workstation.cli.decode import decode
from workstation.store.capture import Capture, CaptureError, connections
from workstation.store.capture.framings import MITCH, NATIVE, NUTRON

UNITS = [pack_unit([m.Time(seconds=n + each).encode() for each in range(8)], "1", 1 + 8 * n) for n in range(4)]
DATAGRAMS = [datagram(unit) for unit in UNITS]
FRAMES = [MissedMessageRequest(partition_id=1, sequence_number=n).encode() for n in range(40)]
STREAM = b"".join(FRAMES)
IP = b"\x08\x00"


@pytest.fixture
def read(tmp_path):
    def read(data, framing=MITCH):
        (path := tmp_path / "day.pcap").write_bytes(data)
        read.found, complaint = [], ""
        try:
            read.found.extend(Capture(path).frames(framing))
        except CaptureError as error:
            complaint = str(error)
        return [each.unit for each in read.found], complaint

    return read


@pytest.mark.parametrize("order", "<>")
@pytest.mark.parametrize("ticks", [10**6, 10**9])
def test_pcap_in_either_byte_order_and_resolution(read, order, ticks):
    assert read(pcap(DATAGRAMS, order=order, ticks=ticks)) == (UNITS, "")
    assert read.found[1][:4] == (pytest.approx(MORNING + 0.00025, abs=1e-6), UNITS[1], "233.252.0.1:60001", True)


@pytest.mark.parametrize("container", [pcap, pcapng])
@pytest.mark.parametrize(
    ("link", "header"),
    [
        (1, bytes(12) + IP),
        (1, bytes(12) + b"\x81\0\0\5" + IP),
        (1, bytes(12) + b"\x88\xa8\0\6\x81\0\0\5" + IP),
        (113, bytes(14) + IP),
        (276, IP + bytes(18)),
        (0, b"\2\0\0\0"),
        (228, b""),
    ],
    ids=["ethernet", "vlan", "qinq", "cooked", "cooked-2", "loopback", "raw"],
)
def test_every_link_is_read_past_its_header_and_trailer(read, container, link, header):
    assert read(container([header + each + b"\xde\xad\xbe\xef" for each in DATAGRAMS], link)) == (UNITS, "")


def test_each_pcapng_section_and_interface_has_its_own_order_link_and_clock(read):
    def block(kind, body):
        body += bytes(-len(body) % 4)
        return struct.pack(">II", kind, len(body) + 12) + body + struct.pack(">I", len(body) + 12)

    def packet(interface, ticks, data):
        return block(6, struct.pack(">5I", interface, *divmod(ticks, 2**32), len(data), len(data)) + data)

    second = [
        block(0x0A0D0D0A, struct.pack(">IHHq", 0x1A2B3C4D, 1, 0, -1)),
        block(1, struct.pack(">HHIHHB3xI", 101, 0, 0, 9, 1, 9, 0)),
        block(1, struct.pack(">HHIHHB3xI", 0, 0, 0, 9, 1, 0x8A, 0)),
        block(5, bytes(12)),
        packet(0, (MORNING + 1) * 10**9, DATAGRAMS[2]),
        packet(1, (MORNING + 2) * 1024, b"\0\0\0\2" + DATAGRAMS[3]),
    ]
    assert read(pcapng(DATAGRAMS[:2]) + b"".join(second)) == (UNITS, "")
    assert [each.at for each in read.found[2:]] == [MORNING + 1, MORNING + 2]


def test_unrelated_traffic_is_passed_over(read):
    noise = random.Random(1).randbytes(3000)
    others = [datagram(noise[:40], 53), b"\x45", *segments(noise, 500, ports=(443, 50001))]
    assert read(pcap([*others, *DATAGRAMS])) == (UNITS, "")
    assert "holds no Native messages" in read(pcap([*others, *DATAGRAMS]), NATIVE)[1]
    assert "link type 105" in read(pcap(DATAGRAMS, 105))[1]


def test_fragments_are_joined_in_any_order(read):
    assert read(pcap([piece for each in DATAGRAMS for piece in list(fragments(each))[::-1]])) == (UNITS, "")


def test_a_short_snap_length_is_named(read):
    units, complaint = read(pcap(DATAGRAMS, snap=60))
    assert units == [unit[:32] for unit in UNITS]
    assert "The snap length cut 4 packets short" in complaint


@pytest.mark.parametrize("container", [pcap, pcapng])
def test_a_cut_off_capture_gives_what_it_holds_and_says_where_it_ends(read, container):
    units, complaint = read(container(DATAGRAMS)[:-5])
    assert units == UNITS[:3]
    assert f"byte {len(container(DATAGRAMS[:3]))}: the capture is cut off" in complaint


@pytest.mark.parametrize("container", [pcap, pcapng])
def test_damage_is_never_a_crash(read, container):
    whole, dice, complaints = container([*DATAGRAMS, *segments(b"".join(UNITS), 50)]), random.Random(2), 0
    for _ in range(150):
        data = bytearray(whole)
        for _ in range(4):
            data[dice.randrange(4, len(data))] = dice.choice([0, 1, 255, dice.randrange(256)])
        complaints += bool(read(data)[1])
    assert complaints


@pytest.mark.parametrize("greeted", [True, False])
@pytest.mark.parametrize("first", [1000, 2**32 - 100])
def test_tcp_is_put_in_order_through_repeats_overlaps_and_a_wrap(read, first, greeted):
    packets = segments(STREAM, 7, first) + segments(STREAM, 20, first)[::2]
    random.Random(3).shuffle(packets)
    assert read(pcap(handshake(first) * greeted + packets), NATIVE) == (FRAMES, "")


def test_connections_and_directions_are_kept_apart(read):
    streams = [segments(STREAM, 7), segments(STREAM, 7, from_server=False), segments(STREAM, 7, ports=(9002, 50001))]
    read(pcap([each for together in zip(*streams, strict=True) for each in together]), NATIVE)
    sources = {each.source for each in read.found}
    assert [[each.unit for each in read.found if each.source == source] for source in sources] == [FRAMES] * 3


def test_a_stream_joined_half_way_is_read_from_its_first_whole_frame(read):
    assert read(pcap(segments(STREAM[4:], 50)), NATIVE) == (FRAMES[1:], "")
    assert read(pcap(segments(b"".join(UNITS)[4:], 50))) == (UNITS[1:], "")


def test_a_hole_is_named_and_nothing_is_joined_across_it(read):
    packets = segments(STREAM, 20)
    frames, complaint = read(pcap(handshake() + packets[:2] + packets[3:]), NATIVE)
    assert frames == FRAMES[:4] + FRAMES[7:]
    assert "192.0.2.10:9001 > 192.0.2.77:50000 lacks 20 bytes" in complaint
    assert read.found[3].source != read.found[4].source


def test_only_so_much_waits_behind_a_hole(read, monkeypatch):
    monkeypatch.setattr(connections, "_MOST_HELD", 500)
    packets = segments(STREAM, 18)
    read(data := pcap(handshake() + packets[:1] + packets[2:]), NATIVE)
    assert read.found[2].offset < len(data) / 2


@pytest.mark.parametrize("greeted", [True, False])
def test_nutron_is_read_in_the_direction_that_is_asked_for(read, greeted):
    asked = framing.raw_frame(framing.Header(message_type=EditPrice.kind), bytes(EditPrice.size()))
    told = framing.raw_frame(framing.Header(message_type=outputs.DailyTrendReply.kind), b"")
    ports = (60000, 1025)
    talk = [segment(asked, 1000, from_server=False, ports=ports), segment(told, 1000, ports=ports)]
    data = pcap(handshake(ports=ports) * greeted + talk)
    assert read(data, NUTRON._replace(from_server=False)) == ([asked], "")
    assert read(data, NUTRON._replace(from_server=True)) == ([told], "")


def test_decode_hides_a_password_and_can_say_when_it_was_sent(tmp_path, capsys):
    logon = Logon(comp_id="ABCN01", password=Secret("hunter22"), new_password=Secret("")).encode()
    (path := tmp_path / "day.pcapng").write_bytes(pcapng(segments(logon, 9, from_server=False)))
    assert decode(path, protocol="native-basic", times=True) == 0
    out = capsys.readouterr().out
    assert "hunter22" not in out
    assert json.loads(out)["packet"]["time"].startswith("2027-01-12T10:00:00.00")
