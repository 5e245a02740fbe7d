"""What the ladders remember: the instrument that each waits to have back, and each instrument's own size."""

from collections.abc import Sequence
from weakref import WeakKeyDictionary

from protocol.desk.dealing import Dealing
from protocol.desk.numbers import read_quantity
from protocol.desk.wishes import InputError
from protocol.model.instrument import Instrument, Kind, gateway_of
from protocol.model.link import LinkState
from screens.layout import Layout, Named, Placed
from screens.pane import Pane

MOST_SIZES = 1000


class LadderMemory:
    def __init__(self, dealing: Dealing, layout: Layout) -> None:
        self.awaited = dict(layout.ladders)
        self._dealing = dealing
        self._sizes = dict(layout.sizes)
        self._quantities = WeakKeyDictionary[Pane, str]()
        """Each pane's, when it was last looked at."""

    def listed(self, named: Named) -> Instrument | None:
        market = self._dealing.desk.market
        return market[named.key] if named.key in market.books and market[named.key].symbol == named.symbol else None

    def may_yet_be_listed(self, named: Named) -> bool:
        """A link that is down proves nothing, and must not cost the dealer a ladder."""
        market, gateway, links = self._dealing.desk.market, gateway_of(named.key), self._dealing.links()
        if market.filling or any(
            link.state is not LinkState.READY and (link.name == gateway or not link.problem) for link in links
        ):
            return True
        is_set_up = any(link.name == gateway for link in links)
        return is_set_up and not any(each.gateway == gateway for each in market.listed.firsts(1, *Kind))

    def successor(self, named: Named) -> Instrument | None:
        """For a contract that has expired, its product's nearest future."""
        return self._dealing.desk.market.front(gateway_of(named.key), named.symbol.partition(" ")[0])

    def give_size(self, pane: Pane) -> None:
        instrument = self._dealing.desk.market[pane.key]
        size = self._sizes.get(Named.of(instrument))
        if size and self._is_within_limits(size, instrument):
            pane.quantity = str(size)
        self._quantities[pane] = pane.quantity

    def note_sizes(self, panes: Sequence[Pane | None]) -> None:
        """One that is half typed, cannot be read or is past a limit leaves the size as it was."""
        for pane in panes:
            if pane is None or pane.typing or self._quantities.get(pane) == pane.quantity:
                continue
            self._quantities[pane] = pane.quantity
            instrument = self._dealing.desk.market[pane.key]
            try:
                size = read_quantity(pane.quantity) if pane.quantity else 0
            except InputError:
                continue
            if self._is_within_limits(size, instrument):
                self._keep(Named.of(instrument), size)

    def layout(self, panes: Sequence[Pane | None], active: int) -> Layout:
        self.note_sizes(panes)
        market = self._dealing.desk.market
        shown = {
            place: Placed(Named.of(market[pane.key]), pane.compact, pane.ticks_a_row)
            for place, pane in enumerate(panes)
            if pane
        }
        return Layout(self.awaited | shown, active, dict(self._sizes))

    def _keep(self, named: Named, size: int) -> None:
        self._sizes.pop(named, None)
        if size:
            self._sizes[named] = size
        if len(self._sizes) > MOST_SIZES:
            del self._sizes[next(iter(self._sizes))]

    def _is_within_limits(self, size: int, instrument: Instrument) -> bool:
        desk = self._dealing.desk
        reference = desk.market.reference(instrument.key)
        price = desk.market.worth(instrument.key, reference.price) if reference else None
        figures = {"max_order_quantity": size, "max_order_value": abs(instrument.in_rand((price or 0) * size))}
        return all(
            limit is None or figure <= limit.value
            for name, figure in figures.items()
            for limit in [desk.limits.narrowest(name, instrument)]
        )
