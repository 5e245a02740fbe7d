"""Whatever is done, and in whatever manner, the updates add up to the downloads and no grain is sold twice."""

from collections import Counter
from random import Random

import pytest

from protocol.nutron.inputs import spot
from protocol.nutron.outputs import Update
from tests.protocol.venue.nutron.pit import DELETE, Pit
from tests.protocol.venue.nutron.silos.depot import Depot

DATA_SETS = 69, 120, 121, 122, 123, 124, 125, 126, 127
FAULTS = ("bust", "delivery-run", "cancel", "spot buy 3 wmaz 5", "spot sell 3 wmaz -5", "spot-report sell 2 wmaz 0")


def act(jan, tables, random):
    def any_of(data_set):
        return random.choice(list(tables[data_set].values()))

    size, premium = random.randint(1, 6), random.randint(-6, 6)
    match random.randrange(9):
        case 0:
            return jan.bid(size, premium)
        case 1 | 2:
            return jan.offer(any_of(69), size, premium, must_deliver_today=size == 1)
        case 3 if tables[121]:
            return jan.amend(spot.EditSpotOrder, any_of(121), quantity=size)
        case 4:
            return jan.report_spot(buy_or_sell="S", silo_receipt_number=any_of(69).certificate_number)
        case 5 if tables[124]:
            return jan.leg(spot.AcceptUnmatchedSpotDeal, any_of(124)) + jan.after(2)
        case 6 if tables[123]:
            deal = any_of(123)
            about = {"deal_sequence": deal.sequence_number, "price": deal.dealt_premium}
            return jan.leg(spot.SplitSpotDeal, deal, **about, quantity=1, principal="ABC101")
    jan.pit.type(f"grain-{random.choice(FAULTS)}")
    return jan.hear()


@pytest.mark.parametrize("seed", range(4))
def test_updates_add_up_to_the_downloads_and_no_certificate_is_oversold(seed):
    pit = Pit(seed=seed, positions=(), shuffles_updates=True, market_maker=seed % 2 == 1, splits_in_place=seed > 1)
    jan, random, tables = Depot(pit), Random(seed), {each: {} for each in DATA_SETS}
    for _ in range(6):
        pit.faults.stock_certificate()
    for heard in (act(jan, tables, random) if turn else jan.hear() for turn in range(80)):
        for each in (each for each in heard if isinstance(each.body, Update)):
            tables[each.body.data_type][each.body.specific_record] = each.content
            if each.body.action == DELETE:
                del tables[each.body.data_type][each.body.specific_record]
        claims = [each for each in (*tables[121].values(), *tables[124].values()) if each.silo_receipt_number]
        assert set(Counter(each.silo_receipt_number for each in claims).values()) <= {1}
        assert all(each.quantity <= pit.truth.certificate(each.silo_receipt_number).remaining for each in claims)
    for data_set, table in tables.items():
        assert jan.download(data_set) == [table[key] for key in sorted(table)]
    pit.faults.run_delivery()
    bought = sum(deal.side.sign * deal.quantity for deal in pit.truth.deals(spot=True))
    assert sum(each.remaining for each in pit.truth.certificates()) == 60 + bought
