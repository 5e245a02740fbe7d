"""The instruments that have books, in the order that they were listed, and found without visiting each."""

import heapq
from bisect import insort
from collections.abc import Iterable, Iterator
from itertools import chain, islice

from protocol.desk.lookup import Lookup
from protocol.model.instrument import Instrument, Kind


class Listed:
    def __init__(self) -> None:
        self._instruments: list[Instrument] = []
        self._places: dict[str, int] = {}
        self._groups: dict[Kind, dict[tuple[str, str], list[int]]] = {kind: {} for kind in Kind}
        """By kind, and then by gateway and underlying: the places, in order."""
        self._symbols, self._names, self._isins = Lookup(), Lookup(), Lookup()

    def __len__(self) -> int:
        return len(self._instruments)

    def __getitem__(self, place: int) -> Instrument:
        return self._instruments[place]

    def put(self, key: str, instrument: Instrument) -> None:
        """One that is listed again keeps its place."""
        place, group = self._places.setdefault(key, len(self)), self._group_of(instrument)
        former = self._group_of(self[place]) if place < len(self) else None
        if former is not group:
            insort(group, place)
            if former:
                former.remove(place)
        self._instruments[place : place + 1] = [instrument]
        self._symbols.put(place, instrument.symbol.upper())
        self._names.put(place, instrument.name.upper())
        self._isins.put(place, instrument.isin)

    def of_kind(self, *kinds: Kind, underlying: str | None = None) -> list[Instrument]:
        groups = (group for kind in kinds for group in self._groups[kind].items())
        return self._at(sorted(chain(*(places for (_, its), places in groups if underlying in (None, its)))))

    def firsts(self, most: int, *kinds: Kind, also: Iterable[str] = ()) -> list[Instrument]:
        """The first few of each of these kinds, on each gateway and underlying, with any of these keys."""
        places = {place for kind in kinds for group in self._groups[kind].values() for place in group[:most]}
        return self._at(sorted(places.union(self._places[key] for key in also if key in self._places)))

    def starting(self, text: str) -> Iterator[Instrument]:
        """Those whose symbols start so, in capitals."""
        return map(self.__getitem__, self._symbols.starting(text))

    def search(self, text: str, most: int, exact: Iterable[str]) -> list[Instrument]:
        """The keys that are `exact` come first, and then ever looser matches of the text, in capitals."""
        places = chain(
            sorted(self._places[key] for key in exact if key in self._places),
            self._symbols.starting(text),
            self._names.starting(text),
            heapq.merge(self._symbols.containing(text), self._names.containing(text)),
            self._isins.starting(text),
        )
        return self._at(islice(_once_each(places), most))

    def _group_of(self, instrument: Instrument) -> list[int]:
        return self._groups[instrument.kind].setdefault((instrument.gateway, instrument.underlying), [])

    def _at(self, places: Iterable[int]) -> list[Instrument]:
        return [self._instruments[place] for place in places]


def _once_each(places: Iterable[int]) -> Iterator[int]:
    seen = set()
    for place in places:
        if place not in seen:
            seen.add(place)
            yield place
