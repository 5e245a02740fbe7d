"""Which instrument each ladder holds, and the keys that look around it. None of them trades."""

from typing import ClassVar

from protocol.desk import wishes as w
from protocol.desk.orders import Order
from protocol.model.instrument import Instrument, Kind
from protocol.model.price import Price
from screens import depth, first_ladders, grouping, spot
from screens.actions import Scope
from screens.host import Verb
from screens.ladder_memory import LadderMemory
from screens.layout import Layout
from screens.pane import Pane
from screens.parts import Bench, Page
from screens.prompt import Prompt
from screens.search import Search

GROUPED = "a row is several ticks, so each order shows its exact price first"
NO_INSTRUMENT = "There is no instrument on this ladder. Press / to choose one."
_PRACTICE_SHARES, _PRACTICE_CONTRACTS = "100", "5"


class LadderView(Page):
    scope = Scope.TRADE
    most_ladders: ClassVar = 8

    def __init__(self, bench: Bench) -> None:
        super().__init__(bench)
        self.panes: list[Pane | None] = [None] * self.most_ladders
        self.active = 0
        self._memory = LadderMemory(bench.dealing, Layout())
        self._shown = self._rows = 1

    def disarm(self, why: str = "") -> None:
        """Called whenever an armed key would no longer mean what it did."""

    def restore(self, layout: Layout) -> None:
        self._memory, self.active = LadderMemory(self.bench.dealing, layout), layout.active

    def as_left(self) -> Layout:
        return self._memory.layout(self.panes, self.active)

    def put(self, instrument: Instrument, certificate: int = 0) -> None:
        self.disarm()
        self._memory.note_sizes(self.panes)
        self._memory.awaited.pop(self.active, None)
        pane = self.panes[self.active] = self._pane_for(instrument)
        pane.certificate = certificate
        self._fill_panes()

    def verbs(self) -> dict[str, Verb]:
        return {"ticks": Verb("So many ticks to a row", self._choose_ticks, "ticks 25")}

    def do_up(self) -> None:
        self._move(1)

    def do_down(self) -> None:
        self._move(-1)

    def do_page_up(self) -> None:
        self._move(self._rows - 1)

    def do_page_down(self) -> None:
        self._move(1 - self._rows)

    def do_centre(self) -> None:
        pane = self._pane()
        pane.centre(self._instrument(pane))

    def do_compact(self) -> None:
        pane = self._pane()
        if pane.compact and pane.has_prices_off_tick(self._instrument(pane), self._marked_rows(pane)):
            raise w.InputError(
                "Some orders here are between ticks, and one row a tick would hide them. Check the files."
            )
        pane.compact ^= True

    def do_zoom_out(self) -> None:
        now = self._pane().ticks_a_row
        self._regroup(min((each for each in grouping.STEPS if each > now), default=now))

    def do_zoom_in(self) -> None:
        now = self._pane().ticks_a_row
        self._regroup(max((each for each in grouping.STEPS if each < now), default=now))

    def do_ticks(self) -> None:
        self.bench.open(Prompt("Ticks to a row", str(self._pane().ticks_a_row), self._choose_ticks))

    def do_next_ladder(self) -> None:
        self._activate((self.active + 1) % self._shown)

    def do_previous_ladder(self) -> None:
        self._activate((self.active - 1) % self._shown)

    def do_search(self) -> None:
        desk = self.bench.dealing.desk
        self.bench.open(Search(desk.market, self.put, spot_on=desk.day))

    def do_chart(self) -> None:
        from screens.chart import Chart

        self.bench.open(Chart(self.bench, self._instrument(self._pane())))

    def _instrument(self, pane: Pane) -> Instrument:
        return self.bench.dealing.desk.market[pane.key]

    def _pane(self) -> Pane:
        self._fill_panes()
        pane = self.panes[self.active]
        if pane is None:
            raise w.InputError(NO_INSTRUMENT)
        return pane

    def _pane_for(self, instrument: Instrument, quantity: str = "") -> Pane:
        dealing, key = self.bench.dealing, instrument.key
        dealing.watch(key)
        pane = Pane(key, spot.book_of(dealing, key), dealing.desk.defaults(instrument.gateway).account, quantity)
        self._memory.give_size(pane)
        return pane

    def _opening_pane(self, instrument: Instrument) -> Pane:
        quantity = _PRACTICE_SHARES if instrument.kind is Kind.SHARE else _PRACTICE_CONTRACTS
        return self._pane_for(instrument, quantity * self.bench.dealing.practice)

    def _first_pane(self, index: int) -> Pane | None:
        """The one that was left here, or else the best choice. None while either may yet be listed."""
        memory, first = self._memory, None
        if left := memory.awaited.get(index):
            if instrument := memory.listed(left.instrument):
                del memory.awaited[index]
                pane = self._opening_pane(instrument)
                pane.compact, pane.ticks_a_row = left.compact, left.ticks_a_row
                return pane
            if memory.may_yet_be_listed(left.instrument):
                return None
            first = memory.successor(left.instrument)
        taken = {each.key for each in self.panes if each} | {each.instrument.key for each in memory.awaited.values()}
        if first is None or first.key in taken:
            first = first_ladders.choose(self.bench.dealing, index, self._shown, taken)
        if first and left:
            del memory.awaited[index]
            gone = left.instrument.symbol
            self.bench.stage.say(f"{gone} is no longer listed, so {first.symbol} has its ladder.", "caution")
        return self._opening_pane(first) if first else None

    def _fill_panes(self) -> None:
        dealing = self.bench.dealing
        market = dealing.desk.market
        for index, pane in enumerate(self.panes[: self._shown]):
            if pane is None:
                pane = self.panes[index] = self._first_pane(index)
                if pane is None:
                    continue
            # A contract that moves to another shard gets a new book, and the old one would stand still.
            pane.book = spot.book_of(dealing, pane.key, pane.book)
            pane.rows = self._rows
            if not pane.settled:
                pane.centre(market[pane.key])
                pane.settled = pane.cursor is not None and not pane.book.stale

    def _activate(self, index: int) -> None:
        self.disarm("another ladder has the keys")
        self.active = index

    def _move(self, rows: int) -> None:
        pane = self._pane()
        pane.move(rows, self._instrument(pane), self._marked_rows(pane))

    def _marked_rows(self, pane: Pane) -> list[Price]:
        instrument, grouping = self._instrument(pane), self._grouping(pane)
        alerts = depth.alert_rows(self.bench.dealing.desk, instrument, grouping)
        return depth.marked_rows([*self._own_orders(pane), *alerts], instrument, grouping)

    def _own_orders(self, pane: Pane) -> dict[Price | None, list[Order]]:
        return depth.own_orders(self.bench.dealing, pane.key, self._grouping(pane))

    def _grouping(self, pane: Pane) -> grouping.Grouping:
        return pane.grouping(self._instrument(pane))

    def _choose_ticks(self, text: str) -> None:
        self._regroup(grouping.read_ticks(text))

    def _regroup(self, ticks_a_row: int) -> None:
        pane = self._pane()
        pane.regroup(ticks_a_row, self._instrument(pane))
        if ticks_a_row > 1:
            self.bench.stage.say(f"{ticks_a_row} ticks to a row. Each holds the orders at its price or better.")
            self.disarm(GROUPED)
