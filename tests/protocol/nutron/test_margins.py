from datetime import date

import pytest
from msgspec.structs import replace

from protocol.desk.risk.stated import Stated, remarks, stated
from protocol.model.margin import Requirement
from protocol.model.price import price
from protocol.nutron import outputs
from protocol.nutron.compression import compress
from protocol.nutron.datasets.clearing import AdditionalMargin, DailyAccountSummary
from protocol.nutron.datasets.listings import ContractDate
from protocol.nutron.datasets.market import IntradayMarkToMarket
from protocol.nutron.datasets.trading import IntradayMarginDeal
from protocol.nutron.framing import frame, split
from protocol.venue.nutron.listings import CONTRACTS
from protocol.venue.nutron.parameters import CLEARER, FOR_PRACTICE
from protocol.venue.parameters import Parameters
from tests.protocol.nutron.grain import Grain, carrying, gateway_text, is_download, plain_in
from tests.world import World

YESTERDAY, TODAY = date(2027, 1, 11), date(2027, 1, 12)
MAIZE = "commodities:FHR23 WMAZ"
POSITIONS = (("PRAC", "WMAZ", 12), ("ABC101", "WEAT", -8))
NOT_CLEARING = "Only a clearing member's login is given the exchange's initial margin."
NO_CALL = "No intraday margin call has been heard of today."


@pytest.fixture
def world():
    return Grain(positions=POSITIONS).ready()


def fetch(world):
    world.grain.want_margins()
    world.until(lambda: not world.grain.awaits_margins)
    return accounts(world)


def accounts(world):
    return {row.account: row for row in stated(world.desk)}


def asked(world):
    wanted = ((each.data_type - 256, each.download_date) for each in world.messages(36))
    return [each for each in wanted if each[0] in (70, 111, 112, 136)]


def call(world):
    world.faults.call_margin()
    world.step()
    return fetch(world)


def priced(at, **changes):
    return IntradayMarkToMarket(**{"date_sequence": 1001, "days_close": price(at), "date": TODAY} | changes)


def dealt(**changes):
    terms = {"member": "PRAC", "dealer": "JAN", "principal": "PRAC", "contract": "FHR23 WMAZ", "buy_or_sell": "B"}
    return IntradayMarginDeal(**terms | {"sequence_number": 9, "quantity": 2, "dealt_price": price(3583)} | changes)


def clearer():
    toml = gateway_text(password=CLEARER.password.reveal()).replace("JAN", "CLR")
    return Grain(toml=toml.replace('member = "PRAC"', 'member = "PRACC"'), positions=POSITIONS).ready()


def test_a_logon_gives_each_futures_requirement_and_follows_its_changes(world):
    requirements = world.grain.firm.requirements
    assert requirements[MAIZE] == Requirement("WMAZ", date(2027, 3, 23), price(30_000), price(6_000))
    dates = next(plain_in(each) for each in world.heard if is_download(each, 3))
    row = ContractDate.decode(dates[: ContractDate.size()])
    world.tell_row(replace(row, initial_margin=price(41_000), spread_margin=0), action=3)
    assert requirements[MAIZE] == Requirement("WMAZ", date(2027, 3, 23), price(41_000), None)


def test_nothing_is_asked_for_until_it_is_wanted(world):
    world.faults.call_margin()
    world.settle()
    assert (asked(world), stated(world.desk), world.grain.awaits_margins) == ([], [], False)
    assert remarks(world.desk) == ["The exchange's figures have not been fetched yet."]


def test_a_member_asks_once_for_additional_margin_and_for_nothing_that_it_may_not_have(world):
    world.grain.want_margins()
    assert world.grain.awaits_margins
    assert fetch(world) == {
        "ABC101": Stated("commodities", "ABC101", additional=0),
        "PRAC": Stated(
            "commodities", "PRAC", additional=price(36_000), previous_additional=price(36_000), additional_on=YESTERDAY
        ),
    }
    fetch(world)
    assert asked(world) == [(136, TODAY), (136, YESTERDAY)]
    assert remarks(world.desk) == [NOT_CLEARING, NO_CALL]


def test_a_clearing_member_has_the_nightly_summary_in_rand():
    world = clearer()
    rows = fetch(world)
    assert (rows["PRAC"].initial, rows["PRAC"].additional) == (price(360_000), price(36_000))
    assert (rows["ABC101"].initial, rows["ABC101"].night) == (price(152_000), YESTERDAY)
    assert remarks(world.desk) == [NO_CALL]
    tonight = DailyAccountSummary(
        member="PRAC", nightly_run_date=TODAY, margin=price(7), previous_margin=price(5), mark_to_market=price(-3)
    )
    world.tell_row(tonight)
    world.tell_row(replace(tonight, currency_code="USD"))
    assert accounts(world)["PRAC"][2:6] == (price(7), price(5), price(-3), TODAY)
    assert "Margin that is due in USD is left out." in remarks(world.desk)


def test_a_clearing_member_has_a_call_only_on_the_accounts_that_have_dealt():
    world = clearer()
    call(world)
    world.tell_row(dealt())
    assert {account: row.intraday for account, row in accounts(world).items()} == {"ABC101": None, "PRAC": price(2000)}
    assert "not the positions that members brought forward" in remarks(world.desk)[-1]


def test_a_call_marks_the_deals_and_what_was_brought_forward(world):
    world.do("buy 2 WMAZ MAR27 @ 3593.20")
    world.do("sell 1 WMAZ MAR27 @ 3593")
    fetch(world)
    # The last price is the previous close, so only the purchase has lost: 2 contracts of 100 t, by 20 cents.
    assert call(world)["PRAC"].intraday == price(-40)
    world.do("buy 1 WMAZ MAR27 @ 3593.20")
    assert accounts(world)["PRAC"].intraday == price(-40)
    world.settle(2)
    house = call(world)["PRAC"]
    assert (house.intraday, house.intraday_at.second) == (price(12 * 20 - 20), world.now.second)
    assert remarks(world.desk) == [NOT_CLEARING]
    world.settle().assert_agrees()


def test_the_rows_of_a_call_are_never_the_desks_deals_or_marks(world):
    call(world)
    revision, mark = world.desk.revision, world.desk.market.mark(MAIZE)
    world.tell_row(priced(3603), action=3)
    world.tell_row(dealt())
    world.tell_row(dealt(sequence_number=10, dealer="ANN"))
    assert accounts(world)["PRAC"].intraday == price(12 * 1000 + 2 * 2000)
    world.tell_row(dealt(trade_date=YESTERDAY), action=3)
    assert accounts(world)["PRAC"].intraday == price(2 * 2000)
    world.settle()
    assert (world.desk.revision, world.desk.market.mark(MAIZE)) == (revision, mark)
    assert world.desk.market[MAIZE].previous_close == price(3593)


def test_an_account_with_an_unpriced_contract_has_no_figure(world):
    call(world)
    world.tell_row(priced(0), action=3)
    assert [row.intraday for row in stated(world.desk)] == [0, None]
    assert "A price is missing for WMAZ MAR27" in remarks(world.desk)[-1]


def test_updates_to_additional_margin_are_followed_for_our_own_accounts(world):
    fetch(world)
    row = AdditionalMargin(sequence_number=7, trade_date=TODAY, member_id=1, client_id=1, additional_margin=price(900))
    world.tell_row(row)
    world.tell_row(replace(row, sequence_number=8, member_id=2))
    world.tell_row(replace(row, sequence_number=9, market_id=1))
    assert accounts(world)["ABC101"].additional == price(900)
    world.tell_row(row, action=1)
    assert accounts(world)["ABC101"].additional == 0


def test_after_the_nightly_run_an_empty_download_lifts_the_additional_margin(world):
    fetch(world)
    world.tell(outputs.Notice(number=123, text="Done"))
    assert fetch(world)["PRAC"].additional == 0


def test_a_refusal_is_quiet_leaves_the_figure_unknown_and_is_tried_again(world):
    world.faults.refuse_next_download(136)
    world.tamper_once(lambda whole: is_download(whole, 136), lambda whole: carrying(whole, compress(b"short")))
    assert call(world)["PRAC"].additional is None
    assert remarks(world.desk)[0].startswith("The exchange has not given additional margin: data set 136 cannot be")
    assert (world.notices, world.grain.ready) == ("", True)
    world.run(61, tick=1)
    assert (fetch(world)["PRAC"].additional, remarks(world.desk)) == (price(36_000), [NOT_CLEARING])


def test_an_unanswered_download_holds_up_no_order_and_keeps_the_link(world):
    world.tamper = lambda whole: carrying_nothing(whole) if is_download(whole, 136) else whole
    world.grain.want_margins()
    world.step()
    assert (world.do("buy 1 WMAZ MAR27 @ 3590").state, world.grain.awaits_margins) == ("working", True)
    world.run(63, tick=1)
    assert (world.grain.awaits_margins, world.truth.conduct.logons) == (False, 1)
    assert "no answer came in 30 s" in remarks(world.desk)[0]


def carrying_nothing(whole):
    """A heartbeat under the same sequence number."""
    return frame(split(whole)[0], outputs.ServerHeartbeat())


def test_a_call_is_not_fetched_in_part_while_a_shard_is_down(world):
    world.faults.fail_shard(2)
    assert call(world)["PRAC"].intraday is None
    assert "a shard is down" in remarks(world.desk)[0]
    world.faults.recover_shard(2)
    world.run(7, tick=0.5)
    assert fetch(world)["PRAC"].intraday == 0


def test_figures_outlast_the_link_and_a_reconnection_finds_the_call_that_it_missed(world):
    before = fetch(world)
    world.cut()
    world.faults.call_margin()
    assert (accounts(world), world.grain.awaits_margins) == (before, False)
    assert remarks(world.desk)[0] == "The link is down, so the exchange's figures may be old."
    world.ready().settle()
    assert (accounts(world)["PRAC"].intraday, len(asked(world))) == (0, 6)


def test_a_call_does_not_outlast_its_day(world):
    call(world)
    world.step(24 * 3600)
    world.ready()
    house = fetch(world)["PRAC"]
    assert (house.intraday, house.additional_on, remarks(world.desk)[-1]) == (None, TODAY, NO_CALL)


def test_practice_starts_with_additional_margin_and_an_intraday_call():
    world = World(contracts=CONTRACTS, shares=False, parameters=Parameters(nutron=FOR_PRACTICE)).ready()
    rows = fetch(world)
    assert rows["ABC104"].additional == price(30 * 30_000 // 10)
    (soya,) = (each for each in world.desk.blotter.positions.values() if each.account == "ABC101")
    assert rows["ABC101"].intraday == -8 * 50 * (world.desk.market.mark(soya.instrument) - price(7236))
    assert all(row.intraday is not None for row in rows.values())
    assert remarks(world.desk) == [NOT_CLEARING]
