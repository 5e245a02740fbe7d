"""Every kind of event has words in the audit trail, and comes back from the journal as it went in."""

from datetime import date
from typing import get_args

import msgspec
import pytest

from protocol.desk import audit
from protocol.model import auto_quote as a
from protocol.model import events as e
from protocol.model import rfq as r
from protocol.model import tasks as t
from protocol.model.certificates import Particulars, Status
from protocol.model.definitions import Definition, Sort
from protocol.model.price import price
from protocol.model.terms import Side
from tests.protocol.desk.bench import MORNING, NPN, Bench

BENCH = Bench()
NEW = BENCH.ask("buy 500 NPN @ 351230 gtt 15:30 ref PENSION7")
ORDER = BENCH.desk.blotter.orders[1]
FILL = BENCH.report(ORDER, e.Happening.TRADED, e.State.WORKING, 300, quantity=200, price=price(351_229))
SPLIT = t.Split("ABC101", 50, "F1")
STEP = e.StepSent(client_id="X", gateway="d", plan=3, chain=0, step=1, task=SPLIT, subject=4, subjects=("d:1",))
LEG = e.Leg(
    id="d:leg 1",
    instrument=NPN,
    account="A1",
    side=Side.BUY,
    quantity=5,
    price=price(7),
    counterparty="XYZM",
    origin="F",
    incoming=True,
)
WHERE = {"product": "WMAZ", "owner": "VLAKTE", "silo": "REITZ", "grade": "WM1", "origin": "ZA"}
GRAIN = Particulars(number=700123, instrument=NPN, account="A1", quantity=5, issued=None, paid=None, **WHERE)
CERTIFICATE = e.Certificate(id="d:certificate 1", particulars=GRAIN, status=Status.VERIFIED, remaining=4)
TENDERED = e.Tendered(tender=2, instrument=NPN, certificates=(GRAIN,), price=None, discounts=(0,), file="t.csv")
AUTO = {"client_id": "X", "gateway": "d", "instrument": NPN, "account": "A1"}
ASKED = {"client_id": "X", "gateway": "fx", "rfq": 3, "instrument": NPN}
TOLD = {"gateway": "fx", "rfq_id": "R1", "rfq": 3}
DEALT = {"instrument": NPN, "side": Side.BUY, "quantity": 5, "price": price(7), "account": "1"}
LEVELS = (r.Level(Side.BUY, 5, price(7)),)

WORDS = [
    (NEW, "Order 1: BUY 500 NPN @ 351230 (R3 512.30) · good till 15:30:00 SAST · account 1001 · agency · ref PENSION7"),
    (BENCH.ask("cross 5 NPN @ 351230 buyer 7 seller 8"), "Orders 2 and 3 crossed"),
    (BENCH.ask("amend 1 300"), "Amend order 1 to BUY 300 NPN"),
    (BENCH.dealer.cancel(ORDER), "Cancel order 1 in NPN"),
    (BENCH.mass_cancel("equities", NPN), "Cancel all in NPN, with 3 orders live"),
    (FILL, f"Traded 200 @ 351229: buy NPN, working, 300 left [O1 E1 {NEW.client_id}]"),
    (e.Refusal(gateway="equities", client_id="X", reason="too late"), "Refused: too late [X]"),
    (e.MassCancelAnswer(gateway="equities", partition=2, client_id="X", accepted=False, reason="no"), "2 refused"),
    (e.Announcement(gateway="equities", headline="Halt", text="Until noon"), "Halt. Until noon"),
    (e.Started(), "started"),
    (e.DayBegun(date(2027, 1, 12)), "2027-01-12"),
    (e.InstrumentNoted(BENCH.desk.market[NPN]), "NPN is equities:1042, in cents"),
    (e.Marked(NPN, price(351_200)), "NPN marked at 351200"),
    (e.Adopted(4, "O4", "equities:9", Side.SELL, "1001"), "a sell in #9 that was not sent from here"),
    (e.Sighted(1, price(351_200), 1500), "showing 1 500 @ 351200"),
    (e.Doubted("X"), "in doubt [X]"),
    (e.Dropped("X", "the link was lost"), "Not sent: the link was lost"),
    (e.Recovered("equities"), "Recovery of equities is complete"),
    (e.Killed("a damaged journal"), "Kill switch on: a damaged journal"),
    (e.Resumed(), "Kill switch off"),
    (e.LimitsChanged({"limits.max_position": "5"}), "limits.max_position = 5"),
    (e.PositionsOpened("open.csv", (e.OpeningPosition("1001", NPN, 5, 1),)), "1 opening position from open.csv"),
    (e.Deal(id="d:1", instrument=NPN, account="A1", side=Side.SELL, quantity=5, price=0), "sell 5 NPN @ 0 for A1"),
    (LEG, "Leg d:leg 1: assignment from XYZM, buy 5 NPN @ 7"),
    (e.LegEnded(8, 9), "Leg 8 matched, as deal 9"),
    (e.Voided("d:1"), "Deal d:1 is cancelled"),
    (e.Planned(3, "d", "Allocate", (t.Chain((t.Cumulate((5,)), SPLIT), 4),)), "Plan 3, of 2 steps: Allocate"),
    (STEP, "Plan 3: allocate 50 of deal 4 to ABC101/F1 [X]"),
    (e.StepDone("X", 9), "stands, as number 9 [X]"),
    (e.StepFailed("X", "it never arrived"), "does not stand: it never arrived"),
    (e.PlanHalted(3, "the link was lost"), "Plan 3 halted: the link was lost"),
    (e.PlanResumed(3, skips=True), "without what failed"),
    (e.PlanDropped(3), "Plan 3 dropped"),
    (e.Instructed(4, "Allocate", (1, 2), 7, (e.Portion("2001", 5, 35),)), "not sent to the exchange: Allocate: 2001 5"),
    (CERTIFICATE, "Certificate 700123: 5 contracts of WMAZ WM1 ZA at REITZ for A1, verified, 4 remaining"),
    (TENDERED, "Tender 2 for NPN, not lodged: 700123"),
    (e.TenderFlagged(2, "its short has since been closed"), "Tender 2 is wrong: its short"),
    (e.TenderWithdrawn(2), "Tender 2 withdrawn"),
    (e.PositionStated("A1", NPN, 12, -2, 0), "A1 opened with 12 NPN, and has a break of -2"),
    (e.QuotaSpent("equities feed", "replay requests"), "replay requests"),
    (e.Noted("clock", "It jumped."), "Clock: It jumped."),
    (e.NoticesSeen(2), "2 notices seen"),
    (e.NewQuote("Q", NEW, NEW), "Quote, as orders 1 and 1: BUY 500 NPN"),
    (e.CreateInstrument("C", "fx", Definition(sort=Sort.DELTA, source=NPN)), "Create a delta option on NPN"),
    (e.InstrumentCreated(gateway="fx", client_id="C", instrument_id=7), "Created as instrument 7"),
    (a.StartAutoQuote(**AUTO, sides=(Side.BUY,), formula=a.Formula(total=9, most=3)), "NPN, bid · total 9 · most 3"),
    (a.StopAutoQuote(**AUTO), "Stop the auto quote in NPN"),
    (a.AutoQuoteTaken(gateway="d", client_id="X"), "no refusal [X]"),
    (r.AskForQuotes(**ASKED, side=None, quantity=5, account="1", expires=MORNING), "RFQ 3"),
    (r.AcceptQuote(**ASKED, quote=2, quote_id="Q", side=Side.BUY, quantity=5, price=price(7)), "5 NPN @ 7"),
    (r.CancelRfq(**ASKED), "RFQ 3"),
    (r.MakeQuote(**ASKED, levels=LEVELS, account="1", expires=MORNING), "5 @ 7"),
    (r.WithdrawQuote(**ASKED, original_id="W", quote_id="Q", side=Side.BUY), "RFQ 3"),
    (r.DeclineRfq(**ASKED), "RFQ 3"),
    (r.SweepQuotes(client_id="X", gateway="fx"), "fx"),
    (r.RfqOpened(**TOLD), "RFQ 3"),
    (r.RfqRefused(**TOLD, subject=r.Subject.QUOTE, reason="too late"), "too late"),
    (r.RfqRejected(**TOLD, reason="no"), "declined by a market maker"),
    (r.RfqReceived(**TOLD, instrument=NPN, side=Side.SELL, quantity=5), "5 NPN"),
    (r.QuoteReceived(**TOLD, levels=LEVELS), "5 @ 7"),
    (r.QuoteAcknowledged(**TOLD), "RFQ 3"),
    (r.RfqConcluded(**TOLD, verdict=r.Verdict.DONE_AWAY), "done away"),
    (r.RfqExecuted(**TOLD, **DEALT, execution=r.Execution.TRADED, execution_id="E", order_id="O"), "5 @ 7: buy NPN"),
    (r.RfqLapsed(3), "RFQ 3"),
]


def test_no_kind_of_event_is_left_out():
    assert {type(event) for event, _ in WORDS} == set(get_args(e.Event))


@pytest.mark.parametrize(("event", "words"), WORDS, ids=[audit.kind_of(event) for event, _ in WORDS])
def test_an_event_is_told_in_words_and_survives_being_stored(event, words):
    assert words in audit.in_words(event, BENCH.desk.market)
    assert msgspec.json.decode(msgspec.json.encode(event), type=e.Event) == event
