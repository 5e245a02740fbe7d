"""Cutting a payload into pieces, joining them, and finding the records in it (4.7)."""

import pytest

from protocol.layout import MalformedError
from protocol.nutron.chunks import MOST_SERIES, Reassembly, cut, displays_in, record_in, records_in
from protocol.nutron.datasets.listings import Holiday
from protocol.nutron.outputs import DepthRow, Display, DisplayUpdate, Download, Recovery, Update

ORDERS = Download(data_type=261, another_set=True)


@pytest.mark.parametrize(("size", "sizes"), [(0, [0]), (5000, [5000]), (5001, [5000, 1]), (15_000, [5000, 5000, 5000])])
def test_every_piece_but_the_last_is_full(size, sizes):
    pieces = cut(ORDERS, bytes(size))
    assert [len(piece.data) for piece in pieces] == sizes
    assert [piece.last_piece for piece in pieces] == [False] * (len(sizes) - 1) + [True]
    assert all(piece.data_type == 261 and piece.another_set for piece in pieces)


def test_a_sub_header_is_plain_and_comes_before_the_data():
    assert cut(DisplayUpdate(), b"abc")[0].encode() == b"\x01abc"
    assert cut(ORDERS, b"abc")[0].encode() == b"\x05\x01\x01\x01" + bytes(10) + b"abc"


def test_a_download_and_an_update_name_the_same_data_set():
    assert ORDERS.data_set == Update(data_type=5).data_set == 5


def test_series_that_interleave_are_kept_apart():
    sub_headers = [ORDERS, Download(data_type=264), Recovery(data_type=261), Update(data_type=5), DisplayUpdate()]
    payloads = [bytes([index]) * 6000 for index in range(len(sub_headers))]
    firsts, lasts = zip(*map(cut, sub_headers, payloads), strict=True)
    reassembly = Reassembly()
    assert [reassembly.add(piece) for piece in firsts] == [None] * 5
    assert [reassembly.add(piece) for piece in lasts] == payloads
    assert (reassembly.unfinished, reassembly.held) == ([], 0)


def test_a_series_over_the_limit_is_refused_and_the_others_go_on():
    reassembly = Reassembly(most=12_000)
    depth, orders = cut(DisplayUpdate(), bytes(5001)), cut(ORDERS, bytes(20_000))
    reassembly.add(depth[0])
    reassembly.add(orders[0])
    with pytest.raises(MalformedError, match="more than the limit of 12000 bytes"):
        reassembly.add(orders[1])
    assert reassembly.add(depth[1]) == bytes(5001)


def test_only_so_many_series_may_wait():
    reassembly = Reassembly()
    for data_type in range(MOST_SERIES):
        reassembly.add(Download(data_type=data_type))
    with pytest.raises(MalformedError, match="waiting for their last piece"):
        reassembly.add(Update())


def test_a_download_is_any_number_of_records():
    rows = [Holiday(holiday_sequence=1), Holiday(holiday_sequence=2)]
    assert list(records_in(Holiday, b"".join(row.encode() for row in rows))) == rows
    assert list(records_in(Holiday, b"")) == []


def test_a_download_that_does_not_divide_gives_no_record_at_all():
    with pytest.raises(MalformedError, match=r"data set 18 \(Holiday\) has 25 bytes, which does not divide into"):
        records_in(Holiday, bytes(25))


@pytest.mark.parametrize("size", [0, 11, 24])
def test_an_update_is_exactly_one_record(size):
    assert record_in(Holiday, bytes(12)) == Holiday()
    with pytest.raises(MalformedError, match=f"has {size} bytes, where one record has 12"):
        record_in(Holiday, bytes(size))


def test_a_display_update_may_hold_several_books():
    books = [Display(depth=(DepthRow(sell_quantity=1),) * rows) for rows in (2, 0, 255)]
    plain = b"".join(book.encode() for book in books)
    assert list(displays_in(plain)) == books
    with pytest.raises(MalformedError, match="counted as 255 rows where there is room for 254"):
        list(displays_in(plain[:-1]))
