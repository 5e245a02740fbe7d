"""An update that comes in pieces, one of which is lost."""

from protocol.model.price import price
from protocol.model.terms import Side
from tests.protocol.desk.deals.office import Office
from tests.protocol.nutron.grain import is_download, is_update, message_in


def test_the_head_of_one_row_is_never_joined_to_the_next():
    office = Office(piece_size=60)
    office.holds = lambda whole: is_download(whole, 5)
    office.tamper_once(lambda whole: is_update(whole, 8) and message_in(whole).last_piece, lambda whole: b"")
    office.faults.stock_deal("WMAZ", Side.BUY, 9, price(3593))
    office.stock(7)
    assert office.standing("quantity") == [(7,)]
    office.let_go()
    assert sorted(office.settle(2).standing("quantity")) == [(7,), (9,)]
