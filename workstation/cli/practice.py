"""`highveld practice`: the same workstation, on an exchange of its own."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING

from workstation.cli.command import SEED, Command, Parameter
from workstation.cli.trade import need_terminal
from workstation.errors import UsageError
from workstation.lasting import lasting

if TYPE_CHECKING:
    from screens.host import Verb
    from workstation.config import Settings
    from workstation.practice.child import Child
    from workstation.running import Running

_CAPTURE_MEGABYTES = 1_000


def practice(*, seed: int | None, close: Path | None, doctor: bool, capture: bool) -> int:
    """Trade on a practice exchange. Needs no settings, password or network."""
    from workstation.practice.child import practice_exchange

    if doctor:
        if close:
            raise UsageError("--doctor opens no screens, so there is no day to close. Give one or the other.")
        from workstation.cli.doctor import doctor as examine

        with practice_exchange(seed, ready_early=False) as child:
            return examine(config=child.wait_until_ready(), no_logon=False)
    need_terminal()
    if close:
        from workstation.store import day_folder

        # Now, since the records are gone once it is too late to choose another.
        day_folder.make(close)
    with practice_exchange(seed) as child:
        # These load while the exchange starts.
        with lasting():
            from workstation import screen_run
            from workstation.config import Captures
            from workstation.store import settings as settings_file
            from workstation.store.watchlists import watchlists_path

        settings = settings_file.load(child.wait_until_ready())

        def take_up(run: "Running") -> "dict[str, Verb]":
            # The records go with this run's exchange, so the alerts are kept where the watchlists are.
            run.station.alerts_path = watchlists_path(settings).with_name(run.station.alerts_path.name)
            return _faults(child, run)

        kept = watchlists_path(settings).parent
        if capture:
            settings = settings._replace(captures=Captures(kept / "captures", _CAPTURE_MEGABYTES))
        earlier = _captures_of(settings)
        status = screen_run.run(settings, verbs=take_up, layout_folder=kept)
        if recorded := sorted(_captures_of(settings) - earlier):
            from workstation.practice.keepsake import keep_records

            keep_records(settings.records, recorded)
        for path in recorded:
            print(f'Recorded. To watch it again: highveld replay "{path}"', file=sys.stderr)
        if status or close is None:
            return status
        from workstation.cli import close as closing

        return closing.close(config=settings.path, output=close, format="csv", timeout=closing.TIMEOUT)


def _captures_of(settings: "Settings") -> set[Path]:
    return set(settings.captures.folder.glob("*.pcap")) if settings.captures else set()


def _faults(child: "Child", run: "Running") -> "dict[str, Verb]":
    import asyncio
    from functools import partial

    from protocol.model.events import Noted
    from protocol.venue.fault_table import FAULTS
    from screens.host import Verb

    def hear(answer: str) -> None:
        verdict, _, text = answer.partition(": ")
        run.station.recorder.record(Noted("practice exchange", text or verdict, urgent=verdict != "ok"))

    def rehearse(name: str, arguments: str) -> None:
        child.rehearse(f"{name} {arguments}")

    loop = asyncio.get_running_loop()
    child.listen(lambda answer: loop.call_soon_threadsafe(hear, answer))
    return {
        f"fault {fault.name}": Verb(fault.description, partial(rehearse, fault.name), f"fault {fault.usage}")
        for fault in FAULTS
    }


COMMAND = Command(
    practice,
    SEED,
    Parameter("--capture", "Record the feeds, and keep the files for `highveld replay`."),
    Parameter("--close", "When you quit, end the day as `highveld close` does, into this folder.", Path, "FOLDER"),
    Parameter("--doctor", "Run `highveld doctor` against the practice exchange, in place of the screens."),
)
