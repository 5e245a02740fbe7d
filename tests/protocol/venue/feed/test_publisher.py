"""The real-time channel."""

from protocol.mitch import messages
from protocol.mitch.framing import messages_in
from protocol.model.price import price
from protocol.venue.feed.lines import Line
from protocol.venue.listings import SHARES
from tests.protocol.venue.floor import Floor, decoded, sequence_of


def test_the_day_opens_with_the_time_the_system_event_and_the_directory():
    packet = Floor(listings=SHARES[:1]).packets()[0]
    time, event, share = decoded(packet)[:3]
    assert (sequence_of(packet), time.seconds, event.event_code) == (1, 10 * 3600, "O")
    assert (share.instrument_id, share.symbol, share.tidm) == (1042, "NPN", "Naspers")
    assert len(share.encode()) == 332


def test_both_lines_carry_the_same_messages_in_different_packets():
    datagrams = Floor(listings=SHARES[:3]).exchange.take_datagrams()
    a, b = ([packet for each, packet in datagrams if each is line] for line in Line)
    numbered = [
        [(sequence_of(packet) + at, message) for packet in line for at, message in enumerate(messages_in(packet))]
        for line in (a, b)
    ]
    assert numbered[0] == numbered[1]
    assert len(a) != len(b)
    assert ({packet[3:4] for packet in a}, {packet[3:4] for packet in b}) == ({b"1"}, {b"2"})
    assert max(map(len, a + b)) <= 1400


def test_an_idle_line_gives_the_next_number_every_two_seconds(floor):
    floor.wait(2)
    floor.packets()
    floor.wait(4)
    assert [(decoded(each), sequence_of(each)) for each in floor.packets()] == [([], floor.truth.next_sequence)] * 2


def test_a_second_is_published_once_and_messages_count_from_it(floor, dealer):
    floor.wait(1.5)
    floor.packets()
    floor.wait(0.75)
    dealer.buy()
    dealer.buy()
    time, *added = decoded(floor.packets()[0])
    assert (time.seconds, [each.nanosecond for each in added]) == (10 * 3600 + 2, [250_000_000] * 2)


def test_statistics_follow_trades(floor, dealer):
    for quantity, cents in ((100, 1000), (300, 1004)):
        dealer.buy(quantity, cents)
        dealer.sell(quantity, cents)
    floor.wait(1)
    published = floor.published()
    assert [each.price for each in published if isinstance(each, messages.Statistics)] == [price(1000)]
    last = published[-1]
    assert (last.low_price, last.vwap, last.high_price) == (price(1000), price(1003), price(1004))
    assert (last.volume, last.number_of_trades, last.turnover) == (400, 2, 401_200 * 10**4)
