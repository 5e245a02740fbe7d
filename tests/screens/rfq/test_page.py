"""The RFQ screen sends what was staged, and nothing else."""

from random import Random

from protocol.desk.rfq.negotiation import Status
from protocol.model import rfq as r
from protocol.model.price import from_decimal
from protocol.model.terms import Side
from screens.actions import ACTIONS, Scope
from tests.screens.rfq.rfq_desk import ASK, at_the_rfqs, press, send, sent

TO_BUY = "rfq buy 10 USDZAR MAR27"


def accepted(seat):
    return [(each.quote, each.side, each.quantity, each.price) for each in sent(seat, r.AcceptQuote)]


async def test_cursor_holds_its_quote_and_only_the_staged_quote_is_ever_accepted():
    async with at_the_rfqs() as seat:
        world = seat.world
        press(seat, f"{ASK}<tab>30<enter>")
        assert "Give the time with its unit" in await seat.text()
        press(seat, "<escape>")
        world.ask(TO_BUY, BNKA="18.506")
        await seat.drawn()
        press(seat, "b")
        assert seat.said == "Press Tab to choose a quote, or B for the best offer."
        world.bank("BNKB", offer="18.505", seconds=4)
        press(seat, "<tab>")
        assert "▸" in await seat.row("BNKA", "18.5060", "live")

        press(seat, "b")
        world.bank("BNKA", offer="18.509")
        seat.type("<enter>")
        assert "Quote 1 has been revised" in seat.said

        press(seat, "B")
        assert "quote 2" in seat.stage.staged.review.headline
        world.wait(1)
        assert "Not sent. Quote 2 has expired" in await seat.text()
        press(seat, "<enter>")
        press(seat, "b<enter>")
        assert not accepted(seat)

        press(seat, "B")
        world.bank("BNKC", offer="18.501")
        assert "Warning: Quote 4 is better" in await seat.text()
        send(seat)
        assert accepted(seat) == [(3, Side.BUY, 10, from_decimal("18.509"))]

        two_way = world.ask("rfq 10 USDZAR MAR27")
        world.bank("BNKA", "18.495", "18.505")
        press(seat, "<f7>")
        press(seat, "<tab>b<enter>")
        assert seat.said == "The cursor is on quote 1's bid. To buy, choose the offer."
        press(seat, "c<enter>")
        assert (two_way.status, len(accepted(seat))) == (Status.CANCELLED, 1)


async def test_market_maker_quotes_revises_withdraws_and_declines():
    async with at_the_rfqs() as seat:
        world = seat.world
        first, second = world.asked("buy", 10), world.asked(None, 20)
        assert "2 RFQs to quote" in (await seat.drawn())[0]
        press(seat, "<f2><f7>q<enter><enter>")
        assert not seat.stage.staged
        press(seat, "18.505<enter>")
        assert not sent(seat)
        send(seat)
        press(seat, "q18.504<enter>")
        send(seat)
        assert [(each.side, each.price) for each in first.ours] == [(Side.SELL, from_decimal("18.504"))]
        press(seat, "c<enter>")
        assert not first.ours

        press(seat, "<f7>q18.495<enter>")
        send(seat)
        assert [(each.side, each.quantity) for each in second.ours] == [(Side.BUY, 20)]
        press(seat, "<f7>d<enter>")
        assert first.status is Status.DECLINED
        assert "to quote" not in (await seat.drawn())[0]

        world.asked("sell", 10, "USDZAR-MAR27-JUN27")
        press(seat, "<f7>q-0.16<enter>")
        leg = seat.stage.staged.wish.leg_price
        send(seat)
        assert leg
        assert [(each.price, each.leg_price) for each in world.newest.ours] == [(from_decimal("-0.16"), leg)]


async def test_no_word_sends_anything_and_no_key_crashes():
    random = Random(1)
    keys = [key if len(key) == 1 else f"<{key}>" for each in ACTIONS if each.scope is Scope.RFQ for key in each.keys]
    async with at_the_rfqs((72, 20)) as seat:
        await seat.drawn()
        for rfq in (seat.world.ask(f"{TO_BUY} for 1h", BNKA="18.505"), seat.world.asked(seconds=600)):
            seat.workspace.pages.rfq.rfqs.select(rfq)
            for word in ("Bid", "absa", "sbk", "cd", "dc", "qb", "nb", "BB"):
                press(seat, "<escape><escape>")
                seat.type(f"{word}<enter>", gap=0.2)
        assert len(sent(seat)) == 1
        for key in random.choices([*keys, "<enter>", "<escape>", "<escape>", "<f7>", "1"], k=80):
            press(seat, key)
