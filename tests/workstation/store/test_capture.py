"""A capture gives up every whole frame, and says in words what is wrong with the rest."""

import gzip
import tracemalloc
import zipfile
from pathlib import Path

import pytest

from workstation.errors import UsageError
from workstation.store.capture import Capture, CaptureError, timed_units
from workstation.store.capture.framings import NATIVE

UNIT = b"\x0f\x00\x011\x01\0\0\0" + b"\x07\x00T\x90\x7e\0\0"
FRAME = b"\x02\x06\x00M\x01\x07\0\0\0"


def mitch_units(path):
    return (each.unit for each in timed_units(path))


def native_frames(path):
    yield from (each.unit for each in Capture(path).frames(NATIVE))


both_protocols = pytest.mark.parametrize(
    ("read", "frame"), [(mitch_units, UNIT), (native_frames, FRAME)], ids=["mitch", "native"]
)


@pytest.fixture
def path(tmp_path):
    return tmp_path / "day.bin"


def until_damage(frames):
    whole = []
    with pytest.raises(CaptureError) as damage:
        whole.extend(frames)
    assert damage.value.exit_status == 1
    return whole, str(damage.value)


@both_protocols
@pytest.mark.parametrize("count", [0, 1, 30_000])
def test_every_frame_comes_out_whole(path, read, frame, count):
    path.write_bytes(frame * count)
    assert list(read(path)) == [frame] * count


def test_memory_does_not_grow_with_the_capture(path):
    path.write_bytes((b"\x02\xe5\x03Z" + bytes(996)) * 8_000)
    tracemalloc.start()
    try:
        size = sum(map(len, native_frames(path)))
        _, peak = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert size == 8_000_000
    assert peak < 1_000_000


@both_protocols
def test_a_capture_cut_off_anywhere_in_a_frame_names_where_that_frame_starts(path, read, frame):
    for kept in range(1, len(frame)):
        path.write_bytes(frame * 2 + frame[:kept])
        whole, complaint = until_damage(read(path))
        assert whole == [frame] * 2
        assert complaint.startswith(f"{path}, byte {2 * len(frame)}: the capture is cut off {kept} byte")
        assert "copy the capture again" in complaint


@pytest.mark.parametrize(
    ("read", "frame", "cause"),
    [(mitch_units, UNIT, "a unit claims 0 bytes"), (native_frames, FRAME, "a frame starts with 0x00")],
    ids=["mitch", "native"],
)
def test_a_malformed_frame_far_into_a_capture_is_placed_exactly(path, read, frame, cause):
    path.write_bytes(frame * 20_000 + bytes(8) + frame)
    whole, complaint = until_damage(read(path))
    assert whole == [frame] * 20_000
    assert complaint.startswith(f"{path}, byte {20_000 * len(frame)}: {cause}")
    assert "record the capture again" in complaint


@pytest.mark.parametrize(("read", "name"), [(mitch_units, "MITCH"), (native_frames, "Native")])
def test_a_file_that_is_wrong_from_its_first_byte_may_be_no_capture(path, read, name):
    path.write_text("symbol,quantity\nNPN,500\n")
    whole, complaint = until_damage(read(path))
    assert whole == []
    assert complaint.startswith(f"{path}, byte 0: ")
    assert f"Check that it is a {name} capture" in complaint


@pytest.mark.parametrize("count", [1, 20_000])
@pytest.mark.parametrize(
    ("read", "frame", "protocol"),
    [(mitch_units, FRAME, "native-basic"), (native_frames, UNIT, "mitch")],
    ids=["native as mitch", "mitch as native"],
)
def test_a_capture_of_the_other_protocol_is_refused_with_the_way_to_read_it(path, read, frame, protocol, count):
    path.write_bytes(frame * count)
    whole, complaint = until_damage(read(path))
    assert whole == []
    assert complaint.endswith(f"highveld decode --protocol {protocol}")


def test_a_unit_that_happens_to_open_like_a_native_frame_is_still_mitch(path):
    unit = b"\x02\x01\x011\x01\0\0\0" + b"\xfa\x00?" + bytes(247)
    # Read as Native, the first frame ends two bytes into the next unit, whose count of two is a start byte.
    pair = b"\x16\x00\x021\x02\0\0\0" + UNIT[8:] * 2
    path.write_bytes(unit + pair)
    assert list(mitch_units(path)) == [unit, pair]


@both_protocols
def test_a_packed_capture_is_to_be_unpacked_first(path, read, frame):
    path.write_bytes(gzip.compress(frame))
    with pytest.raises(CaptureError, match=r"is a gzip file.*Unpack it"):
        next(read(path))
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("day.bin", frame)
    with pytest.raises(CaptureError, match=r"is a zip file.*Unpack it"):
        next(read(path))


def test_a_missing_file_is_a_usage_error(path):
    with pytest.raises(UsageError, match=r"day\.bin does not exist"):
        next(mitch_units(path))


def test_a_folder_is_a_usage_error(tmp_path):
    with pytest.raises(UsageError, match="is a folder"):
        next(mitch_units(tmp_path))


def test_an_unreadable_file_is_a_usage_error(path, monkeypatch):
    def refuse(*_):
        raise PermissionError(13, "Permission denied")

    # A file's mode would not do: it stops neither root nor Windows.
    monkeypatch.setattr(Path, "open", refuse)
    with pytest.raises(UsageError, match=r"day\.bin cannot be read: Permission denied"):
        next(mitch_units(path))
