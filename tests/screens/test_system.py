"""The System screen: links, reconnecting and the audit trail."""

from protocol.model.events import Marked
from protocol.model.price import price


async def test_link_in_trouble_says_why_on_every_screen(seat):
    seat.world.faults.take_gateway_down(30)
    await seat.wait(3)
    assert "○ equities" in await seat.text()
    seat.type("<f9>")
    text = await seat.text()
    assert "CONNECTING" in text
    assert "connection refused" in text


async def test_reconnect_asks_first_and_logs_on_again(seat):
    seat.type("<f9>r")
    assert "RECONNECT  the equities gateway" in await seat.text()
    assert seat.world.truth.conduct.logons == 1
    seat.type("<enter>")
    seat.world.until(lambda: seat.world.truth.conduct.logons == 2)
    seat.type("R<enter>")
    assert "no `secondary` address" in seat.said
    seat.type("<tab>r")
    assert "RECONNECT  the equities feed" in await seat.text()


async def test_audit_trail_is_searched_and_marks_show_only_when_sought(seat):
    seat.world.do("buy 10 NPN @ 351201")
    seat.world.do("sell 20 SOL @ 11845")
    seat.world.station.recorder.record(Marked(seat.pane.key, price(351300)))
    seat.type("<f9>")
    assert "marked at" not in await seat.text()
    seat.type("/order sol<enter>")
    text = await seat.text()
    assert "Order 2: SELL 20 SOL" in text
    assert "BUY 10 NPN" not in text
    seat.type("/marked<enter>")
    assert "NPN marked at 351300" in await seat.text()
