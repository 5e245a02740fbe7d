"""Finds the spot contract that an order or a report means, by its name or by what defines it (7.11.2)."""

from protocol.nutron.datasets.spot import SpotReport
from protocol.nutron.inputs.spot import InsertSpotOrder
from protocol.venue.nutron.book import Book
from protocol.venue.nutron.parameters import GRAIN_MARKET
from protocol.venue.nutron.refusals import Refusal, RefusedError
from protocol.venue.nutron.service import Server
from protocol.venue.nutron.session import Session
from protocol.venue.nutron.silos.places import Basis


def book_meant(server: Server, session: Session, request: InsertSpotOrder | SpotReport, refusal: Refusal) -> Book:
    """Beside a name, the other fields may be blank but may not disagree."""
    said = Basis(request.instrument_name, request.location_code, request.grade_code, request.country_of_origin)
    if session.market != GRAIN_MARKET:
        raise RefusedError(refusal, f"Spot contracts trade only on market {GRAIN_MARKET}")
    if not request.contract:
        return server.spot.book_for(said, server.today)
    book = server.book(session, request.contract, refusal, spot=True)
    if any(part not in ("", true) for part, true in zip(said, book.contract.basis or (), strict=True)):
        raise RefusedError(refusal, f"{request.contract} is {book.contract.label}")
    return book
