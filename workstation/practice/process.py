"""The practice exchange as a process: it starts, says `ready`, obeys typed faults and stops when told."""

import secrets
import signal
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

import anyio

from protocol.model.day import day_of
from protocol.venue.daily import day_set, files
from protocol.venue.derivatives.listings import LISTINGS
from protocol.venue.exchange import Exchange
from protocol.venue.fault_line import obey
from protocol.venue.listings import SHARES
from protocol.venue.nutron.listings import CONTRACTS, SINGLE_STOCKS
from protocol.venue.nutron.parameters import FOR_PRACTICE
from protocol.venue.parameters import Parameters
from protocol.venue.restricted import RESTRICTED
from workstation.errors import CommandError
from workstation.lasting import lasting
from workstation.practice.console import Console
from workstation.practice.server import listening, now
from workstation.practice.settings_file import write_settings

_TICK_SECONDS = 0.025
_PARAMETERS = Parameters(feed_heartbeat=0.5, nutron=FOR_PRACTICE)
"""A workstation learns where a quiet feed stands from a heartbeat, and should not wait two seconds for it."""


def run(settings: Path, *, seed: int | None, quiet: bool, until_stdin_closes: bool) -> None:
    signals: list[int] = []
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda received, _: signals.append(received))
    seed = secrets.randbits(32) if seed is None else seed
    started, listings = now(), (*SHARES, *RESTRICTED)
    with lasting():
        daily = files(day_set(listings, LISTINGS, day_of(started)))
        exchange = Exchange(
            seed,
            started,
            quiet=quiet,
            listings=listings,
            contracts=(*CONTRACTS, *SINGLE_STOCKS),
            derivatives=LISTINGS,
            parameters=_PARAMETERS,
        )
    try:
        anyio.run(_serve, exchange, settings, daily, signals, until_stdin_closes)
    except* CommandError as errors:
        raise errors.exceptions[0] from None
    except* OSError as errors:
        raise CommandError(
            f"The practice exchange cannot use 127.0.0.1: {errors.exceptions[0]}. "
            "Check that loopback connections are allowed."
        ) from None


async def _serve(
    exchange: Exchange, settings: Path, daily: Mapping[str, bytes], signals: list[int], until_stdin_closes: bool
) -> None:
    console = Console()
    async with listening(exchange) as server:
        write_settings(
            settings,
            server.addresses,
            now(),
            commodities=True,
            currencies=exchange.derivatives is not None,
            daily=daily,
        )
        _say("ready")
        while not signals and not (until_stdin_closes and console.ended):
            exchange.tick(now())
            for line in console.lines():
                _say(obey(exchange.faults, line, exchange.commodities, exchange.derivatives))
            server.flush()
            await anyio.sleep(_TICK_SECONDS)


def _say(line: str) -> None:
    # Whoever started the exchange may have stopped listening once it was ready.
    with suppress(OSError):
        print(line.encode("ascii", "replace").decode(), flush=True)
