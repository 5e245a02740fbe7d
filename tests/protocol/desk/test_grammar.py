"""The order line: what each line means, what is refused and why, and what completes."""

from contextlib import suppress
from datetime import date, datetime

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from protocol.desk import grammar
from protocol.desk import wishes as w
from protocol.desk.completions import completions
from protocol.desk.wishes import InputError
from protocol.model.day import SAST
from protocol.model.price import price
from protocol.model.terms import Capacity, OrderType, Peg, Side, Terms, TimeInForce
from tests.protocol.desk.bench import AGL, MTN, NPN, SOL, Bench


@pytest.fixture(scope="module")
def bench():
    """With 14 orders resting. Reading a line changes nothing, so the tests share it."""
    bench = Bench()
    for _ in range(14):
        bench.rest("buy 500 NPN @ 351230")
    bench.list(1, "OMU", 1000)
    bench.list(2, "OMU", 1000, gateway="namibia")
    bench.list(3, "WMAZ MAR27", 1000)
    bench.list(4, "STOP", 1000)
    return bench


def place(quantity, instrument=NPN, at=None, **more):
    fields = {"side": Side.BUY, "account": "1001", "price": at and price(at)} | more
    return w.Place(Terms(instrument=instrument, quantity=quantity, **fields))


MEANINGS = {
    "buy 500 NPN @ 351230": place(500, at=351_230),
    "sell 2k SOL market ioc for 1002 principal": place(
        2000,
        SOL,
        side=Side.SELL,
        type=OrderType.MARKET,
        time_in_force=TimeInForce.IOC,
        account="1002",
        capacity=Capacity.PRINCIPAL,
    ),
    "buy 100 AGL @ 61000 stop 60900 gtd 2027-01-29": place(
        100,
        AGL,
        61_000,
        type=OrderType.STOP_LIMIT,
        stop=price(60_900),
        time_in_force=TimeInForce.GTD,
        good_till_date=date(2027, 1, 29),
    ),
    "buy 50k MTN @ 12050 show 5k ref PENSION7": place(50_000, MTN, 12_050, show=5000, reference="PENSION7"),
    **{
        f"buy 2k NPN @ 351000 {word}": place(2000, at=351_000, time_in_force=TimeInForce(word))
        for word in ("opg", "fok", "gtc", "gfa", "gfx", "atc", "cpx")
    },
    "buy 2k NPN @ 351000 gtt 15:30": place(
        2000, at=351_000, time_in_force=TimeInForce.GTT, good_till_time=datetime(2027, 1, 12, 15, 30, tzinfo=SAST)
    ),
    "buy 5 NPN stop 351000": place(5, type=OrderType.STOP, stop=price(351_000)),
    "buy 5k NPN peg mid min 1k": place(5000, type=OrderType.PEGGED, peg=Peg.MID, minimum=1000),
    "buy 1.5k NPN @ R3512.40": place(1500, at=351_240),
    "  buy\t5   NPN@351230  # a remark": place(5, at=351_230),
    "buy 5 ZAE000015889 @ 351230": place(5, at=351_230),
    "buy 5 namibia:OMU @ 1000": place(5, "namibia:2", 1000, account="2001"),
    "buy 5 WMAZ MAR27 @ 1000": place(5, "equities:3", 1000),
    "buy 5 STOP @ 1000": place(5, "equities:4", 1000),
    "amend 14 @ 351240": w.Amend(14, {"price": price(351_240)}),
    "amend 14 300": w.Amend(14, {"quantity": 300}),
    "amend 14 2k @ R3512.40": w.Amend(14, {"quantity": 2000, "price": price(351_240)}),
    "cancel 14": w.Cancel((14,)),
    "cancel NPN buys": w.CancelAll(NPN, Side.BUY),
    "cancel NPN": w.CancelAll(NPN),
    "cancel all": w.CancelAll(),
    "kill": w.Kill(),
    "resume": w.Resume(),
    "show orders": w.Show("orders"),
    "show book NPN": w.ShowBook(NPN),
    "wait 0.5": w.Wait(0.5),
}


@pytest.mark.parametrize("line", MEANINGS)
def test_a_line_means_what_it_says_in_either_case_and_only_a_final_bang_insists(bench, line):
    meaning = MEANINGS[line]
    # Wishes are tuples, so `Kill` and `Resume` would pass for each other without their types.
    for written in {line, line.upper(), line if " ref " in line else line.lower()}:
        command, insists = grammar.parse(written, bench.desk)
        assert (type(command), command, insists) == (type(meaning), meaning, False)
    assert grammar.parse(line.partition("#")[0] + "!", bench.desk) == (meaning, True)


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("buy 1,234 NPN @ 351230", "1234 or 1.234"),
        ("buy 5 NPN @ 351,230", "351230 or 351.230"),
        ("buy 5 NPN @ R3512,40", "R351240 or R3512.40"),
        ("buy 1,000,000 NPN @ 351230", "comma"),
        ("buy 1.000 NPN @ 351230", "not a whole quantity"),
        ("buy 1 000 NPN @ 351230", "no instrument 000"),
        ("buy 5 NPN @ 351 230", "no spaces"),
        ("buy 0 NPN @ 351230", "above zero"),
        ("buy -5 NPN @ 351230", "above zero"),
        ("buy 1e3 NPN @ 351230", "not a quantity"),
        ("buy ５ NPN @ 351230", "not a quantity"),
        ("buy 5 NPN @ nan", "not a price"),
        ("buy 5 NPN", "no price"),
        ("buy 5 NPN 351230", "A price follows @"),
        ("buy 5 NPN @", "needs a value"),
        ("buy 5 NPN market @ 351230", "has no price"),
        ("buy 5 NPN @ 351230 @ 351240", "cannot both"),
        ("buy 5 NPN @ 351230 ioc gtc", "cannot both"),
        ("buy 5 NPN @ 351230 ioo", "Did you mean ioc"),
        ("buy 5 NPN @ 351230 gtd 2027-02-30", "no such day"),
        ("buy 5 NPN @ 351230 gtd 01/02/2027", "year-month-day"),
        ("buy 5 NPN @ 351230 gtt 24:00", "24-hour"),
        (f"buy 5 NPN @ 351230 ref {'x' * 33}", "at most 32"),
        ("buy 5 NPM @ 351230", "Did you mean NPN"),
        ("buy 5 NP @ 351230", "no instrument NP"),
        ("buy 5 OMU @ 1000", "equities:OMU or namibia:OMU"),
        ("buy 5 NPN\x1b @ 351230", "control character"),
        ("buy 5 NPN @ 351230 sell 5 NPN @ 351230", "not expected"),
        ("byu 5 NPN @ 351230", "Did you mean buy"),
        ("cross 5 NPN @ 351230 buyer 1001", "a seller"),
        ("amend 14", "Say what to change"),
        ("amend 14 ioc", "cannot change `ioc`"),
        ("amend 15 300", "no order 15"),
        ("cancel", "Say what to cancel"),
        ("cancel 1 4", "not expected"),
        ("cancel NPN buy", "not expected"),
        ("hold 14", "cannot hold"),
        ("release 14", "cannot hold or release"),
        ("resume later", "not expected"),
        ("show order", "Did you mean orders"),
        ("wait inf", "not a number of seconds"),
        ("kill " + "x" * 1000, "longer than"),
    ],
)
def test_what_is_unclear_is_refused_with_the_cause(bench, line, words):
    with pytest.raises(InputError) as refusal:
        bench.wish(line)
    assert words in str(refusal.value)
    assert str(refusal.value).isprintable()


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("buy 500 NPN @ 351230", "BUY 500 NPN @ 351230 (R3 512.30) · day · account 1001 · agency · R1 756 150.00"),
        ("sell 2k SOL market ioc", "SELL 2 000 SOL at market · immediate or cancel"),
        ("buy 5 NPN stop 351000 gtd 2027-01-29", "at market stop 351000 · good till Fri 29 Jan 2027"),
        ("amend 14 300", "300 total, 0 filled, 300 working"),
    ],
)
def test_a_line_is_read_back_in_words_with_its_value_in_rand(bench, line, words):
    assert words in bench.review(line).words


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("amend 14 500", "change nothing"),
        ("amend 14 stop 351000", "no stop price"),
        ("amend 14 show 5", "no shown quantity"),
        ("amend 14 gtd 2027-01-29", "how long an order lasts"),
    ],
)
def test_an_amend_that_would_make_another_kind_of_order_or_none_is_refused(bench, line, words):
    assert words in bench.refusal(line)


ODD = [
    "0",
    "-1",
    ".",
    "k",
    "1,2",
    "9" * 18,
    "9" * 40,
    "R",
    "-0",
    "!",
    "#",
    "²",
    "İ",
    "0000-00-00",
    "9999-12-31",
    "0:00",
]
WORDS = st.sampled_from(sorted({*grammar.QUALIFIERS, *ODD, "NPN", "14", "351230", "mid", "all", "buyer", "seller"}))
STARTS = st.sampled_from([*grammar.VERBS, "", "buy 5 NPN", "sell 5 NPN @ 351230", "amend 14", "cross 5 NPN @ 351230"])


@settings(max_examples=250)
@given(STARTS, st.lists(WORDS | st.text(max_size=3), max_size=5))
def test_junk_raises_nothing_but_an_input_error(bench, start, words):
    line = " ".join([start, *words])
    assert all(isinstance(word, str) for word in completions(line, bench.desk))
    with suppress(InputError):
        wish = bench.wish(line)
        assert not isinstance(wish, w.Wish) or bench.dealer.review(wish, bench.now).words


@pytest.mark.parametrize(
    ("text", "choices"),
    [
        ("b", ["buy", "bid"]),
        ("BUY 5 np", ["NPN"]),
        ("buy 5 NPN @ ", []),
        ("buy 5 NPN @ 351230 gt", ["gtc", "gtd", "gtt"]),
        ("buy 5 NPN peg ", ["mid", "bid", "offer"]),
        ("cancel a", ["all", "AGL"]),
        ("cancel NPN s", ["sells"]),
        ("amend 14 s", ["stop", "show"]),
        ("show o", ["orders"]),
        ("show book m", ["MTN"]),
        ("kill ", []),
    ],
)
def test_completions_offer_what_could_come_next(bench, text, choices):
    assert completions(text, bench.desk) == choices


@pytest.mark.parametrize(("line", "blank"), [("", True), (" \t", True), ("  # buy 5", True), ("kill # now", False)])
def test_blank_lines_and_comments_are_nothing_to_do(line, blank):
    assert grammar.is_blank(line) == blank
