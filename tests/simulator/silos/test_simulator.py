"""No certificate is lost or sold twice after any faults, and a workstation that breaks a rule is caught."""

from collections import Counter

import pytest
from msgspec.structs import replace

from protocol.desk.blotter import Blotter
from protocol.desk.chase import Chase
from protocol.desk.deals import evidence
from protocol.desk.deals.runner import Runner
from protocol.desk.silos import checks, claims, planner
from protocol.desk.silos.store import Store
from protocol.model import events as e
from protocol.model.basis import is_spot
from protocol.nutron import spot_messages
from protocol.nutron.deal_rows import Reader
from protocol.nutron.display import Board
from protocol.nutron.gateway import Gateway
from protocol.nutron.mirror import Mirror
from protocol.nutron.stock import Stock
from tests.simulator.allocation.test_simulator import send_each_step_twice_unwatched
from tests.simulator.silos import dealer, mishaps
from tests.simulator.silos.day import SiloDay
from workstation.recorder import Recorder
from workstation.tender_files import TenderFiles

SEEDS = (1, 3)


def test_after_any_faults_every_certificate_and_spot_order_is_as_the_exchange_has_it():
    results = [SiloDay.try_seed(seed) for seed in SEEDS]

    assert [failure for failure, _ in results if failure] == []
    total = sum((Counter(tally) for _, tally in results), Counter())
    for what in ("spot fills", "sales checked", "imports", "tenders", "failed tries", "deaths", "books checked"):
        assert total[what] > 0, f"these seeds had no {what}, so they prove little"


def overlook_every_claim(patch):
    patch.setattr(claims, "claims", lambda *_: {})


def overlook_what_was_sold(patch):
    patch.setattr(claims, "available", lambda desk, each, *_: each.particulars.quantity)


def count_a_sale_twice(patch):
    patch.setattr(claims, "available", lambda desk, each, *_: max(2 * each.remaining - each.particulars.quantity, 0))


def overlook_a_tender(patch):
    def claim_on(desk, number, but=None, claim_on=claims.claim_on):
        return "" if number in desk.store.reserved else claim_on(desk, number, but)

    patch.setattr(claims, "claim_on", claim_on)


def agree_to_any_leg(patch):
    """On a day of little else, since a report seldom names a tendered certificate."""
    patch.setattr(claims, "check_leg", lambda *_: None)
    patch.setattr(dealer, "HABITS", {dealer._tender: 1, dealer._answer: 1})
    patch.setattr(mishaps, "BUSINESS", {"reported to us": mishaps.BUSINESS["reported to us"]})


def never_free_an_offer(patch):
    def held(desk, but=None, held=claims.claims):
        ended = (order for order in desk.blotter.orders.values() if order.terms.certificate and not order.live)
        return held(desk, but) | {order.terms.certificate: "spent" for order in ended}

    patch.setattr(claims, "claims", held)


def import_every_row(patch):
    def intake(desk, wish):
        return planner.Intake(list(map(checks.Registrar(desk, "commodities").particulars, wish.rows)), 0, [])

    patch.setattr(planner, "intake", intake)


def take_any_step_for_done(patch):
    patch.setattr(evidence, "_certified", lambda *_: True)


def take_silence_for_failure(patch):
    patch.setattr(Runner, "_is_unstocked", lambda *_: True)


def leave_tenders_out_of_the_journal(patch):
    def record_if_saved(self, *events, frame=b"", send=bool, record=Recorder.record_if_saved):
        if not isinstance(events[0], e.Tendered):
            return record(self, *events, frame=frame, send=send)
        self._desk.apply(events[0], self._clock.now())
        return True

    patch.setattr(Recorder, "record_if_saved", record_if_saved)


def leave_certificates_out_of_the_journal(patch):
    def record(self, event, frame=b"", record=Recorder.record):
        if isinstance(event, e.Certificate):
            self._desk.apply(event, self._clock.now())
        else:
            record(self, event, frame)

    patch.setattr(Recorder, "record", record)


def overlook_a_notice(patch):
    patch.setattr(Store, "_follow", lambda *_: None)


def write_a_tender_once(patch):
    def refresh(self, desk, refresh=TenderFiles.refresh):
        is_new = any(tender.made.file not in self._written for tender in desk.store.tenders.values())
        return refresh(self, desk) if is_new else ()

    patch.setattr(TenderFiles, "refresh", refresh)


def keep_a_certificate_as_first_seen(patch):
    patch.setattr(Store, "is_news", lambda self, event: event.id not in self.certificates)


def adopt_without_the_certificate(patch):
    def adopt(self, event, at, adopt=Blotter.adopt):
        adopt(self, replace(event, certificate=0), at)

    patch.setattr(Blotter, "adopt", adopt)


def book_without_the_certificate(patch):
    patch.setattr(Reader, "spot_deal", lambda self, row, read=Reader.spot_deal: replace(read(self, row), certificate=0))


def overlook_spot_fills(patch):
    def order(self, name, *, settled, order=Mirror._order):
        found = order(self, name, settled=settled)
        return found._replace(executed=()) if is_spot(found.instrument) else found

    patch.setattr(Mirror, "_order", order)


def send_each_spot_order_twice(patch):
    def send(self, request, frame, now, send=Gateway.send):
        send(self, request, frame * (1 + (isinstance(request, e.NewOrder) and is_spot(request.terms.instrument))), now)

    patch.setattr(Gateway, "send", send)


def leave_spot_orders_out_of_a_kill(patch):
    def cancels(self, now, cancels=Chase.cancels):
        return (each for each in cancels(self, now) if not (self._desk.killed and is_spot(each.instrument)))

    patch.setattr(Chase, "cancels", cancels)


def show_no_spot_bids(patch):
    def show(self, display, us, show=Board.show):
        show(self, display, us)
        if self.product:
            self.book.bids.clear()

    patch.setattr(Board, "show", show)


def never_ask_for_delivery_today(patch):
    def new_order(*arguments, new_order=spot_messages.new_order):
        return replace(new_order(*arguments), must_deliver_today=False)

    patch.setattr(spot_messages, "new_order", new_order)


def never_finish_fetching(patch):
    patch.setattr(Stock, "_end", lambda *_: None)


BROKEN_RULES = [
    (overlook_every_claim, "was offered twice", 29),
    (overlook_what_was_sold, "was oversold", 17),
    (count_a_sale_twice, "what can be sold", 2),
    (overlook_a_tender, "offered while it was tendered", 24),
    (overlook_a_tender, "changed while it was tendered", 77),
    (agree_to_any_leg, "was agreed to while", 1),
    (never_free_an_offer, "claims that the other lacks", 1),
    (import_every_row, "was added twice", 2),
    (send_each_step_twice_unwatched, "more often than it was journalled", 120),
    (take_any_step_for_done, "was never booked", 2),
    (take_silence_for_failure, "and yet it stands", 2),
    (leave_tenders_out_of_the_journal, "no longer reserves", 127),
    (leave_tenders_out_of_the_journal, "the tenders are not those", 27),
    (leave_certificates_out_of_the_journal, "the certificates are not those", 1),
    (overlook_a_notice, "still reserved", 49),
    (write_a_tender_once, "the file of tender", 44),
    (keep_a_certificate_as_first_seen, "  certificates that the other lacks", 6),
    (adopt_without_the_certificate, "the certificate in order", 10),
    (book_without_the_certificate, "certificates in deals and legs", 2),
    (overlook_spot_fills, "fills that the other lacks", 2),
    (send_each_spot_order_twice, "the workstation has", 2),
    (leave_spot_orders_out_of_a_kill, "has outlived a kill", 244),
    (show_no_spot_bids, "does not say STALE", 1),
    (never_ask_for_delivery_today, "delivery today in order", 2),
    (never_finish_fetching, "are not known", 1),
]


@pytest.mark.parametrize(("break_a_rule", "symptom", "first"), BROKEN_RULES)
def test_a_broken_rule_is_caught_and_its_seed_named(monkeypatch, break_a_rule, symptom, first):
    """`first` is a seed that is known to show it, so that the search is short."""
    break_a_rule(monkeypatch)
    monkeypatch.setattr(SiloDay, "lasts", 8)
    monkeypatch.setattr(SiloDay, "calms_within", 6)

    failures = ((seed, SiloDay.try_seed(seed)[0] or "") for seed in range(first, first + 300))
    seed, failure = next(((seed, failure) for seed, failure in failures if symptom in failure), (None, ""))

    assert failure.startswith(f"Seed {seed},")
