"""Order lines come out the same however they were saved or sent, and a cut-off one is known for what it is."""

import os
import tracemalloc

import pytest

from protocol.desk.grammar import LONGEST_LINE
from workstation.store.lines import Line, read_lines, source

TEXT = "buy 1 NPN @ 351230 ref Zoë\n\ncancel 14\n"
LINES = [Line(1, "buy 1 NPN @ 351230 ref Zoë", True), Line(2, "", True), Line(3, "cancel 14", True)]


@pytest.fixture
def from_file(tmp_path):
    def read(content):
        (path := tmp_path / "orders.txt").write_bytes(content)
        with source(path) as descriptor:
            return list(read_lines(descriptor))

    return read


@pytest.fixture
def pipe():
    reader, writer = os.pipe()
    with open(writer, "wb", buffering=0) as end:  # noqa: PTH123
        yield end, read_lines(reader)
    os.close(reader)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"])
@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
def test_any_encoding_and_line_ending_is_read(from_file, encoding, ending):
    assert from_file(TEXT.replace("\n", ending).encode(encoding)) == LINES


def test_a_file_needs_no_last_newline(from_file):
    assert from_file(TEXT.rstrip().encode()) == LINES


def test_a_pipes_last_line_is_not_whole_without_one(pipe):
    end, lines = pipe
    end.write(b"kill\ncancel 1")
    end.close()
    assert list(lines) == [Line(1, "kill", True), Line(2, "cancel 1", False)]


def test_a_line_is_given_at_once_and_an_ending_split_in_two_counts_once(pipe):
    end, lines = pipe
    end.write(b"kill\r")
    assert next(lines) == Line(1, "kill", True)
    end.write(b"\nresume\r\n")
    assert next(lines) == Line(2, "resume", True)


def test_half_a_wide_character_spoils_its_line(from_file):
    assert from_file("cancel 14".encode("utf-16")[:-1])[0].text == "cancel 1\N{REPLACEMENT CHARACTER}"


def test_a_request_behind_any_amount_of_space_is_not_taken_for_a_blank_line(from_file):
    assert from_file(b" " * 100_000 + b"kill\n") == [Line(1, "kill", True)]


def test_a_huge_line_takes_little_memory_and_stays_too_long_to_obey(from_file):
    content = b"cancel 1" + b" " * (8 << 20) + b"4\nkill\n"
    tracemalloc.start()
    huge, after = from_file(content)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert (len(huge.text) > LONGEST_LINE, after.text, peak < 2 << 20) == (True, "kill", True)
