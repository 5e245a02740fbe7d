"""The practice exchange as a process: it starts, says `ready`, obeys typed faults and stops when told."""

import secrets
import signal
from collections.abc import Callable
from contextlib import suppress
from datetime import UTC, datetime
from pathlib import Path

from protocol.model.day import day_of
from protocol.venue.daily import day_set, files
from protocol.venue.derivatives.listings import LISTINGS
from protocol.venue.listings import SHARES
from protocol.venue.restricted import RESTRICTED
from workstation.errors import CommandError
from workstation.lasting import lasting
from workstation.practice.console import Console
from workstation.practice.ports import Ports, free_ports
from workstation.practice.settings_file import write_settings

_TICK_SECONDS = 0.025
_EVERY_SHARE = (*SHARES, *RESTRICTED)


def run(settings: Path, *, seed: int | None, quiet: bool, until_stdin_closes: bool, ready_early: bool) -> None:
    """`ready_early` says so once the settings are written, for a screen that need not wait for the market to open."""
    signals: list[int] = []
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda received, _: signals.append(received))
    seed = secrets.randbits(32) if seed is None else seed
    started, console = datetime.now(UTC), Console()

    def is_over() -> bool:
        return bool(signals) or (until_stdin_closes and console.ended)

    try:
        with free_ports(currencies=True) as ports:
            daily = files(day_set(_EVERY_SHARE, LISTINGS, day_of(started)))
            write_settings(settings, ports.addresses, started, commodities=True, currencies=True, daily=daily)
            if ready_early:
                _say("ready")
            _open(ports, console, is_over, seed, started, quiet=quiet, announce=not ready_early)
    except* CommandError as errors:
        raise errors.exceptions[0] from None
    except* OSError as errors:
        raise CommandError(
            f"The practice exchange cannot use 127.0.0.1: {errors.exceptions[0]}. "
            "Check that loopback connections are allowed."
        ) from None


def _open(
    ports: Ports, console: Console, is_over: Callable[[], bool], seed: int, at: datetime, *, quiet: bool, announce: bool
) -> None:
    """Most of the start is spent here, the imports included."""
    with lasting():
        import anyio

        from protocol.venue.exchange import Exchange
        from protocol.venue.fault_line import obey
        from protocol.venue.nutron.listings import CONTRACTS, SINGLE_STOCKS
        from protocol.venue.nutron.parameters import FOR_PRACTICE
        from protocol.venue.parameters import Parameters
        from workstation.practice.server import listening, now

        exchange = Exchange(
            seed,
            at,
            quiet=quiet,
            listings=_EVERY_SHARE,
            contracts=(*CONTRACTS, *SINGLE_STOCKS),
            derivatives=LISTINGS,
            # A workstation learns where a quiet feed stands from a heartbeat, and should not wait two seconds for it.
            parameters=Parameters(feed_heartbeat=0.5, nutron=FOR_PRACTICE),
        )

    async def serve() -> None:
        async with listening(exchange, ports) as server:
            if announce:
                _say("ready")
            while not is_over():
                exchange.tick(now())
                for line in console.lines():
                    _say(obey(exchange.faults, line, exchange.commodities, exchange.derivatives))
                server.flush()
                await anyio.sleep(_TICK_SECONDS)

    anyio.run(serve)


def _say(line: str) -> None:
    # Whoever started the exchange may have stopped listening once it was ready.
    with suppress(OSError):
        print(line.encode("ascii", "replace").decode(), flush=True)
