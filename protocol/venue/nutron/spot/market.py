"""Spot contracts, each listed when it is first asked for (7.11.2, 9.51)."""

from datetime import date

from protocol.nutron import contracts as names
from protocol.nutron.datasets.spot import SpotContract
from protocol.venue.nutron.book import Book
from protocol.venue.nutron.contracts import Contract
from protocol.venue.nutron.engine import Engine
from protocol.venue.nutron.listings import Listing
from protocol.venue.nutron.post import Post
from protocol.venue.nutron.session import Session
from protocol.venue.nutron.silos.directory import Directory
from protocol.venue.nutron.silos.places import Basis
from protocol.venue.nutron.spot.rows import contract_row


class SpotMarket:
    def __init__(self, directory: Directory, engine: Engine, post: Post, sessions: list[Session]) -> None:
        self.books: dict[Basis, Book] = {}
        self.rows: dict[int, SpotContract] = {}
        self.wildcards = {names.Spot(product).name: future for product, future in directory.futures.items()}
        """The name that subscribes to all of a product's spot contracts, with its nearest future (7.11.1)."""
        self._directory = directory
        self._engine = engine
        self._post = post
        self._sessions = sessions

    def books_of(self, product: str) -> list[Book]:
        return [book for basis, book in self.books.items() if basis.product == product]

    def book_for(self, basis: Basis, today: date) -> Book:
        """A new one stays a draft until it is listed, so that a refused message leaves nothing behind."""
        if basis in self.books:
            return self.books[basis]
        self._directory.check(basis, today)
        future, number = self._directory.futures[basis.product], len(self.books) + 1
        contract = Contract(
            listing=Listing(product=future.product, opens_at=0, previous_close=0, levels=0, pace=0),
            name=names.Spot(basis.product, number).name,
            label=basis.label,
            expiry=date.max,
            shard=future.shard,
            sequence=number,
            instrument_sequence=future.instrument_sequence,
            date_sequence=0,
            basis=basis,
        )
        return Book(contract)

    def is_listed(self, contract: Contract) -> bool:
        return contract.basis in self.books

    def admit(self, book: Book) -> None:
        """List it, unless it is listed."""
        contract = book.contract
        if contract.basis is None or self.is_listed(contract):
            return
        self.books[contract.basis] = self._engine.books[contract.name] = book
        self.rows[contract.sequence] = contract_row(contract)
        self._post.proclaim(contract.sequence, self.rows[contract.sequence])
        for session in self._sessions:
            if contract.product.code in session.spot_products:
                session.subscriptions.add(contract)
