"""`highveld password`: stores a password in the keyring, or changes it at the exchange."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING

from workstation.cli.command import CONFIG, Command, Parameter
from workstation.errors import CommandError, UsageError

if TYPE_CHECKING:
    from protocol.model.secret import Secret
    from workstation.config import GatewaySection
    from workstation.passwords import Holder


def password(name: str, *, config: Path | None, change: bool) -> None:
    """Store the password of a gateway, a feed or the file server in the system keyring."""
    from workstation import passwords
    from workstation.config import GatewaySection
    from workstation.store import settings as settings_file
    from workstation.store.records import lock

    settings = settings_file.load(config)
    holders = [*passwords.holders(settings), *filter(None, [passwords.file_server(settings)])]
    by_name = {each.name.lower(): each for each in reversed(holders)} | {each.key.lower(): each for each in holders}
    holder = by_name.get(name.lower())
    if holder is None and name.lower() == "files":
        raise UsageError(f"{settings.path} names no file server. Add address and user under [files].")
    if holder is None:
        raise UsageError(f"There is no {name} that logs on. Name one of: {', '.join(each.key for each in holders)}.")
    section = holder.section
    overruled_by = "password_env" if section.password_env else "password" if section.password else None
    if not change:
        passwords.store(holder, _ask_twice(holder, "Password"))
        remark = f" It is used once {overruled_by} is taken out of [{holder.key}]." if overruled_by else ""
        print(f"Stored the password for {holder.keyring_name}.{remark}")
        return
    if not isinstance(section, GatewaySection):
        raise UsageError("Only a gateway's password can be changed from here: ask the exchange.")
    with lock(settings.records):
        old, new = passwords.find(holder), _ask_twice(holder, "New password")
        _change_at_exchange(section, old, new)
    print(f"The exchange has changed the password for {holder.keyring_name}.")
    if overruled_by:
        print(f"Now put the new one where {holder.key}.{overruled_by} finds it: the old one could lock the CompID.")
        return
    try:
        passwords.store(holder, new)
    except CommandError as error:
        if passwords.stored(holder):
            raise CommandError(
                "The keyring would not take the new password, and the old one that it holds could lock the CompID. "
                f"Unlock the keyring, then run: highveld password {holder.key}"
            ) from None
        print(f"highveld: {error}", file=sys.stderr)


def _ask_twice(holder: "Holder", what: str) -> "Secret":
    from workstation import passwords

    if not sys.stdin.isatty():
        return passwords.checked(holder, sys.stdin.buffer.readline(200).decode("utf-8-sig", "replace").rstrip("\r\n"))
    first = passwords.checked(holder, passwords.ask(holder, f"{what} for {holder.keyring_name}: "))
    if first.reveal() != passwords.ask(holder, "Once more: "):
        raise CommandError("The two differ, so nothing was changed. Try again.")
    return first


def _change_at_exchange(gateway: "GatewaySection", old: "Secret", new: "Secret") -> None:
    import anyio

    from workstation import wiring
    from workstation.clock import Clock
    from workstation.links.tcp import Sockets

    clock = Clock()
    change = wiring.password_change(gateway, old, new, clock)

    async def main() -> None:
        async with anyio.create_task_group() as tasks:
            sockets = Sockets(tasks, clock)
            sockets.dial(change.session)
            while not change.session.closed:
                await anyio.sleep(0.01)
                change.step(clock.monotonic())
                sockets.flush()
            tasks.cancel_scope.cancel()

    anyio.run(main)
    if change.failure:
        raise CommandError(change.failure)


COMMAND = Command(
    password,
    Parameter(
        "name",
        "The gateway or feed, as named in the settings. Where they share a name, write feeds.NAME for the feed. "
        "For the server of the daily files, write files.",
        str,
        required=True,
    ),
    CONFIG,
    Parameter(
        "--change", "Change a gateway's password at the exchange, and store the new one. Quit the workstation first."
    ),
)
