"""The rows of `show` and `export`. Columns are a promise to scripts: add to them, and never change them."""

from collections.abc import Callable, Iterable
from typing import Any, NamedTuple, TypeAlias

from protocol.desk import almanac_rows, audit, groups
from protocol.desk.alerts import words as alert_words
from protocol.desk.auto_quotes import words as auto_words
from protocol.desk.dealing import Entry
from protocol.desk.deals import rows as deal_rows
from protocol.desk.desk import Desk
from protocol.desk.orders import Fill, Order
from protocol.desk.positions import Position
from protocol.desk.rfq import rows as rfq_rows
from protocol.desk.risk import rows as risk_rows
from protocol.desk.silos import rows as silo_rows
from protocol.desk.silos.words import searchable, sought
from protocol.model.day import iso
from protocol.model.instrument import Instrument, Unit
from protocol.model.price import Price, decimal, to_cents

Row: TypeAlias = dict[str, Any]


def _price(price: Price | None) -> str | None:
    return None if price is None else decimal(price)


def instrument_row(desk: Desk, instrument: Instrument) -> Row:
    book, reference = desk.market.books.get(instrument.key), desk.market.reference(instrument.key)
    return {
        "symbol": instrument.symbol,
        "name": instrument.name or None,
        "gateway": instrument.gateway if instrument.order_types else None,
        "unit": instrument.unit,
        "tick": decimal(instrument.ticks.at(reference.price) if reference else instrument.tick),
        "status": book.phase if book else None,
        "instrument_id": instrument.id,
        "isin": instrument.isin or None,
        "previous_close": _price(instrument.previous_close),
        "last": _price(book.last.price if book and book.last else None),
        "kind": instrument.kind,
        "contract": instrument.code or None,
        "contract_size": decimal(instrument.multiplier),
        "expiry": instrument.expiry and instrument.expiry.isoformat(),
        **almanac_rows.of_instrument(desk, instrument),
    }


def order_row(desk: Desk, order: Order) -> Row:
    terms = order.terms
    instrument, place = desk.market[terms.instrument], desk.place_of(order)
    price = order.average if terms.price is None else terms.price
    price = None if price is None else desk.market.worth(terms.instrument, price)
    return {
        "order": order.number,
        "time": iso(order.time),
        "symbol": instrument.symbol,
        "side": terms.side,
        "quantity": terms.quantity,
        "price": _price(terms.price),
        "filled": order.filled,
        "leaves": order.leaves,
        "average": _price(order.average),
        "state": order.state,
        "pending": order.pending,
        "ahead": place.ahead if place else None,
        "account": terms.account,
        "reason": order.reason or None,
        "gateway": instrument.gateway,
        "unit": instrument.unit,
        "value": None if price is None else to_cents(instrument.in_rand(price * terms.quantity)),
        "order_id": order.order_id or None,
        "client_order_id": order.client_id or None,
        "type": None if order.adopted else terms.type,
        "time_in_force": None if order.adopted else terms.time_in_force,
        "stop": _price(terms.stop),
        "capacity": None if order.adopted else terms.capacity,
        "ref": terms.reference or None,
        "unconfirmed": order.unconfirmed,
        "certificate": terms.certificate or None,
        "deliver_today": terms.deliver_today,
        "trail": _price(terms.trail),
        "named": terms.named,
        "fx_auction": terms.fx_auction,
        "quote": terms.quote,
    }


def fill_row(desk: Desk, fill: Fill) -> Row:
    instrument = desk.market[fill.order.terms.instrument]
    return {
        "order": fill.order.number,
        "time": iso(fill.time),
        "symbol": instrument.symbol,
        "side": fill.order.terms.side,
        "quantity": fill.quantity,
        "price": decimal(fill.price),
        "account": fill.account,
        "execution_id": fill.execution_id,
        "status": fill.status,
        "gateway": instrument.gateway,
        "unit": instrument.unit,
        "value": to_cents(instrument.in_rand(fill.paid * fill.quantity)),
        "order_id": fill.order.order_id,
        "premium": _price(fill.premium or None),
    }


def position_row(desk: Desk, position: Position) -> Row:
    instrument = desk.market[position.instrument]
    mark, source = desk.market.marking(position.instrument) or (None, None)
    unrealised = position.unrealised(mark)
    return {
        "account": position.account,
        "symbol": instrument.symbol,
        "quantity": position.quantity,
        "average": _price(position.average),
        "mark": _price(mark),
        "realised": to_cents(instrument.as_profit(position.realised)),
        "unrealised": None if unrealised is None else to_cents(instrument.as_profit(unrealised)),
        "gateway": instrument.gateway,
        "unit": Unit.RAND if instrument.unit is Unit.VOLATILITY else instrument.unit,
        "break": position.difference,
        "mark_source": source,
    }


def audit_row(desk: Desk, entry: Entry) -> Row:
    return {
        "entry": entry.number,
        "time": iso(entry.at),
        "event": audit.kind_of(entry.event),
        "text": audit.in_words(entry.event, desk.market),
    }


class Table(NamedTuple):
    columns: tuple[str, ...]
    items: Callable[[Desk], Iterable[Any]]
    row: Callable[[Desk, Any], Row]
    searched: tuple[str, ...] = ()
    by_word: bool = False
    """Searched as the register is on screen."""

    def rows(self, desk: Desk, containing: str = "") -> list[Row]:
        """With `containing`, only those that hold every word of it, in any of the columns that are searched."""
        rows, words = [self.row(desk, item) for item in self.items(desk)], containing.casefold().split()
        if not words:
            return rows
        texts = (" ".join(str(row[column] or "") for column in self.searched).casefold() for row in rows)
        if self.by_word:
            texts, words = (searchable(text) for text in texts), sought(containing)
        return [row for row, text in zip(rows, texts, strict=True) if all(word in text for word in words)]


def _columns(names: str) -> tuple[str, ...]:
    return tuple(names.split())


def _of(rows: Callable[[Desk], Iterable[Row]], names: str, searched: str = "") -> Table:
    columns = _columns(names)
    return Table(columns, rows, lambda desk, row: {column: row[column] for column in columns}, _columns(searched))


AUDIT_COLUMNS = _columns("entry time event text")
_DISCOUNTS = "storage_discount location_discount grade_discount origin_discount vat"
OF_SILOS = {
    "certificates": _of(
        silo_rows.certificates,
        "certificate symbol account owner silo grade origin quantity tons remaining paid status "
        "issued valid depositor paper sub_account product storage claim gateway certificate_id",
        "certificate symbol account owner silo grade origin status storage",
    )._replace(by_word=True),
    "cover": _of(
        silo_rows.covers,
        "account symbol position ready tendered deliverable offered shortfall shortfall_tons "
        "expiry first_notice last_notice flag",
        "account symbol",
    ),
    "tenders": _of(
        silo_rows.tenders,
        "status tender time symbol contract account certificate owner silo grade origin quantity tons paid "
        "price location_discount estimated_value flag file",
    ),
    "basis": _of(
        silo_rows.basis,
        "rank symbol product silo name grade origin bid bid_quantity offer offer_quantity last discount stale",
        "symbol name",
    ),
    "silos": _of(silo_rows.silos, "silo name owner products first_number last_number", "silo name owner products"),
    "notices": _of(
        silo_rows.notices,
        "kind reference account noticed delivery product expiry quantity nominal certificate certificate_quantity "
        f"owner silo paid {_DISCOUNTS} total_discount closing_price premium",
    ),
    "makeup": _of(silo_rows.makeups, "day reference account sub_account quantity"),
    "efps": _of(silo_rows.exchanges, "day symbol account sub_account quantity"),
    "deliveries": _of(
        silo_rows.deliveries,
        "day symbol certificate account side quantity premium counterparty "
        f"{_DISCOUNTS} closing_price total_premium fee reference",
    ),
    "stocks": _of(silo_rows.silo_positions, "account symbol bought sold bids offers remaining"),
}
OF_RISK = {
    "margin": _of(risk_rows.margins, risk_rows.MARGIN_COLUMNS),
    "scenarios": _of(risk_rows.scenarios, risk_rows.SCENARIO_COLUMNS, "account gateway group"),
    "limits": _of(lambda desk: risk_rows.limits(desk, desk.at), risk_rows.LIMIT_COLUMNS),
}
OF_FILES = {
    "files": _of(almanac_rows.files, "file about rows day current"),
    "indices": _of(almanac_rows.indices, "code short_name name", "code short_name name"),
    "statistics": _of(almanac_rows.statistics, almanac_rows.STATISTICS_COLUMNS, "period name"),
    "rates": _of(lambda desk: almanac_rows.fixings(desk.market.almanac.rates()), almanac_rows.FIXING_COLUMNS),
    "closeouts": _of(lambda desk: almanac_rows.fixings(desk.market.almanac.close_outs()), almanac_rows.FIXING_COLUMNS),
}
TABLES = {
    "instruments": Table(
        _columns(
            "symbol name gateway unit tick status instrument_id isin previous_close last "
            "kind contract contract_size expiry lot minimum maximum sector markers terms settlement volatility "
            "open_interest"
        ),
        lambda desk: map(desk.market.__getitem__, desk.market.books),
        instrument_row,
        _columns("symbol name isin sector terms"),
    ),
    "orders": Table(
        _columns(
            "order time symbol side quantity price filled leaves average state pending ahead account reason "
            "gateway unit value order_id client_order_id type time_in_force stop capacity ref unconfirmed "
            "certificate deliver_today trail named fx_auction quote"
        ),
        lambda desk: desk.blotter.orders.values(),
        order_row,
    ),
    "fills": Table(
        _columns(
            "order time symbol side quantity price account execution_id status gateway unit value order_id premium"
        ),
        lambda desk: desk.blotter.fills,
        fill_row,
    ),
    "positions": Table(
        _columns("account symbol quantity average mark realised unrealised gateway unit break mark_source"),
        lambda desk: desk.blotter.positions.values(),
        position_row,
    ),
    "groups": _of(groups.rows, groups.COLUMNS),
    "deals": _of(
        deal_rows.deals,
        "deal time symbol side quantity price account capacity origin gateway unit value origin_name state sub_account "
        "deal_id exchange_reference suffix reference order order_id execution_id base_rate spread certificate",
    ),
    "allocations": _of(
        deal_rows.allocations,
        "deal symbol side account quantity price value status "
        "gateway unit sub_account plan time deals booked_as reference reason flag",
    ),
    "unmatched": _of(
        deal_rows.unmatched,
        "deal time kind symbol side quantity price account counterparty waits_for their_price "
        "gateway unit value leg_id reference base_rate spread certificate",
    ),
    "plans": _of(deal_rows.plans, "plan time what state steps done reason gateway"),
    "clients": _of(deal_rows.clients, "account name verified master factor margins gateway", "account name"),
    "dealers": _of(deal_rows.dealer_limits, "dealer type product screen options reported gateway"),
    "rights": _of(deal_rows.rights, "dealer message name allowed gateway"),
    "exposures": _of(deal_rows.exposures, "account symbol exposure base_rate spread gateway"),
    "rfqs": _of(lambda desk: rfq_rows.rfqs(desk, desk.at), rfq_rows.RFQ_COLUMNS),
    "rfq-quotes": _of(lambda desk: rfq_rows.quotes(desk, desk.at), rfq_rows.QUOTE_COLUMNS),
    "autoquotes": _of(lambda desk: auto_words.rows(desk.auto_quotes, desk.market), auto_words.COLUMNS),
    "alerts": _of(alert_words.rows, alert_words.COLUMNS),
    **OF_SILOS,
    **OF_RISK,
    **OF_FILES,
}
SEARCHED = frozenset(name for name, table in TABLES.items() if table.searched)
