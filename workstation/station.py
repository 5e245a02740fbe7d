"""Joins the desk, the journal and the links, and moves them all on together.

It owns no socket and never sleeps, so the simulator runs this same class.
"""

import base64
import os
from collections.abc import Collection
from datetime import datetime
from typing import TYPE_CHECKING, Protocol

from protocol.channel import Channel, Link
from protocol.desk import wishes as w
from protocol.desk.dealer import Dealer
from protocol.desk.dealing import Entry, Outcome, Review
from protocol.desk.desk import Desk
from protocol.desk.notices import MUTED, Occasion
from protocol.desk.orders import Order
from protocol.desk.rehearsal import Rehearsal
from protocol.desk.risk import margin
from protocol.desk.rules import Concern
from protocol.desk.segment_rules import early_close
from protocol.desk.silos.watch import DeliveryWatch
from protocol.layout import DoesNotFitError
from protocol.mitch.feed import Feed
from protocol.model import events as e
from protocol.model.almanac import Almanac
from protocol.model.day import day_of
from protocol.model.instrument import gateway_of
from protocol.model.link import LinkState, LinkStatus
from protocol.model.secret import Secret
from protocol.model.shares import Lot, Share
from protocol.model.terms import Terms
from protocol.model.text import plural, printable
from workstation import crash, wiring
from workstation.clock import Clock
from workstation.config import Settings
from workstation.directory import Directory
from workstation.recorder import Recorder
from workstation.router import Router
from workstation.shares import ShareSources
from workstation.store.journal import Journal
from workstation.store.records import rebuild
from workstation.store.text import path_of
from workstation.tender_files import TenderFiles

if TYPE_CHECKING:
    from protocol.desk.baskets.basket import Basket
    from protocol.desk.baskets.written import Source
    from workstation.alerting import Alerting

ALERTS_FILE = "alerts.toml"
CLOCK_JUMP = 3.0
"""Seconds by which the two clocks may part between steps before the machine is taken to have slept."""

_CHORES_EVERY = 5.0


class Network(Protocol):
    def dial(self, channel: Channel) -> None: ...

    def flush(self) -> None:
        """Send what every channel has ready, and hang up on those that are closed."""


class Station:
    """Implements `Dealing`."""

    def __init__(
        self,
        settings: Settings,
        journal: Journal,
        desk: Desk,
        passwords: dict[str, Secret],
        clock: Clock,
        network: Network,
    ) -> None:
        self.settings = settings
        self.desk = desk
        self.clock = clock
        self.recorder = Recorder(journal, desk, clock)
        self.gateways = wiring.gateways(settings, passwords, desk.ledger, clock)
        self.feeds = wiring.feeds(settings, passwords, desk.ledger)
        self._links: dict[str, Link] = {
            **{f"gateways.{name}": gateway for name, gateway in self.gateways.items()},
            **{f"feeds.{name}": feed for name, feed in self.feeds.items()},
        }
        self._journal = journal
        self.tender_files = TenderFiles(settings.records)
        self.files_problem = ""
        self.basket: Basket | None = None
        self._directory = Directory(desk.market)
        self._deliveries = DeliveryWatch(desk)
        self.shares = ShareSources(settings)
        self._network = network
        # With the time in it, an id is new even if the journal has been restored from a backup.
        run = base64.b32encode(int(clock.now().timestamp()).to_bytes(4, "big")).decode().rstrip("=")
        self._short_ids = [name for name, each in self.gateways.items() if each.short_ids]
        self._dealer = Dealer(desk, journal.tag() + run, self._short_ids)
        self._router = Router(self._dealer, self.recorder, self.gateways, self.feeds.values(), clock, self._flush)
        self._clocks = (clock.now(), clock.monotonic())
        self._chores_at = self._marks_at = float("-inf")
        self._positions_marked = 0
        self._unlisted: set[str] = set()
        self.alerts_path = settings.records / ALERTS_FILE
        self.only_checks = False
        """No alert is stored or fired. This and the path may be changed until the first step."""
        self._alerting: Alerting | None = None
        self._has_stepped = False
        for link in self._links.values():
            link.loss_is_urgent = settings.notices.links

        desk.market.firms = {name: gateway.firm for name, gateway in self.gateways.items() if gateway.firm}
        for gateway in self.gateways.values():
            gateway.inherited_requests = desk.recent_requests(clock.now())
        desk.limits = settings.limits
        self._turn_day(self.now())
        self.recorder.record(e.Started())
        self._mute()
        self.recorder.set_limits(settings.limits)
        for client_id in list(desk.blotter.unanswered):
            self.recorder.record(e.Doubted(client_id))
        self.recorder.commit()
        journal.make_room()

    @property
    def practice(self) -> bool:
        return self.settings.practice

    @property
    def not_recording(self) -> str:
        return self.recorder.problem

    @property
    def has_left(self) -> bool:
        return all(link.has_left for link in self._links.values())

    @property
    def busy(self) -> bool:
        is_checking = self.basket is not None and self.basket.busy
        return is_checking or self._directory.busy or any(link.busy for link in self._links.values())

    @property
    def has_silos(self) -> bool:
        """Whether the certificates have come, or there is no point in waiting for them."""
        granaries = ((each, each.firm.granary) for each in self.gateways.values() if each.firm and each.firm.granary)
        return all(granary.is_known or granary.problem or not gateway.ready for gateway, granary in granaries)

    @property
    def awaits_margins(self) -> bool:
        return any(gateway.awaits_margins for gateway in self.gateways.values())

    @property
    def alerting(self) -> "Alerting":
        if self._alerting is None:
            # Loaded only where there are alerts, for a quick start.
            from workstation.alerting import Alerting

            self._alerting = Alerting(self.alerts_path, self.desk, self.recorder, self.clock, pretends=self.only_checks)
        self.desk.unsettled = {name for name, gateway in self.gateways.items() if not gateway.ready}
        self.desk.unpriced = {feed.gateway or "" for feed in self.feeds.values() if not feed.current}
        return self._alerting

    def now(self) -> datetime:
        return self.clock.now()

    def links(self) -> list[LinkStatus]:
        return [link.status() for link in self._links.values()]

    def can_trade(self, gateway: str) -> bool:
        return self._router.can_trade(gateway)

    def cancels_on_disconnect(self, gateway: str) -> bool:
        return gateway in self.gateways and self.gateways[gateway].cancels_on_disconnect

    def check_account(self, gateway: str, account: str) -> None:
        if gateway not in self.gateways:
            raise w.InputError("This instrument is only watched, so it has no account.")
        try:
            self.gateways[gateway].check_account(account)
        except DoesNotFitError as error:
            raise w.InputError(str(error)) from None

    def watch(self, instrument: str) -> None:
        if gateway := self.gateways.get(gateway_of(instrument)):
            gateway.watch(instrument)

    def want_margins(self) -> None:
        for gateway in self.gateways.values():
            gateway.want_margins()

    def use_files(self, almanac: Almanac) -> None:
        self._directory.use(almanac)
        today = self.desk.day
        if almanac.is_current(today):
            self.recorder.record(e.Noted("daily files", f"The set of {almanac.day} is in use."))
        else:
            text = f"The set in use is of {almanac.day}, so its rules and prices may be old. Run: highveld files fetch"
            self.recorder.record(e.Noted("daily files", text, urgent=True))
        if closes := early_close(almanac.calendar, today):
            self.recorder.record(e.Noted("calendar", f"Today the market {closes}."))

    def wanted(self, order: Order) -> Terms:
        return self._dealer.wanted(order)

    def review(self, wish: w.Wish) -> Review:
        return self.review_on(self._dealer, wish)

    def submit(self, wish: w.Wish, accepted: Collection[Concern] = ()) -> Outcome:
        self._watch_clocks()
        outcome = self._router.submit(wish, accepted)
        self._dispatch()
        # It may visit every row, and a cancel must not wait for that.
        if self.basket and outcome.done:
            self.basket.heed(wish)
        if outcome.review.refusal:
            self.desk.occasions[Occasion.REFUSAL] += 1
        return outcome

    def attend(self, command: w.Chore) -> str:
        if isinstance(command, w.KeepTemplate):
            return self.shares.keep(command)
        if isinstance(command, w.AlertChore):
            return self.alerting.attend(command)
        done = self._reconnect(command) if isinstance(command, w.Reconnect) else self._load_positions(command)
        self._dispatch()
        return done

    def templates(self) -> dict[str, tuple[Share, ...]]:
        return self.shares.templates.all()

    def review_template(self, command: w.KeepTemplate) -> Review:
        return self.shares.review(command, self.desk.market.firms.values())

    def fill_in(self, command: w.AllocateFrom) -> w.Allocate:
        return self.shares.fill_in(command)

    def read_import(self, command: w.ImportFrom) -> w.Import:
        # The readers of sheets load when they are wanted, for a quick start.
        from workstation.store.certificates import read_certificates

        path = path_of(command.path)
        return w.Import(printable(path.name), *read_certificates(path))

    def read_pasted(self, text: str) -> tuple[Lot, ...]:
        from workstation.store.allocations import read_pasted

        return read_pasted(text)

    def read_basket(self, command: w.Load) -> "Source":
        from workstation.store.baskets import read_basket

        return read_basket(command)

    def open_basket(self, source: "Source", spare: Desk | None = None) -> "Basket":
        """With a `spare` desk, it is only for checking."""
        from protocol.desk.baskets.basket import Basket

        if self.basket and self.basket.under_way:
            raise w.InputError(f"{self.basket.source.name} is still being released. Wait, or stop it with Esc.")
        self.basket = Basket(source, self, spare or self.desk)
        return self.basket

    def has_room(self, gateway: str) -> bool:
        return self.gateways[gateway].has_room_to_spare(self.clock.monotonic())

    def obstacle_to(self, terms: Terms) -> str | None:
        return self._router.obstacle_to(w.Place(terms))

    def note(self, source: str, text: str, *, urgent: bool = False) -> None:
        self.recorder.record(e.Noted(source, text, urgent))

    def see_notices(self, count: int) -> None:
        self.recorder.record(e.NoticesSeen(count))

    def entries(self, after: int, most: int) -> list[Entry]:
        return self.recorder.entries(after, most)

    def read_positions(self, command: w.LoadPositions) -> e.PositionsOpened:
        from workstation.store.openings import read_openings

        path = path_of(command.path)
        return e.PositionsOpened(path.name, read_openings(path, self.desk.market))

    def rehearsal(self) -> Rehearsal:
        """On a copy of the desk, on the live market, that nothing journals or sends for."""
        spare = rebuild(self.settings, self._journal.replay())
        spare.market = self.desk.market
        return Rehearsal(spare, self._short_ids)

    def review_on(self, dealer: Dealer, wish: w.Wish) -> Review:
        review = self._router.review(wish, dealer)
        return review if review.refusal else review._replace(margin=margin.change(dealer, wish))

    def step(self) -> None:
        """Act on whatever has arrived and on the time. What the exchange said is committed before this returns."""
        self._watch_clocks()
        now = self.clock.monotonic()
        for feed in self.feeds.values():
            if feed.busy:
                self._catch_up(feed)
        for link in self._links.values():
            link.step(now)
        for link in self._links.values():
            self._take_market_data(link)
            if link.losses:
                self.desk.occasions[Occasion.LOST_LINK] += link.losses
                link.losses = 0
            self._router.collect(link)
        self.desk.market.filling = any(feed.is_listing for feed in self.feeds.values())
        self._directory.step()
        self._note_outages()
        self._router.follow_up()
        if self.basket:
            self.basket.step()
        for finding in self._deliveries.findings():
            self.recorder.record(finding)
        if now >= self._chores_at:
            self._chores_at = now + _CHORES_EVERY
            self._check_limit_names()
            for warning in self._deliveries.warnings():
                self.recorder.record(warning)
        if now >= self._marks_at or len(self.desk.blotter.positions) != self._positions_marked:
            self._marks_at, self._positions_marked = now + _CHORES_EVERY, len(self.desk.blotter.positions)
            self.recorder.mark_positions()
        self._dispatch()
        if self.desk.alerts or (not self._has_stepped and os.path.lexists(self.alerts_path)):
            self.alerting.step(now)
        self._has_stepped = True

    def stop_trading(self) -> None:
        """Take no more orders, and drop those that have not gone."""
        self._router.closing = True
        self._router.withdraw(self.desk.blotter.live, self.desk.rfqs.live)
        if self.basket:
            self.basket.stop("The workstation was closing.")

    def leave(self) -> None:
        self.recorder.mark_positions()
        for link in self._links.values():
            link.leave(self.clock.monotonic())
        self.step()

    def _dispatch(self) -> None:
        for link in self._links.values():
            self._router.collect(link)
        for trouble in self.tender_files.refresh(self.desk):
            self.recorder.record(trouble)
        self.recorder.commit()
        for link in self._links.values():
            while link.dials:
                self._network.dial(link.dials.pop(0))
        self._flush()

    def _flush(self) -> None:
        self._network.flush()

    def _watch_clocks(self) -> None:
        (wall_then, then), wall, now = self._clocks, self.clock.now(), self.clock.monotonic()
        self._clocks = (wall, now)
        jump = (wall - wall_then).total_seconds() - (now - then)
        if abs(jump) > CLOCK_JUMP:
            self.recorder.record(e.Noted("clock", f"It jumped by {jump:+.0f} s, as after sleep. Reconnecting.", True))
            for link in self._links.values():
                link.distrust("the clock jumped")
        self._turn_day(wall)

    def _turn_day(self, now: datetime) -> None:
        today = day_of(now)
        if today > self.desk.day:
            self._router.withdraw(self.desk.blotter.live, self.desk.rfqs.live)
            self.recorder.record(e.DayBegun(today))
            self._mute()
            self.recorder.set_limits(self.desk.limits)
            if self.desk.market.almanac.day:
                self.use_files(self.desk.market.almanac)

    def _mute(self) -> None:
        notices = self.settings.notices
        if off := [name for name in notices.__struct_fields__ if not getattr(notices, name)]:
            self.recorder.record(e.Noted(MUTED, ", ".join(off)))

    def _catch_up(self, feed: Feed) -> None:
        try:
            feed.catch_up()
        except Exception as error:  # noqa: BLE001 - a link that fails is restarted; it does not end the app
            feed.distrust(crash.report(error))

    def _take_market_data(self, link: Link) -> None:
        market = self.desk.market
        gateway = self.gateways.get(link.gateway or "") if isinstance(link, Feed) else None
        for instrument, book in link.listed:
            self._directory.add(gateway.offer(instrument) if gateway else instrument, book)
        for bulletin in link.bulletins:
            market.announce(bulletin)
        market.close_outs |= {each.code: each for each in link.close_outs}
        for taken in (link.listed, link.bulletins, link.close_outs):
            taken.clear()

    def _note_outages(self) -> None:
        for gateway in self.gateways.values():
            if gateway.firm and (granary := gateway.firm.granary):
                granary.outage = "" if gateway.ready else f"The {gateway.title} is {gateway.status().state}"

    def _check_limit_names(self) -> None:
        market = self.desk.market
        unlisted = {name for name in self.desk.limits.symbols if not market.knows(name)} - market.underlyings
        if (new := unlisted - self._unlisted) and all(link.state is LinkState.READY for link in self.links()):
            self._unlisted |= new
            text = f"No feed lists {', '.join(sorted(new))}, so those limits guard nothing. Check the spelling."
            self.recorder.record(e.Noted("limits", text, urgent=True))

    def _reconnect(self, command: w.Reconnect) -> str:
        name = command.link.lower()
        chosen = [
            link
            for key, link in self._links.items()
            if (name in (key.lower(), link.name.lower()) if name else link.status().state is not LinkState.READY)
        ]
        if not chosen:
            cause = f"There is no link {name}" if name else "Every link is ready"
            raise w.InputError(f"{cause}. Name one of: {', '.join(self._links)}.")
        for gateway in self.gateways.values():
            if command.secondary and gateway in chosen and not gateway.has_secondary:
                raise w.InputError(f"[gateways.{gateway.name}] has no `secondary` address. Add one, and restart.")
        for link in chosen:
            link.note(f"Reconnecting to the {'secondary' if command.secondary else 'primary'} address, as asked.")
            link.reconnect(self.clock.monotonic(), secondary=command.secondary)
        return f"Reconnecting the {' and the '.join(link.title for link in chosen)}."

    def _load_positions(self, command: w.LoadPositions) -> str:
        self.recorder.record(opened := self.read_positions(command))
        return f"Loaded {plural(len(opened.positions), 'opening position')} from {opened.source}."
